"""The text of a table, before any meaning is given to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from engine.data.phrases import quoted, quoted_list
from engine.errors import InputError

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
        return (*self.source_notes, *separator, self._header_note(), *self.row_notes)

    def _header_note(self) -> str:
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

    def with_empty_cells_as(self, text: str, column: int) -> "Table":
        filled = tuple(cell or text for cell in self.columns[column])
        return replace(self, columns=(*self.columns[:column], filled, *self.columns[column + 1 :]))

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
