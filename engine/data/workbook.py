"""Reads one sheet of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from engine.data import vocabulary
from engine.data.cells import StoredNumber, is_number, is_prose, label_key, name_key, tidy
from engine.data.decoding import NOT_A_TABLE
from engine.data.layout import arrange
from engine.data.limits import MAX_UNPACKED_BYTES, ROWS_PER_REPORT, SAMPLE_ROWS, check_size
from engine.data.phrases import quoted, quoted_list
from engine.data.question import Question
from engine.data.table import Row, Table
from engine.errors import InputError
from engine.progress import Progress

# Sheets and their texts are streamed. Any other part is held in memory as a tree, at many times its size.
_STREAMED_PART = re.compile(r"xl/(?:worksheets/[^/]+|sharedStrings\.xml|calcChain\.xml|media/.*|pivotCache/.*)")
_MAX_HELD_BYTES = 20_000_000
_SUMMARY_FORMULA = re.compile(
    r"\b(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|STDEV|VAR|MIN|MAX|COUNT)[\w.]*\((?:\d+,)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+"
)


class _WatchedFile(io.BytesIO):
    """Reports at every read, so that the user can cancel while openpyxl is busy."""

    def __init__(self, content: bytes, progress: Progress) -> None:
        super().__init__(content)
        self.fraction = 0.0
        self.cancellation: Exception | None = None
        self._progress = progress

    def read(self, size: int | None = -1, /) -> bytes:
        self.report()
        return super().read(size)

    def report(self) -> None:
        try:
            self._progress(self.fraction)
        except Exception as cancellation:
            self.cancellation = cancellation
            raise


def read_workbook(content: bytes, sheet: str | None, header: bool | None, progress: Progress) -> Table:
    file = _WatchedFile(content, progress)
    try:
        _check_archive(content)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _read_sheet(file, sheet, header)
    except Exception as error:  # A damaged workbook makes openpyxl raise errors of every type.
        if file.cancellation is not None:
            raise file.cancellation from None
        if isinstance(error, InputError):
            raise
        raise InputError("The workbook is damaged. Open it in a spreadsheet program and save it again.") from error


def _check_archive(content: bytes) -> None:
    """The declared sizes can be trusted: zipfile unpacks no more than them."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/") and part.filename.endswith("workbook.xml") for part in parts):
        raise InputError(NOT_A_TABLE)
    held = sum(part.file_size for part in parts if not _STREAMED_PART.fullmatch(part.filename))
    unpacked = sum(part.file_size for part in parts)
    if unpacked > MAX_UNPACKED_BYTES or held > _MAX_HELD_BYTES:
        raise InputError(
            f"The workbook unpacks to {unpacked / 1e6:,.0f} MB, which is too much to read. Save the sheet as CSV."
        )


def _open(file: _WatchedFile, *, results: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(file, read_only=True, data_only=results, keep_links=False)


def _read_sheet(file: _WatchedFile, wanted: str | None, header: bool | None) -> Table:
    sheets = {sheet.title: sheet for sheet in _open(file, results=False).worksheets}
    declared = {name: (sheet.max_row or 0, sheet.max_column or 0) for name, sheet in sheets.items()}
    for sheet in sheets.values():
        # Some programs declare too few rows, and openpyxl would stop there without a word.
        sheet.reset_dimensions()
    name = _only_data_sheet(file, sheets) if wanted is None else _named_sheet(list(sheets), wanted)
    try:
        check_size(*declared[name])
    except InputError as error:
        raise InputError(f"{error} Delete the unused rows and columns of sheet {quoted(name)}.") from None
    table = arrange(_rows(file, sheets[name], declared[name][0]), header, delimiter=None)
    others = [other for other in sheets if other != name]
    note = f"Sheet {quoted(name)} was read" + (f", and not {quoted_list(others)}." if others else ".")
    return replace(table, sheets=tuple(sheets), sheet=name, source_notes=(note,))


def _named_sheet(names: Sequence[str], wanted: str) -> str:
    if wanted in names:
        return wanted
    for number, name in enumerate(names, 1):
        if name_key(wanted) == name_key(name) or (wanted == str(number) and wanted not in map(name_key, names)):
            return name
    raise InputError(f"There is no sheet {quoted(wanted)}. The workbook has {quoted_list(names)}.")


def _only_data_sheet(file: _WatchedFile, sheets: dict[str, Any]) -> str:
    if len(sheets) == 1:
        return next(iter(sheets))
    samples = {
        name: [cell for _, cells in islice(_rows(file, sheet, None), SAMPLE_ROWS) for cell in cells if cell]
        for name, sheet in sheets.items()
    }
    filled = [name for name in sheets if samples[name]]
    visible = [name for name in filled if sheets[name].sheet_state == "visible"] or filled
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


def _rows(file: _WatchedFile, sheet: Any, declared_rows: int | None) -> Iterator[Row]:
    """The rows that hold anything. `declared_rows` is None for a first look, which does not count as progress."""
    # openpyxl gives either formulas or their saved results, so the first formula starts a second reading.
    results: Iterator[Any] | None = None
    for number, row in enumerate(sheet.iter_rows(), 1):
        if row or number % ROWS_PER_REPORT == 0:
            check_size(number, len(row))
        if number % ROWS_PER_REPORT == 0:
            if declared_rows is not None:
                file.fraction = min(1.0, number / (declared_rows or number + 100_000))
            file.report()
        if results is None and any(cell.data_type == "f" for cell in row):
            twin = _open(file, results=True)[sheet.title]
            twin.reset_dimensions()
            results = twin.iter_rows(min_row=number)
        saved = row if results is None else next(results)
        cells = [_cell_text(cell, result) for cell, result in zip(row, saved, strict=True)]
        if any(cells):
            yield number, cells


def _cell_text(cell: Any, result: Any) -> str:
    """A formula is shown as itself where its result must not pass for an observation."""
    value = result.value
    if cell.data_type == "f":
        formula = str(getattr(cell.value, "text", cell.value))
        is_unsaved = value is None and result.data_type != "str"
        if is_unsaved or cell.column_letter in _SUMMARY_FORMULA.findall(formula):
            return formula if formula.startswith("=") else "=?"
    if value is None:
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return StoredNumber(value)
    return tidy(str(value))
