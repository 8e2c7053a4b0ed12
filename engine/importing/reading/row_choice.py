"""Decides which rows are read: by what the user chose, by what the file says, and by their form."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from engine.importing.reading.account import Account
from engine.importing.reading.non_parts import row_label
from engine.importing.reading.selection import find_column
from engine.importing.tables.cells import label_key, name_key
from engine.importing.tables.phrases import quoted, quoted_list, rows_answer, rows_phrase
from engine.importing.tables.question import Question
from engine.importing.tables.table import Flag, Table
from engine.records.answers import ALL_VALUES, Answers
from engine.support.errors import InputError

_SPAN = re.compile(r"(\d{1,9})(?:\s*-\s*(\d{1,9}))?")


def conditions(table: Table, where: Sequence[str]) -> dict[int, list[str]]:
    """The values that are wanted in each column."""
    found = defaultdict(list)
    for condition in where:
        if "=" not in condition:
            raise InputError(f"A condition on the rows is written as COLUMN=VALUE, not {quoted(condition)}.")
        # A name may itself hold an equals sign.
        name = max((each for each in table.names if condition.startswith(f"{each}=")), key=len, default="")
        name = name or condition.partition("=")[0]
        found[find_column(table, name)].append(condition[len(name) + 1 :].strip())
    return dict(found)


def choose_rows(account: Account, answers: Answers, non_parts: Mapping[int, Flag]) -> Table:
    """The table of the parts alone. Every other row is entered in the account."""
    table, passed_over = account.table, account.passed_over
    numbers = table.row_numbers
    is_skipped, is_kept = listed_rows(table, answers.skip), listed_rows(table, answers.keep)
    flags = {**non_parts, **_flags_of_file(table, account.results)}
    passed_over |= {numbers[i]: flag.reason for i, flag in flags.items() if flag.is_certain and not is_kept(i)}
    if answers.skip:
        passed_over |= {numbers[i]: "you chose" for i in range(len(numbers)) if is_skipped(i) and not is_kept(i)}
    for column, wanted in conditions(table, answers.where).items():
        _apply_condition(account, column, wanted)
    hidden = [i for i, number in enumerate(numbers) if number in table.hidden_rows] if table.hidden_rows else []
    _settle_hidden(account, [numbers[i] for i in hidden if numbers[i] not in passed_over and not is_kept(i)], answers)
    doubtful = {i: flag for i, flag in sorted(flags.items()) if numbers[i] not in passed_over and not is_kept(i)}
    if doubtful:
        raise _ask_about(table, doubtful)
    parts = table.without_rows(passed_over)
    if not parts.row_numbers:
        raise InputError(f"No row is left to read. {' '.join(account.notes[len(table.notes) :])}".strip())
    return parts


def listed_rows(table: Table, listed: Sequence[str]) -> Callable[[int], bool]:
    spans, labels = [], set()
    for text in listed:
        found = [_SPAN.fullmatch(piece.strip()) for piece in text.split(",")]
        if all(found):
            spans += [range(int(each[1]), int(each[2] or each[1]) + 1) for each in found if each]
        else:
            labels.add(name_key(text))
    for span in spans:
        if not any(number in span for number in table.row_numbers):
            raise InputError(f"There is no row of data at {span.start}{f' to {span.stop - 1}' * (len(span) != 1)}.")
    return lambda index: (
        any(table.row_numbers[index] in span for span in spans)
        or (bool(labels) and name_key(row_label(table, index)) in labels)
    )


def _flags_of_file(table: Table, results: Sequence[int]) -> dict[int, Flag]:
    found = {}
    for index, number in enumerate(table.row_numbers if table.flags else ()):
        if relevant := [flag for flag in table.flags.get(number, ()) if flag.column in (None, *results)]:
            found[index] = max(relevant, key=lambda flag: flag.is_certain)
    return found


def _apply_condition(account: Account, column: int, wanted: Sequence[str]) -> None:
    table = account.table
    cells = table.filled_down(column) if "" not in wanted else table.columns[column]
    present = dict.fromkeys(cells)
    if ALL_VALUES in wanted and ALL_VALUES not in present:
        account.roles.setdefault(column, "pooled")
        account.remarks.append(f"The rows were read as one lot, whatever stands in {table.title(column)}.")
        return
    account.roles.setdefault(column, "condition")
    matching: set[str] = set()
    for value in wanted:
        # 007 and 7 are one lot only if no cell is spelt as it was asked for.
        found = {cell for cell in present if name_key(cell) == name_key(value)}
        if not (found := found or {cell for cell in present if label_key(cell) == label_key(value)}):
            raise InputError(f"No row has {quoted(value)} in {table.title(column)}, only {quoted_list([*present])}.")
        matching |= found
    reason = f"not {' or '.join(map(quoted, wanted))} under {quoted(table.names[column])}"
    for number, cell in zip(table.row_numbers, cells, strict=True):
        if cell not in matching:
            account.passed_over.setdefault(number, reason)


def _settle_hidden(account: Account, hidden: Sequence[int], answers: Answers) -> None:
    if not hidden:
        return
    if answers.hidden is None:
        message = f"The workbook hides {rows_phrase(hidden)}, by hand or by a filter. Skip them, or read them too?"
        raise Question(message, "hidden", ("skip", "read"), rows=hidden)
    if answers.hidden == "skip":
        account.passed_over |= dict.fromkeys(hidden, "hidden")
    else:
        account.remarks.append(f"Read although hidden: {rows_phrase(hidden)}.")


def _ask_about(table: Table, doubtful: Mapping[int, Flag]) -> Question:
    first, flag = next(iter(doubtful.items()))
    alike = [index for index in doubtful if doubtful[index] == flag]
    numbers = [table.row_numbers[index] for index in alike]
    one = len(alike) == 1
    shown = (
        quoted(", ".join(filter(None, table.row(first)))) if one else quoted_list([row_label(table, i) for i in alike])
    )
    message = f"{rows_phrase(numbers).capitalize()} ({shown}) {'is' if one else 'are'} {flag.reason}."
    return Question(
        f"{message} Skip {'it' if one else 'them'}, or keep {'it' if one else 'them'} as data?",
        "skip",
        [rows_answer(numbers)],
        rows=numbers,
    )
