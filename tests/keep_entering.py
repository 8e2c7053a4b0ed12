"""A real window that enters results until it is killed, and prints how many it has shown.

Given a plan file, it also saves after every third entry.
"""

import sys
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from engine.records.plan_file import PlanFile
from engine.rules import Sprt
from seqgui.shell.window import MainWindow
from seqgui.wizard.pages import FIRST_PLAN

application = QApplication([])
window = MainWindow()
window.document.open(PlanFile(replace(FIRST_PLAN, rule=Sprt())))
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
