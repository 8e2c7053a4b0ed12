"""A real window that enters results until it is killed, and prints how many it has shown.

Given a plan file, it also saves after every third entry.
"""

import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from engine.records.plan_file import PlanFile
from seqgui.shell.window import MainWindow
from tests.user import UNTUNED_TABLE_PLAN

application = QApplication([])
window = MainWindow()
window.document.open(PlanFile(UNTUNED_TABLE_PLAN))
if sys.argv[1:]:
    window.files.open(Path(sys.argv[1]))
window.show()
tab = window.inspection
window.tabs.setCurrentWidget(tab)


def enter():
    if window.analysis.fresh:
        tab.pad.buttons[len(tab.bench.run.entries) % 2].click()
        print(len(tab.bench.run.entries), flush=True)
        if sys.argv[1:] and len(tab.bench.run.entries) % 3 == 0:
            window.files.save()


timer = QTimer(interval=1)
timer.timeout.connect(enter)
timer.start()
QTimer.singleShot(60_000, application.quit)
application.exec()
