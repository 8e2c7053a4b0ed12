"""Writes a report to a PDF or a printer."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF
from PySide6.QtGui import QFontDatabase, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextLayout

from engine import InputError
from engine.records.atomic import write_atomically
from seqgui.documents.blocks import Report
from seqgui.documents.typesetter import Typesetter, screen_resolution

PAGE_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
_MOST_NAMED = 5
_SHRINKING, _SMALLEST_SCALE = 0.97, 0.65  # Smaller print could not be read.


def usual_paper() -> str:
    return "letter" if QLocale().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem else "a4"


def page_layout(size: str) -> QPageLayout:
    page, margins = QPageSize(PAGE_SIZES[size]), QMarginsF(16, 14, 16, 12)
    return QPageLayout(page, QPageLayout.Orientation.Portrait, margins, QPageLayout.Unit.Millimeter)


def write_pdf(report: Report, path: Path, layout: QPageLayout) -> str:
    """Gives a warning about its fonts, or nothing."""
    if not QFontDatabase.families():
        raise InputError("This system has no fonts, so the PDF would have no text. Install one, such as DejaVu Sans.")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(f"{report.kind}: {report.title}")
    writer.setCreator("SeqGUI")
    writer.setResolution(screen_resolution())
    writer.setPageLayout(layout)
    warning = paint_pages(report, writer)
    write_atomically(path, bytes(buffer.data().data()))
    return warning


def paint_pages(report: Report, device: QPagedPaintDevice) -> str:
    """The first layout only counts the pages, for the "Page 1 of 3" in each footer."""
    size = device.pageLayout().paintRectPixels(96).size()
    counted, scale = Typesetter(report, size, None, device, 0), 1.0
    while report.on_one_page and counted.pages > 1 and scale > _SMALLEST_SCALE:
        scale *= _SHRINKING
        counted = Typesetter(report, size / scale, None, device, 0)
    with QPainter(device) as painter:
        painter.scale(scale * device.logicalDpiX() / 96, scale * device.logicalDpiY() / 96)
        Typesetter(report, size / scale, painter, device, counted.pages)
    return _font_warning(counted.letters)


def _font_warning(letters: set[str]) -> str:
    missing = sorted(letter for letter in letters if not letter.isascii() and not _has_glyph(letter))
    if not missing:
        return ""
    named = ", ".join(f"U+{ord(letter):04X}" for letter in missing[:_MOST_NAMED]) + " and more" * (
        len(missing) > _MOST_NAMED
    )
    return f"No font here has the characters {named}, so they print as boxes. Install a font that has them, or change the text."


def _has_glyph(letter: str) -> bool:
    """Laying it out lets Qt try its fallback fonts. Glyph 0 is the box."""
    layout = QTextLayout(letter)
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())
