"""Binary Excel workbooks, as saved until 2003, through xlrd."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from engine.importing.formats.decoding import NOT_A_TABLE
from engine.importing.formats.workbooks.number_formats import format_kind, serial_time
from engine.importing.formats.workbooks.sheet import HAS_PASSWORD, Cell, Sheet, Watch, text_of
from engine.importing.tables.limits import ROWS_PER_REPORT
from engine.importing.tables.table import Row
from engine.support.errors import InputError

# Record types and a formula's first token, from Microsoft's [MS-XLS].
_FORMULA, _SHARED_FORMULA = 0x0006, 0x04BC
_POINTS_TO_SHARED = b"\x01"
_EXCEL_5 = 50


class _FiniteChain(list[int]):
    """xlrd would follow a damaged, circular chain of short sectors for ever."""

    steps = 0

    def __getitem__(self, index: Any) -> Any:
        self.steps += 1
        if self.steps > len(self):
            raise ValueError("The sectors form a circle.")
        return super().__getitem__(index)


def workbook_stream(content: bytes) -> bytes:
    """The workbook within a compound file, which may as well hold a letter or an encrypted .xlsx."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, logfile=io.StringIO())
    document.SSAT = _FiniteChain(document.SSAT)
    if stream := document.get_named_stream("Workbook") or document.get_named_stream("Book"):
        return stream
    is_encrypted = any(entry.name == "EncryptedPackage" for entry in document.dirlist)
    raise InputError(HAS_PASSWORD if is_encrypted else NOT_A_TABLE)


def xls_sheets(stream: bytes, watch: Watch) -> list[Sheet]:
    import xlrd

    watch.total_bytes = len(stream)
    watch.advance(0)
    try:
        book = xlrd.open_workbook(
            file_contents=stream, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(HAS_PASSWORD) from error
        raise
    sheets = []
    for index in range(book.nsheets):
        source, formulas = _load(book, index, watch)
        sheet = Sheet(source.name, not source.visibility)
        if book.biff_version < _EXCEL_5:
            sheet.notes = ("Formulas cannot be told from values in a workbook this old.",)
        sheet.rows = list(watch.held(_rows(book, source, formulas, sheet, watch)))
        sheets.append(sheet)
        book.unload_sheet(index)
    return sheets


def _load(book: Any, index: int, watch: Watch) -> tuple[Any, dict[tuple[int, int], str]]:
    """xlrd neither keeps formulas nor reports progress, so both are taken from the records as it reads them."""
    next_record = book.get_record_parts
    tokens: dict[tuple[int, int], bytes] = {}
    shared: dict[bytes, bytes] = {}
    records = unreported_bytes = 0

    def watched_record() -> tuple[int, int, bytes]:
        nonlocal records, unreported_bytes
        code, length, data = next_record()
        if code == _FORMULA and book.biff_version >= _EXCEL_5:
            tokens[struct.unpack_from("<HH", data)] = data[20:]
        elif code == _SHARED_FORMULA and tokens:
            shared[next(reversed(tokens.values()))] = data[8:]
        records += 1
        unreported_bytes += length
        if records % ROWS_PER_REPORT == 0:
            watch.advance(unreported_bytes)
            unreported_bytes = 0
        return code, length, data

    book.get_record_parts = watched_record
    source = book.sheet_by_index(index)
    book.get_record_parts = next_record
    return source, {place: _formula(book, own, shared, *place) for place, own in tokens.items()}


def _formula(book: Any, tokens: bytes, shared: dict[bytes, bytes], row: int, column: int) -> str:
    """`tokens` begin with their length."""
    from xlrd.formula import FMLA_TYPE_CELL, FMLA_TYPE_SHARED, decompile_formula

    is_shared = tokens[2:3] == _POINTS_TO_SHARED and tokens in shared
    tokens, kind = (shared[tokens], FMLA_TYPE_SHARED) if is_shared else (tokens, FMLA_TYPE_CELL)
    try:
        text = decompile_formula(book, tokens[2:], int.from_bytes(tokens[:2], "little"), kind, row, column)
    except Exception:  # xlrd does not know every token, and the saved result holds without them.
        text = None
    return f"={text or '?'}"


def _rows(book: Any, source: Any, formulas: dict[tuple[int, int], str], sheet: Sheet, watch: Watch) -> Iterator[Row]:
    for column, layout in source.colinfo_map.items():
        if layout.hidden or not layout.width:
            sheet.hide_columns(column, 1)
    for top, below, left, _ in source.merged_cells:
        sheet.merge(left, top + 1, below - top)
    for index in range(source.nrows):
        if index % ROWS_PER_REPORT == 0:
            watch.advance(0)
        cells = {
            column: _cell(book, cell, formulas.get((index, column), ""))
            for column, cell in enumerate(source.row(index))
            if cell.value != "" or (index, column) in formulas
        }
        layout = source.rowinfo_map.get(index)
        is_hidden = layout is not None and bool(layout.hidden or not (layout.height or layout.has_default_height))
        yield from sheet.enter(index + 1, cells, is_hidden)


def _cell(book: Any, cell: Any, formula: str) -> Cell:
    import xlrd

    style = book.xf_list[cell.xf_index]
    number_format = book.format_map.get(style.format_key)
    kind = format_kind(style.format_key, number_format.format_str if number_format else None)
    is_struck = style.font_index < len(book.font_list) and bool(book.font_list[style.font_index].struck_out)
    text: str | None
    if cell.ctype == xlrd.XL_CELL_ERROR:
        text = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
        text = text_of(bool(cell.value))
    elif cell.ctype != xlrd.XL_CELL_TEXT and kind in ("date", "duration"):
        text = serial_time(cell.value, kind, bool(book.datemode))
    elif cell.value == "" and '""' not in formula:
        # Libraries that cannot calculate save an empty text as the result.
        text = None
    else:
        text = text_of(cell.value)
    return Cell(text, formula, is_struck, kind == "percent")
