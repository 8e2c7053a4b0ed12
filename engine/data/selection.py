"""Chooses the columns that hold the observations."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from engine.data import vocabulary
from engine.data.cells import is_missing, is_number, is_time_stamp, label_key, name_key, rough_number
from engine.data.expected import Expected
from engine.data.limits import SAMPLE_ROWS
from engine.data.phrases import quoted, quoted_list
from engine.data.question import Question
from engine.data.table import Table
from engine.errors import InputError
from engine.text import counted

_POSITION = re.compile(r"(?:column )?([0-9]{1,9})")


def choose_columns(table: Table, expected: Expected, wanted: Sequence[str | int]) -> tuple[int, ...]:
    if not wanted:
        return _preferred(table, expected) or _only_fitting(table, expected)
    if len(wanted) not in expected.count:
        raise InputError(f"One observation takes {_needed(expected)}, not {len(wanted)}.")
    chosen = tuple(_find(table, column) for column in wanted)
    for column in chosen:
        if chosen.count(column) > 1:
            raise InputError(f"The same column, {quoted(table.names[column])}, is chosen twice.")
    return chosen


def _needed(expected: Expected) -> str:
    *fewer, most = sorted(expected.count)
    return " or ".join([*map(str, fewer), counted(most, "column")])


def _named(table: Table, name: str) -> list[int]:
    return [index for index, text in enumerate(table.header) if text and name_key(text) == name_key(name)]


def _choice(table: Table, column: int) -> str:
    """A text that leads back to this column alone."""
    name = table.names[column]
    return (
        name if _named(table, name) == [column] and not _POSITION.fullmatch(name_key(name)) else f"Column {column + 1}"
    )


def _find(table: Table, wanted: str | int) -> int:
    key = name_key(str(wanted))
    position = _POSITION.fullmatch(key)
    numbered = [int(position[1]) - 1] if position and 1 <= int(position[1]) <= len(table.columns) else []
    is_position = isinstance(wanted, int) or (numbered and key.startswith("column"))
    matches = numbered if is_position else sorted({*numbered, *_named(table, key)})
    if not matches:
        raise InputError(f"There is no column {quoted(str(wanted))}. The table has {quoted_list(table.names)}.")
    if len(matches) > 1:
        choices = [_choice(table, column) for column in matches]
        raise Question(f"{quoted(str(wanted))} fits {quoted_list(choices)}. Which is meant?", "columns", choices)
    return matches[0]


def _preferred(table: Table, expected: Expected) -> tuple[int, ...]:
    found = [matches for name in expected.names if (matches := _named(table, name))]
    columns = tuple(dict.fromkeys(column for matches in found for column in matches))
    is_complete = len(found) in (len(expected.names), max(expected.count))
    return columns if is_complete and len(columns) == len(found) and len(columns) in expected.count else ()


def _only_fitting(table: Table, expected: Expected) -> tuple[int, ...]:
    filled = [
        index for index, cells in enumerate(table.columns) if any(cells) or (table.header and table.header[index])
    ]
    if len(filled) < min(expected.count):
        raise InputError(f"One observation takes {_needed(expected)}, but the table has {len(filled)}.")
    if len(filled) == 1:
        return (filled[0],)
    fitting = [column for column in filled if _can_fit(table, column, expected)]
    if len(fitting) in expected.count and _is_only_reading(table, fitting, expected):
        return tuple(fitting)
    offered = fitting if len(fitting) >= min(expected.count) else filled
    choices = [_choice(table, column) for column in offered]
    order = ", and in which order" if max(expected.count) > 1 else ""
    raise Question(
        f"One observation takes {_needed(expected)}. Which of {quoted_list(choices)} should be read{order}?",
        "columns",
        choices,
    )


def _is_only_reading(table: Table, fitting: list[int], expected: Expected) -> bool:
    # One of the plan's names must be read, and in the plan's position.
    for position, name in enumerate(expected.names):
        named = _named(table, name)
        if named and named != (fitting if len(fitting) == 1 else fitting[position : position + 1]):
            return False
    if len(fitting) == min(expected.count):
        return True
    # Where one column would do, two are a pair only if they could measure the same thing.
    samples = [[n for n in map(rough_number, table.columns[c][:SAMPLE_ROWS]) if n is not None] for c in fitting]
    return all(samples) and max(map(min, samples)) <= min(map(max, samples))


def _can_fit(table: Table, column: int, expected: Expected) -> bool:
    """Lenient: a column with faults must stay in the running, or another would be read in its place."""
    name = label_key(table.names[column])
    cells = [cell for cell in table.columns[column][:SAMPLE_ROWS] if cell and not is_missing(label_key(cell))]
    is_bookkeeping = name in vocabulary.BOOKKEEPING_NAMES
    if name in vocabulary.DATE_NAMES or 2 * sum(map(is_time_stamp, cells)) > len(cells):
        return False
    if not cells:
        return not is_bookkeeping
    numbers = [number for number in map(rough_number, cells) if number is not None]
    if len(numbers) == len(cells) and _is_counter(numbers, is_bookkeeping, column):
        return False
    if expected.kind == "yes-no":
        return _can_be_labels(cells, expected, is_bookkeeping)
    return 4 * sum(is_number(cell) or is_number(cell.split()[0]) for cell in cells) >= len(cells)


def _is_counter(numbers: Sequence[float], is_bookkeeping: bool, column: int) -> bool:
    if not all(number.is_integer() for number in numbers):
        return False
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    if is_bookkeeping:
        return not steps or (min(steps) >= 0 and max(numbers) > 1)
    return steps == {1} and len(numbers) >= (3 if column == 0 else 6)


def _can_be_labels(cells: Sequence[str], expected: Expected, is_bookkeeping: bool) -> bool:
    own = set(map(label_key, expected.event_labels + expected.other_labels))
    counts = Counter(map(label_key, cells))
    if 2 * sum(count for key, count in counts.items() if key in own or vocabulary.is_known(key)) >= len(cells):
        return True
    if is_bookkeeping or (len(counts) == len(cells) > 2):
        return False
    return 3 * sum(count for _, count in counts.most_common(2)) >= 2 * len(cells)
