"""The estimates that follow a decision."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from engine import InputError
from engine.inspection.inspector import SamplePath, check_confidence
from engine.spec import Spec
from seqgui.presentation import findings
from seqgui.state.run_tracker import RunTracker
from seqgui.widgets.fields import NumberField
from seqgui.widgets.fraction_offer import FractionOffer
from seqgui.widgets.layouts import check_box, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip

_LONGEST_CAPTION = 26
"""Characters. A longer caption wraps and is never cut, since two captions may differ only after the user's label."""


class _Rows(QGridLayout):
    """Rows of selectable text under muted captions. The last column takes the spare width, and wraps."""

    def __init__(self, columns: int) -> None:
        super().__init__()
        self._columns = columns
        self._rows: list[list[Text]] = []
        self.setVerticalSpacing(1)
        self.setHorizontalSpacing(14)
        self.setColumnStretch(columns - 1, 1)

    @property
    def lines(self) -> list[str]:
        return [" | ".join(each.text() for each in cells) for cells in self._rows if not cells[0].isHidden()]

    def show_rows(self, rows: Sequence[Sequence[str]], headed: bool = False) -> None:
        while len(self._rows) < len(rows):
            self._rows.append([Text() for _ in range(self._columns)])
            for place, cell in enumerate(self._rows[-1]):
                cell.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                cell.setToolTip(tip(findings.ESTIMATES))
                self.addWidget(cell, len(self._rows) - 1, place, Qt.AlignmentFlag.AlignTop)
        for index, cells in enumerate(self._rows):
            for place, cell in enumerate(cells):
                cell.setVisible(index < len(rows))
                if index < len(rows):
                    text = local(rows[index][place]).replace("“", "").replace("”", "")
                    is_caption = place == 0 or (headed and index == 0)
                    cell.say(text, "muted" if is_caption else "")
                    cell.setWordWrap(place == self._columns - 1 or (place == 0 and len(text) > _LONGEST_CAPTION))


class AfterStop(QWidget):
    def __init__(self, tracker: RunTracker) -> None:
        super().__init__()
        self._tracker = tracker
        self._shown_level = tracker.level
        self.confidence = NumberField("percent")
        self.confidence.set_value(tracker.level)
        self.confidence.setAccessibleName("Confidence level")
        self.confidence.setToolTip(
            tip("It starts at the level that matches the plan: 90 % for a one-sided risk of 5 %.")
        )
        self.confidence.setMaximumWidth(70)
        self.confidence.editingFinished.connect(self._set_confidence)
        self.more = check_box(
            "More figures", tracker.want_all_figures, False, "Other estimates, p-values and the method."
        )
        self._lead, self._others = _Rows(3), _Rows(2)
        self._note, self._method = Text(wrap=True), Text(tone="muted", wrap=True)
        head = row(Text("After the stop", bold=True), None, self.more, Text("Confidence"), self.confidence)
        body = self._lead, self._note, self._others, self._method
        self.setLayout(column(head, FractionOffer(self.confidence), *body, spacing=1))

    @property
    def text(self) -> str:
        return "\n".join([*self._lead.lines, self._note.text(), *self._others.lines, self._method.text()])

    def refresh(self, spec: Spec, sample: SamplePath, stopped: bool) -> None:
        tracker, more = self._tracker, self.more.isChecked()
        comparison, inference = tracker.comparison, tracker.inference
        if tracker.level != self._shown_level:
            self._shown_level = tracker.level
            self.confidence.set_value(tracker.level)
        found = comparison or inference
        lead = findings.lead(spec, sample, found) if found else findings.Lead([], "")
        self._lead.show_rows(lead.rows, headed=True)
        self._note.setText(local(lead.note))
        self._note.setVisible(bool(lead.note))
        self._others.show_rows(findings.other_figures(spec, comparison, inference) if more else [])
        waiting = tracker.refusal or ("Stopped." if stopped else "Estimating…")
        remarks = findings.methods(comparison, inference) * more, waiting * (not (inference if more else found))
        self._say(" ".join(remarks).strip(), "muted")

    def _say(self, text: str, tone: str) -> None:
        self._method.say(local(text), tone)
        self._method.setVisible(bool(text))

    def _set_confidence(self) -> None:
        try:
            check_confidence(level := self.confidence.value())
        except InputError as error:
            self._say(str(error), "missed")
            return
        self.confidence.set_value(level)
        self._tracker.set_confidence(level)
