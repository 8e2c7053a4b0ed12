"""Documents as an xlsx workbook, with real numbers and native charts."""

import io
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from engine.records.atomic import write_atomically
from engine.support.text import Shown
from seqgui.documents.blocks import Blanks, Charts, Facts, Heading, Paper, Paragraph, Table
from seqgui.presentation.charts.chart import Cell, Chart

_BOLD, _SHADE = Font(bold=True), PatternFill("solid", fgColor="ECECEC")
_LONGEST_INLINE_TABLE = 30
_TEXT_COLUMNS = 7


def write_workbook(papers: Sequence[Paper], path: Path) -> None:
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "SeqGUI"
    for index, paper in enumerate(papers):
        _write_paper(book, paper, prefix=f"{paper.kind} " if index else "")
    stream = io.BytesIO()
    book.save(stream)
    write_atomically(path, stream.getvalue())


def _new_sheet(book: Any, title: str) -> Any:
    return book.create_sheet(" ".join(re.sub(r"[^\w .%-]", " ", title).split())[:28])


def _put(sheet: Any, row: int, column: int, content: Cell, heading: bool = False) -> Any:
    cell = sheet.cell(row, column)
    if isinstance(content, Shown) and math.isfinite(content.value):
        cell.value, cell.number_format = content.value, _number_format(content)
    elif isinstance(content, str) and content:
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", content)[:32_000]
        # Text that begins with = would otherwise become a formula, now or when someone edits the cell.
        cell.data_type, cell.quotePrefix = "s", content[0] in "=+-@"
    elif isinstance(content, float | int) and math.isfinite(content):
        cell.value = content
    if heading:
        cell.font, cell.fill, cell.alignment = _BOLD, _SHADE, Alignment(wrap_text=True, vertical="top")
    return cell


def _number_format(shown: str) -> str:
    """Shows the number as the other documents do."""
    decimals = re.search(r"\.(\d+)", shown)
    digits = "0.00E+00" if "e" in shown else f"0.{'0' * len(decimals[1])}" if decimals else "0"
    sign = f'"{shown[0]} "' if shown[0] in "≤≥" else ""
    return f"{sign}{digits};{sign}-{digits}" if sign else f"{digits}{' %' * shown.endswith('%')}"


def _write_rows(sheet: Any, top: int, rows: Sequence[Sequence[Cell]]) -> int:
    for offset, cells in enumerate(rows):
        for column, content in enumerate(cells, start=1):
            _put(sheet, top + offset, column, content, heading=offset == 0)
    return top + len(rows)


def _own_sheet(book: Any, title: str, rows: Sequence[Sequence[Cell]]) -> Any:
    sheet = _new_sheet(book, title)
    _write_rows(sheet, 1, rows)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    for column in range(len(rows[0])):
        longest = max(len(each) if isinstance(each := cells[column], str) else 0 for cells in rows[1:200] or rows)
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(longest + 2, 16), 120)
    return sheet


def _write_paper(book: Any, paper: Paper, prefix: str) -> None:
    sheet = _new_sheet(book, paper.kind)
    for column in range(1, _TEXT_COLUMNS + 1):
        sheet.column_dimensions[get_column_letter(column)].width = 24 if column < 3 else 15

    def prose(row: int, column: int, text: str) -> Any:
        sheet.merge_cells(start_row=row, start_column=column, end_row=row, end_column=_TEXT_COLUMNS)
        sheet.row_dimensions[row].height = 15 * (1 + len(text) // (125 - 25 * column + 25))
        cell = _put(sheet, row, column, text)
        cell.alignment = Alignment(wrap_text=True, vertical="top", horizontal="left")
        return cell

    _put(sheet, 1, 1, paper.title).font = Font(bold=True, size=15)
    _put(sheet, 2, 1, paper.footer)
    row = 4
    for block in paper.blocks:
        match block:
            case Heading(text):
                _put(sheet, row + 1, 1, text).font = Font(bold=True, size=13)
                row += 2
            case Paragraph(text, strong):
                prose(row, 1, text).font = Font(bold=strong)
                row += 1
            case Facts() | Blanks():
                for caption, text in (
                    block.lines if isinstance(block, Facts) else [(each, "") for each in block.captions]
                ):
                    _put(sheet, row, 1, caption).font = _BOLD
                    prose(row, 2, text)
                    row += 1
            case Table(title, headings, rows) if len(rows) <= _LONGEST_INLINE_TABLE:
                row = _write_rows(sheet, row, [headings, *rows]) + 1
            case Table(title, headings, rows):
                _put(sheet, row, 1, f"See the sheet “{_own_sheet(book, prefix + title, [headings, *rows]).title}”.")
                row += 1
            case Charts(charts):
                for chart in charts:
                    _put(sheet, row, 1, f"See the sheet “{_write_chart(book, prefix, chart)}”.")
                    row += 1


def _write_chart(book: Any, prefix: str, chart: Chart) -> str:
    rows = chart.table()
    short = re.search(r"\((\w+)\)(.*)", chart.title)
    sheet = _own_sheet(book, prefix + (short[1] + short[2] if short else chart.title), rows)
    if chart.surface:
        return sheet.title
    native = ScatterChart()
    native.title, native.display_blanks, native.height, native.width = _safe(chart.title), "span", 10, 20
    native.legend.position = "b"
    for axis, wanted in ((native.x_axis, chart.x), (native.y_axis, chart.y)):
        axis.title, axis.delete = _safe(wanted.title), False
        axis.number_format = "0.0#%" if wanted.style == "percent" else "General"
        axis.scaling.logBase = 10 if wanted.style == "ratio" else None
        axis.title.overlay = False
    native.title.overlay = False
    if chart.y.span:
        native.y_axis.scaling.min = chart.y.span[0] if chart.y.span[0] == 0 else None
    shapes = [each.shape for each in chart.series for _ in range(1 + (each.top is not None))]
    for column, shape in enumerate(shapes, start=2):
        series = Series(
            Reference(sheet, column, 1, column, len(rows)), Reference(sheet, 1, 2, 1, len(rows)), title_from_data=True
        )
        series.smooth, series.marker.symbol = False, "diamond" if shape in ("marks", "bars") else "none"
        series.graphicalProperties.line.noFill = shape in ("marks", "bars")
        native.series.append(series)
    sheet.add_chart(native, f"{get_column_letter(len(rows[0]) + 2)}2")
    return sheet.title


def _safe(text: str) -> str:
    return ILLEGAL_CHARACTERS_RE.sub(" ", text)
