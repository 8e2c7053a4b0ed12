"""What each choice in the dialog does to the answers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine.importing import Account, Answers, Question, Table
from engine.importing.reading.account import Role
from engine.importing.reading.row_choice import conditions, listed_rows
from engine.importing.reading.selection import column_answer, find_column
from engine.importing.tables.phrases import rows_answer
from engine.records.answers import ALL_VALUES, NO_COLUMN

EACH_LOT = "each"
KEEP = "keep"

_FIELDS: dict[Role, str] = {
    "size": "sizes",
    "lot": "lot",
    "identifier": "identifier",
    "time": "time",
    "comment": "comment",
}


def choices_for(question: Question) -> dict[str, str]:
    """By key, in the window's words."""
    if question.topic == "where":
        values = {choice: f"Only {choice.partition('=')[2] or '(empty)'}" for choice in question.choices[:-1]}
        return {EACH_LOT: "Each as a run of its own", **values, question.choices[-1]: "All, as one lot"}
    if question.topic == "skip":
        return {question.choices[0]: "Skip", KEEP: "Keep as data"}
    return {choice: choice for choice in question.choices}


def answered(answers: Answers, account: Account | None, question: Question, choice: str) -> Answers:
    if account and question.topic == "where" and question.column is not None:
        if choice == EACH_LOT:
            return with_role(answers, account, question.column, "lot")
        return with_condition(answers, account, question.column, choice.partition("=")[2])
    if account and question.topic == "skip":
        return with_rows(answers, account.table, question.rows, are_parts=choice == KEEP)
    if account and question.topic == "event":
        return with_event(answers, len(account.results), question.position or 0, choice)
    return with_answer(answers, question.topic, choice)


def with_answer(answers: Answers, topic: str, choice: Any) -> Answers:
    if topic in ("sheet", "delimiter", "encoding"):
        # The columns and the rows are others now.
        return replace(answers.form, **{topic: choice})
    if topic == "header":
        return replace(answers.form, header=choice)
    if topic in ("counts", "several"):
        return replace(with_columns(answers, ()), **{topic: choice})
    if topic == "sizes":
        answers = replace(answers, events=(), known_labels=())
    return replace(answers, **{topic: choice})


def with_event(answers: Answers, columns: int, position: int, label: str) -> Answers:
    events = [*answers.events, *[None] * columns][: max(columns, position + 1)]
    events[position] = label
    return replace(answers, events=tuple(events))


def with_columns(answers: Answers, columns: Sequence[str]) -> Answers:
    return replace(answers, columns=tuple(columns), events=(), known_labels=())


def with_result(answers: Answers, account: Account, column: int, position: int, least: int) -> Answers:
    """Reads this column at `position`, or as one more of several. An empty name is one that is still to be chosen."""
    table, name = account.table, column_answer(account.table, column)
    chosen = [column_answer(table, each) for each in account.results] or list(answers.columns)
    answers = _freed(answers, table, column)
    if answers.several:
        return with_columns(answers, sorted({*chosen, name} - {""}, key=lambda each: find_column(table, each)))
    chosen += [""] * (max(least, position + 1) - len(chosen))
    if name in chosen:
        chosen[chosen.index(name)] = chosen[position]
    chosen[position] = name
    return with_columns(answers, chosen[:least] + [each for each in chosen[least:] if each])


def with_role(answers: Answers, account: Account, column: int, role: Role | None) -> Answers:
    """None is a column that is not used, and splits nothing."""
    table, was = account.table, account.roles.get(column)
    answers = _freed(answers, table, column)
    if was == "result":
        left = [column_answer(table, each) if each != column else "" for each in account.results]
        answers = with_columns(answers, [*filter(None, left)] or [""] if answers.several or left[0] else left)
    elif was in _FIELDS and was != "lot":
        answers = with_answer(answers, _FIELDS[was], NO_COLUMN)
    if role is None:
        return replace(answers, where=(*answers.where, f"{column_answer(table, column)}={ALL_VALUES}"))
    return with_answer(answers, _FIELDS[role], column_answer(table, column))


def with_condition(answers: Answers, account: Account, column: int, value: str) -> Answers:
    answers = _freed(answers, account.table, column)
    return replace(answers, where=(*answers.where, f"{column_answer(account.table, column)}={value}"))


def _freed(answers: Answers, table: Table, column: int) -> Answers:
    """Without what was said of this column."""
    name = column_answer(table, column)
    unsaid: dict[str, Any] = {field: None for field in _FIELDS.values() if getattr(answers, field) == name}
    return replace(
        answers, **unsaid, where=tuple(each for each in answers.where if column not in conditions(table, [each]))
    )


def with_rows(answers: Answers, table: Table, numbers: Sequence[int], are_parts: bool) -> Answers:
    """A row that is kept wins over one that is skipped, so only the list of kept rows must forget."""
    if are_parts:
        return replace(answers, keep=(*answers.keep, rows_answer(numbers)))
    is_kept = listed_rows(table, answers.keep)
    kept = sorted({number for index, number in enumerate(table.row_numbers) if is_kept(index)} - set(numbers))
    return replace(answers, skip=(*answers.skip, rows_answer(numbers)), keep=(rows_answer(kept),) * bool(kept))
