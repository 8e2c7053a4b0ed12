"""How much is read, and how much is looked at to recognise a form."""

from engine.support.errors import InputError

MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 400_000_000

MAX_TITLE_ROWS = 50
SAMPLE_ROWS = 300
ROWS_PER_REPORT = 5_000


def check_size(rows: int, columns: int) -> None:
    """Refuses a table past the limits. Title, header and empty rows count too."""
    for found, limit, unit in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if found > limit:
            raise InputError(f"The table has more than {limit:,} {unit}, the most that can be read.")
