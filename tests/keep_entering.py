"""A real window that enters results until it is killed, and prints how many it has shown."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from seqgui.shell.window import MainWindow

application = QApplication([])
window = MainWindow()
window.show()
tab = window.inspection
window.tabs.setCurrentWidget(tab)


def enter():
    if window.analysis.fresh:
        tab.pad.buttons[len(tab.bench.run.entries) % 2].click()
        print(len(tab.bench.run.entries), flush=True)


timer = QTimer(interval=3)
timer.timeout.connect(enter)
timer.start()
QTimer.singleShot(60_000, application.quit)
application.exec()
