"""Splits text into rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from engine.importing.formats.separators import Separator, detect_separator, named_delimiter
from engine.importing.tables.cells import tidy, trimming_suffices
from engine.importing.tables.layout import arrange
from engine.importing.tables.limits import MAX_COLUMNS, MAX_FILE_BYTES, ROWS_PER_REPORT, SAMPLE_ROWS, check_size
from engine.importing.tables.table import Row, Table
from engine.support.errors import InputError
from engine.support.progress import Progress

_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[ ,;\t]*', re.IGNORECASE)
_CODE_FENCE = re.compile(r"```\w*\s*")
_LONGEST_LINE = 100 * MAX_COLUMNS


def read_delimited(text: str, delimiter: str | None, header: bool | None, progress: Progress) -> Table:
    lines = _lines(text)
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0])
    if declared:
        lines = ("", *lines[1:])
        delimiter = declared[1] if delimiter is None else delimiter
    if delimiter is None:
        first = next((index for index, line in enumerate(lines) if line.strip()), 0)
        separator = detect_separator(lines[first : first + SAMPLE_ROWS])
    else:
        separator = Separator(named_delimiter(delimiter))
    rows = _rows(lines, separator.delimiter, trimming_suffices(text), progress)
    table = arrange(rows, header, separator.delimiter)
    return replace(table, comma_in_doubt=separator.in_doubt)


def _lines(text: str) -> tuple[str, ...]:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"The text is longer than {MAX_FILE_BYTES:,} characters, the most that can be read.")
    # A file that went through two conversions to Windows line ends has \r\r\n.
    text = text.removeprefix("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\n")
    check_size(text.count("\n") + 1, 1)
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        number = next(number for number, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise InputError(f"Row {number} is longer than {_LONGEST_LINE:,} characters, the most that can be read.")
    if _CODE_FENCE.fullmatch(lines[0]) and _CODE_FENCE.fullmatch(lines[-1]):
        lines[0] = lines[-1] = ""
    return tuple(lines)


def _rows(lines: Sequence[str], delimiter: str, only_trim: bool, progress: Progress) -> Iterator[Row]:
    """The rows that hold anything."""
    clean = str.strip if only_trim else tidy
    source = (line.replace("\t", " ").strip() for line in lines) if delimiter == " " else lines
    # The empty line at the end is swallowed only by a quotation mark that is still open.
    ended = (line + "\n" for line in chain(source, [""]))
    reader = csv.reader(ended, delimiter=delimiter or "\x1f", skipinitialspace=True)
    number = next_report = 1
    try:
        for record in reader:
            last = reader.line_num
            if last > number and (last > len(lines) or _swallows_rows(record, delimiter)):
                raise _open_quote(number)
            cells = list(map(clean, record))
            if number >= next_report or len(cells) > MAX_COLUMNS:
                check_size(len(lines), len(cells))
                progress(min(1.0, number / len(lines)))
                next_report += ROWS_PER_REPORT
            # In one column, programs write a missing value as "" to tell it from an empty row.
            if any(cells) or (record == [""] and not delimiter and '"' in lines[number - 1]):
                yield number, cells
            number = last + 1
    except csv.Error:
        raise _open_quote(number) from None


def _swallows_rows(record: Sequence[str], delimiter: str) -> bool:
    """Two stray quotation marks, such as ditto marks, make one cell of all the rows between them."""
    if len(record) == 1 or delimiter == " ":
        return False
    return any(cell.count(delimiter) >= cell.count("\n") * (len(record) - 1) for cell in record if "\n" in cell)


def _open_quote(number: int) -> InputError:
    return InputError(f'Row {number} opens a quotation mark (") that takes in the rows below. Close it or remove it.')
