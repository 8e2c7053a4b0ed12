"""Chooses the columns that hold the observations."""

import re
import statistics
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from engine.importing.reading.expected import Expected
from engine.importing.tables import column_names, vocabulary
from engine.importing.tables.cells import (
    is_missing,
    is_number,
    is_time_stamp,
    label_key,
    name_key,
    rough_number,
    without_unit,
)
from engine.importing.tables.limits import SAMPLE_ROWS
from engine.importing.tables.phrases import quoted, quoted_list
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.importing.tables.word_lists import words_of
from engine.records.answers import NO_COLUMN, Answers
from engine.support.errors import InputError
from engine.support.text import counted

_APART = 10
"""Columns that differ by this many times their spread, and by this part of their size, measure different things."""
_POSITION = re.compile(r"(?:column )?([0-9]{1,9})")


def choose_columns(table: Table, expected: Expected, answers: Answers) -> tuple[int, ...]:
    wanted = answers.columns
    if not wanted:
        sizes = [find_column(table, answers.sizes)] if answers.sizes and answers.sizes != NO_COLUMN else []
        table = replace(table, reserved=table.reserved.union(sizes))
        if answers.several:
            return _all_fitting(table, expected, answers.several)
        return _preferred(table, expected) or _only_fitting(table, expected)
    if len(wanted) not in expected.count and not answers.several:
        ways = _ways_to_read_several(expected) if len(wanted) > 1 else {}
        message = f"One observation takes {_needed(expected)}, not {len(wanted)}."
        raise Question(message, "columns", wanted, other_ways=ways) if ways else InputError(message)
    chosen = tuple(find_column(table, column) for column in wanted)
    for column in chosen:
        if chosen.count(column) > 1:
            raise InputError(f"The same column, {quoted(table.names[column])}, is chosen twice.")
    return chosen


def _needed(expected: Expected) -> str:
    *fewer, most = sorted(expected.count)
    return " or ".join([*map(str, fewer), counted(most, "column")])


def _named(table: Table, name: str) -> list[int]:
    return [index for index, text in enumerate(table.header) if text and name_key(text) == name_key(name)]


def column_answer(table: Table, column: int) -> str:
    """A text that leads back to this column alone."""
    name = table.names[column]
    return (
        name if _named(table, name) == [column] and not _POSITION.fullmatch(name_key(name)) else f"Column {column + 1}"
    )


def find_column(table: Table, wanted: str) -> int:
    key = name_key(wanted)
    position = _POSITION.fullmatch(key)
    numbered = [int(position[1]) - 1] if position and 1 <= int(position[1]) <= len(table.columns) else []
    is_position = numbered and key.startswith("column")
    matches = numbered if is_position else sorted({*numbered, *_named(table, key)})
    if not matches:
        raise InputError(f"There is no column {quoted(wanted)}. The table has {quoted_list(table.names)}.")
    if len(matches) > 1:
        choices = [column_answer(table, column) for column in matches]
        raise Question(f"{quoted(wanted)} fits {quoted_list(choices)}. Which is meant?", "columns", choices)
    return matches[0]


def _preferred(table: Table, expected: Expected) -> tuple[int, ...]:
    found = [matches for name in expected.names if (matches := _named(table, name))]
    columns = tuple(dict.fromkeys(column for matches in found for column in matches))
    is_complete = len(found) in (len(expected.names), max(expected.count))
    return columns if is_complete and len(columns) == len(found) and len(columns) in expected.count else ()


def is_sample_size(name: str) -> bool:
    is_named = column_names.SAMPLE_SIZE.is_in(name) and not column_names.NOT_INSPECTED.is_in(name)
    return (
        is_named
        and column_names.sense(name) is None
        and not column_names.CIRCUMSTANCE.is_in(column_names.SAMPLE.without(name))
    )


def _filled(table: Table) -> list[int]:
    return [
        index
        for index, cells in enumerate(table.columns)
        if (any(cells) or (table.header and table.header[index])) and index not in table.reserved
    ]


def _fitting(table: Table, expected: Expected, least: int) -> list[int]:
    """The columns that could hold results, less those whose names give them another job, as long as enough are left."""
    fitting = [column for column in _filled(table) if _can_fit(table, column, expected)]
    other_jobs: dict[str, list[Callable[[str], bool]]] = {
        "count": [is_sample_size, column_names.NOT_INSPECTED.is_in, column_names.LOT.is_in],
        "number": [column_names.SPECIFICATION.is_all_of, column_names.LOT.is_all_of],
        "yes-no": [is_sample_size, column_names.QUANTITY.is_all_of, column_names.LOT.is_all_of],
    }
    for has_other_job in other_jobs[expected.kind]:
        left = [column for column in fitting if not has_other_job(table.names[column])]
        fitting = left if len(left) >= least else fitting
    if expected.kind == "yes-no" and least == 1:
        # Beside a column of verdicts, one of unknown words says something else, such as the lot.
        keys = {column: set(map(label_key, table.columns[column])) - {""} for column in fitting}
        own = set(map(label_key, expected.event_labels + expected.other_labels))
        verdicts = [column for column in fitting if any(map(vocabulary.is_verdict, keys[column]))]
        known = [column for column in fitting if any(vocabulary.is_known(key) or key in own for key in keys[column])]
        if verdicts := verdicts or [column for column in known if column_names.names_fault(table.names[column])]:
            return [c for c in fitting if c in known or _may_be_check(table, c, verdicts[0])]
        return fitting
    if expected.kind == "count" and expected.has_good_items and least == 1:
        senses = {column: column_names.sense(table.names[column]) for column in fitting}
        if sorted(map(str, senses.values())) == ["bad", "good"]:
            return [column for column in fitting if senses[column] == "bad"]
    return fitting


