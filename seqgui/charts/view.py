"""Draws a `Chart`, reads values out under the pointer, and may carry a cursor."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPalette

from engine.support.arrays import Floats
from engine.support.text import plain
from seqgui.charts import items
from seqgui.charts.axis import StyledAxis
from seqgui.charts.legend import Legend
from seqgui.presentation.charts.chart import Chart, Surface
from seqgui.widgets.numbers import local
from seqgui.widgets.theme import colour, is_dark

_MAP_PIXELS = 90  # along each side of a map: finer than its grid of rates


class ChartView(pg.PlotWidget):
    cursor_dragged = Signal(float)
    cursor_stepped = Signal(int)

    def __init__(self, name: str, on_paper: bool = False) -> None:
        self.chart: Chart | None = None
        self._x, self._y = StyledAxis("bottom"), StyledAxis("left")
        super().__init__(axisItems={"bottom": self._x, "left": self._y}, enableMenu=False)
        self.setAccessibleName(name)
        self._on_paper = on_paper
        self._density = 1 if on_paper else self.devicePixelRatioF()
        self._drawn: list[tuple[Any, Any]] = []
        self._decorations: list[Any] = []
        self._frame: Any = None
        self._shown_spans: Any = None
        self._cursor: Any = None
        self._colour_bar: Any = None

        plot = self.getPlotItem()
        plot.setMouseEnabled(False, False)
        plot.hideButtons()
        plot.disableAutoRange()
        plot.showGrid(x=False, y=True, alpha=0.15)
        plot.layout.setContentsMargins(4, 2, 14, 2)
        # At each resize a title would claim its whole width, and push the plot out of a narrow view.
        plot.titleLabel.updateMin = lambda: None
        self._legend = Legend(self._density)
        plot.layout.addItem(self._legend, 4, 1)
        self._readout = pg.TextItem()
        self._readout.setZValue(100)
        self._readout.hide()
        plot.addItem(self._readout, ignoreBounds=True)
        self.scene().sigMouseMoved.connect(self._read_out)

    @property
    def _dark(self) -> bool:
        return is_dark() and not self._on_paper

    @property
    def _ground(self) -> QColor:
        return QColor("white") if self._on_paper else self.palette().color(QPalette.ColorRole.Base)

    def show_chart(self, chart: Chart | None) -> None:
        """Keeps the items that it can, so that an edit costs little more than a repaint."""
        self.chart = chart
        self._readout.hide()
        self.getPlotItem().setVisible(chart is not None)
        if self.backgroundBrush().color() != self._ground:
            self.setBackground(self._ground)
        if chart is None:
            return
        frame = chart.title, chart.x, chart.y, chart.marks, self._dark, chart.surface and id(chart.surface)
        y_span = _y_span(chart)
        if frame != self._frame:
            self._frame = frame
            self._draw_frame(chart, y_span)
        styles = [(each.shape, each.tone, self._dark) for each in chart.series]
        if styles != [style for style, _ in self._drawn]:
            for _, item in self._drawn:
                self.removeItem(item)
            self._drawn = [
                (style, items.new_item(each, self._dark, self._density))
                for style, each in zip(styles, chart.series, strict=True)
            ]
            for _, item in self._drawn:
                self.addItem(item)
        x_span = self._x_span(chart)
        for (_, item), series in zip(self._drawn, chart.series, strict=True):
            items.set_data(item, series, self._x.to_plot(series.x), x_span)
        if (x_span, y_span) != self._shown_spans:
            self._shown_spans = x_span, y_span
            self._y.make_room(*y_span, self.font())
            self.setXRange(*x_span, padding=0 if chart.surface else 0.01)
            self.setYRange(*y_span, padding=0 if chart.surface else 0.04)
        self._legend.list_series(chart.series, self._dark, self.font())

    def _x_span(self, chart: Chart) -> tuple[float, float]:
        if chart.surface:
            return _extent([chart.surface.x])
        xs = [np.array(chart.x.span)] if chart.x.span else [each.x for each in chart.series]
        return _extent([self._x.to_plot(x) for x in xs])

    def _draw_frame(self, chart: Chart, y_span: tuple[float, float]) -> None:
        ink, muted = colour("ink", self._dark), colour("muted", self._dark)
        size = f"{self.font().pointSizeF()}pt"
        self.setTitle(items.markup(local(chart.title), 48), color=ink, bold=True, size=size)
        for item, axis in ((self._x, chart.x), (self._y, chart.y)):
            item.set_axis(axis)
            item.setPen(muted)
            item.setTextPen(ink)
            item.setTickFont(self.font())
            text = items.markup(axis.title, 60 if item is self._x else 34)
            style = {"color": ink.name(), "font-size": size}
            if (text, style) != (item.labelText, item.labelStyle):
                item.setLabel(text, **style)
        for item in self._decorations:
            self.removeItem(item)
        heights = chart.mark_heights(y_span)
        self._decorations = [
            pg.InfiniteLine(
                self._x.to_plot(place),
                pen=pg.mkPen(muted, style=Qt.PenStyle.DotLine),
                label=local(text).replace("{", "{{").replace("}", "}}"),
                labelOpts={"position": heights[index], "color": muted, "anchors": [(0, 0.5), (1, 0.5)]},
            )
            for index, (place, text) in enumerate(chart.marks)
        ]
        for line in self._decorations:
            line.label.setFont(self.font())
        if chart.surface:
            self._decorations += self._surface_items(chart.surface)
        elif self._colour_bar:
            self._colour_bar.hide()
            self._colour_bar.setMaximumWidth(0)
        for item in self._decorations:
            self.addItem(item, ignoreBounds=True)

    def _surface_items(self, surface: Surface) -> list[Any]:
        """The rates are spaced unevenly, so the picture is resampled."""
        even = [np.linspace(axis[0], axis[-1], _MAP_PIXELS) for axis in (surface.x, surface.y)]
        z = np.array([np.interp(even[1], surface.y, row) for row in surface.z])
        z = np.array([np.interp(even[0], surface.x, row) for row in z.T]).T
        image = pg.ImageItem(z, axisOrder="col-major")
        image.setRect(even[0][0], even[1][0], np.ptp(even[0]), np.ptp(even[1]))
        image.setZValue(-10)
        if self._colour_bar is None:
            self._colour_bar = pg.ColorBarItem(interactive=False, width=12, colorMap="viridis", colorMapMenu=False)
            self._colour_bar.axis.tickStrings = lambda places, *_: [local(plain(place, 4)) for place in places]
            self.getPlotItem().layout.addItem(self._colour_bar, 2, 5)
        self._colour_bar.show()
        self._colour_bar.setMaximumWidth(200)
        self._colour_bar.axis.setTextPen(colour("ink", self._dark))
        self._colour_bar.setImageItem(image)
        self._colour_bar.setLevels(_extent([z]))
        if surface.level is not None:
            pg.IsocurveItem(z, surface.level, pen=pg.mkPen("white", width=2), axisOrder="col-major").setParentItem(
                image
            )
        return [image]

    def place_cursor(self, x: float) -> None:
        if self._cursor is None:
            self._cursor = pg.InfiniteLine(movable=True)
            self._cursor.addMarker("o", position=0.97, size=9)
            self._cursor.setCursor(Qt.CursorShape.SizeHorCursor)
            self._cursor.setZValue(50)
            self._cursor.sigDragged.connect(lambda line: self.cursor_dragged.emit(self._x.from_plot(line.value())))
            self.scene().sigMouseClicked.connect(self._jump)
            self.addItem(self._cursor, ignoreBounds=True)
        self._cursor.setPen(colour("accent", self._dark), width=2 * self._density)
        self._cursor.setHoverPen(colour("accent", self._dark), width=4 * self._density)
        self._cursor.setValue(float(self._x.to_plot(x)))

    def position_of(self, x: float, y: float) -> QPointF:
        """Where a value lies in the widget."""
        return QPointF(self.mapFromScene(self.getViewBox().mapViewToScene(QPointF(float(self._x.to_plot(x)), y))))

    @property
    def readout(self) -> str:
        return self._readout.toPlainText() if self._readout.isVisible() else ""

    def _jump(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton:
            self.cursor_dragged.emit(self._x.from_plot(self.getViewBox().mapSceneToView(click.scenePos()).x()))

    def _read_out(self, position: QPointF) -> None:
        box = self.getViewBox()
        if self.chart is None or not box.sceneBoundingRect().contains(position):
            self._readout.hide()
            return
        place, (x_span, y_span) = box.mapSceneToView(position), box.viewRange()
        text = local("\n".join(self.chart.readout(self._x.from_plot(place.x()), place.y())))
        self._readout.setText(text.replace("“", "").replace("”", ""), colour("ink", self._dark))
        self._readout.fill, self._readout.border = pg.mkBrush(self._ground), pg.mkPen(colour("muted", self._dark))
        on_right = place.x() < sum(x_span) / 2
        self._readout.setAnchor((on_right, 0))
        self._readout.setPos(x_span[on_right], y_span[1])
        self._readout.setVisible(bool(text))

    def leaveEvent(self, event: QEvent) -> None:
        self._readout.hide()
        super().leaveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {
            Qt.Key.Key_Left: -1,
            Qt.Key.Key_Right: 1,
            Qt.Key.Key_PageDown: -10,
            Qt.Key.Key_PageUp: 10,
        }
        if event.key() in steps:
            self.cursor_stepped.emit(steps[event.key()])
        else:
            event.ignore()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart is not None:
            self.show_chart(self.chart)
        super().changeEvent(event)


def _y_span(chart: Chart) -> tuple[float, float]:
    if chart.surface:
        return _extent([chart.surface.y])
    ys = [np.array(chart.y.span)] if chart.y.span else [y for _, _, y in chart.columns()]
    floor = [np.zeros(1)] if any(each.shape == "bars" for each in chart.series) else []
    return _extent(ys + floor)


def _extent(arrays: list[Floats]) -> tuple[float, float]:
    values = np.concatenate([np.empty(0), *(array.ravel() for array in arrays)])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    return (low, high) if high - low > 1e-12 * max(abs(low), abs(high)) else (low, low + max(abs(low) * 1e-3, 1e-3))
