"""A page of the window's centre."""

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from engine.spec import Spec
from seqgui.analysis import Analysis


class Tab(QWidget):
    """Redraws only while it is in view, and catches up before it is shown."""

    title: str
    dims_when_stale = True

    def __init__(self, analysis: Analysis, *triggers: SignalInstance) -> None:
        super().__init__()
        self.analysis = analysis
        self.document = analysis.document
        for trigger in triggers:
            trigger.connect(self._refresh_if_shown)

    def serves(self, spec: Spec) -> bool:
        return True

    def take_focus(self) -> None:
        self.setFocus()
        self.focusNextChild()

    def refresh(self) -> None:
        raise NotImplementedError

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()
        super().showEvent(event)
