"""A plan file's workbook: the plan report, one sheet of lots, and one of their entries."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.records.digest import digest
from engine.records.history import History, LotRow
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from engine.support.progress import Progress, part
from engine.support.text import counted
from seqgui.documents.blocks import Block, Facts, Heading, Listing, Paragraph
from seqgui.documents.blocks import ListingColumn as Column
from seqgui.documents.plan_report import plan_report
from seqgui.documents.record import MOST_UNUSED_LISTED
from seqgui.documents.supplier import covered, lots_in
from seqgui.documents.workbook import write_workbook
from seqgui.presentation import lot_table, lot_wording, run_wording
from seqgui.presentation.charts.chart import Cell
from seqgui.presentation.dates import TIME_FORMAT, Period, day_number

MOST_ROWS = 2**20 - 1
"""Of a sheet in Excel, under its headings."""
_SECONDS_A_DAY = 86_400
_DETAILS = "Serial number", "Inspected", "Comment", "Kind of defect"


def write_lots_workbook(plan_file: PlanFile, period: Period, path: Path, progress: Progress) -> str:
    """Gives a warning if some entries did not fit, or nothing."""
    report = plan_report(plan_file.spec, part(progress, 0, 0.2), plan_file.scheme)
    if not plan_file.runs and period == Period():
        write_workbook(report, path)
        return ""
    found = lots_in(plan_file, period, part(progress, 0.2, 0.3))
    lengths = np.array([_listed(row.run) for row in found.rows])
    left_out = int((lengths[::-1].cumsum() > MOST_ROWS).sum())
    warning = (
        f"A sheet holds {MOST_ROWS:,} entries, so those of the first {counted(left_out, 'lot')} are left out. "
        "Choose a shorter period to get them."
    ) * bool(left_out)
    facts = [("Period", covered(found, period)), *lot_wording.summary(found)]
    blocks: list[Block] = [Heading("The lots"), Facts(facts), Paragraph("See the sheets “Lots” and “Entries”.")]
    blocks += [Paragraph(warning, strong=True)] * bool(warning)
    listings = [_lots(found, left_out), _entries(found, found.rows[left_out:], int(lengths[left_out:].sum()))]
    write_workbook(replace(report, blocks=[*blocks, *report.blocks]), path, listings, part(progress, 0.3, 1))
    return warning


def _listed(run: Run) -> int:
    return min(len(run.entries), len(run.used) + MOST_UNUSED_LISTED)


def _words(heading: str, texts: Iterator[str], widest: int = 40) -> Column:
    return Column(heading, min(max(len(heading) + 2, *map(len, texts)) + 2, widest), align="left")


def _lots(found: History, without_entries: int) -> Listing:
    runs = [row.run for row in found.rows]
    columns = [
        Column("No.", 8),
        _words("Lot", (run.lot for run in runs)),
        Column("Began", 20, TIME_FORMAT),
        _words("Verdict", map(lot_wording.verdict_text, found.rows)),
        Column("Submission", 14),
        Column("Severity", 11),
        Column("Lot size", 11),
        Column("Inspected", 12),
        Column(lot_table.result_heading(found), 13),
        _words("Inspector", (run.inspector for run in runs)),
        Column("Revision", 11),
        _words("Approved by", (run.approval.by if run.approval else "" for run in runs)),
        Column("Digest", 22),
        Column("Remarks and corrections", 50, align="left", wraps=True),
    ]

    def cells(index: int, row: LotRow) -> list[Cell]:
        run, unlisted = row.run, len(row.run.entries) - _listed(row.run)
        corrections = run.corrections[:-1] if run.void else run.corrections  # the remark tells of the voiding
        remarks = [
            lot_wording.remark(row),
            run.notes,
            *run_wording.import_warnings(run),
            *(f"{run_wording.clock(each.time)}: {each.text}." for each in corrections),
            "Its entries did not fit on their sheet." * (index < without_entries),
            f"{unlisted:,} more unused entries are in the plan file." * bool(unlisted),
        ]
        return [
            *(lot_table.number(found, row), run.lot, day_number(run.began), lot_wording.verdict_text(row)),
            *("Resubmitted" if run.resubmitted else "First", (run.severity or "").capitalize(), run.lot_size),
            *(row.n, lot_table.result(row), run.inspector, found.plan_file.revision_of(run.spec)),
            *(run.approval.by if run.approval else "", digest(run), " ".join(filter(None, remarks))),
        ]

    return Listing("Lots", columns, (cells(*each) for each in enumerate(found.rows)), len(runs))


def _value_names(run: Run) -> list[str]:
    recording = run.spec.model.recording
    return list(map(run.spec.worded, recording.total_names or recording.names[: run.entries.used_width(run.spec)]))


def _entries(found: History, rows: list[LotRow], length: int) -> Listing:
    """Results are numbers, 1 for yes and 0 for no, so that they can be summed. Lots of other models get other columns."""
    names = [list(enumerate(_value_names(row.run))) for row in rows]
    places = {name: place for place, name in enumerate(dict.fromkeys(each for own in names for each in own))}
    details = sorted({place for row in rows for place in row.run.known_details})
    has_groups = any((row.run.entries.sizes > 1).any() for row in rows)
    columns = [
        Column("Lot no.", 10),
        _words("Lot", (row.run.lot for row in found.rows)),
        Column("Entry", 9),
        *[Column("Group size", 13)] * has_groups,
        *(Column(name, 14) for _, name in places),
        *(Column(_DETAILS[place], 20, align="left") for place in details),
        Column("Entered", 20, TIME_FORMAT),
        Column("Remark", 26, align="left"),
    ]

    def lines() -> Iterator[tuple[Cell, ...]]:
        for row, own in zip(rows, names, strict=True):
            run, count = row.run, _listed(row.run)
            blank: list[Cell] = [None] * count
            values = [blank] * len(places)
            for name in own:
                values[places[name]] = run.entries.values[:count, name[0]].tolist()
            parts = [run.part(index) for index in range(count)] if run.known_details else []
            yield from zip(
                [lot_table.number(found, row)] * count,
                [run.lot] * count,
                range(1, count + 1),
                *[run.entries.sizes[:count].tolist()] * has_groups,
                *values,
                *([each[place] for each in parts] or blank for place in details),
                _times(run, count),
                _remarks(run, count),
                strict=True,
            )

    return Listing("Entries", columns, lines(), length)


def _times(run: Run, count: int) -> list[float]:
    """`Run.time_of` each entry, without writing and reading each as text."""
    starts = [day_number(event.time) for event in run.packed_log]
    places = (np.arange(count) - np.searchsorted(run.added_by, run.added_by[:count])).tolist()
    return [
        starts[made] + (seconds[place] / _SECONDS_A_DAY if (seconds := run.packed_log[made].seconds) else 0)
        for made, place in zip(run.made_by[:count].tolist(), places, strict=True)
    ]


def _remarks(run: Run, count: int) -> list[str]:
    used = len(run.used)
    of_lot = ["void lot"] * bool(run.void) + ["resubmitted"] * run.resubmitted
    of_event = [
        ["corrected"] * (event.action == "correct") + ["imported"] * bool(event.source) for event in run.packed_log
    ]
    return [
        ", ".join(of_lot + of_event[place] + ["unused"] * (index >= used))
        for index, place in enumerate(run.made_by[:count].tolist())
    ]
