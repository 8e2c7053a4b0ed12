"""A page of the window's centre."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.spec import Spec
from seqgui.state.analysis import Analysis
from seqgui.state.jobs import ProgressToken
from seqgui.widgets.dimmer import Dimmer

T = TypeVar("T")


class Tab(QWidget):
    """Redraws only while it is in view, and catches up before it is shown. It is dimmed while it is behind the plan."""

    title: str
    help_page: str
    dims_when_stale = True

    def __init__(self, analysis: Analysis, *triggers: SignalInstance) -> None:
        super().__init__()
        self.setProperty("help", self.help_page)
        self.analysis = analysis
        self.document = analysis.document
        self.dimmer = Dimmer(self)
        self._is_computing = False
        self.document.changed.connect(lambda: analysis.jobs.cancel(self.title))
        analysis.freshness_changed.connect(self._update_dimmer)
        for trigger in triggers:
            trigger.connect(self._refresh_if_shown)

    def serves(self, spec: Spec) -> bool:
        return True

    def take_focus(self) -> None:
        self.setFocus()
        self.focusNextChild()

    def takes_undo(self) -> bool:
        """Undoes something of the page's own, if Ctrl+Z is meant for that."""
        return False

    def refresh(self) -> None:
        raise NotImplementedError

    def compute(self, work: Callable[[ProgressToken], T], deliver: Callable[[T], None]) -> None:
        """Runs a job whose result only this page needs. A change of the plan cancels it."""

        def take(result: T) -> None:
            deliver(result)
            self._set_computing(False)

        self._set_computing(True)
        self.analysis.jobs.start(self.title, work, take)

    def withdraw(self) -> None:
        """Cancels the job of `compute`, once the page shows something else."""
        self.analysis.jobs.cancel(self.title)
        self._set_computing(False)

    def _set_computing(self, computing: bool) -> None:
        self._is_computing = computing
        self._update_dimmer()

    @property
    def _is_behind(self) -> bool:
        return not self.analysis.fresh

    def _update_dimmer(self) -> None:
        if self.dims_when_stale:
            self.dimmer.follow(self.analysis.is_invalid, self._is_computing or self._is_behind)

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)
