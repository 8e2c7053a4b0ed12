"""Puts a document on paper: a PDF, or a printer."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF
from PySide6.QtGui import (
    QFontDatabase,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from engine import InputError
from engine.records.atomic import write_atomically
from seqgui.documents.blocks import Paper
from seqgui.documents.typesetter import Typesetter, screen_resolution

PAPERS = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}


def usual_paper() -> str:
    return "letter" if QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem else "a4"


def page_layout(paper: str) -> QPageLayout:
    return QPageLayout(
        QPageSize(PAPERS[paper]),
        QPageLayout.Orientation.Portrait,
        QMarginsF(16, 14, 16, 12),
        QPageLayout.Unit.Millimeter,
    )


def write_pdf(paper: Paper, path: Path, layout: QPageLayout) -> None:
    if not QFontDatabase.families():
        raise InputError("This system has no fonts, so the PDF would have no text. Install one, such as DejaVu Sans.")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"{paper.kind}: {paper.title}")
    writer.setCreator("SeqGUI")
    writer.setResolution(screen_resolution())
    writer.setPageLayout(layout)
    paint_pages(paper, writer)
    write_atomically(path, bytes(buffer.data().data()))


def paint_pages(paper: Paper, device: QPagedPaintDevice) -> None:
    """Twice over, since each page says how many there are."""
    size = device.pageLayout().paintRectPixels(96).size()
    total = Typesetter(paper, size, None, device, 0).pages
    with QPainter(device) as painter:
        painter.scale(device.logicalDpiX() / 96, device.logicalDpiY() / 96)
        Typesetter(paper, size, painter, device, total)
