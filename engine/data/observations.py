"""Turns a table into observations."""

from collections.abc import Sequence

import numpy as np

from engine.data.doubts import check_encoding, settle_comma, settle_header
from engine.data.expected import Expected
from engine.data.labels import read_labels
from engine.data.numbers import MARK_NAMES, read_numbers
from engine.data.phrases import quoted
from engine.data.reading import Reading
from engine.data.selection import choose_columns
from engine.data.table import Table
from engine.errors import InputError
from engine.progress import Progress, part, silent
from engine.text import counted


def read_observations(
    table: Table,
    expected: Expected,
    *,
    columns: Sequence[str | int] | None = None,
    events: Sequence[str | None] | None = None,
    decimal: str | None = None,
    empty: str | None = None,
    progress: Progress = silent,
) -> Reading:
    """Reads every row or none. Raises `Question` for what is ambiguous, and `InputError` for what is wrong.

    `columns` are names or numbers from 1. `events` holds the label that counts as yes, for all columns or for each.
    `decimal` is "." or ",". `empty` is "no" for a check sheet. What is left as None is detected.
    """
    wanted = [columns] if isinstance(columns, str) else list(columns or ())
    named_events: list[str | None] = [events] if isinstance(events, str) else list(events or ())
    decimal = _decimal_answer(decimal)
    if any(named_events) and expected.kind != "yes-no":
        raise InputError("This plan takes numbers, so no label can count as the event.")
    names = [*expected.names, *(column for column in wanted if isinstance(column, str))]
    labels = [*expected.event_labels, *expected.other_labels, *filter(None, named_events)]

    check_encoding(table, names + labels)
    table = settle_comma(table, expected, wanted, decimal)
    table = settle_header(table, names, labels if expected.kind == "yes-no" else [])
    if not table.row_numbers:
        raise InputError(f"There are no observations below the header in row {table.header_row}.")
    chosen = choose_columns(table, expected, wanted)

    results = []
    for position, (column, event) in enumerate(zip(chosen, _event_for_each(named_events, len(chosen)), strict=True)):
        stage = part(progress, position / len(chosen), (position + 1) / len(chosen))
        if expected.kind == "yes-no":
            results.append(read_labels(table, column, position, expected, event, empty == "no"))
        else:
            results.append(read_numbers(table, column, position, expected, decimal, stage))
        stage(1.0)
    values = np.column_stack([values for values, _ in results])
    return Reading(values, chosen, tuple(explanation for _, explanation in results), table)


def _decimal_answer(decimal: str | None) -> str | None:
    if decimal is None:
        return None
    for mark, name in MARK_NAMES.items():
        if decimal in (mark, name):
            return mark
    raise InputError(f"The decimal mark is a point or a comma, not {quoted(decimal)}.")


def _event_for_each(events: list[str | None], columns: int) -> list[str | None]:
    if len(events) not in (0, 1, columns):
        raise InputError(f"There are {len(events)} events for {counted(columns, 'column')}. Give one, or one for each.")
    return events if len(events) == columns else (events or [None]) * columns
