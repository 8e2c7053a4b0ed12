"""A page of the window's centre."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.spec import Spec
from seqgui.analysis import Analysis
from seqgui.jobs import Token

T = TypeVar("T")


class Tab(QWidget):
    """Redraws only while it is in view, and catches up before it is shown."""

    title: str
    help_page: str
    dims_when_stale = True

    def __init__(self, analysis: Analysis, *triggers: SignalInstance) -> None:
        super().__init__()
        self.setProperty("help", self.help_page)
        self.analysis = analysis
        self.document = analysis.document
        self.document.changed.connect(self._withdraw)
        for trigger in triggers:
            trigger.connect(self._refresh_if_shown)

    def serves(self, spec: Spec) -> bool:
        return True

    def take_focus(self) -> None:
        self.setFocus()
        self.focusNextChild()

    def refresh(self) -> None:
        raise NotImplementedError

    def compute(self, work: Callable[[Token], T], deliver: Callable[[T], None]) -> None:
        """For what only this page needs. A change of the plan withdraws it."""
        self.analysis.jobs.start(self.title, work, deliver)

    def _withdraw(self) -> None:
        self.analysis.jobs.cancel(self.title)

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)