def _may_be_check(table: Table, column: int, verdicts: int) -> bool:
    """Unknown words may be results if the name says so. So may a lone word, unless it only remarks on failures."""
    name, rows = table.names[column], zip(table.columns[column], table.columns[verdicts], strict=True)
    cells = {cell for cell, verdict in rows if cell and not vocabulary.is_failure(label_key(verdict))}
    has_other_job = any(
        words.is_in(name) for words in (column_names.COMMENT, column_names.CIRCUMSTANCE, column_names.PRODUCT)
    )
    is_code = any(not is_number(cell) and any(map(str.isdigit, cell)) for cell in cells)
    is_named = column_names.GENERIC.is_all_of(name) and not column_names.CHARACTERISTIC.is_in(name) and table.has_header
    is_lone = len(set(map(label_key, set(table.columns[column]))) - {""}) == 1
    return is_named or (is_lone and bool(cells) and not has_other_job and not is_code)


def _only_fitting(table: Table, expected: Expected) -> tuple[int, ...]:
    filled, least = _filled(table), min(expected.count)
    if len(filled) < least:
        raise InputError(f"One observation takes {_needed(expected)}, but the table has {len(filled)}.")
    if len(filled) == 1:
        return (filled[0],)
    fitting = _fitting(table, expected, least)
    if len(fitting) in expected.count and _is_only_reading(table, fitting, expected):
        return tuple(fitting)
    choices = [column_answer(table, column) for column in (fitting if len(fitting) >= least else filled)]
    order = ", and in which order" if least > 1 else ""
    pairs = " Of two, the second is subtracted from the first." * expected.is_difference
    raise Question(
        f"One observation takes {_needed(expected)}. Which of {quoted_list(choices)} should be read{order}?{pairs}",
        "columns",
        choices,
        other_ways=_ways_to_read_several(expected) if len(fitting) > 1 else {},
    )


def _ways_to_read_several(expected: Expected) -> dict[str, str]:
    ways = {"any": "they are checks on one item"} if expected.kind == "yes-no" else {}
    return ways | {"across": "they are successive observations"} if 1 in expected.count else {}


def _all_fitting(table: Table, expected: Expected, several: str) -> tuple[int, ...]:
    fitting = _fitting(table, expected, 1) or _filled(table)
    if several == "across":
        summaries = [column for column in fitting if column_names.ROW_SUMMARY.is_all_of(table.names[column])]
        fitting = [column for column in fitting if column not in summaries] or fitting
    if several == "any" or _are_one_series(table, fitting, expected):
        return tuple(fitting)
    choices = [column_answer(table, column) for column in fitting]
    raise Question(f"Not all of {quoted_list(choices)} look like readings of one thing. Which are?", "columns", choices)


def _are_one_series(table: Table, columns: list[int], expected: Expected) -> bool:
    """Their names differ only in a number, or they are of one size and none is the mean of the others."""
    stems = {words_of(table.header[column]) for column in columns} if table.header else set()
    if len(stems) == 1 or len(columns) == 1:
        return True
    if expected.kind != "number":
        return not table.header
    rows = [
        [rough_number(without_unit(table.columns[c][i])[0]) for c in columns] for i in range(len(table.row_numbers))
    ]
    full = [numbers for row in rows if len(numbers := [each for each in row if each is not None]) == len(row)]
    if not full or (len(stems) > 1 and len(stems) < len(columns)):
        return not table.header
    medians = sorted(map(statistics.median, zip(*full, strict=True)))
    gaps = sorted(later - earlier for earlier, later in pairwise(medians))
    spread = statistics.median(max(cells) - min(cells) for cells in zip(*full, strict=True))
    is_one_size = gaps[-1] <= max(_APART * spread, abs(medians[-1]) / _APART)
    ends_with_mean = (
        len(full) > 1
        and len(columns) > 2
        and all(abs(row[-1] - statistics.fmean(row[:-1])) <= (max(row) - min(row)) / _APART for row in full)
    )
    return is_one_size and not ends_with_mean


def _is_only_reading(table: Table, fitting: list[int], expected: Expected) -> bool:
    # One of the plan's names must be read, and in the plan's position.
    for position, name in enumerate(expected.names):
        named = _named(table, name)
        if named and named != (fitting if len(fitting) == 1 else fitting[position : position + 1]):
            return False
    if len(fitting) == min(expected.count):
        return True
    if not expected.expects_pairs:
        return False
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
    if len(numbers) == len(cells) and (
        is_counter(numbers, is_bookkeeping, column) or _numbers_the_rows(table, column, numbers)
    ):
        return False
    if expected.kind == "yes-no":
        is_sizes = min(numbers, default=0) > 1 and is_sample_size(table.names[column])
        return not is_sizes and _can_be_labels(cells, expected, is_bookkeeping)
    return 4 * sum(is_number(without_unit(cell)[0]) or is_number(cell.split()[0]) for cell in cells) >= len(cells)


def _numbers_the_rows(table: Table, column: int, numbers: Sequence[float]) -> bool:
    """Whole numbers that count up from 1, however few or often, under such a name or before a column of decimals."""
    if numbers[0] != 1 or any(later not in (1, earlier, earlier + 1) for earlier, later in pairwise(numbers)):
        return False
    name = table.names[column]
    is_named = column_names.IDENTIFIER.is_all_of(name) or column_names.CIRCUMSTANCE.is_all_of(name)
    has_decimals = any((rough_number(cells[0]) or 0) % 1 for cells in table.columns[column + 1 :])
    return (is_named and max(numbers) > 1) or has_decimals


def is_counter(numbers: Sequence[float], is_bookkeeping: bool, column: int) -> bool:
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
