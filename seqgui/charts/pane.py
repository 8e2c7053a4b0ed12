"""A place for a chart in the window, with its exports in the context menu."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from engine import InputError
from seqgui.presentation.charts.chart import Chart
from seqgui.state.jobs import PAUSE_WORKERS
from seqgui.widgets import dialogs
from seqgui.widgets.layouts import column

if TYPE_CHECKING:
    from seqgui.charts.view import ChartView

_KINDS = {".png": "PNG picture", ".svg": "SVG drawing", ".csv": "CSV table"}
_BETWEEN_CHARTS = 25  # milliseconds: enough for waiting keys to be read


class ChartPane(QWidget):
    """Its view, and pyqtgraph with it, is loaded with the first chart, so that the window starts sooner."""

    cursor_dragged = Signal(float)
    cursor_stepped = Signal(int)
    _last_drawn = 0, 0.0  # the id of the pane, and the time

    def __init__(self, name: str) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self._view: ChartView | None = None
        self._cursor: float | None = None
        self._soon = QTimer(self, singleShot=True, interval=_BETWEEN_CHARTS)
        self._soon.timeout.connect(self._draw_in_turn)
        self._layout = column()
        self.setLayout(self._layout)
        self.setAccessibleName(name)
        self.setMinimumSize(220, 150)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for suffix, kind in _KINDS.items():
            action = QAction(f"Export as {kind}…", self)
            action.triggered.connect(partial(self._export, suffix))
            self.addAction(action)

    @property
    def view(self) -> "ChartView":
        if self._view is None:
            from seqgui.charts.view import ChartView

            self._view = ChartView(self.accessibleName())
            self._view.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
            self._view.cursor_dragged.connect(self.cursor_dragged)
            self._view.cursor_stepped.connect(self.cursor_stepped)
            self._layout.addWidget(self._view)
            self.setFocusProxy(self._view)
            self._view.show()
        return self._view

    def show_chart(self, chart: Chart | None) -> None:
        self.chart, self._cursor = chart, None
        if chart is None:
            self._soon.stop()
            if self._view is not None:
                self._view.show_chart(None)
        else:
            self._draw_in_turn()

    @property
    def is_drawn(self) -> bool:
        return not self._soon.isActive()

    def place_cursor(self, x: float) -> None:
        self._cursor = x
        if self.is_drawn:
            self.view.place_cursor(x)

    @PAUSE_WORKERS
    def _draw_in_turn(self) -> None:
        """One chart at a time, since three together would hold up the keyboard."""
        pane, drawn_at = ChartPane._last_drawn
        if pane != id(self) and time.perf_counter() - drawn_at < _BETWEEN_CHARTS / 1000:
            self._soon.start()
            return
        self._soon.stop()
        self.view.show_chart(self.chart)
        if self._cursor is not None:
            self.view.place_cursor(self._cursor)
        ChartPane._last_drawn = id(self), time.perf_counter()

    def _export(self, suffix: str, _: bool = False) -> None:
        from seqgui.charts.export import export

        if (chart := self.chart) is None:
            return
        suggestion = Path.home() / dialogs.file_name(self.accessibleName(), suffix)
        if path := dialogs.file_to_save(self.window(), "Export the chart", suggestion, _KINDS[suffix]):
            try:
                export(chart, path, suffix)
            except InputError as error:
                dialogs.tell(self.window(), str(error))


def show_charts(panes: list[ChartPane], charts: list[Chart]) -> None:
    """Hides the panes for which there is no chart."""
    for index, pane in enumerate(panes):
        pane.setVisible(index < len(charts))
        pane.show_chart(charts[index] if index < len(charts) else None)
