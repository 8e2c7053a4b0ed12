"""Finds a column that splits the rows into several lots or characteristics."""

import statistics
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from engine.importing.reading.account import Account
from engine.importing.reading.selection import column_answer
from engine.importing.tables import column_names, vocabulary
from engine.importing.tables.cells import is_time_stamp, label_key, name_key, rough_number, without_unit
from engine.importing.tables.limits import SAMPLE_ROWS
from engine.importing.tables.phrases import quoted_list
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.records.answers import ALL_VALUES

_APART = 10
"""Groups whose readings lie this many times their own range apart are not one characteristic."""
_MOST_CHOICES = 1_000


class _Split(NamedTuple):
    rank: int
    """The lowest is asked about first. From `_ONLY_POSSIBLE` on, it is only warned of."""
    column: int
    values: list[str]
    kind: str


_NAMED, _SHOWN, _IN_BLOCKS, _ONLY_POSSIBLE = range(4)


def check_one_lot(parts: Table, account: Account, rows_are_groups: bool, checks_are_merged: bool) -> None:
    """Asks where the rows seem to be of several lots or characteristics, and warns where they may be."""
    free = [column for column in range(len(parts.columns)) if account.roles.get(column) in (None, "identifier")]
    splits = sorted(split for column in free for split in _split_by(parts, column, account, rows_are_groups))
    for rank, column, values, kind in splits:
        if checks_are_merged and kind != "lots":
            continue
        found = f"In {parts.title(column)} the rows fall into {quoted_list(values)}, which may be different {kind}."
        if rank < _ONLY_POSSIBLE:
            choices = [f"{column_answer(parts, column)}={value}" for value in (*values[:_MOST_CHOICES], ALL_VALUES)]
            raise Question(f"{found} Which should be read?", "where", choices, column)
        account.warnings.append(f"{found} They were all read as one lot.")


def _split_by(parts: Table, column: int, account: Account, rows_are_groups: bool) -> Iterator[_Split]:
    name, cells = parts.names[column], parts.filled_down(column)
    values = list(dict.fromkeys(cells))
    if len({name_key(value) for value in values[:SAMPLE_ROWS]}) < 2 or _is_no_grouping(name, values):
        return
    # Of columns that split the rows alike, one of text names the groups better than one of nominal values.
    is_figures = all(rough_number(value) is not None for value in values[:SAMPLE_ROWS])
    identifier, is_one_to_a_row = account.column_of("identifier"), len(values) == len(cells)
    is_characteristic = column_names.CHARACTERISTIC.is_in(name) and not (is_one_to_a_row and column == identifier)
    if column_names.LOT.is_in(name):
        yield _Split(_ONLY_POSSIBLE if is_one_to_a_row and not rows_are_groups else _NAMED, column, values, "lots")
    elif is_characteristic or all(name_key(value) in vocabulary.UNITS for value in values):
        yield _Split(_NAMED, column, values, "characteristics")
    elif is_one_to_a_row:
        return
    elif _sets_readings_apart(cells, parts.columns[account.results[0]]) and not rows_are_groups:
        yield _Split(_SHOWN + is_figures, column, values, "characteristics")
    elif column_names.CIRCUMSTANCE.is_in(name) or column == identifier or _follows_result(cells, parts, account):
        return
    elif column_names.PRODUCT.is_in(name):
        yield _Split(_IN_BLOCKS, column, values, "products")
    elif is_figures and any((rough_number(value) or 0) % 1 for value in values[:SAMPLE_ROWS]):
        return
    elif _is_in_blocks(cells, values, 3 if is_figures else 2):
        yield _Split(_IN_BLOCKS, column, values, "lots")
    elif identifier is not None and _tells_repeats_apart(cells, parts.columns[identifier]) and not is_figures:
        yield _Split(_SHOWN, column, values, "characteristics or lots")
    elif not is_figures and 2 * len(values) <= len(cells) and all(parts.columns[column]):
        takes_turns = all(cell == cells[index % len(values)] for index, cell in enumerate(cells))
        yield _Split(_IN_BLOCKS if takes_turns else _ONLY_POSSIBLE, column, values, "characteristics or lots")


def _is_no_grouping(name: str, values: Sequence[str]) -> bool:
    sample = [value for value in values[:SAMPLE_ROWS] if value]
    is_answers = all(vocabulary.is_known(label_key(value)) for value in sample) and not column_names.LOT.is_in(name)
    is_size = column_names.NOT_INSPECTED.is_in(name) and len(values) > 2
    return is_answers or is_size or all(map(is_time_stamp, sample)) or column_names.COMMENT.is_in(name)


def _is_in_blocks(cells: Sequence[str], values: Sequence[str], least_mean_length: int) -> bool:
    return len(cells) >= least_mean_length * len(values) and sum(1 for _ in groupby(cells)) == len(values)


def _follows_result(cells: Sequence[str], parts: Table, account: Account) -> bool:
    """As a kind of defect does, or the word for a code. Lots in blocks may do so too, by being all good or all bad."""
    results = parts.columns[account.results[0]][:SAMPLE_ROWS]
    pairs = set(zip(cells, results, strict=False))
    is_interleaved = sum(1 for _ in groupby(cells[:SAMPLE_ROWS])) > len(set(cells[:SAMPLE_ROWS]))
    return is_interleaved and len(set(results)) == 2 and len(pairs) == len({cell for cell, _ in pairs})


def _tells_repeats_apart(cells: Sequence[str], identifiers: Sequence[str]) -> bool:
    return len(set(identifiers)) < len(set(zip(cells, identifiers, strict=True))) == len(cells)


def _sets_readings_apart(cells: Sequence[str], results: Sequence[str]) -> bool:
    step = max(1, len(cells) // (10 * SAMPLE_ROWS)) | 1
    groups = defaultdict(list)
    for cell, result in zip(cells[::step], results[::step], strict=True):
        if (number := rough_number(without_unit(result)[0])) is not None:
            groups[cell].append(number)
    ranges = sorted((min(numbers), max(numbers)) for numbers in groups.values() if len(numbers) > 1)
    if len(ranges) < 2 or len({number for numbers in groups.values() for number in numbers}) <= 2:
        return False
    spread = max(statistics.fmean(high - low for low, high in ranges), _resolution(ranges))
    return any(later[0] - earlier[1] > _APART * spread for earlier, later in pairwise(ranges))


def _resolution(ranges: Sequence[tuple[float, float]]) -> float:
    """Equal readings in each group show no spread, but 1 % of a reading is a generous one."""
    return max(abs(high) for _, high in ranges) / 100 if all(low == high for low, high in ranges) else 0.0
