"""Finds how many items or units each row stands for."""

from collections.abc import Sequence

from engine.importing.reading.account import Account
from engine.importing.reading.expected import Expected
from engine.importing.reading.selection import column_answer, find_column, is_counter, is_sample_size
from engine.importing.tables import column_names
from engine.importing.tables.cells import is_number, is_time_stamp, rough_number, without_unit
from engine.importing.tables.limits import SAMPLE_ROWS
from engine.importing.tables.phrases import quoted, quoted_list
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.records.answers import NO_COLUMN, Answers
from engine.support.errors import InputError


def choose_sizes(parts: Table, account: Account, expected: Expected, answers: Answers) -> int | None:
    """The column of sizes, or of the good items that make up each group with its count."""
    if answers.sizes == NO_COLUMN and NO_COLUMN not in parts.names:
        return None
    if answers.sizes:
        if (column := find_column(parts, answers.sizes)) in account.results:
            raise InputError(f"The same column, {quoted(parts.names[column])}, cannot hold a count and its size.")
        return column
    candidates = [column for column in account.free_columns() if _may_be_sizes(parts, column, account, expected)]
    named = [column for column in candidates if is_sample_size(parts.names[column])]
    if expected.kind == "count":
        good = [column for column in candidates if column_names.counts_good_items(parts.names[column])]
        if len(sure := named or good * (expected.has_good_items and len(account.results) == 1)) == 1:
            return sure[0]
        doubtful = named or [column for column in candidates if not _agrees_with_plan(parts, column, expected)]
        if asked := named or [column for column in doubtful if not _counts_up(parts, column)]:
            raise _question(parts, asked, "the size of each row's group")
        account.warnings += [
            f"The numbers in {parts.title(column)} were taken to name the groups, not to be their sizes."
            for column in doubtful
        ]
        return None
    _check_single_items(parts, account, [column for column in candidates if set(parts.columns[column]) != {"1"}])
    return None


def _check_single_items(parts: Table, account: Account, candidates: Sequence[int]) -> None:
    """Rows that are read as one item each may be groups, with 0 or 1 defectives, or tallies of each result."""
    are_numerals = all(map(is_number, parts.columns[account.results[0]][:SAMPLE_ROWS]))
    has_serials = any(map(column_names.SERIAL.is_in, parts.names))
    for column in candidates:
        name, varies = parts.names[column], len(set(parts.columns[column])) > 1
        is_named = is_sample_size(name) or column_names.QUANTITY.is_in(name)
        if is_named and are_numerals:
            raise _question(parts, [column], "the size of a group, with its count beside it")
        if is_named and varies:
            raise Question(
                f"In {parts.title(column)} a row may stand for several items, whose order is then unknown. Give the "
                "items one to a row, or groups with their counts. Or is each row one item, with no size?",
                "sizes",
                [NO_COLUMN],
                column,
            )
        if are_numerals and account.roles.get(column) is None and parts.has_header and not has_serials:
            account.warnings.append(
                f"Each row was read as one item, though {parts.title(column)} may hold group sizes."
            )


def _question(parts: Table, columns: Sequence[int], meaning: str) -> Question:
    choices = [column_answer(parts, column) for column in columns]
    message = f"The numbers under {quoted_list(choices)} may be {meaning}. Which column holds the sizes, if any?"
    return Question(message, "sizes", [*choices, NO_COLUMN], columns[0])


def _may_be_sizes(parts: Table, column: int, account: Account, expected: Expected) -> bool:
    name, cells = parts.names[column], parts.columns[column][:SAMPLE_ROWS]
    found = [rough_number(without_unit(cell)[0]) for cell in cells if cell]
    numbers = [number for number in found if number is not None]
    if 2 * len(numbers) <= len(cells) or any(map(is_time_stamp, cells)):
        return False
    # A few rows of 20, 21 and 22 may be sizes: a sure numbering starts at 1 or goes on for longer.
    is_numbering = is_counter(numbers, False, column if numbers[0] <= 1 else 1)
    if is_sample_size(name) or column_names.counts_good_items(name):
        # A faulty cell in it must be reported, not make the column vanish.
        return not is_numbering
    is_bookkeeping = any(
        words.is_in(name) for words in (column_names.IDENTIFIER, column_names.CIRCUMSTANCE, column_names.LOT)
    )
    if is_bookkeeping and not (column_names.QUANTITY.is_in(name) or _is_sample_column(name, numbers)):
        return False
    counts = [rough_number(cell) or 0 for cell in parts.columns[account.results[0]][:SAMPLE_ROWS]]
    holds_counts = not expected.has_good_items or max(counts) <= max(numbers)
    is_numbering = is_numbering or (column == 0 and numbers == list(range(1, len(numbers) + 1)))
    return holds_counts and not is_numbering and all(number >= 1 and number.is_integer() for number in numbers)


def _is_sample_column(name: str, numbers: Sequence[float]) -> bool:
    """ "Sample" numbers the groups if it counts up from the start, and gives their sizes if not."""
    return column_names.SAMPLE.is_all_of(name) and not (numbers[0] <= 1 and numbers == sorted(numbers))


def _counts_up(parts: Table, column: int) -> bool:
    return is_counter([rough_number(cell) or 0 for cell in parts.columns[column][:SAMPLE_ROWS]], False, column)


def _agrees_with_plan(parts: Table, column: int, expected: Expected) -> bool:
    """Then it does not matter whether the column holds the sizes."""
    return {rough_number(cell) for cell in set(parts.columns[column])} == {expected.usual_size}
