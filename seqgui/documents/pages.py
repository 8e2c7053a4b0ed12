"""Writes a report to a PDF or a printer."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF
from PySide6.QtGui import QFontDatabase, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from engine import InputError
from engine.records.atomic import write_atomically
from seqgui.documents.blocks import Report
from seqgui.documents.typesetter import Typesetter, screen_resolution

PAGE_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}


def usual_paper() -> str:
    return "letter" if QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem else "a4"


def page_layout(size: str) -> QPageLayout:
    page, margins = QPageSize(PAGE_SIZES[size]), QMarginsF(16, 14, 16, 12)
    return QPageLayout(page, QPageLayout.Orientation.Portrait, margins, QPageLayout.Unit.Millimeter)


def write_pdf(report: Report, path: Path, layout: QPageLayout) -> None:
    if not QFontDatabase.families():
        raise InputError("This system has no fonts, so the PDF would have no text. Install one, such as DejaVu Sans.")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"{report.kind}: {report.title}")
    writer.setCreator("SeqGUI")
    writer.setResolution(screen_resolution())
    writer.setPageLayout(layout)
    paint_pages(report, writer)
    write_atomically(path, bytes(buffer.data().data()))


def paint_pages(report: Report, device: QPagedPaintDevice) -> None:
    """The first layout only counts the pages, for the "Page 1 of 3" in each footer."""
    size = device.pageLayout().paintRectPixels(96).size()
    total = Typesetter(report, size, None, device, 0).pages
    with QPainter(device) as painter:
        painter.scale(device.logicalDpiX() / 96, device.logicalDpiY() / 96)
        Typesetter(report, size, painter, device, total)
