"""CSV that spreadsheets open as it was meant."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_NUMBER = re.compile(r"[+-]?[\d.,]+(e[+-]?\d+)?( %)?")


def escape_formula(text: str) -> str:
    """Keeps a spreadsheet from taking text for a formula."""
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@") and not _NUMBER.fullmatch(text) else text


def csv_bytes(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [escape_formula(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return stream.getvalue().encode("utf-8-sig", errors="replace")
