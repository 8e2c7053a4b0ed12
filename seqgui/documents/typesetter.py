"""Lays a document out on pages."""

import math
import re
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPagedPaintDevice, QPainter, QPen

from seqgui.charts.export import paint_chart
from seqgui.documents.blocks import Blanks, Block, Charts, Facts, Heading, Paragraph, Report, Table
from seqgui.presentation.charts.chart import Chart

_RULE, _SHADE, _INK = QColor("#999999"), QColor("#ececec"), QColor("black")
_PADDING, _GUTTER, _BLANK_WIDTH = 4, 12, 48
_MARKS_WIDTH, _MARKS_PADDING = 150, 12  # Room for a few dozen tally marks.
_MOST_LINES_IN_A_CELL = 30  # So that any row fits on a page.
_ROOM_UNDER_HEADING = 110  # So that no heading ends a page.
_ROOM_FOR_A_CAPTION = 85  # One line, and the first rows of its table.
_FEWEST_ROWS_IN_A_PANEL = 12  # A shorter table reads better in one piece.


def screen_resolution() -> int:
    """Charts are laid out for the screen's resolution, so pages must have it too. They are vectors all the same."""
    return round(QGuiApplication.primaryScreen().logicalDotsPerInch())


class _TextStyle:
    def __init__(self, pixels: int, bold: bool = False) -> None:
        self.font = QFont(QGuiApplication.font().family())
        self.font.setPixelSize(pixels)
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # With a ligature, a search of the PDF for "final" finds nothing.
        self.font.setFeature(QFont.Tag("liga"), 0)
        self._metrics = QFontMetricsF(self.font)
        self._widths: dict[str, float] = {}
        self.ascent, self.leading = self._metrics.ascent(), 1.3 * pixels

    def width(self, text: str) -> float:
        if text not in self._widths:
            self._widths[text] = self._metrics.horizontalAdvance(text)
        return self._widths[text]

    def wrap(self, text: str, width: float) -> list[str]:
        if "\n" not in text and self.width(text) <= width:
            return [text]
        lines = []
        for paragraph in text.splitlines():
            lines.append("")
            for word in re.findall(r"[^ ]+ *", paragraph):
                # A word longer than the line is broken anywhere.
                for piece in [word] if self.width(word.rstrip(" ")) <= width else word:
                    if lines[-1] and self.width(lines[-1]) + self.width(piece.rstrip(" ")) > width:
                        lines.append("")
                    lines[-1] += piece
        return [line.rstrip(" ") for line in lines] or [""]


