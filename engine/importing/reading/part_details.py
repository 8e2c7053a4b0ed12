"""Each part's identifier, time and comment, and the doubts that they raise about the order of the rows."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from engine.importing.reading.account import Account, Role
from engine.importing.reading.selection import find_column
from engine.importing.tables import column_names, vocabulary
from engine.importing.tables.cells import is_number, is_prose, is_time_stamp, label_key, rough_number
from engine.importing.tables.limits import SAMPLE_ROWS
from engine.importing.tables.phrases import quoted
from engine.importing.tables.table import Table
from engine.records.answers import NO_COLUMN, Answers

_DIGITS = re.compile(r"\d{1,18}")
_LEAST_SORTED = 8
"""So many different readings fall into order by chance once in 20,000 times."""


def assign_details(parts: Table, account: Account, answers: Answers) -> None:
    """Gives columns that are still free the roles of time, comment and identifier."""
    told: dict[Role, str | None] = {"time": answers.time, "comment": answers.comment, "identifier": answers.identifier}
    for role, name in told.items():
        if name and name != NO_COLUMN:
            account.roles.setdefault(find_column(parts, name), role)
    merits: dict[Role, Callable[[str, list[str]], float]] = {
        "time": _as_time,
        "comment": _as_comment,
        "identifier": _as_identifier,
    }
    for role, merit in merits.items():
        if told[role] is None:
            samples = {column: parts.columns[column][:SAMPLE_ROWS] for column in account.free_columns()}
            scores = {column: merit(parts.names[column], [*filter(None, cells)]) for column, cells in samples.items()}
            # A date and a time of day often have a column each.
            best = [column for column, score in scores.items() if score == max(scores.values()) > 0]
            account.roles |= dict.fromkeys(best[: 1 if role == "identifier" else 2], role)


def _as_time(name: str, cells: list[str]) -> float:
    return bool(cells) and (2 * sum(map(is_time_stamp, cells)) > len(cells) or label_key(name) in vocabulary.DATE_NAMES)


def _as_comment(name: str, cells: list[str]) -> float:
    return 2 if column_names.COMMENT.is_in(name) else len(set(cells)) > 1 and 2 * sum(map(is_prose, cells)) > len(cells)


def _as_identifier(name: str, cells: list[str]) -> float:
    is_named = column_names.IDENTIFIER.is_in(name) and not column_names.LOT.is_in(name)
    is_coded = all(any(map(str.isdigit, cell)) and not (rough_number(cell) or 0) % 1 for cell in cells)
    distinct = len(set(cells))
    if not cells or not is_coded or (distinct == 1 < len(cells)) or column_names.LOT.is_in(name):
        return 0
    numbers = [rough_number(cell) or 0 for cell in cells]
    counts_up = 2 * sum(later == earlier + 1 for earlier, later in pairwise(numbers)) >= max(distinct, 2)
    counts_up = counts_up and max(numbers) > 1
    if not (is_named or counts_up or (distinct == len(cells) and not any(map(is_number, cells)))):
        return 0
    return (
        1 + 4 * column_names.SERIAL.is_in(name) + is_named + 2 * distinct / len(cells) + (not is_number(cells[0])) / 2
    )


def details_of(parts: Table, account: Account, role: Role) -> tuple[str, ...]:
    """One text for each row, or none at all."""
    columns = [parts.columns[column] for column, its_role in account.roles.items() if its_role == role]
    if len(columns) > 1:
        return tuple(" ".join(filter(None, cells)) for cells in zip(*columns, strict=True))
    return tuple(columns[0]) if columns and any(columns[0]) else ()


def warn_of_order(parts: Table, account: Account, readings: Sequence[float]) -> None:
    """A sequential plan stops on the first rows, so they must be the first parts inspected."""
    times = details_of(parts, account, "time")[:SAMPLE_ROWS]
    if len(set(times)) > 1 and all(times) and _never_rise(times):
        account.warnings.append("The newest row comes first. Rows are read from the top, so sort them oldest first.")
    elif len(set(readings)) >= _LEAST_SORTED and list(readings) in (sorted(readings), sorted(readings)[::-1]):
        account.warnings.append("The readings are sorted by size. The plan needs them in the order of inspection.")
    elif (column := account.column_of("identifier")) is not None and len(set(readings)) == 2:
        numbers = [tuple(map(int, _DIGITS.findall(cell))) for cell in parts.columns[column][: len(readings)]]
        changes = [index for index, (a, b) in enumerate(pairwise(readings)) if a != b]
        falls = [index for index, (a, b) in enumerate(pairwise(numbers)) if b < a]
        if len(changes) == 1 and falls == changes and len(set(numbers)) == len(numbers):
            account.warnings.append("The rows are sorted by result. The plan needs them in the order of inspection.")


def _never_rise(times: Sequence[str]) -> bool:
    """Whichever of day and month comes first."""
    if any(re.search(r"[^\W\dTZ]", time) for time in times):
        return False
    fields = [[*map(int, _DIGITS.findall(time))] for time in times]
    if any(len(each) < 3 for each in fields) or all(each[0] > 31 or ":" in times[0][:3] for each in fields):
        orders = [fields]
    else:
        orders = [[[f[2], f[month], f[1 - month], *f[3:]] for f in fields] for month in (0, 1)]
        orders = [order for order in orders if all(each[1] <= 12 for each in order)]
    is_overnight = ":" in times[0][:3] and len(set(times)) == 2
    return bool(orders) and not is_overnight and all(order == sorted(order, reverse=True) for order in orders)


def warn_of_repeats(parts: Table, account: Account) -> None:
    column = account.column_of("identifier")
    if column is None or column_names.CIRCUMSTANCE.is_in(parts.names[column]):
        return
    # Parts may be numbered afresh in each lot or subgroup.
    scopes = [
        parts.filled_down(other)
        for other, name in enumerate(parts.names)
        if account.roles.get(other) in ("lot", "pooled") or column_names.SAMPLE.is_in(name)
    ]
    first_rows: dict[tuple[str, ...], int] = {}
    for number, *key in zip(parts.row_numbers, parts.columns[column], *scopes, strict=True):
        if key[0] and (first := first_rows.setdefault(tuple(key), number)) != number:
            account.warnings.append(
                f"{quoted(key[0])} stands in rows {first} and {number} of {parts.title(column)}. Both were read, so a "
                "part that was inspected again counts twice, and a second lot is taken for the first."
            )
            return
