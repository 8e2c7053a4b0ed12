"""Answers that were given for one table, and are used again for the next of its layout."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from engine.importing.formats.sources import read_table, table_from_text
from engine.importing.reading.non_parts import row_label
from engine.importing.reading.result import Reading
from engine.importing.reading.row_choice import conditions, listed_rows
from engine.importing.reading.selection import column_answer
from engine.importing.tables import column_names
from engine.importing.tables.cells import is_number, is_time_stamp, name_key
from engine.importing.tables.table import Table
from engine.records.answers import ALL_VALUES, Answers, KnownLabel
from engine.records.run import Run
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.progress import Progress, silent

Source = Path | str
"""A file, or pasted text."""

_MOST_FORMS = 4
"""Each remembered way of splitting a file into cells costs one more reading of it."""


def load_table(source: Source, answers: Answers, progress: Progress = silent) -> Table:
    row = int(answers.header) if answers.header and answers.header.isdecimal() and len(answers.header) < 10 else None
    header = answers.header if row is None else None
    if isinstance(source, Path):
        table = read_table(
            source,
            sheet=answers.sheet,
            encoding=answers.encoding,
            delimiter=answers.delimiter,
            header=header,
            progress=progress,
        )
    else:
        table = table_from_text(source, delimiter=answers.delimiter, header=header, progress=progress)
    return table if row is None else table.with_header_at(row)


def recall(
    source: Source, spec: Spec, runs: Sequence[Run], progress: Progress = silent
) -> tuple[Table, Answers | None]:
    """The table, and the latest answers that the runs hold for its layout."""
    logs = (event.provenance for run in reversed(runs) for event in reversed(run.packed_log))
    latest: dict[str, Answers] = {}
    for each in logs:
        if each and each.answers:
            latest.setdefault(each.layout, each.answers)
    plain = None
    for form in list(dict.fromkeys(answers.form for answers in latest.values()))[:_MOST_FORMS]:
        with suppress(InputError):
            table = load_table(source, form, progress)
            plain = table if form == Answers() else plain
            if (answers := latest.get(layout_digest(spec, table, form))) and answers.form == form:
                return table, answers
    return plain or load_table(source, Answers(), progress), None


def layout_digest(spec: Spec, table: Table, answers: Answers) -> str:
    """The same for tables with the same columns, read for a plan that records the same thing."""
    recording = spec.model.recording
    kinds = [
        "number" if is_number(cell) else "time" if is_time_stamp(cell) else "text"
        for cells in table.columns
        for cell in cells[:1]
    ]
    layout = [
        [spec.model.kind, *map(spec.worded, (*recording.names, *recording.words))],
        [name_key(name) for name in table.header] or kinds,
        # Where a sheet is added each day, yesterday's is not the one to read.
        table.sheets if answers.sheet else [],
    ]
    return hashlib.sha256(json.dumps(layout).encode()).hexdigest()[:16]


def worth_remembering(answers: Answers, reading: Reading) -> Answers | None:
    """Leaves out what holds for this table alone: its lot, and its rows' numbers."""
    table = reading.account.table
    where = [
        f"{column_answer(table, column)}={value}"
        for column, values in conditions(table, answers.where).items()
        for value in values
        if not column_names.LOT.is_in(table.names[column]) and (value == ALL_VALUES or _recurs(table, column))
    ]
    is_confirmed = any(answers.events) or answers.known_labels or any(each.doubt for each in reading.explanations)
    labels = [
        KnownLabel(reading.account.results.index(explanation.column), each.label, each.is_event)
        for explanation in reading.explanations * bool(is_confirmed)
        for each in explanation.labels
    ]
    # An answer that was given just now replaces all that was known of that column.
    earlier = () if any(answers.events) else answers.known_labels
    kept = replace(
        answers,
        events=(),
        known_labels=tuple(dict.fromkeys([*earlier, *labels])),
        where=tuple(where),
        skip=_as_labels(table, answers.skip),
        keep=_as_labels(table, answers.keep),
    )
    return kept if kept != Answers() else None


def _recurs(table: Table, column: int) -> bool:
    """Tomorrow's table will have the same characteristics, which take turns, but not the same lots, which do not."""
    cells = table.filled_down(column)
    return column_names.CHARACTERISTIC.is_in(table.names[column]) or len([*groupby(cells)]) > 2 * len(set(cells))


def _as_labels(table: Table, listed: Sequence[str]) -> tuple[str, ...]:
    """Only a word that stands in one row names the same row tomorrow."""
    if not listed:
        return ()
    is_listed, labels = listed_rows(table, listed), [row_label(table, index) for index in range(len(table.row_numbers))]
    words = [label for index, label in enumerate(labels) if is_listed(index) and not any(map(str.isdigit, label))]
    is_in_table = len(table.columns) > 1
    return tuple(word for word in dict.fromkeys(words) if is_in_table and labels.count(word) == 1)
