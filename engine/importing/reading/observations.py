"""Turns a table into observations, and accounts for every row and column on the way."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.importing.reading.account import Account
from engine.importing.reading.check_sheet import may_be_check_sheet
from engine.importing.reading.doubts import check_encoding, settle_comma, settle_header
from engine.importing.reading.expected import Expected
from engine.importing.reading.labels import read_labels
from engine.importing.reading.lots import check_one_lot
from engine.importing.reading.non_parts import find_non_parts
from engine.importing.reading.numbers import MARK_NAMES, read_numbers
from engine.importing.reading.part_details import assign_details, warn_of_order, warn_of_repeats
from engine.importing.reading.result import Explanation, Reading
from engine.importing.reading.row_choice import choose_rows, conditions
from engine.importing.reading.selection import choose_columns, find_column
from engine.importing.reading.several import read_across, read_any
from engine.importing.reading.sizes import choose_sizes
from engine.importing.tables import column_names, vocabulary
from engine.importing.tables.cells import label_key
from engine.importing.tables.limits import SAMPLE_ROWS
from engine.importing.tables.phrases import quoted
from engine.importing.tables.table import Table
from engine.records.answers import Answers
from engine.support.arrays import Floats, Ints
from engine.support.errors import InputError
from engine.support.progress import Progress, part, silent
from engine.support.text import counted

_UNANSWERED = Answers()
_LARGEST_SIZE = 10**9


def read_observations(
    account: Account, expected: Expected, answers: Answers = _UNANSWERED, progress: Progress = silent
) -> Reading:
    """Reads every part or none. Raises `Question` for what is ambiguous, and `InputError` for what is wrong."""
    answers = replace(answers, decimal=_decimal_mark(answers.decimal))
    _check_answers(expected, answers)
    account.table = table = _settled(account.table, expected, answers)
    account.results = results = choose_columns(_likely_parts(table, answers), expected, answers)
    account.roles |= dict.fromkeys(results, "result")

    is_check_sheet = expected.kind == "yes-no" and may_be_check_sheet(table, results[0])
    parts = choose_rows(account, answers, find_non_parts(table, results, is_check_sheet))
    parts.check_alignment(rows_may_be_short=answers.several == "across")
    if answers.lot:
        account.roles[find_column(parts, answers.lot)] = "lot"
    sizes = choose_sizes(parts, account, expected, answers) if expected.may_be_grouped and not answers.several else None
    if sizes is not None:
        account.roles[sizes] = "size"
    assign_details(parts, account, answers)
    merges_rows = answers.several == "any" and len(results) == 1
    check_one_lot(parts, account, sizes is not None or answers.counts, merges_rows)

    values, rows, explanations = _read_values(parts, account, expected, answers, progress)
    reading = Reading(values, rows, tuple(explanations), parts, account)
    if expected.kind == "count":
        reading = _with_sizes(reading, sizes, expected, answers)
    if not answers.several:
        warn_of_order(parts, account, values[:SAMPLE_ROWS, 0].tolist())
    if expected.kind == "yes-no" and expected.has_good_items and not answers.columns:
        _warn_of_other_failures(reading)
    if not merges_rows:
        warn_of_repeats(parts, account)
    account.warnings += [
        f"The workbook hides {table.title(column)}, which was read."
        for column in results
        if column in table.hidden_columns
    ]
    return reading


def _decimal_mark(decimal: str | None) -> str | None:
    if decimal is None:
        return None
    for mark, name in MARK_NAMES.items():
        if decimal in (mark, name):
            return mark
    raise InputError(f"The decimal mark is a point or a comma, not {quoted(decimal)}.")


def _check_answers(expected: Expected, answers: Answers) -> None:
    if expected.kind != "yes-no" and any(answers.events):
        raise InputError("This plan takes numbers, so no label can count as the event.")
    if answers.several == "any" and expected.kind != "yes-no":
        raise InputError("This plan takes numbers, so there are no checks of which any could fail.")
    if answers.several and 1 not in expected.count:
        raise InputError(f"One observation of this plan takes {counted(min(expected.count), 'column')} of its own.")


def _settled(table: Table, expected: Expected, answers: Answers) -> Table:
    """Settles the encoding, the commas and the header by what the plan and the user expect."""
    names = [*expected.names, *answers.columns, *(each.partition("=")[0] for each in answers.where)]
    labels = [*expected.event_labels, *expected.other_labels, *filter(None, answers.events)]
    labels += [each.label for each in answers.known_labels]
    check_encoding(table, names + labels)
    table = settle_comma(table, expected, answers)
    table = settle_header(table, names, labels if expected.kind == "yes-no" else [])
    if not table.row_numbers:
        raise InputError(f"There are no observations below the header in row {table.header_row}.")
    return table


def _likely_parts(table: Table, answers: Answers) -> Table:
    """A sample by which to recognise the columns, before it is known which rows hold results."""
    sample = table.taking(range(min(SAMPLE_ROWS, len(table.row_numbers))))
    odd = {sample.row_numbers[index] for index in find_non_parts(sample, ())}
    odd |= {number for number, flags in table.flags.items() if any(f.is_certain and f.column is None for f in flags)}
    parts = sample.without_rows(odd) if not odd.issuperset(sample.row_numbers) else sample
    if not answers.skip and not answers.where:
        parts.check_alignment(rows_may_be_short=answers.several == "across")
    taken = [*conditions(table, answers.where), *(find_column(table, name) for name in [answers.lot] if name)]
    only_labels = [
        column for column, cells in enumerate(parts.columns) if any(sample.columns[column]) and not any(cells)
    ]
    return replace(parts, reserved=frozenset(taken + only_labels))


def _read_values(
    parts: Table, account: Account, expected: Expected, answers: Answers, progress: Progress
) -> tuple[Floats, Ints, list[Explanation]]:
    """The observations, the index of each one's row, and how each column was read."""
    count = len(account.results)
    events = _event_for_each(answers.events, count)

    def read(table: Table, column: int, position: int) -> tuple[Floats, Explanation]:
        stage = part(progress, position / count, (position + 1) / count)
        if expected.kind == "yes-no":
            found = read_labels(table, column, position, expected, events[position], answers)
        else:
            found = read_numbers(table, column, position, expected, answers.decimal, stage)
        account.warnings += [found[1].doubt] if found[1].doubt and not account.shows_labels else []
        stage(1.0)
        return found

    if answers.several:
        return (read_across if answers.several == "across" else read_any)(parts, account, read)
    columns = [read(parts, column, position) for position, column in enumerate(account.results)]
    if expected.is_difference and count == 2:
        first, second = (quoted(parts.names[column]) for column in account.results)
        account.remarks.append(f"Each observation is {first} minus {second}.")
    values = np.column_stack([values for values, _ in columns])
    return values, np.arange(len(values)), [explanation for _, explanation in columns]


