"""The estimates that follow a decision."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from engine import InputError
from engine.inspection.inspector import SamplePath, check_confidence
from engine.spec import Spec
from seqgui.presentation import run_wording
from seqgui.state.run_tracker import RunTracker
from seqgui.widgets.fields import NumberField
from seqgui.widgets.fraction_offer import FractionOffer
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, shortened, tip


class AfterStop(QWidget):
    def __init__(self, tracker: RunTracker) -> None:
        super().__init__()
        self._tracker = tracker
        self.confidence = NumberField("percent")
        self.confidence.set_value(tracker.confidence)
        self.confidence.setAccessibleName("Confidence level")
        self.confidence.setMaximumWidth(70)
        self.confidence.editingFinished.connect(self._set_confidence)
        self._lines: list[tuple[Text, Text]] = []
        self._form = QGridLayout()
        self._form.setVerticalSpacing(1)
        self._form.setHorizontalSpacing(8)
        self._form.setColumnStretch(1, 1)
        self._method = Text(tone="muted", wrap=True)
        head = row(Text("After the stop", bold=True), None, Text("Confidence"), self.confidence)
        self.setLayout(column(head, FractionOffer(self.confidence), self._form, self._method, spacing=1))

    @property
    def text(self) -> str:
        return "\n".join(f"{caption.text()}: {value.text()}" for caption, value in self._lines if not value.isHidden())

    def refresh(self, spec: Spec, sample: SamplePath, stopped: bool) -> None:
        found = self._tracker.inference
        lines = run_wording.findings(spec, sample, found) if found else []
        while len(self._lines) < len(lines):
            caption, value = Text(tone="muted"), Text(wrap=True)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            value.setToolTip(tip(run_wording.ESTIMATES))
            self._form.addWidget(caption, len(self._lines), 0, Qt.AlignmentFlag.AlignTop)
            self._form.addWidget(value, len(self._lines), 1)
            self._lines.append((caption, value))
        for index, labels in enumerate(self._lines):
            for label in labels:
                label.setVisible(index < len(lines))
            if index < len(lines):
                labels[0].setText(shortened(local(lines[index][0]), 26))
                labels[1].setText(local(lines[index][1]).replace("“", "").replace("”", ""))
        waiting = self._tracker.refusal or ("Stopped." if stopped else "Estimating…")
        self._method.say(local(found.method) if found else waiting, "muted")

    def _set_confidence(self) -> None:
        try:
            check_confidence(level := self.confidence.value())
        except InputError as error:
            self._method.say(local(str(error)), "missed")
            return
        self.confidence.set_value(level)
        self._tracker.set_confidence(level)
