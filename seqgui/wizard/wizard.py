"""Keeps the panels and the document in step."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit, QScrollArea

from engine import InputError
from engine.edits import Edits
from engine.spec import Spec
from seqgui.analysis import Analysis
from seqgui.widgets.layouts import boxed, column
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text
from seqgui.wizard.hypotheses_panel import HypothesesPanel
from seqgui.wizard.model_panel import ModelPanel
from seqgui.wizard.names_panel import NamesPanel
from seqgui.wizard.pages import PAGES
from seqgui.wizard.panel import Draft, Panel
from seqgui.wizard.risks_panel import RisksPanel

_PAUSE_IN_TYPING = 350


class Wizard(QScrollArea):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis = analysis
        self._document = document = analysis.document
        self._committing = False
        self._by_model: dict[str, Spec] = {}
        self.model, self.hypotheses, self.risks, self.names = (
            ModelPanel(),
            HypothesesPanel(),
            RisksPanel(),
            NamesPanel(),
        )
        self._panels: list[Panel] = [self.model, self.hypotheses, self.risks, self.names]
        self._other_problem = Text(tone="missed", wrap=True)
        self._message: Text | None = None
        self.setWidget(boxed(column(self._other_problem, *self._panels, None, margin=6)))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n" * 43))

        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_IN_TYPING)
        self._pause.timeout.connect(self._commit)
        for panel in self._panels:
            panel.typed.connect(self._pause.start)
            panel.finished.connect(self._finish)
        self.model.model_chosen.connect(self._change_model)
        self.hypotheses.scale_chosen.connect(self._change_scale)
        document.changed.connect(self._follow_document)
        document.opened.connect(self._by_model.clear)
        document.about_to_read.connect(self._finish_typing)
        analysis.fixed_changed.connect(self._suggest)
        self._load()

    @property
    def problem(self) -> str:
        return self._message.text() if self._message else ""

    def _follow_document(self) -> None:
        if not self._committing:
            self._load()
        self._suggest()

    def _suggest(self) -> None:
        self.risks.suggest(self._document.spec, self._analysis.fixed)

    def _load(self) -> None:
        self._pause.stop()
        for panel in self._panels:
            panel.load(self._document.spec)
        self._explain(None)

    def _explain(self, error: InputError | None) -> None:
        self._message = next(filter(None, [panel.explain(error) for panel in self._panels]), None)
        unplaced = error is not None and self._message is None
        self._other_problem.setText(local(str(error)) if unplaced else "")
        self._other_problem.setVisible(unplaced)
        self._message = self._other_problem if unplaced else self._message
        if self._message:
            QTimer.singleShot(0, self, self._reveal_message)
        self._document.set_draft_is_wrong(error is not None)

    def _reveal_message(self) -> None:
        if self._message:
            self.ensureWidgetVisible(self._message, 0, 10)

    def _commit(self) -> bool:
        self._pause.stop()
        draft = Draft(self._document.spec)
        try:
            for panel in self._panels:
                panel.read(draft)
            spec = replace(draft.current, edits=Edits(), **draft.parts)
        except InputError as error:
            self._explain(error)
            return False
        self._explain(None)
        self._committing = True
        try:
            self._document.redesign(spec, "change the plan", gesture="wizard")
        finally:
            self._committing = False
        return True

    def _finish(self) -> None:
        if self._commit():
            focused = QApplication.focusWidget()
            selected = isinstance(focused, QLineEdit) and focused.selectedText() == focused.text()
            self._load()
            if selected and isinstance(focused, QLineEdit):
                focused.selectAll()
        self._document.end_gesture()

    def _finish_typing(self) -> None:
        if self._pause.isActive():
            self._finish()

    def _change_model(self, kind: str) -> None:
        """Each model comes back as it was left."""
        current = self._document.spec
        if kind != current.model.kind:
            self._by_model[current.model.kind] = replace(current, edits=Edits())
            self._document.redesign(self._by_model.get(kind, PAGES[kind].starter), "change the model")
        self._load()

    def _change_scale(self, key: str) -> None:
        self._document.change(replace(self._document.spec, shown_as=key), "change the scale")
        self._load()
