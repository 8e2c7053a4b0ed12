"""Charts on other surfaces than the screen: PNG, SVG, CSV and paper."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from engine.records.atomic import write_atomically
from engine.records.csv_text import csv_bytes
from seqgui.charts.view import ChartView
from seqgui.presentation.charts.chart import Chart

_SIZE = QSize(800, 500)  # fills the width of a page or a slide with legible text


def paint_chart(
    chart: Chart, painter: QPainter, target: QRectF, size: QSize = _SIZE, font: QFont | None = None
) -> None:
    """Draws as vectors on white. pyqtgraph's own SVG exporter fails with current PySide6."""
    view = ChartView("", on_paper=True)
    view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    if font:
        view.setFont(font)
        view.scene().setFont(font)
    view.resize(size)
    view.show_chart(chart)
    view.show()
    # The axes learn the width of their numbers only by painting them.
    for _ in range(2):
        view.grab()
        QApplication.sendPostedEvents(view.scene())
        view.getPlotItem().layout.activate()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    view.scene().render(painter, target, QRectF(0, 0, size.width(), size.height()))
    view.close()
    view.deleteLater()


def export(chart: Chart, path: Path, suffix: str) -> None:
    if suffix == ".csv":
        write_atomically(path, csv_bytes(chart.table()))
        return
    buffer = QBuffer()
    surface: QImage | QSvgGenerator
    if suffix == ".svg":
        surface = QSvgGenerator()
        surface.setOutputDevice(buffer)
        surface.setSize(_SIZE)
        surface.setResolution(round(QApplication.primaryScreen().logicalDotsPerInch()))
        surface.setViewBox(QRect(0, 0, _SIZE.width(), _SIZE.height()))
        surface.setTitle(chart.title)
    else:
        surface = QImage(_SIZE * 2, QImage.Format.Format_RGB32)
        surface.setDevicePixelRatio(2)
    with QPainter(surface) as painter:
        whole = QRectF(0, 0, _SIZE.width(), _SIZE.height())
        painter.fillRect(whole, Qt.GlobalColor.white)
        paint_chart(chart, painter, whole)
    if isinstance(surface, QImage):
        surface.save(buffer, "PNG")  # type: ignore[call-overload]
    write_atomically(path, bytes(buffer.data().data()))
