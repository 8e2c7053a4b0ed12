"""The least that a PySide6 and pyqtgraph program can do: the yardstick of `start_time.py`."""

import pyqtgraph as pg
from PySide6.QtWidgets import QApplication

application = QApplication([])
plot = pg.PlotWidget()
plot.plot([0, 1, 4, 9])
plot.setWindowTitle("SeqGUI's yardstick")
plot.show()
application.exec()
