"""Excel 2003's XML format, which ERP systems often save under the name .xls."""

import re
from collections.abc import Iterator
from datetime import datetime

from engine.importing.formats.workbooks.formulas import column_letters
from engine.importing.formats.workbooks.sheet import Cell, Sheet, Watch, stored_number, text_of
from engine.importing.formats.workbooks.xml_tags import Attributes, Tag, is_on, is_zero
from engine.importing.tables.cells import is_number, tidy
from engine.importing.tables.limits import check_size
from engine.importing.tables.table import Row

_R1C1 = re.compile(r"(?<![\w.])R(?:\[(-?\d+)\]|(\d+))?C(?:\[(-?\d{1,5})\]|(\d{1,5}))?(?![\w(])")
_DAY_OF_BARE_TIMES = "1899-12-31T"


def spreadsheet_ml_sheets(tags: Iterator[Tag], watch: Watch) -> list[Sheet]:
    sheets: list[Sheet] = []
    struck_styles: set[str] = set()
    percent_styles: set[str] = set()
    style = ""
    for name, attributes, text in tags:
        if name == "Style":
            style = attributes.get("ID", "")
        elif name == "Font" and is_on(attributes.get("StrikeThrough")):
            struck_styles.add(style)
        elif name == "NumberFormat" and re.search("%$|^Percent$", attributes.get("Format", "")):
            percent_styles.add(style)
        elif name == "Worksheet":
            sheets.append(Sheet(attributes.get("Name", "")))
        elif name == "Table":
            sheets[-1].rows = list(watch.held(_rows(tags, sheets[-1], struck_styles, percent_styles)))
        elif name == "/Visible" and sheets:
            sheets[-1].is_visible = "Hidden" not in text
    return sheets


def _rows(tags: Iterator[Tag], sheet: Sheet, struck_styles: set[str], percent_styles: set[str]) -> Iterator[Row]:
    row: Attributes = {}
    cells: dict[int, Cell] = {}
    number, column = 0, -1
    for name, attributes, _ in tags:
        if name in ("Cell", "Column"):
            column = int(attributes.get("Index", column + 2)) - 1
            if column < 0:
                raise ValueError("Columns count from 1.")
        if name == "Cell":
            formula = _in_a1(attributes.get("Formula", ""), number, column)
            text = _text(tags, bool(formula))
            if text != "":
                check_size(1, column + 1)
                style = attributes.get("StyleID", row.get("StyleID"))
                cells[column] = Cell(text, formula, style in struck_styles, style in percent_styles)
                sheet.merge(column, number, 1 + int(attributes.get("MergeDown", 0)))
            column += int(attributes.get("MergeAcross", 0))
        elif name == "Column":
            span = int(attributes.get("Span", 0))
            if is_on(attributes.get("Hidden")) or is_zero(attributes.get("Width")):
                sheet.hide_columns(column, span + 1)
            column += span
        elif name == "Row":
            row, cells, column, number = attributes, {}, -1, int(attributes.get("Index", number + 1))
        elif name == "/Row":
            yield from sheet.enter(number, cells, is_on(row.get("Hidden")) or is_zero(row.get("Height")))
            number += int(row.get("Span", 0))
        elif name == "/Table":
            return


def _text(tags: Iterator[Tag], has_formula: bool) -> str | None:
    kind = None
    pieces = []
    in_data = in_comment = False
    for name, attributes, text in tags:
        if in_data:
            pieces.append(text)
        if name == "/Cell":
            break
        if name in ("Comment", "/Comment"):
            in_comment = name == "Comment"
        elif name in ("Data", "/Data") and not in_comment:
            in_data, kind = name == "Data", attributes.get("Type", kind)
    value = tidy("".join(pieces))
    if not value:
        return None if has_formula and kind != "String" else ""
    if kind == "Number" and is_number(value) and re.fullmatch(r"[-+\d]*\.?[-+\deE]*", value):
        return stored_number(value)
    if kind == "Boolean":
        return text_of(is_on(value))
    if kind == "DateTime":
        moment = datetime.fromisoformat(value)
        return text_of(moment.time() if value.startswith(_DAY_OF_BARE_TIMES) else moment)
    return value


def _in_a1(formula: str, row: int, column: int) -> str:
    def address(reference: re.Match[str]) -> str:
        down, fixed_row, across, fixed_column = reference.groups()
        letters = column_letters(int(fixed_column) - 1 if fixed_column else column + int(across or 0))
        return f"{letters}{fixed_row or row + int(down or 0)}"

    return "=" + _R1C1.sub(address, formula.split("=", 1)[-1]) if formula else ""