def _event_for_each(events: Sequence[str | None], columns: int) -> Sequence[str | None]:
    if len(events) not in (0, 1, columns):
        raise InputError(f"There are {len(events)} events for {counted(columns, 'column')}. Give one, or one for each.")
    return events if len(events) == columns else [*(events or [None])] * columns


def _with_sizes(reading: Reading, column: int | None, expected: Expected, answers: Answers) -> Reading:
    parts, account, values = reading.parts, reading.account, reading.values
    name = parts.names[account.results[0]]
    is_reversed = expected.has_good_items and column_names.counts_good_items(name) and not expected.counts_good_items
    if column is None:
        if is_reversed:
            account.warnings.append(f"{quoted(name)} seems to count good items, but was read as {expected.event(0)}.")
        return reading
    found, _ = read_numbers(parts, column, 0, Expected("count", (1,)), answers.decimal, silent)
    title = parts.title(column)
    if expected.has_good_items and column_names.counts_good_items(parts.names[column]):
        found = found + values[:, 0]
        account.remarks.append(f"Each group is the good items in {title} and those that were counted.")
    else:
        account.remarks.append(f"The size of each group is in {title}.")
        if is_reversed:
            values = found[:, None] - values
            account.warnings.append(f"{quoted(name)} counts good items, so the rest were read as {expected.event(0)}.")
    if not found.all():
        row = int(found.argmin())
        raise parts.taking([row]).fault(column, parts.columns[column][row], "is no size: a group holds at least one")
    return replace(reading, values=values, sizes=np.minimum(found, _LARGEST_SIZE).astype(int))


def _warn_of_other_failures(reading: Reading) -> None:
    """A column that was not chosen may fail an item that was read as good."""
    parts, account = reading.parts, reading.account
    good_rows = reading.rows[reading.values.sum(axis=1) == 0].tolist()
    for column in account.free_columns():
        cells = parts.columns[column]
        failures = {cell for cell in set(cells[: 10 * SAMPLE_ROWS]) if vocabulary.is_failure(label_key(cell))}
        if failures and (row := next((row for row in good_rows if cells[row] in failures), None)) is not None:
            account.warnings.append(
                f"Row {parts.row_numbers[row]} was read as good, but has {quoted(cells[row])} in {parts.title(column)}."
            )
