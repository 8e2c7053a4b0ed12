"""A sheet, as every workbook format gives it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

from engine.importing.formats.workbooks.formulas import summary_flag
from engine.importing.tables.cells import StoredNumber, tidy
from engine.importing.tables.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, check_size
from engine.importing.tables.table import Flag, Row
from engine.support.errors import InputError
from engine.support.progress import Progress

HAS_PASSWORD = "The workbook has a password. Save a copy without one."
TOO_MUCH = "The workbook holds too much to read. Save the sheet that you need as CSV."
_STRUCK = "struck through"


class Cell(NamedTuple):
    text: str | None
    """None for a formula that has no saved result."""
    formula: str = ""
    """In Excel's A1 notation, from its equals sign on."""
    is_struck: bool = False
    is_percent: bool = False


@dataclass
class Sheet:
    """Rows count from 1 and columns from 0. What is known about them is complete once `rows` is used up."""

    name: str
    is_visible: bool = True
    rows: Iterable[Row] = ()
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    percent_columns: set[int] = field(default_factory=set)
    merged_down: list[tuple[int, int, int]] = field(default_factory=list)
    """The column, first row and last row of each merged cell."""
    flags: dict[int, tuple[Flag, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def enter(self, number: int, cells: Mapping[int, Cell], is_hidden: bool, repeats: int = 1) -> Iterator[Row]:
        """Takes note of a row's marks, and gives its text if it holds any."""
        filled = {column: cell for column, cell in cells.items() if cell.text != ""}
        if not filled:
            return
        width = max(filled) + 1
        check_size(number + repeats - 1, width)
        texts = [""] * width
        flags = []
        for column, cell in filled.items():
            texts[column] = cell.formula if cell.text is None else cell.text
            if cell.formula and (flag := summary_flag(cell.formula, number, column)):
                flags.append(flag)
            if cell.is_percent and isinstance(cell.text, StoredNumber):
                self.percent_columns.add(column)
            if cell.is_struck:
                # People cancel a whole row by striking out its first cell.
                flags.append(Flag(_STRUCK, False, None if column == min(filled) else column))
        if Flag(_STRUCK, False) in flags:
            flags = [flag for flag in flags if flag.reason != _STRUCK or flag.column is None]
        row_flags = tuple(flags)
        for repeated in range(number, number + repeats):
            if is_hidden:
                self.hidden_rows.add(repeated)
            if row_flags:
                self.flag(repeated, row_flags)
            yield repeated, texts

    def flag(self, number: int, flags: tuple[Flag, ...]) -> None:
        self.flags[number] = self.flags.get(number, ()) + flags

    def hide_columns(self, first: int, count: int) -> None:
        self.hidden_columns.update(range(max(first, 0), min(first + count, MAX_COLUMNS)))

    def merge(self, column: int, first_row: int, row_count: int) -> None:
        if row_count > 1:
            if len(self.merged_down) >= MAX_ROWS:
                raise InputError(TOO_MUCH)
            self.merged_down.append((column, first_row, first_row + row_count - 1))


class Watch:
    """Reports progress, through which the user can cancel, and bounds what all sheets together hold in memory."""

    def __init__(self, progress: Progress) -> None:
        self.total_bytes = 1
        self.cancellation: Exception | None = None
        self._progress = progress
        self._bytes = self._rows = self._cells = 0

    def advance(self, byte_count: int) -> None:
        self._bytes += byte_count
        try:
            self._progress(min(1.0, self._bytes / self.total_bytes))
        except Exception as cancellation:
            self.cancellation = cancellation
            raise

    def held(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            self._rows += 1
            self._cells += len(row[1])
            if self._rows > MAX_ROWS or self._cells > MAX_CELLS:
                raise InputError(TOO_MUCH)
            yield row


def text_of(value: bool | float | str | datetime | time | timedelta) -> str:
    """Dates and times are given as in ISO 8601, and durations as hours:minutes:seconds."""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime | time):
        return value.isoformat(timespec="milliseconds" if value.microsecond else "seconds").removesuffix("T00:00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return f"{'-' if value < timedelta() else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return tidy(value)


def stored_number(text: str) -> str:
    """A whole number keeps all its digits, as a long serial number needs."""
    return text_of(int(text) if text.isdecimal() else float(text))