class Typesetter:
    """Works in pixels of 1/96 inch. With no painter it only counts pages, and notes the `letters` on them."""

    def __init__(
        self, report: Report, size: QSize, painter: QPainter | None, device: QPagedPaintDevice, total: int
    ) -> None:
        self._report, self._any_painter, self._device, self._total = report, painter, device, total
        self._painter: QPainter | None = None
        self._has_printed, self.letters = False, set[str]()
        self._body, self._strong = _TextStyle(12), _TextStyle(12, bold=True)
        self._cell, self._head = _TextStyle(10), _TextStyle(10, bold=True)
        self._width, self._bottom, self._y = size.width() - 1, size.height() - 24, 0.0
        self._bottom -= round(self._head.leading) * bool(report.digest)
        self.pages = 0
        self._new_page()
        self._lines(report.kind, self._body)
        self._lines(report.title, _TextStyle(20, bold=True), after=8)
        for block in report.blocks:
            self._block(block)

    def _text(self, x: float, y: float, text: str, style: _TextStyle) -> None:
        self.letters.update(text)
        if self._painter and text:
            self._painter.setFont(style.font)
            self._painter.setPen(_INK)
            self._painter.drawText(QPointF(x, y + style.ascent), text)

    def _rule(self, x: float, y: float, right: float, down: float) -> None:
        if self._painter:
            self._painter.setPen(QPen(_RULE, 0.5))
            self._painter.drawLine(QLineF(x, y, x + right, y + down))

    def _footer(self) -> None:
        number = f"Page {self.pages} of {self._total}"
        y = self._bottom + 10.0
        if digest := self._report.digest:
            right = self._width - self._head.width(digest)
            lot = self._head.wrap(f"Lot {self._report.lot or 'with no name'}", right - self._head.width("… "))
            self._text(0, y, lot[0] + "…" * (len(lot) > 1), self._head)
            self._text(right, y, digest, self._head)
            y += self._head.leading
        self._text(0, y, self._report.footer, self._cell)
        self._text(self._width - self._cell.width(number), y, number, self._cell)

    def _break_unless_fits(self, height: float) -> None:
        if self._y and self._y + height > self._bottom:
            self._new_page()

    def _new_page(self) -> None:
        """A page outside the range that was asked for is laid out, but not painted."""
        self.pages, self._y, wanted = self.pages + 1, 0, self._device.pageRanges()
        self._painter = self._any_painter if wanted.isEmpty() or wanted.contains(self.pages) else None
        if self._painter and self._has_printed:
            self._device.newPage()
        self._has_printed |= self._painter is not None
        self._footer()

    def _lines(self, text: str, style: _TextStyle, left: float = 0, after: float = 0) -> None:
        for line in style.wrap(text, self._width - left):
            self._break_unless_fits(style.leading)
            self._text(left, self._y, line, style)
            self._y += style.leading
        self._y += after

    def _block(self, block: Block) -> None:
        match block:
            case Heading(text):
                self._break_unless_fits(_ROOM_UNDER_HEADING)
                self._y += 8
                self._lines(text, _TextStyle(15, bold=True), after=3)
            case Paragraph(text, strong, keep_with_next):
                self._break_unless_fits(_ROOM_FOR_A_CAPTION * keep_with_next)
                self._lines(text, self._strong if strong else self._body, after=6)
            case Facts(lines):
                left = min(
                    self._width / 2.5, max((self._strong.width(caption) for caption, _ in lines), default=0) + 14
                )
                for caption, text in lines:
                    self._break_unless_fits(self._body.leading)
                    self._text(0, self._y, self._strong.wrap(caption, left - 6)[0], self._strong)
                    self._lines(text, self._body, left, after=2)
                self._y += 5
            case Blanks(captions):
                self._break_unless_fits(54)
                width = (self._width + _GUTTER) / len(captions)
                for index, caption in enumerate(captions):
                    self._rule(index * width, self._y + 30, width - _GUTTER, 0)
                    self._text(index * width, self._y + 32, caption, self._cell)
                self._y += 54
            case Charts(charts):
                self._charts(charts)
            case Table():
                self._table(block)

    def _charts(self, charts: Sequence[Chart]) -> None:
        across = min(len(charts), 2)
        size = QSize(self._width // across, 250)
        for index, chart in enumerate(charts):
            if index % across == 0:
                self._break_unless_fits(size.height())
            if self._painter:
                font = QFont(self._cell.font.family())
                font.setPointSizeF(7.5 * 96 / screen_resolution())
                target = QRectF(index % across * size.width(), self._y, size.width(), size.height())
                paint_chart(chart, self._painter, target, size, font)
            if index % across == across - 1 or index == len(charts) - 1:
                self._y += size.height() + 8

    def _column_widths(self, table: Table) -> list[float]:
        widths = []
        for index, heading in enumerate(table.headings):
            longest = sorted({row[index] for row in table.rows}, key=len)[-20:]
            words = [min(self._head.width(word), 150) for word in heading.split()]
            blank = 0 if any(longest) else _MARKS_WIDTH if table.for_marks else _BLANK_WIDTH * bool(heading)
            three_lines = self._head.width(heading) / 2.4
            needed = max(*map(self._cell.width, longest), *words, three_lines, blank)
            widths.append(needed + 2 * _PADDING + 1)
        # What does not fit is taken from the widest columns, whose text then wraps.
        limit = max(widths)
        while sum(min(each, limit) for each in widths) > self._width:
            limit *= 0.97
        return [min(each, limit) for each in widths]

    def _table(self, table: Table) -> None:
        """A long, narrow table runs down the page in panels side by side. Every panel repeats the headings."""
        widths = self._column_widths(table)
        to_fill = any(
            not any(row[index] for row in table.rows)
            for index, heading in enumerate(table.headings)
            if heading not in ("", "Remark")
        )
        fitting = int((self._width + _GUTTER) / (sum(widths) + _GUTTER))
        padding = _MARKS_PADDING if table.for_marks else 5 if to_fill else 2
        panels = max(1, min(fitting, len(table.rows) // _FEWEST_ROWS_IN_A_PANEL))
        stretch = min(1.6, (self._width - (panels - 1) * _GUTTER) / panels / sum(widths))
        widths = [each * stretch for each in widths]

        def measured(cells: Sequence[str], style: _TextStyle) -> tuple[list[list[str]], float]:
            lines = [
                style.wrap(text, width - 2 * _PADDING)[:_MOST_LINES_IN_A_CELL]
                for text, width in zip(cells, widths, strict=True)
            ]
            return lines, max(map(len, lines)) * style.leading + padding

        head, done = measured(table.headings, self._head) if any(table.headings) else ([[""]] * len(widths), 0.0), 0
        rows = [measured(cells, self._cell) for cells in table.rows]
        while done < len(rows):
            self._break_unless_fits(head[1] + sum(height for _, height in rows[done : done + 3]))
            top = lowest = self._y
            even_share = math.ceil((len(rows) - done) / panels)
            for panel in range(min(panels, len(rows) - done)):
                left, first = panel * (sum(widths) + _GUTTER), done
                y = self._row(left, top, *head, widths, self._head)
                while done < min(first + even_share, len(rows)) and (
                    done == first or y + rows[done][1] <= self._bottom
                ):
                    y = self._row(left, y, *rows[done], widths, self._cell)
                    done += 1
                lowest = max(lowest, y)
                if done == len(rows):
                    break
            self._y = self._bottom if done < len(rows) else lowest + 10

    def _row(
        self, x: float, y: float, cells: list[list[str]], height: float, widths: list[float], style: _TextStyle
    ) -> float:
        if self._painter:
            if style is self._head:
                self._painter.fillRect(QRectF(x, y, sum(widths), height), _SHADE)
                self._rule(x, y, sum(widths), 0)
            self._rule(x, y + height, sum(widths), 0)
            self._rule(x, y, 0, height)
            margin = (height - max(map(len, cells)) * style.leading) / 2 + 0.5
            for lines, width in zip(cells, widths, strict=True):
                for index, line in enumerate(lines):
                    self._text(x + _PADDING, y + margin + index * style.leading, line, style)
                x += width
                self._rule(x, y, 0, height)
        return y + height
