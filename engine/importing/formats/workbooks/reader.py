"""Recognises a workbook by its content, and makes a table of one of its sheets."""

import io
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice
from zipfile import ZipFile

from engine.importing.formats.decoding import NOT_A_TABLE
from engine.importing.formats.workbooks.ods import ods_sheets
from engine.importing.formats.workbooks.sheet import HAS_PASSWORD, Sheet, Watch
from engine.importing.formats.workbooks.spreadsheet_ml import spreadsheet_ml_sheets
from engine.importing.formats.workbooks.web_page import web_page_sheet
from engine.importing.formats.workbooks.xls import workbook_stream, xls_sheets
from engine.importing.formats.workbooks.xlsx import XlsxBook
from engine.importing.formats.workbooks.xml_tags import xml_tags
from engine.importing.tables import vocabulary
from engine.importing.tables.cells import is_number, is_prose, label_key, name_key
from engine.importing.tables.layout import arrange
from engine.importing.tables.limits import MAX_UNPACKED_BYTES, SAMPLE_ROWS
from engine.importing.tables.phrases import quoted, quoted_list
from engine.importing.tables.question import Question
from engine.importing.tables.table import Flag, Table
from engine.support.errors import InputError
from engine.support.progress import Progress

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# Gauges still write the bare records of Excel 2 to 4.
_BARE_XLS = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08\x08\x00", b"\x09\x08\x10\x00")
WORKBOOK_SIGNATURES = (_ZIP, _COMPOUND_FILE, *_BARE_XLS)
_XML_ROOT = re.compile(r"<(?:\w+:)?(Workbook)\b|<office:document\b")
_ROOT_WITHIN = 2_000


def read_workbook(content: bytes, sheet: str | None, header: bool | None, progress: Progress) -> Table:
    """Takes a file that begins with one of `WORKBOOK_SIGNATURES`."""
    return _read(lambda watch: _binary_sheets(content, watch), sheet, header, progress)


def read_markup(text: str, sheet: str | None, header: bool | None, progress: Progress) -> Table:
    """Takes a workbook that is saved as XML or as a web page."""
    return _read(lambda watch: _markup_sheets(text, watch), sheet, header, progress)


def _read(
    open_sheets: Callable[[Watch], list[Sheet]], wanted: str | None, header: bool | None, progress: Progress
) -> Table:
    watch = Watch(progress)
    try:
        found = open_sheets(watch)
        sheets = {sheet.name: sheet for sheet in found}
        if not sheets or len(sheets) < len(found):
            raise ValueError("A workbook has sheets, each with a name of its own.")
        name = _only_data_sheet(sheets, watch) if wanted is None else _named_sheet(list(sheets), wanted)
        table = arrange(iter(sheets[name].rows), header, delimiter=None)
    except Exception as error:  # Damage shows as errors of every type, in zipfile, expat, xlrd and here.
        if watch.cancellation is not None:
            raise watch.cancellation from None
        if isinstance(error, InputError):
            raise
        raise InputError("The workbook is damaged. Open it in a spreadsheet program and save it again.") from error
    table = _with_marks(_with_merged_cells_filled(table, sheets[name]), sheets[name])
    if not name:
        return table
    others = [other for other in sheets if other != name]
    note = f"Sheet {quoted(name)} was read" + (f", and not {quoted_list(others)}." if others else ".")
    return replace(table, sheets=tuple(sheets), sheet=name, source_notes=(note, *table.source_notes))


def _binary_sheets(content: bytes, watch: Watch) -> list[Sheet]:
    if not content.startswith(_ZIP):
        return xls_sheets(workbook_stream(content) if content.startswith(_COMPOUND_FILE) else content, watch)
    archive = ZipFile(io.BytesIO(content))
    # The declared sizes can be trusted: zipfile unpacks no more than them.
    watch.total_bytes = sum(part.file_size for part in archive.infolist())
    if watch.total_bytes > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to {watch.total_bytes / 1e6:,.0f} MB, which is too much to read. "
            "Save the sheet as CSV."
        )
    parts = archive.namelist()
    if main := next((part for part in parts if re.fullmatch(r"xl/[^/]*workbook\d*\.xml", part, re.IGNORECASE)), None):
        return XlsxBook(archive, main, watch).sheets
    if "mimetype" in parts and b"opendocument.spreadsheet" in archive.read("mimetype"):
        if "META-INF/manifest.xml" in parts and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(HAS_PASSWORD)
        styled = [part for part in ("styles.xml",) if part in parts] + ["content.xml"]
        return ods_sheets(chain.from_iterable(xml_tags(archive.open(part), watch) for part in styled), watch)
    raise InputError(NOT_A_TABLE)


