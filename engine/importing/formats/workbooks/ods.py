"""OpenDocument spreadsheets, zipped (.ods) or flat (.fods)."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from engine.importing.formats.workbooks.sheet import Cell, Sheet, Watch, stored_number, text_of
from engine.importing.formats.workbooks.xml_tags import Attributes, Tag, is_on, is_zero
from engine.importing.tables.cells import tidy
from engine.importing.tables.limits import check_size
from engine.importing.tables.table import Row

_REFERENCE = re.compile(r"\[([^\[\]]{0,200}?)\.([$A-Z\d]+)(?::[^\[\]]{0,200}?\.([$A-Z\d]+))?\]")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_DAY_OF_BARE_TIMES = "1899-12-30T"
_CELLS = ("table-cell", "covered-table-cell")


def ods_sheets(tags: Iterator[Tag], watch: Watch) -> list[Sheet]:
    sheets = []
    hidden_styles: set[str] = set()
    struck_styles: set[str] = set()
    style = ""
    for name, attributes, _ in tags:
        if name == "style":
            style = attributes.get("name", "")
            if attributes.get("parent-style-name") in struck_styles:
                struck_styles.add(style)
        elif name == "/style":
            style = ""
        elif name == "table":
            sheet = Sheet(attributes.get("name", ""), attributes.get("style-name") not in hidden_styles)
            sheet.rows = list(watch.held(_rows(tags, sheet, hidden_styles, struck_styles)))
            sheets.append(sheet)
        elif style and name == "text-properties" and "text-line-through-style" in attributes:
            (struck_styles.discard if attributes["text-line-through-style"] == "none" else struck_styles.add)(style)
        elif style and (
            attributes.get("display") == "false"
            or is_zero(attributes.get("row-height", attributes.get("column-width")))
        ):
            hidden_styles.add(style)
    return sheets


def _rows(tags: Iterator[Tag], sheet: Sheet, hidden_styles: set[str], struck_styles: set[str]) -> Iterator[Row]:
    def is_hidden(line: Attributes) -> bool:
        return line.get("visibility", "visible") != "visible" or line.get("style-name") in hidden_styles

    struck_columns: list[range] = []
    row: Attributes = {}
    cells: dict[int, Cell] = {}
    number, column = 1, 0
    for name, attributes, _ in tags:
        repeats = max(1, int(attributes.get("number-columns-repeated", 1)))
        if name in _CELLS:
            text = _text(attributes, _paragraphs(tags, "/" + name))
            if text != "":
                check_size(1, column + repeats)
                formula = _formula(attributes.get("formula", ""))
                is_percent = attributes.get("value-type") == "percentage"
                style = attributes.get("style-name", row.get("default-cell-style-name"))
                for index in range(column, column + repeats):
                    is_struck = style in struck_styles if style else any(index in span for span in struck_columns)
                    cells[index] = Cell(text, formula, is_struck, is_percent)
                sheet.merge(column, number, int(attributes.get("number-rows-spanned", 1)))
            column += repeats
        elif name == "table-row":
            row, cells, column = attributes, {}, 0
        elif name == "/table-row":
            row_count = max(1, int(row.get("number-rows-repeated", 1)))
            yield from sheet.enter(number, cells, is_hidden(row), row_count)
            number += row_count
        elif name == "table-column":
            if is_hidden(attributes):
                sheet.hide_columns(column, repeats)
            if attributes.get("default-cell-style-name") in struck_styles:
                struck_columns.append(range(column, column + repeats))
            column += repeats
        elif name == "shapes":
            _paragraphs(tags, "/shapes")
        elif name == "/table":
            return


def _paragraphs(tags: Iterator[Tag], end: str) -> str:
    """A cell's own text, without that of its comment or of drawings anchored to it."""
    pieces = []
    depth = 0
    in_paragraph = False
    for name, _, text in tags:
        if name == end and depth == 0:
            break
        if in_paragraph:
            pieces.append(text + {"s": " ", "tab": " ", "line-break": "\n", "/p": "\n"}.get(name, ""))
        depth += -1 if name.startswith("/") else 1
        in_paragraph = depth > 0 and (in_paragraph or (name == "p" and depth == 1))
    return tidy("".join(pieces))


def _text(cell: Attributes, shown: str) -> str | None:
    kind = cell.get("value-type")
    if kind == "error" or ("formula" in cell and shown.startswith(("#", "Err:")) and not shown.startswith("###")):
        return shown or "#VALUE!"
    if kind in ("float", "percentage", "currency") and "value" in cell:
        return stored_number(cell["value"])
    if kind == "boolean":
        return text_of(is_on(cell["boolean-value"].lower()))
    if kind == "date":
        moment = datetime.fromisoformat(cell["date-value"])
        return text_of(moment.time() if cell["date-value"].startswith(_DAY_OF_BARE_TIMES) else moment)
    if kind == "time" and (duration := _DURATION.fullmatch(cell["time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in duration.groups()[1:])
        return duration[1] + text_of(timedelta(days, seconds, minutes=minutes, hours=hours))
    # LibreOffice saves an empty result with no type, just as libraries save no result.
    if "formula" in cell and kind is None and not shown and '""' not in cell["formula"]:
        return None
    return tidy(cell.get("string-value", "")) or shown


def _formula(formula: str) -> str:
    """Turns of:=SUM([.B2:.B5]) into =SUM(B2:B5)."""

    def in_a1(reference: re.Match[str]) -> str:
        sheet, first, last = reference.groups()
        return (f"{sheet.lstrip('$')}!" if sheet else "") + first + (f":{last}" if last else "")

    return "=" + _REFERENCE.sub(in_a1, formula.split("=", 1)[-1]) if formula else ""
