"""Reads a column of counts or measurements."""

import math
import re
import statistics
from collections.abc import Sequence

import numpy as np

from engine.importing.reading.expected import Expected
from engine.importing.reading.result import Explanation
from engine.importing.tables.cells import (
    NUMBER_WITH,
    StoredNumber,
    is_missing,
    is_quantity,
    label_key,
    with_plain_signs,
    without_unit,
)
from engine.importing.tables.limits import ROWS_PER_REPORT, SAMPLE_ROWS
from engine.importing.tables.phrases import quoted
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.support.arrays import Floats
from engine.support.progress import Progress, part
from engine.support.text import counted

MARK_NAMES = {".": "point", ",": "comma"}
_OTHER_MARK = {".": ",", ",": "."}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SMALL_WHOLE = re.compile(r"[+-]?\d{1,3}")
_LARGEST_COUNT = 2**53
# Halfway, on a log scale, between reading 1,234 as one and as a thousand.
_NEAR_FACTOR = math.sqrt(1000)


def read_numbers(
    table: Table, column: int, position: int, expected: Expected, decimal: str | None, progress: Progress
) -> tuple[Floats, Explanation]:
    table, unit = _without_units(table, column)
    cells = table.columns[column]
    texts = list(dict.fromkeys(cell for cell in cells if not isinstance(cell, StoredNumber)))
    evidence = _evidence(table, column, texts, part(progress, 0.0, 0.5))
    mark = decimal or _decimal_mark(table, column, position, expected, texts, evidence)
    values = np.empty(len(cells))
    for start in range(0, len(cells), ROWS_PER_REPORT):
        progress(0.5 + 0.5 * start / len(cells))
        batch = cells[start : start + ROWS_PER_REPORT]
        values[start : start + len(batch)] = [_value(cell, mark) for cell in batch]
    if _OTHER_MARK[mark] in evidence:
        raise table.fault(column, evidence[_OTHER_MARK[mark]], f"is not a number with a decimal {MARK_NAMES[mark]}")
    _refuse(table, column, np.flatnonzero(~np.isfinite(values)).tolist(), "is not a finite number")
    if expected.kind == "count":
        is_count = (values >= 0) & (values <= _LARGEST_COUNT) & (values == np.floor(values))
        _refuse(table, column, np.flatnonzero(~is_count).tolist(), "is not a count: a whole number from 0 up")

    noun = "count" if expected.kind == "count" else "number"
    how = f", read with a decimal {MARK_NAMES[mark]}" if any("." in text or "," in text for text in texts) else ""
    span = f"from {values.min():.12g} to {values.max():.12g} {unit}".strip()
    text = f"In {table.title(column)}: {counted(len(values), noun)} {span}{how}."
    return values, Explanation(column, text)


def _without_units(table: Table, column: int) -> tuple[Table, str]:
    """One unit throughout is dropped. One that we do not know must stand in every cell, or it may be a slip."""
    cells = table.columns[column]
    split = {cell: found for cell in dict.fromkeys(cells) if (found := without_unit(cell))[0] != cell}
    if not split:
        return table, ""
    first, (_, unit) = next(iter(split.items()))
    if not is_quantity(first) and (len(cells) == 1 or not split.keys() >= set(cells)):
        return table, ""
    for cell, (_, other) in split.items():
        if other != unit:
            raise table.fault(column, cell, f"has another unit than {quoted(first)}. Give all in one unit")
    return table.with_column(column, tuple(split[cell][0] if cell in split else cell for cell in cells)), unit


def _refuse(table: Table, column: int, faulty: Sequence[int], problem: str) -> None:
    if faulty:
        raise table.fault(column, table.columns[column][faulty[0]], problem)


def _value(cell: str, mark: str) -> float:
    """NaN for a number written with the other decimal mark."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    plain = with_plain_signs(cell)
    return float(plain.translate(_TO_PYTHON[mark])) if NUMBER_WITH[mark].fullmatch(plain) else math.nan


def _possible_marks(cell: str) -> str:
    plain = with_plain_signs(cell)
    return ("." if NUMBER_WITH["."].fullmatch(plain) else "") + ("," if NUMBER_WITH[","].fullmatch(plain) else "")


def _evidence(table: Table, column: int, texts: Sequence[str], progress: Progress) -> dict[str, str]:
    """For each decimal mark, the first cell that allows no other. Refuses a cell that allows neither."""
    evidence: dict[str, str] = {}
    for index, text in enumerate(texts):
        if index % ROWS_PER_REPORT == 0:
            progress(index / len(texts))
        marks = _possible_marks(text)
        if not marks:
            raise table.fault(
                column, text, "is not a finite number" if is_missing(label_key(text)) else "is not a number"
            )
        if len(marks) == 1:
            evidence.setdefault(marks, text)
    return evidence


def _decimal_mark(
    table: Table, column: int, position: int, expected: Expected, texts: Sequence[str], evidence: dict[str, str]
) -> str:
    if len(evidence) == 2:
        return "." if sum("." in text for text in texts) >= sum("," in text for text in texts) else ","
    if evidence:
        (mark,) = evidence
        other = _OTHER_MARK[mark]
        # A lone 74.012 among 74,03 and 74,01 is more likely a slip than seventy-four thousand.
        unclear = [text for text in texts if other in with_plain_signs(text)]
        if not all(_EITHER_WAY.fullmatch(with_plain_signs(text)) for text in unclear) or not unclear:
            return mark
    else:
        unclear = [text for text in texts if _EITHER_WAY.fullmatch(with_plain_signs(text))]
        marks = {with_plain_signs(text)[-4] for text in unclear}
        if not marks:
            return "."
        if len(marks) == 1 and _is_surely_decimal(table, column, position, expected, mark := marks.pop(), unclear):
            return mark
    plain = with_plain_signs(unclear[0])
    raise Question(
        f"{table.place(column, unclear[0])}: {quoted(unclear[0])} may be {float(plain.replace(',', '.')):g} or "
        f"{plain[:-4]}{plain[-3:]}. Is the decimal mark a point or a comma?",
        "decimal",
        ".,",
        column,
        position,
    )


def _is_surely_decimal(
    table: Table, column: int, position: int, expected: Expected, mark: str, unclear: Sequence[str]
) -> bool:
    """Every `mark` in this column has three digits after it, as a mark of thousands would."""
    if expected.kind == "count":
        return False
    elsewhere = {
        _possible_marks(cell)
        for cells in table.columns
        for cell in cells[:SAMPLE_ROWS]
        if not isinstance(cell, StoredNumber)
    }
    if _OTHER_MARK[mark] in elsewhere:
        return False
    typical = abs(expected.typical[min(position, len(expected.typical) - 1)]) if expected.typical else 0.0
    if typical:
        size = statistics.median(abs(_value(text, mark)) for text in unclear[:SAMPLE_ROWS])
        if typical / _NEAR_FACTOR < size < typical * _NEAR_FACTOR:
            return True
        if typical > size:
            return False
    if mark in elsewhere or (mark, table.delimiter) == (".", ","):
        return True
    # 987 beside 1.234 suggests thousands.
    if any(_SMALL_WHOLE.fullmatch(cell) for cell in table.columns[column]):
        return False
    # Spreadsheets separate columns by semicolons where the comma is the decimal mark.
    return (mark == ",") == (table.delimiter == ";")
