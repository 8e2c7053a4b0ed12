"""The pyqtgraph items that draw each shape of series."""

import html
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from engine.support.arrays import Floats
from seqgui.presentation.charts.chart import Series, Shape
from seqgui.widgets.text import shortened
from seqgui.widgets.theme import colour

_MOST_SEPARATE_BARS = 150
_MOST_POINTS = 1200  # about one for each pixel across a chart


def line_pen(shape: Shape, tone: str, dark: bool, density: float) -> Any:
    """These pens count the screen's own pixels, of which `density` make one of Qt's."""
    style = Qt.PenStyle.DashLine if shape == "dashed" else Qt.PenStyle.SolidLine
    return pg.mkPen(colour(tone, dark), width=density * (2.2 if shape == "line" else 1.3), style=style)


def fill(shape: Shape, tone: str, dark: bool) -> QColor:
    return colour(tone, dark, opacity=0.8 if shape == "bars" else 0.25)


def new_item(series: Series, dark: bool, density: float) -> Any:
    if series.shape == "marks":
        pen = pg.mkPen(colour(series.tone, dark), width=1.5 * density)
        return pg.ScatterPlotItem(symbol="d", size=10, pen=pen, brush=None, useCache=False)
    if series.shape in ("bars", "band"):
        item = pg.QtWidgets.QGraphicsPathItem()
        item.setPen(Qt.PenStyle.NoPen)
        item.setBrush(fill(series.shape, series.tone, dark))
        item.setZValue(-5)
        return item
    return pg.PlotCurveItem(pen=line_pen(series.shape, series.tone, dark, density), antialias=True, connect="finite")


def set_data(item: Any, series: Series, x: Floats, span: tuple[float, float]) -> None:
    """`x` is in the plot's own coordinates. Beyond what a screen can show, points are thinned."""
    inside = slice(None)
    if x.size > _MOST_POINTS:
        inside = slice(max(0, int(np.searchsorted(x, span[0])) - 1), int(np.searchsorted(x, span[1])) + 1)
    x, y = x[inside], series.y[inside]
    stride = max(1, math.ceil(x.size / _MOST_POINTS))
    kept = np.unique(np.r_[0 : x.size : stride, x.size - 1 : x.size]) if x.size else np.empty(0, dtype=int)
    if series.shape == "bars" and x.size:
        half = 0.42 if span[1] - span[0] <= _MOST_SEPARATE_BARS else stride / 2
        # A bar that is narrower than a pixel would vanish without an outline.
        item.setPen(pg.mkPen(item.brush().color()) if span[1] - span[0] > _MOST_SEPARATE_BARS else Qt.PenStyle.NoPen)
        heights = np.maximum.reduceat(y, kept)
        corners = x[kept, None] + np.array([-half, -half, half, half]), heights[:, None] * np.array([0, 1, 1, 0])
        item.setPath(pg.arrayToQPath(corners[0].ravel(), corners[1].ravel()))
    elif series.top is not None:
        top = series.top[inside][kept]
        item.setPath(pg.arrayToQPath(np.r_[x[kept], x[kept][::-1]], np.r_[y[kept], top[::-1]]))
    elif series.shape != "bars":
        kept = kept[np.isfinite(y[kept])] if series.shape == "marks" or not np.isfinite(y).any() else kept
        item.setData(x[kept], y[kept])


def markup(text: str, length: int = 70) -> str:
    """pyqtgraph's titles are HTML."""
    return html.escape(shortened(text, length))
