"""Starts and ends the Qt application."""

import gc
import sys
from pathlib import Path

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication

from seqgui.shell.faults import FaultReporter
from seqgui.shell.window import MainWindow


def run(plan: str | None) -> int:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setApplicationName("SeqGUI")
    application.setDesktopFileName("seqgui")
    application.setStyle("Fusion")
    # Python would otherwise collect garbage, Qt objects included, in whichever worker is busy.
    collector = GarbageCollector(interval=1)
    # Painting gives up the interpreter lock many times, and must get it back at once.
    sys.setswitchinterval(0.0001)

    window = MainWindow()
    sys.excepthook = FaultReporter(window, window.recovery.keep)
    window.show()
    gc.freeze()

    def begin() -> None:
        if plan:
            window.filing.open(Path(plan))
        window.filing.offer_recovery()

    QTimer.singleShot(0, window, begin)
    status = application.exec()

    # A pyqtgraph window that is still alive when Python exits can crash it.
    sys.excepthook = sys.__excepthook__
    collector.timer.stop()
    window.jobs.shut_down()
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status
