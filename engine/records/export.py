"""A run as a table, which can be imported again."""

import numpy as np

from engine.records.run import Run

SIZE_COLUMN = "Group size"
DETAIL_COLUMNS = ("Part no.", "Date", "Comment", "Kind of defect")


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
    details = {place: DETAIL_COLUMNS[place] for place in run.known_details}
    rows: list[list[str | float]] = [["Entry", *map(spec.worded, names), *details.values(), "Time", "Status"]]
    for index, row in enumerate(values):
        status = ("used" if index < used else "unused") + (", corrected" if run.was_corrected(index) else "")
        rows.append([index + 1, *row, *(run.part(index)[place] for place in details), run.time_of(index), status])
    return rows
