"""A check sheet marks the items that have the event, and leaves the cells of the others empty."""

from engine.importing.tables import vocabulary
from engine.importing.tables.cells import is_missing, label_key
from engine.importing.tables.limits import SAMPLE_ROWS
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.support.errors import InputError

EMPTY = "(empty)"
"""The label of the cells that a check sheet leaves unmarked."""
_MOST_SPELLINGS = 10


def may_be_check_sheet(table: Table, column: int) -> bool:
    """The column holds empty cells, and at most one mark, which is no word for a good item and no reading."""
    cells = set(table.columns[column])
    if "" not in cells or len(cells) > _MOST_SPELLINGS:
        return False
    marks = {label_key(cell) for cell in cells if cell}
    found = vocabulary.meaning(min(marks, default=""))
    return len(marks) <= 1 and not any(map(is_missing, marks)) and (found is None or found.is_event)


def check_mark(table: Table, column: int, position: int, empty_is_result: bool) -> str | None:
    """On a check sheet, the one mark that a column holds beside its empty cells; "" if it holds none."""
    if not may_be_check_sheet(table, column):
        return None
    place = f"{table.place(column, '')}: the cell is empty."
    if _numbering(table) is None:
        # Rows with nothing in them are passed over, and on a check sheet those are items.
        raise InputError(f"{place} Fill it in. If it means “no”, add a column that numbers the items.")
    if not empty_is_result:
        raise Question(
            f"{place} If empty cells mean “no”, say so. Otherwise fill it in.", "empty", ("no",), column, position
        )
    return next(filter(None, table.columns[column]), "")


def _numbering(table: Table) -> int | None:
    """A column that is filled in every row, and not with one mark."""
    varied = (len(set(map(label_key, cells[:SAMPLE_ROWS]))) > 1 and all(cells) for cells in table.columns)
    return next((column for column, is_varied in enumerate(varied) if is_varied), None)
