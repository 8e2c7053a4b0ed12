"""Starts and ends the Qt application."""

import gc
import itertools
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from seqgui.shell.faults import FaultReporter
from seqgui.shell.window import MainWindow


def share_the_interpreter(application: QApplication) -> QTimer:
    """Keeps the workers from getting in the window's way. Gives the timer that collects garbage."""
    # Painting gives up the interpreter lock many times, and must get it back at once.
    # On Windows CPython waits in whole milliseconds (Python/condvar.h), so less than one would be a busy wait.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.00005)
    # Python would otherwise collect garbage, Qt objects included, in whichever worker is busy.
    gc.disable()
    rounds, known_modules = itertools.count(1), 0

    def collect() -> None:
        nonlocal known_modules
        if len(sys.modules) > known_modules:
            # What an import made lives for good. Setting it aside keeps every later collection short.
            known_modules = len(sys.modules)
            gc.freeze()
        gc.collect(0 if next(rounds) % 10 else 2)

    timer = QTimer(application, interval=500)
    timer.timeout.connect(collect)
    timer.start()
    return timer


class _Application(QApplication):
    """macOS hands over a double-clicked file as an event, and not on the command line."""

    file_given = Signal(str)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_given.emit(event.file())
        return super().event(event)


def run(plan: str | None) -> int:
    application = QApplication.instance() or _Application(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setApplicationName("SeqGUI")
    application.setDesktopFileName("seqgui")
    application.setStyle("Fusion")
    collector = share_the_interpreter(application)

    window = MainWindow()
    sys.excepthook = FaultReporter(window, window.recovery.update)
    if not plan:
        window.show_start()
    window.show()

    def begin() -> None:
        if plan:
            window.files.open(Path(plan))
        window.files.offer_recovery()

    window.began.connect(begin)
    if isinstance(application, _Application):
        application.file_given.connect(lambda name: window.files.open(Path(name)))
    status = application.exec()

    # A pyqtgraph window that is still alive when Python exits can crash it.
    sys.excepthook = sys.__excepthook__
    collector.stop()
    window.jobs.shut_down()
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status
