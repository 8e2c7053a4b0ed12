"""An unexpected error is logged and shown, and the work is kept."""

import contextlib
import logging
import traceback
from collections.abc import Callable
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from seqgui.shell.storage import home
from seqgui.widgets.dialogs import message_box

_log = logging.getLogger("seqgui")


class FaultReporter:
    """A replacement for `sys.excepthook`."""

    def __init__(self, window: QWidget, keep_work: Callable[[], bool]) -> None:
        self._window = window
        self._keep_work = keep_work
        self._showing = False
        self.log_file: Path = home() / "seqgui.log"

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self._write_log(error)
        # An error in painting comes again with every repaint.
        if self._showing:
            return
        self._showing = True
        kept = False
        with contextlib.suppress(Exception):
            kept = self._keep_work()
        box = message_box(
            self._window,
            QMessageBox.Icon.Critical,
            "Something went wrong in SeqGUI, so the last action may not have been carried out. "
            f"Your work is still open{', and a recovery copy is on disk' if kept else '; save it now'}.\n\n"
            f"The details are in {self.log_file}.",
        )
        box.setDetailedText("".join(traceback.format_exception(error)))
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.finished.connect(lambda: setattr(self, "_showing", False))
        box.open()

    def _write_log(self, error: BaseException) -> None:
        with contextlib.suppress(OSError):
            self.log_file.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self.log_file, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
            handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            _log.addHandler(handler)
            _log.error("Unexpected error", exc_info=error)
            _log.removeHandler(handler)
            handler.close()
