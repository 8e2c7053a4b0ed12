"""The commonest commands, and the next step."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QToolBar

from seqgui.shell.menus import Menus
from seqgui.state.analysis import Analysis
from seqgui.tabs.inspection.tab import InspectionTab
from seqgui.widgets import style
from seqgui.widgets.activity import Activity
from seqgui.widgets.layouts import boxed, button, row
from seqgui.widgets.text import Text


class _Step(NamedTuple):
    hint: str
    caption: str = ""
    action: Callable[[], object] | None = None


class Toolbar(QToolBar):
    def __init__(self, analysis: Analysis, menus: Menus, tabs: QTabWidget, inspection: InspectionTab) -> None:
        super().__init__("Toolbar", movable=False)
        self._analysis, self._menus, self._tabs, self._inspection = analysis, menus, tabs, inspection
        self.setStyleSheet(style.TOOLBAR)
        self.toggleViewAction().setVisible(False)
        self.addActions([menus.new, menus.open, menus.save])
        self.addSeparator()
        self.addActions([menus.documents[kind] for kind in ("plan", "sheet", "workbook")])
        self.activity, self.hint = Activity(analysis.jobs, analysis.stop), Text()
        self.hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.next = button("", self._take_step)
        self.next.setStyleSheet(style.MAIN_BUTTON)
        line = row(None, self.activity, self.hint, self.next, spacing=10)
        line.addStrut(self.next.sizeHint().height())
        right = boxed(line)
        right.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.addWidget(right)
        document = analysis.document
        for signal in (
            analysis.freshness_changed,
            document.lock_changed,
            inspection.bench.changed,
            tabs.currentChanged,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def _step(self) -> _Step:
        document, documents, run = self._analysis.document, self._menus.documents, self._inspection.bench.run
        spec, present = document.spec, document.present
        if self._tabs.currentWidget() is self._inspection:
            if run.verdict:
                return _Step("Next: take another lot, or", "Print the record…", documents["record"].trigger)
            return _Step("Next: enter each result, or paste them all.")
        if self._analysis.is_invalid:
            return _Step("Next: correct the plan on the left.")
        if document.is_locked or (document.runs and not present):
            return _Step("Next:", "Inspect a lot", self._inspect)
        if present and present.is_in_use_as(spec):
            return _Step("Next: match your plan, on the left.")
        if present and present.is_matched_by(spec):
            return _Step("Next: approve it, with its", "Equivalence report…", documents["equivalence"].trigger)
        return _Step("Next: put in your figures, then", "Inspect a lot", self._inspect)

    def _refresh(self) -> None:
        step = self._step()
        self.hint.setText(step.hint)
        self.next.setText(step.caption)
        self.next.setVisible(bool(step.caption))

    def _take_step(self) -> None:
        if action := self._step().action:
            action()

    def _inspect(self) -> None:
        self._tabs.setCurrentWidget(self._inspection)
        self._inspection.take_focus()
