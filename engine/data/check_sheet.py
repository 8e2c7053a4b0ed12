"""A check sheet marks the items that have the event, and leaves the cells of the others empty."""

from engine.data import vocabulary
from engine.data.cells import is_missing, label_key
from engine.data.limits import SAMPLE_ROWS
from engine.data.question import Question
from engine.data.table import Table
from engine.errors import InputError

EMPTY = "(empty)"
"""The label of the cells that a check sheet leaves unmarked."""


def check_mark(table: Table, column: int, position: int, empty_is_result: bool) -> str | None:
    """On a check sheet, the one mark that a column holds beside its empty cells; "" if it holds none."""
    cells = dict.fromkeys(table.columns[column])
    marks = [cell for cell in cells if cell]
    if "" not in cells or any(label_key(mark) != label_key(marks[0]) for mark in marks):
        return None
    if marks and (
        is_missing(key := label_key(marks[0])) or ((found := vocabulary.meaning(key)) and not found.is_event)
    ):
        return None
    place = f"{table.place(column, '')}: the cell is empty."
    if (numbering := _numbering(table)) is None:
        # Rows with nothing in them are passed over, and on a check sheet those are items.
        raise InputError(f"{place} Fill it in. If it means “no”, add a column that numbers the items.")
    if not empty_is_result:
        raise Question(
            f"{place} If empty cells mean “no”, say so. Otherwise fill it in.", "empty", ("no",), column, position
        )
    # A row of units or a signature has no marks either, and must not pass for a good item.
    wordy = [cell for cell in table.columns[numbering] if not any(map(str.isdigit, cell))]
    if 0 < 2 * len(wordy) < len(table.row_numbers):
        raise table.fault(numbering, wordy[0], "does not name an item as the other rows do. Remove the row")
    return marks[0] if marks else ""


def _numbering(table: Table) -> int | None:
    """A column that is filled in every row, and not with one mark."""
    varied = (len(set(map(label_key, cells[:SAMPLE_ROWS]))) > 1 and all(cells) for cells in table.columns)
    return next((column for column, is_varied in enumerate(varied) if is_varied), None)
