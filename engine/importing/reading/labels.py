"""Reads a column of yes/no labels."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.importing.reading.check_sheet import EMPTY, check_mark
from engine.importing.reading.expected import Expected
from engine.importing.reading.result import Explanation, LabelCount
from engine.importing.tables import column_names, vocabulary
from engine.importing.tables.cells import is_missing, is_number, label_key, name_key
from engine.importing.tables.phrases import listed, quoted, quoted_list
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.records.answers import Answers
from engine.support.arrays import Floats
from engine.support.errors import InputError

NO_EVENT = "(none)"
"""The answer that a column's only label is not the event."""


# Enough to tell the usual labels from the strays in a column that is refused anyway.
_LABELS_WORTH_COUNTING = 50


@dataclass(frozen=True)
class _Labels:
    """The labels of one column, by key, in the order of their first rows."""

    table: Table
    column: int
    spelling: dict[str, str]
    count: Counter[str]

    def fault(self, key: str, problem: str) -> InputError:
        return self.table.fault(self.column, self.spelling[key], problem)

    def summary(self) -> str:
        first_rows = (
            f"{quoted(cell)} (first in row {self.table.row_of(self.column, cell)})" for cell in self.spelling.values()
        )
        return f"{self.table.title(self.column)} holds {'only ' if len(self.count) == 1 else ''}{listed([*first_rows])}"


def read_labels(
    table: Table, column: int, position: int, expected: Expected, event: str | None, answers: Answers
) -> tuple[Floats, Explanation]:
    if (mark := check_mark(table, column, position, answers.empty == "no")) is not None:
        table = table.with_column(column, tuple(cell or EMPTY for cell in table.columns[column]))
        if event is None and column_names.sense(table.names[column]) in (None, "bad"):
            event = mark or NO_EVENT
    cells = table.columns[column]
    own = _own_sides(expected)
    keys: dict[str, str] = {}
    labels = _Labels(table, column, {}, Counter())
    for cell, count in Counter(cells).items():
        key = keys[cell] = label_key(cell)
        labels.spelling.setdefault(key, cell)
        labels.count[key] += count
        if len(labels.count) > len(own) + _LABELS_WORTH_COUNTING:
            break

    _refuse_strays(labels, own, event)
    known = {label_key(each.label): each.is_event for each in answers.known_labels if each.position == position}
    events, is_settled = _confirmed_events(labels, known) if event is None else _named_events(labels, own, event), True
    if events is None:
        events, is_settled = _detect_events(labels, expected, position), _name_settles(labels, expected, own)
    is_event = {cell: key in events for cell, key in keys.items()}
    values = np.fromiter(map(is_event.__getitem__, cells), np.float64, len(cells))
    counts = tuple(
        LabelCount(labels.spelling[key], key in events, labels.count[key])
        for key in sorted(labels.spelling, key=lambda key: key not in events)
    )
    text = _sentence(table, column, counts, expected.event(position))
    doubt = "" if is_settled else f"{text} The column's name does not say which is which; check that this is meant."
    return values, Explanation(column, text, counts, doubt)


def _sentence(table: Table, column: int, counts: tuple[LabelCount, ...], event_name: str) -> str:
    place = f"under “{table.header[column]}”" if table.header and table.header[column] else f"in column {column + 1}"
    events, rows = [each for each in counts if each.is_event], len(table.row_numbers)
    if not events:
        return f"Nothing {place} counts as {event_name}: {listed([f'“{c.label}” {c.count:,}' for c in counts])} of {rows:,}."
    found = sum(each.count for each in events)
    return f"{' or '.join(f'“{each.label}”' for each in events)} {place} counts as {event_name}: {found:,} of {rows:,}."


def _confirmed_events(labels: _Labels, known: dict[str, bool]) -> set[str] | None:
    """By what the user said of an earlier table. A label that it lacked is inferred only as yes is from no."""
    sides = {}
    for key in labels.count:
        meaning = vocabulary.meaning(key)
        opposites = [
            is_event
            for word, is_event in known.items()
            if meaning and vocabulary.meaning(word) == meaning._replace(is_event=not meaning.is_event)
        ]
        if key not in known and not opposites:
            return None
        sides[key] = known[key] if key in known else not opposites[0]
    return {key for key, is_event in sides.items() if is_event}


def _own_sides(expected: Expected) -> dict[str, bool | None]:
    """Whether each of the plan's words is the event; None if the plan uses it both ways."""
    events, others = set(map(label_key, expected.event_labels)), set(map(label_key, expected.other_labels))
    return {key: None if key in events & others else key in events for key in (events | others) - {""}}


def _refuse_strays(labels: _Labels, own: dict[str, bool | None], event: str | None) -> None:
    told = {*own, *([] if event is None else [label_key(event)])} - {""}
    for key in labels.spelling:
        if is_missing(key) and key not in told:
            raise labels.fault(key, "is not a result")
    if len(labels.count) > 2 and not all(key in own for key in labels.count):
        ranked = sorted(
            labels.count, key=lambda k: (k not in own, k not in told, not vocabulary.is_known(k), -labels.count[k])
        )
        stray = next(key for key in labels.spelling if key not in ranked[:2] and key not in own)
        others = quoted_list([labels.spelling[key] for key in ranked[:2]])
        hint = ". If these are counts, read each row as a group" * all(key.isdecimal() for key in labels.count)
        raise labels.fault(stray, f"is a third label beside {others}{hint}")
    for key in labels.spelling:
        if key in told or vocabulary.is_known(key) or is_number(key):
            continue
        for word in labels.spelling:
            if (word in own or vocabulary.is_known(word)) and vocabulary.is_slip_for(key, word):
                raise labels.fault(key, f"looks like a misspelling of {quoted(labels.spelling[word])}")


