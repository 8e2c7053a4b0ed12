"""The text of a table, before any meaning is given to it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from engine.importing.tables.phrases import quoted, quoted_list, rows_phrase
from engine.support.errors import InputError
from engine.support.text import counted

Row = tuple[int, list[str]]
"""A row's number as the user sees it, and its cells."""


class Flag(NamedTuple):
    """What the file itself says against a row, as a phrase that follows "it is": "the total of a table"."""

    reason: str
    is_certain: bool
    """The row is passed over. Otherwise the user is asked."""
    column: int | None = None
    """It holds only where this column is read."""


@dataclass(frozen=True)
class Table:
    """Trimmed cell text, column by column, without title, header and empty rows."""

    columns: tuple[tuple[str, ...], ...] = field(repr=False)
    row_numbers: tuple[int, ...] = field(repr=False)
    """For each row, its line in a text editor or its row in a spreadsheet."""
    header: tuple[str, ...] = ()
    header_row: int | None = None
    """0 where the format names the columns, and no row does."""
    titles: tuple[Row, ...] = field(default=(), repr=False)
    """The rows above the table."""
    misaligned: Mapping[int, tuple[int, int]] = field(default_factory=dict, repr=False)
    """By row number: how many cells a line has, and how many it should have."""
    reserved: frozenset[int] = frozenset()
    """Columns to which the user has given another role than that of results."""
    header_given: bool = False
    """The caller said whether there is a header."""
    header_in_doubt: bool = False
    """The first row is shown as data but may be a header."""
    comma_in_doubt: bool = False
    """The columns may be pieces of one number, split at its comma."""
    delimiter: str | None = None
    """Empty for text in one column, and None for a workbook."""
    encoding: str | None = None
    encoding_guessed: bool = False
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    hidden_rows: frozenset[int] = frozenset()
    """The numbers of rows that a workbook hides or filters out."""
    hidden_columns: frozenset[int] = frozenset()
    flags: Mapping[int, tuple[Flag, ...]] = field(default_factory=dict)
    """By row number."""
    source_notes: tuple[str, ...] = ()
    row_notes: tuple[str, ...] = ()

    @property
    def has_header(self) -> bool:
        return self.header_row is not None

    @cached_property
    def names(self) -> tuple[str, ...]:
        header = self.header or ("",) * len(self.columns)
        return tuple(name or f"Column {number}" for number, name in enumerate(header, 1))

    @property
    def notes(self) -> tuple[str, ...]:
        """Short sentences on how the table was read."""
        separator = () if self.delimiter is None else (_separator_note(self.delimiter),)
        titles = [f"Passed over as a title: {rows_phrase([number for number, _ in self.titles])}."] * bool(self.titles)
        return (*self.source_notes, *separator, self._header_note(), *titles, *self.row_notes)

    def _header_note(self) -> str:
        if self.header_row == 0:
            return f"The columns are {quoted_list(self.header)}."
        if self.has_header:
            return f"Row {self.header_row} is the header: {quoted_list([name for name in self.header if name])}."
        return f"Row {self.row_numbers[0]} may be a header." if self.header_in_doubt else "There is no header."

    def with_header(self, wanted: bool) -> "Table":
        """The same table with its first row as the header, or as data."""
        table = replace(self, header_in_doubt=False)
        if self.header_row is not None and not wanted:
            columns = tuple((name, *cells) for name, cells in zip(self.header, self.columns, strict=True))
            row_numbers = (self.header_row, *self.row_numbers)
            return replace(table, columns=columns, row_numbers=row_numbers, header=(), header_row=None)
        if self.header_row is None and wanted:
            return replace(
                table,
                columns=tuple(cells[1:] for cells in self.columns),
                row_numbers=self.row_numbers[1:],
                header=tuple(cells[0] for cells in self.columns),
                header_row=self.row_numbers[0],
            )
        return table

    def with_header_at(self, number: int) -> "Table":
        """The same table with any row as its header. The rows above it become titles."""
        body = self.with_header(False)
        below = [row for row in self.titles if row[0] >= number]
        start = sum(each < number for each in body.row_numbers)
        if number not in (*(each for each, _ in below), *body.row_numbers[start : start + 1]):
            raise InputError(f"Row {number} holds nothing, so it cannot be the header.")
        titles = [row for row in self.titles if row[0] < number]
        titles += [(body.row_numbers[index], list(body.row(index))) for index in range(start)]
        columns = tuple(
            (*(row[column] if column < len(row) else "" for _, row in below), *cells[start:])
            for column, cells in enumerate(body.columns)
        )
        numbers = (*(each for each, _ in below), *body.row_numbers[start:])
        whole = replace(body, columns=columns, row_numbers=numbers, titles=tuple(titles), header_given=True)
        return whole.with_header(True)

    def row(self, index: int) -> tuple[str, ...]:
        return tuple(cells[index] for cells in self.columns)

    def taking(self, indices: Sequence[int]) -> "Table":
        numbers, *columns = (tuple(map(each.__getitem__, indices)) for each in (self.row_numbers, *self.columns))
        return replace(self, columns=tuple(columns), row_numbers=numbers)  # type: ignore[arg-type]

    def without_rows(self, numbers: Collection[int]) -> "Table":
        if not numbers:
            return self
        return self.taking([index for index, number in enumerate(self.row_numbers) if number not in numbers])

    def filled_down(self, column: int) -> tuple[str, ...]:
        """A lot's name is often written in its first row only."""
        cells = self.columns[column]
        return tuple(accumulate(cells, lambda above, cell: cell or above)) if cells[0] and "" in cells else cells

    def check_alignment(self, rows_may_be_short: bool = False) -> None:
        """A cell too many shifts the others, and so does a cell too few between spaces."""
        for index, number in enumerate(self.row_numbers if self.misaligned else ()):
            found, wanted = self.misaligned.get(number, (0, 0))
            if found > wanted or (found < wanted and not rows_may_be_short):
                line = (self.delimiter or "").join(self.row(index)[:found])
                cause = (
                    "A value may hold the separator and need quotes"
                    if self.delimiter != " "
                    else "A cell may be missing"
                )
                raise InputError(
                    f"Row {number}, {quoted(line)}, has {counted(found, 'cell')}, "
                    f"but row {self.header_row or self.row_numbers[0]} has {wanted}. {cause}."
                )

    def with_column(self, column: int, cells: tuple[str, ...]) -> "Table":
        return replace(self, columns=(*self.columns[:column], cells, *self.columns[column + 1 :]))

    def title(self, column: int) -> str:
        """How a message refers to a column."""
        return (
            f"column {quoted(self.header[column])}" if self.header and self.header[column] else f"column {column + 1}"
        )

    def place(self, column: int, cell: str) -> str:
        """Where this text first stands in a column."""
        return f"Row {self.row_of(column, cell)}, {self.title(column)}"

    def row_of(self, column: int, cell: str) -> int:
        return self.row_numbers[self.columns[column].index(cell)]

    def fault(self, column: int, cell: str, problem: str) -> InputError:
        """The error for the first `cell` in a column. An empty cell or a formula has its own words, not `problem`."""
        if not cell:
            return InputError(f"{self.place(column, cell)}: the cell is empty. Fill it in or remove the row.")
        if cell.startswith("=") and self.sheet is not None:
            problem = (
                "is a formula that has no saved result or sums up its own column. "
                "Remove it, or save the workbook again in a spreadsheet program"
            )
        return InputError(f"{self.place(column, cell)}: {quoted(cell)} {problem}.")


def _separator_note(delimiter: str) -> str:
    if not delimiter:
        return "Each line is one value."
    plurals = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}
    return f"Columns are separated by {plurals.get(delimiter, quoted(delimiter))}."