def _markup_sheets(text: str, watch: Watch) -> list[Sheet]:
    root = _XML_ROOT.search(text[:_ROOT_WITHIN])
    if root and "<html" not in text[: root.start()].lower():
        content = text.lstrip("\ufeff \t\r\n").encode()
        watch.total_bytes = len(content)
        tags = xml_tags(io.BytesIO(content), watch, "utf-8")
        return spreadsheet_ml_sheets(tags, watch) if root[1] else ods_sheets(tags, watch)
    if sheet := web_page_sheet(text, watch):
        return [sheet]
    raise InputError(NOT_A_TABLE)


def _with_merged_cells_filled(table: Table, sheet: Sheet) -> Table:
    """A lot's name holds for all the rows that it is merged over. Whether a result does, only the user knows."""
    numbers = table.row_numbers
    filled: dict[int, list[str]] = {}
    for column, top, bottom in sheet.merged_down:
        first = bisect_left(numbers, top)
        if column >= len(table.columns) or numbers[first : first + 1] != (top,) or not table.columns[column][first]:
            continue
        if column not in filled:
            filled[column] = list(table.columns[column])
        cells = filled[column]
        for index in range(first + 1, bisect_right(numbers, bottom)):
            if cells[index]:
                break
            cells[index] = cells[first]
            sheet.flag(numbers[index], (Flag("merged with the cell above", False, column),))
    columns = tuple(tuple(filled.get(index, cells)) for index, cells in enumerate(table.columns))
    return replace(table, columns=columns)


def _with_marks(table: Table, sheet: Sheet) -> Table:
    columns = range(len(table.columns))
    flags = dict(table.flags)
    for number in sorted(sheet.flags.keys() & table.row_numbers):
        flags[number] = sheet.flags[number] + flags.get(number, ())
    percentages = [
        f"The percentages in {table.title(column)} are read as fractions: 5 % is 0.05."
        for column in sorted(sheet.percent_columns.intersection(columns))
    ]
    return replace(
        table,
        hidden_rows=frozenset(sheet.hidden_rows.intersection(table.row_numbers)),
        hidden_columns=frozenset(sheet.hidden_columns.intersection(columns)),
        flags=flags,
        source_notes=(*sheet.notes, *percentages),
    )


def _named_sheet(names: Sequence[str], wanted: str) -> str:
    if wanted in names:
        return wanted
    for number, name in enumerate(names, 1):
        if name_key(wanted) == name_key(name) or (wanted == str(number) and wanted not in map(name_key, names)):
            return name
    raise InputError(f"There is no sheet {quoted(wanted)}. The workbook has {quoted_list(names)}.")


def _first_cells(sheet: Sheet, watch: Watch) -> list[str]:
    rows = iter(sheet.rows)
    head = list(watch.held(islice(rows, SAMPLE_ROWS)))
    sheet.rows = chain(head, rows)
    return [cell for _, cells in head for cell in cells if cell]


def _only_data_sheet(sheets: dict[str, Sheet], watch: Watch) -> str:
    if len(sheets) == 1:
        return next(iter(sheets))
    samples = {name: _first_cells(sheet, watch) for name, sheet in sheets.items()}
    filled = [name for name in sheets if samples[name]]
    visible = [name for name in filled if sheets[name].is_visible] or filled
    candidates = [name for name in visible if not _is_only_notes(samples[name])] or visible
    if not candidates:
        raise InputError("There is no data to read: every sheet is empty.")
    if len(candidates) > 1:
        raise Question(
            f"The sheets {quoted_list(candidates)} hold data. Which one should be read?", "sheet", candidates
        )
    return candidates[0]


def _is_only_notes(cells: Sequence[str]) -> bool:
    has_values = any(is_number(cell) or cell.startswith("=") or vocabulary.is_known(label_key(cell)) for cell in cells)
    return not has_values and len(set(cells)) == len(cells) and any(map(is_prose, cells))
