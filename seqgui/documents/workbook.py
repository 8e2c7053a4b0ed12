"""Documents as an xlsx workbook, with real numbers and native charts."""

import io
import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from engine.records.atomic import write_atomically
from engine.support.progress import Progress, silent
from engine.support.text import Shown
from seqgui.documents.blocks import Blanks, Charts, Facts, Heading, Listing, Paragraph, Report, Table
from seqgui.documents.sheet_rows import FORMULA_MARKS, safe, with_rows
from seqgui.presentation.charts.chart import Axis, Cell, Chart
from seqgui.presentation.dates import DAY_FORMAT
from seqgui.presentation.tones import ON_LIGHT_AND_DARK

_HEADING = {"bold": True, "bg_color": "#ECECEC", "text_wrap": True, "valign": "top"}
_LONGEST_INLINE_TABLE = 30
_TEXT_COLUMNS = 7
_LONGEST_CENTRED = 19
_PORTRAIT_WIDTH = 125  # characters that are still legible on an upright page


def write_workbook(paper: Report, path: Path, listings: Sequence[Listing] = (), progress: Progress = silent) -> None:
    """The listings come right after the report's own sheet, before its charts and long tables."""
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"author": "SeqGUI"})
        writer = _Writer(book)
        front = writer.new_sheet(paper.kind)
        by_index = {writer.headings(listing, paper.footer).index: listing for listing in listings}
        writer.report(front, paper)
    write_atomically(path, with_rows(stream.getvalue(), by_index, progress))


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._format = cache(lambda **style: book.add_format(style))

    def new_sheet(self, title: str) -> Any:
        name = " ".join(re.sub(r"[^\w .%-]", " ", title).split())[:28] or "Sheet"
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        sheet = self._book.add_worksheet(next(new for n in count() if (new := f"{name}{n or ''}").lower() not in taken))
        sheet.fit_to_pages(1, 0)
        return sheet

    def _put(self, sheet: Any, row: int, column: int, content: Cell, **style: Any) -> None:
        if isinstance(content, Shown) and math.isfinite(content.value):
            sheet.write_number(row, column, content.value, self._format(num_format=_number_format(content), **style))
        elif isinstance(content, str) and content:
            # Text that begins with = would otherwise become a formula when someone edits the cell.
            sheet.write_string(
                row, column, safe(content), self._format(quote_prefix=content[0] in FORMULA_MARKS, **style)
            )
        elif isinstance(content, float | int) and math.isfinite(content):
            digits = "0" if content % 1 == 0 else "0.00E+00" if abs(content) < 1e-4 else "0.0#####"
            sheet.write_number(row, column, content, self._format(num_format=digits, **style))

    def _rows(self, sheet: Any, top: int, rows: Sequence[Sequence[Cell]]) -> None:
        for offset, cells in enumerate(rows):
            for column, content in enumerate(cells):
                # A sentence in the last column runs on to the right, and would lose its start if it were centred.
                is_sentence = column == len(cells) - 1 and isinstance(content, str) and len(content) > _LONGEST_CENTRED
                align = "left" if is_sentence else "center"
                self._put(sheet, top + offset, column, content, align=align, **({} if offset else _HEADING))

    def _own_sheet(self, title: str, rows: Sequence[Sequence[Cell]]) -> Any:
        sheet = self.new_sheet(title)
        self._rows(sheet, 0, rows)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        for column in range(len(rows[0])):
            longest = max(len(each) if isinstance(each := cells[column], str) else 0 for cells in rows[1:200] or rows)
            sheet.set_column(column, column, min(max(longest + 2, 16), 120))
        return sheet

    def _prose(self, sheet: Any, row: int, column: int, text: str, bold: bool = False) -> None:
        sheet.merge_range(row, column, row, _TEXT_COLUMNS - 1, "")
        sheet.set_row(row, 15 * (1 + len(text) // (125 - 25 * column)))
        self._put(sheet, row, column, text, text_wrap=True, valign="top", align="left", bold=bold)

    def headings(self, listing: Listing, footer: str) -> Any:
        """A listing's sheet, with the two blank rows that `with_rows` replaces."""
        sheet = self.new_sheet(listing.title)
        for place, column in enumerate(listing.columns):
            style = {
                "num_format": column.number_format,
                "align": column.align,
                "valign": "top",
                "text_wrap": column.wraps,
            }
            sheet.set_column(place, place, column.width)
            self._put(sheet, 0, place, column.heading, align=column.align, **_HEADING)
            for row in (1, 2):
                sheet.write_blank(row, place, None, self._format(quote_prefix=row == 2, **style))
        sheet.freeze_panes(1, 2)
        sheet.autofilter(0, 0, listing.length, len(listing.columns) - 1)
        sheet.repeat_rows(0)
        if sum(each.width for each in listing.columns) > _PORTRAIT_WIDTH:
            sheet.set_landscape()
        sheet.set_margins(left=0.4, right=0.4)
        sheet.set_footer(f"&L&8 {footer}&R&8 Page &P of &N")
        return sheet

    def report(self, sheet: Any, paper: Report) -> None:
        row = 3
        sheet.set_column(0, 0, 24)
        sheet.set_column(1, 1, 38)
        sheet.set_column(2, _TEXT_COLUMNS - 1, 19)
        self._put(sheet, 0, 0, paper.title, bold=True, font_size=15)
        self._put(sheet, 1, 0, paper.footer)
        for block in paper.blocks:
            elsewhere = []
            match block:
                case Heading(text):
                    self._put(sheet, row + 1, 0, text, bold=True, font_size=13)
                    row += 2
                case Paragraph(text, strong):
                    self._prose(sheet, row, 0, text, strong)
                    row += 1
                case Facts() | Blanks():
                    for caption, text in block.lines if isinstance(block, Facts) else [(c, "") for c in block.captions]:
                        self._put(sheet, row, 0, caption, bold=True, valign="top")
                        self._prose(sheet, row, 1, text)
                        row += 1
                case Table(title, headings, rows) if len(rows) <= _LONGEST_INLINE_TABLE:
                    self._rows(sheet, row, [headings, *rows])
                    row += len(rows) + 2
                case Table(title, headings, rows):
                    elsewhere = [self._own_sheet(title, [headings, *rows])]
                case Charts(charts):
                    elsewhere = [self._chart_sheet(chart) for chart in charts]
            for other in elsewhere:
                self._put(sheet, row, 0, f"See the sheet “{other.name}”.")
                row += 1

    def _chart_sheet(self, chart: Chart) -> Any:
        rows, short = chart.table(), re.search(r"\((\w+)\)(.*)", chart.title)
        sheet = self._own_sheet(short[1] + short[2] if short else chart.title, rows)
        if chart.surface or not chart.series or len(rows) < 2:
            return sheet
        native = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        native.set_title({"name": _caption(chart.title), "name_font": {"size": 12}})
        native.set_x_axis(_axis(chart.x))
        native.set_y_axis(_axis(chart.y))
        native.set_legend({"position": "bottom"})
        native.set_size({"width": 760, "height": 380})
        # Where all lines have the same x, a blank is a break in one, and not a place of another's.
        native.show_blanks_as(
            "gap" if len({s.x.tobytes() for s in chart.series if s.shape != "marks"}) == 1 else "span"
        )
        for column, series in enumerate((s for s in chart.series for _ in range(1 + (s.top is not None))), start=1):
            ink, is_line = {"color": ON_LIGHT_AND_DARK[series.tone][0]}, series.shape not in ("marks", "bars")
            dashes = {"dash_type": "dash" if series.shape == "dashed" else "solid", "width": 1.5}
            native.add_series(
                {
                    "name": [sheet.name, 0, column],
                    "categories": [sheet.name, 1, 0, len(rows) - 1, 0],
                    "values": [sheet.name, 1, column, len(rows) - 1, column],
                    "line": ink | dashes if is_line else {"none": True},
                    "marker": {"type": "none" if is_line else "diamond", "fill": ink, "border": ink},
                }
            )
        sheet.insert_chart(1, len(rows[0]) + 1, native)
        return sheet


def _axis(axis: Axis) -> dict[str, Any]:
    low, high = axis.span or (None, None)
    return {
        "name": _caption(axis.title),
        "num_format": {"percent": "0.0#%", "date": DAY_FORMAT}.get(axis.style, "General"),
        "log_base": 10 if axis.style == "ratio" else None,
        "min": 0 if low == 0 else None,
        "max": high if (low, high) == (0, 1) or axis.style == "whole" else None,
        "crossing": "min",
    }


def _number_format(shown: str) -> str:
    """Shows the number as the other documents do."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", shown):
        return DAY_FORMAT
    decimals = re.search(r"\.(\d+)", shown)
    digits = "0.00E+00" if "e" in shown else f"0.{'0' * len(decimals[1])}" if decimals else "0"
    sign = f'"{shown[0]} "' if shown[0] in "≤≥" else ""
    return f"{sign}{digits};{sign}-{digits}" if sign else f"{digits}{' %' * shown.endswith('%')}"


def _caption(text: str) -> str:
    """XlsxWriter would take a title such as "Lot!A1" for a cell's address."""
    return safe(text).replace("!", "!\N{ZERO WIDTH SPACE}")
