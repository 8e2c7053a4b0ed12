"""Entries from a table that someone else wrote, and as a table for them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.data import Expected, Reading, Table, read_observations
from engine.errors import InputError
from engine.inspection.entries import Entries
from engine.inspection.run import Run
from engine.progress import Progress, silent
from engine.spec import Spec

SIZE_COLUMN = "Group size"


@dataclass(frozen=True)
class Imported:
    entries: Entries
    reading: Reading


def expected(spec: Spec, counts: bool) -> Expected:
    recording = spec.model.recording
    if counts:
        if not recording.total_names:
            raise InputError("This plan takes measurements one by one, so rows cannot be counts of groups.")
        return Expected("count", (len(recording.total_names),), tuple(map(spec.worded, recording.total_names)))
    names = tuple(map(spec.worded, recording.names))
    widths = tuple(range(len(names) - recording.optional, len(names) + 1))
    # Plain "yes" and "no" are left to the reader, which asks about a column such as "Passed".
    no, yes = (((spec.worded(word),) if "{" in word else ()) for word in recording.words)
    return Expected(recording.kind, widths, names, yes, no, spec.view.typical(spec.hypotheses.null))


def has_group_sizes(table: Table) -> bool:
    return SIZE_COLUMN in table.names


def import_entries(
    spec: Spec,
    table: Table,
    *,
    counts: bool = False,
    columns: Sequence[str | int] | None = None,
    events: Sequence[str | None] | None = None,
    decimal: str | None = None,
    empty: str | None = None,
    after: int = 0,
    progress: Progress = silent,
) -> Imported:
    """With `counts` a row holds one group's totals. Our own exports say so by a column of group sizes."""
    sized = has_group_sizes(table)
    wanted = expected(spec, counts or sized)
    reading = read_observations(
        table, wanted, columns=columns, events=events, decimal=decimal, empty=empty, progress=progress
    )
    if sized:
        sizes = read_observations(reading.table, Expected("count", (1,)), columns=[SIZE_COLUMN], progress=progress)
        entries = Entries(np.minimum(sizes.values[:, 0], 1e9).astype(int), reading.values)
    else:
        entries = Entries.groups(spec, reading.values, after) if counts else Entries.singles(spec, reading.values)
    entries.check(spec, after, reading.row_numbers)
    return Imported(entries, reading)


def export_rows(run: Run, used: int) -> list[list[str | float]]:
    spec, entries = run.spec, run.entries
    recording = spec.model.recording
    values: list[list[str | float]]
    if (entries.sizes > 1).any():
        names = [SIZE_COLUMN, *recording.total_names]
        values = np.column_stack([entries.sizes, entries.values]).astype(int).tolist()
    else:
        names = list(recording.names[: entries.used_width(spec)])
        shown = entries.values[:, : len(names)]
        if recording.kind == "yes-no":
            values = np.array([spec.worded(word) for word in recording.words], dtype=object)[shown.astype(int)].tolist()
        else:
            values = (shown.astype(int) if recording.kind == "count" else shown).tolist()
    rows: list[list[str | float]] = [["Entry", *map(spec.worded, names), "Time", "Status"]]
    for index, row in enumerate(values):
        status = ("used" if index < used else "unused") + (", corrected" if run.was_corrected(index) else "")
        rows.append([index + 1, *row, run.time_of(index), status])
    return rows