def _named_events(labels: _Labels, own: dict[str, bool | None], event: str) -> set[str]:
    key = label_key(event)
    if key in labels.count:
        # More than two labels are all the plan's own, and those of one side go together.
        return {other for other in labels.count if own[other] == own[key]} if len(labels.count) > 2 else {key}
    if len(labels.count) == 1 and (event == NO_EVENT or _can_oppose(key, next(iter(labels.count)), own)):
        return set()
    raise InputError(f"The event {quoted(event)} does not occur: {labels.summary()}.")


def _can_oppose(event: str, present: str, own: dict[str, bool | None]) -> bool:
    """Whether an event that never occurs makes a clean lot, and is no slip or synonym for the one label there."""
    if is_number(event) and is_number(present):
        return True
    if own.get(event) is not None and own.get(present) is not None:
        return own[event] != own[present]
    named, found = vocabulary.meaning(event, frozenset([present])), vocabulary.meaning(present, frozenset([event]))
    if named and found:
        return named.is_verdict == found.is_verdict and named.is_event != found.is_event
    if not event or vocabulary.is_slip_for(event, present) or present.startswith(event) or event.startswith(present):
        return False
    is_event_by_default = own.get(present, found.is_event if found else False)
    return is_event_by_default is False and is_number(event) == is_number(present)


def _detect_events(labels: _Labels, expected: Expected, position: int) -> set[str]:
    own = _own_sides(expected)
    sides = _sides(frozenset(labels.count), own)
    reason, suggestion = "", None
    if sides is not None and _name_may_reverse(labels, expected, own):
        if column_names.sense(labels.table.names[labels.column]) == "good" and not expected.counts_good_items:
            suggestion = next((labels.spelling[key] for key, is_event in sides.items() if not is_event), NO_EVENT)
        sides, reason = None, ", which may mark the good items or the bad ones"
    if sides is None:
        is_single = len(labels.count) == 1
        raise Question(
            f"In this table {labels.summary()}{reason}. "
            + f"Which label counts as {expected.event(position)}{', if any' * is_single}?",
            "event",
            [*labels.spelling.values(), *([NO_EVENT] if is_single else [])],
            labels.column,
            position,
            suggestion=suggestion,
        )
    return {key for key, is_event in sides.items() if is_event}


def _sides(keys: frozenset[str], own: dict[str, bool | None]) -> dict[str, bool] | None:
    """Whether each label is the event, or None if that is not certain."""
    meanings = {key: found for key in keys if (found := vocabulary.meaning(key, keys))}
    if not keys & own.keys() and len({found.is_verdict for found in meanings.values()}) > 1:
        return None
    sides = {}
    for key in keys:
        side = own[key] if key in own else _built_in_side(meanings.get(key), keys, own)
        if side is None:
            return None
        sides[key] = side
    is_one_sided = len(keys) > 1 and len(set(sides.values())) == 1
    return None if is_one_sided and not keys <= own.keys() else sides


def _built_in_side(found: vocabulary.Meaning | None, keys: frozenset[str], own: dict[str, bool | None]) -> bool | None:
    """A plan that counts the good items reverses the built-in words, but only its own word in the column proves it."""
    if found is None:
        return None
    reversed_words = {
        word
        for word, side in own.items()
        if (usual := vocabulary.meaning(word)) and usual.is_verdict == found.is_verdict and usual.is_event != side
    }
    if not reversed_words:
        return found.is_event
    return not found.is_event if reversed_words & keys else None


def _are_answers(labels: _Labels) -> bool:
    """Whether all are like yes, no, 1 or 0, whose sense depends on the column's name, and none is like pass or fail."""
    keys = frozenset(labels.count)
    return all((found := vocabulary.meaning(key, keys)) and not found.is_verdict for key in keys)


def _name_may_reverse(labels: _Labels, expected: Expected, own: dict[str, bool | None]) -> bool:
    """Under "passed", a 1 or a yes is not the failure; nor need it be the event of a plan that counts passes."""
    if not labels.table.header or not _are_answers(labels):
        return False
    name = labels.table.header[labels.column]
    key = label_key(name)
    if key in own:
        return not own[key]
    if name_key(name) in map(name_key, expected.names) and (labels.count.keys() <= own.keys() or not own):
        return False
    if any(own.get(word) for word in vocabulary.PASS_WORDS):
        return True
    other_words = {word for word, side in own.items() if not side and not vocabulary.is_known(word)}
    return column_names.sense(name) in ("good", "unclear") or not other_words.isdisjoint(name_key(name).split())


def _name_settles(labels: _Labels, expected: Expected, own: dict[str, bool | None]) -> bool:
    if not _are_answers(labels) or labels.count.keys() <= own.keys():
        return True
    name = labels.table.header[labels.column] if labels.table.header else ""
    if column_names.sense(name) == "bad":
        return column_names.names_fault(name) or own.get(label_key(name)) is True or not expected.has_good_items
    if any(side and word in name_key(name) for word, side in own.items()):
        return True
    # In a 2×2 table, yes under "night" says that the item has that characteristic, be it good or bad.
    return not expected.has_good_items and (name_key(name) == "column" or bool(column_names.GENERIC.without(name)))
