"""Rows that hold several readings, and items that have several checks."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.importing.reading.account import Account
from engine.importing.reading.check_sheet import may_be_check_sheet
from engine.importing.reading.result import Explanation
from engine.importing.tables.cells import is_missing, label_key
from engine.importing.tables.table import Table
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError

ColumnReader = Callable[[Table, int, int], tuple[Floats, Explanation]]
"""Takes a table, one of its columns, and that column's place among the chosen ones."""


def _read_with_gaps(
    parts: Table, columns: Sequence[int], read: ColumnReader, is_gap: Callable[[int, str], bool]
) -> tuple[Floats, list[Explanation]]:
    """A row for each of the table's, with NaN at the gaps."""
    values, explanations = np.full((len(parts.row_numbers), len(columns)), np.nan), []
    for position, column in enumerate(columns):
        cells = parts.columns[column]
        gaps = {cell for cell in set(cells) if is_gap(column, cell)}
        present = [index for index, cell in enumerate(cells) if cell not in gaps]
        if present:
            values[present, position], explanation = read(parts.taking(present) if gaps else parts, column, position)
            explanations.append(explanation)
    return values, explanations


def read_across(parts: Table, account: Account, read: ColumnReader) -> tuple[Floats, Ints, list[Explanation]]:
    """The observations, row by row from left to right, and the row of each. A row may end early."""
    values, explanations = _read_with_gaps(parts, account.results, read, lambda _, cell: not cell)
    present = ~np.isnan(values)
    holes = ~present & (np.maximum.accumulate(present[:, ::-1], axis=1)[:, ::-1] | ~present.any(axis=1, keepdims=True))
    _refuse_first(parts, account, holes)
    account.remarks.append("The columns were read row by row, from left to right.")
    if not present[:-1].all():
        short = parts.row_numbers[int((~present).any(axis=1).argmax())]
        account.warnings.append(f"Row {short} has fewer readings than others. Check that none is missing.")
    return values[present][:, None], present.nonzero()[0], explanations


def read_any(parts: Table, account: Account, read: ColumnReader) -> tuple[Floats, Ints, list[Explanation]]:
    """An item is the event if any of its checks is. The checks after one that failed may be left out."""

    def is_gap(column: int, cell: str) -> bool:
        return (cell == "-" or is_missing(label_key(cell))) and not may_be_check_sheet(parts, column)

    values, explanations = _read_with_gaps(parts, account.results, read, is_gap)
    is_event = (values == 1).any(axis=1)
    _refuse_first(parts, account, np.isnan(values) & ~is_event[:, None])
    rows = np.arange(is_event.size)
    if len(account.results) == 1:
        rows, is_event = _by_item(parts, account, is_event)
    account.remarks.append(f"An item counts if any of its checks does: {is_event.sum():,} of {is_event.size:,}.")
    return is_event.astype(float)[:, None], rows, explanations


def _by_item(parts: Table, account: Account, is_event: Flags) -> tuple[Ints, Flags]:
    """With one check to a row, the rows of an item share its identifier."""
    if (column := account.column_of("identifier")) is None:
        raise InputError("To join an item's checks, choose several columns, or give a column that names the item.")
    lots = [parts.filled_down(each) for each, role in account.roles.items() if role == "lot"]
    first_rows: dict[tuple[str, ...], int] = {}
    keys = zip(parts.filled_down(column), *lots, strict=True)
    firsts = np.array([first_rows.setdefault(key, index) for index, key in enumerate(keys)])
    rows = np.unique(firsts)
    return rows, np.bincount(firsts, is_event)[rows] > 0


def _refuse_first(parts: Table, account: Account, faulty: Flags) -> None:
    if faulty.any():
        row, position = np.argwhere(faulty)[0]
        column = account.results[position]
        raise parts.taking([row]).fault(column, parts.columns[column][row], "is not a result")
