"""Starts the application as the `seqgui` command does, and closes its window after the given milliseconds."""

import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from seqgui.cli import main

application = QApplication([])
QTimer.singleShot(int(sys.argv[1]), application.closeAllWindows)
raise SystemExit(main(sys.argv[2:]))
