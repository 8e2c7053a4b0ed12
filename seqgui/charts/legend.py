"""A chart's legend."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPolygonF

from seqgui.charts.items import fill, line_pen
from seqgui.presentation.charts.chart import Series, Shape
from seqgui.widgets.text import shortened
from seqgui.widgets.theme import colour


class Legend(pg.GraphicsWidget):
    """Sits under the plot, where it hides no curve, and wraps to the width that it has."""

    def __init__(self, density: float) -> None:
        super().__init__()
        self._density = density
        self._entries: list[tuple[str, Shape, str]] = []
        self._dark = False
        self._font = QFont()

    def list_series(self, series: tuple[Series, ...], dark: bool, font: QFont) -> None:
        entries = [(shortened(each.name, 34), each.shape, each.tone) for each in series if each.in_legend]
        if (entries, dark, font) != (self._entries, self._dark, self._font):
            self._entries, self._dark, self._font = entries, dark, font
            self.resizeEvent(None)
            self.update()

    def _places(self) -> list[QPointF]:
        metrics, places = QFontMetricsF(self._font), []
        left, top = 0.0, 4.0  # clear of the axis's title
        for name, _, _ in self._entries:
            width = 38 + metrics.horizontalAdvance(name)
            if left and left + width - 10 > self.width():
                left, top = 0.0, top + metrics.height()
            places.append(QPointF(left, top + metrics.height() / 2))
            left += width
        return places

    def resizeEvent(self, event: Any) -> None:
        places = self._places()
        self.setFixedHeight(places[-1].y() + QFontMetricsF(self._font).height() / 2 + 2 if places else 0)

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        metrics = QFontMetricsF(self._font)
        for (name, shape, tone), place in zip(self._entries, self._places(), strict=True):
            painter.setPen(line_pen(shape, tone, self._dark, self._density))
            if shape == "marks":
                corners = [QPointF(10, -5), QPointF(14, 0), QPointF(10, 5), QPointF(6, 0)]
                painter.drawPolygon(QPolygonF([place + corner for corner in corners]))
            elif shape in ("bars", "band"):
                painter.fillRect(QRectF(place.x(), place.y() - 5, 20, 10), fill(shape, tone, self._dark))
            else:
                painter.drawLine(place, place + QPointF(20, 0))
            painter.setPen(colour("ink", self._dark))
            painter.drawText(place + QPointF(25, metrics.ascent() - metrics.height() / 2), name)
