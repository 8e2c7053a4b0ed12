"""The supplier report: the lots of a period, on one page."""

from dataclasses import replace

from engine import InputError, design
from engine.records.history import History, LotRow, history
from engine.records.plan_file import PlanFile, lot_key
from engine.records.run import Run
from engine.support.progress import Progress, part
from engine.support.text import counted, rounded
from seqgui.documents.blocks import Blanks, Block, Charts, Facts, Paragraph, Report, Table
from seqgui.documents.header_footer import about_plan
from seqgui.presentation import history_wording, lot_table, lot_wording, present_wording, severity_wording, wording
from seqgui.presentation.dates import Period
from seqgui.presentation.history_wording import HistorySummary
from seqgui.presentation.run_wording import clock

# Lists and users' texts are cut to about what one page holds.
_MOST_KINDS, _MOST_LOTS, _MOST_CHANGES = 5, 8, 4
_LONGEST_NAME, _LONGEST_CELL, _LONGEST_REASON = 60, 30, 120


def lots_in(plan_file: PlanFile, period: Period, progress: Progress) -> History:
    found = history(plan_file, progress).between(*period)
    if not found.rows:
        raise InputError(
            f"No lot began in this period: {period}." if plan_file.runs else "The file has no lots to report on yet."
        )
    return found


def covered(found: History, period: Period) -> str:
    """The days that a document covers, and its lots."""
    days = [clock(row.run.began)[:10] for row in found.rows]
    first, last = str(period.first or min(days)), str(period.last or max(days))
    of_all = f" of the file's {len(found.plan_file.runs):,}" * (len(days) < len(found.plan_file.runs))
    return f"{first if first == last else f'{first} to {last}'}: {counted(len(days), 'lot')}{of_all}"


def supplier_report(plan_file: PlanFile, period: Period, progress: Progress) -> Report:
    plan_file = replace(plan_file, spec=design(plan_file.spec, part(progress, 0, 0.3)).spec)
    found = lots_in(plan_file, period, part(progress, 0.3, 0.7))
    summary = HistorySummary.of(found, period)
    facts = [("Part", _cut(plan_file.part, 2 * _LONGEST_NAME)), ("Period", covered(found, period))]
    facts += [("Plan", _plan(found))]
    for figure in filter(None, (summary.accepted, summary.pooled, summary.inspected)):
        facts.append((_cut(figure.caption, 30), f"{figure.value} ({figure.remark})"))
    if found.switching:
        state = found.switching.state
        facts.append(("Severity now", f"{state.severity.capitalize()}. {severity_wording.outlook(state)}"))
    notes = summary.left_out, history_wording.POOLING * bool(summary.pooled), summary.caveat
    blocks: list[Block] = [Facts([line for line in facts if line[1]]), Paragraph(" ".join(filter(None, notes)))]
    blocks += [Charts([summary.chart])] if summary.chart else []
    blocks += [*_defects(summary), *_lots_not_accepted(found), *_changes(summary)]
    blocks.append(Blanks(["Prepared by", "Date", "Reviewed by", "Date"]))
    report = about_plan("Supplier report", plan_file.spec, blocks)
    return replace(report, title=_cut(plan_file.supplier or report.title, _LONGEST_NAME), on_one_page=True)


def _plan(found: History) -> str:
    plan_file = found.plan_file
    spec, scheme, approval = plan_file.spec, plan_file.scheme, plan_file.approval
    name = _cut(wording.title(spec), 60)
    if scheme:
        name = present_wording.contract(scheme) + ", with sequential plans matched to it" * bool(scheme.matching)
    state = f"approved by {_cut(approval.by, 30)} on {clock(approval.time)[:10]}" if approval else "not approved"
    revision = plan_file.revision_of(spec)
    earlier = sum(plan_file.revision_of(row.run.spec) != revision for row in found.rows)
    return f"{name}. Revision {revision}, {state}." + f" {counted(earlier, 'lot')} had another revision." * bool(
        earlier
    )


def _defects(summary: HistorySummary) -> list[Block]:
    if not summary.defects:
        return []
    kinds = [row for row in summary.defects if row[0] != history_wording.NO_KIND]
    shown = kinds[:_MOST_KINDS] + summary.defects[len(kinds) :]
    title = "Kinds of defect" + f": the commonest {_MOST_KINDS} of {len(kinds):,}" * (len(kinds) > _MOST_KINDS)
    rows = [[_cut(kind, _LONGEST_NAME), *numbers] for kind, *numbers in shown]
    return [Paragraph(title, strong=True), Table("Kinds of defect", history_wording.DEFECT_HEADINGS, rows)]


def _lots_not_accepted(found: History) -> list[Block]:
    """Also those that were voided afterwards, which an auditor would otherwise have to look for."""
    rows = [row for row in found.rows if row.accepted is False]
    if not rows:
        return []
    spec, has_severity = found.plan_file.spec, any(row.run.severity for row in rows)
    title = "Lots rejected" if spec.model.judges_lots else f"Lots that were not “{_cut(spec.label('null'), 40)}”"
    headings = ["Lot", "Date", "Verdict", *["Severity"] * has_severity, "Inspected", lot_table.result_heading(found)]
    resubmissions = {lot_key(run.lot): run for run in found.plan_file.runs if run.resubmitted and not run.void}
    lines = [
        [
            _cut(row.run.lot, _LONGEST_CELL) or f"No. {lot_table.number(found, row)}",
            clock(row.run.began)[:10],
            _cut(lot_wording.verdict_text(row), _LONGEST_CELL),
            *[(row.run.severity or "").capitalize()] * has_severity,
            rounded(row.n),
            lot_table.result_text(row),
            _cut(_sequel(row, resubmissions), _LONGEST_REASON),
        ]
        for row in rows[-_MOST_LOTS:]
    ]
    table = Table(title, [*(_cut(each, _LONGEST_CELL) for each in headings), "Remark"], lines)
    return [Paragraph(title + _latest(len(lines), len(rows)), strong=True), table]


def _sequel(row: LotRow, resubmissions: dict[str, Run]) -> str:
    """What became of the lot."""
    run, again = row.run, resubmissions.get(lot_key(row.run.lot))
    if run.void:
        return f"Voided by {run.void.by}: {run.void.reason}"
    if run.resubmitted:
        return "A resubmission, which does not count."
    if again is None:
        return ""
    return f"Resubmitted on {clock(again.began)[:10]}: {lot_wording.verdict_text(LotRow(again))}."


def _changes(summary: HistorySummary) -> list[Block]:
    if not summary.changes:
        return []
    lines = [
        [day, _cut(lot, _LONGEST_CELL), severity, _cut(why, _LONGEST_REASON)]
        for day, lot, severity, why in summary.changes[-_MOST_CHANGES:]
    ]
    title = "Changes of severity"
    heading = Paragraph(title + _latest(len(lines), len(summary.changes)), strong=True)
    return [heading, Table(title, history_wording.CHANGE_HEADINGS, lines)]


def _latest(shown: int, total: int) -> str:
    return f": the last {shown} of {total:,}" * (shown < total)


def _cut(text: str, length: int) -> str:
    line = " ".join(text.split())
    return line if len(line) <= length else line[: length - 1].rstrip() + "…"
