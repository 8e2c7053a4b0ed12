"""The inspection record."""

from dataclasses import replace

import numpy as np

from engine import InputError, design
from engine.families import inspector_for
from engine.inspection.inspector import Inspector, SamplePath, matching_confidence
from engine.records.digest import digest
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from engine.records.verdicts import disagreement, with_verdicts
from engine.support.progress import Progress, part
from engine.support.text import counted, plain, rounded
from seqgui.documents.blocks import Blanks, Block, Charts, Facts, Heading, Paragraph, Report, Table
from seqgui.documents.header_footer import about_plan
from seqgui.presentation import findings, lot_wording, present_wording, run_wording, wording
from seqgui.presentation.charts.readings import readings_chart
from seqgui.presentation.path_chart import path_chart
from seqgui.presentation.scores import score_facts
from seqgui.presentation.terms import terms
from seqgui.presentation.zones import zones_of

MOST_UNUSED_LISTED = 100  # An import may hold thousands of entries after the stop, which bear on nothing.


def inspection_record(plan_file: PlanFile, run: Run, confidence: float | None, progress: Progress) -> Report:
    [run] = with_verdicts([run])
    spec, plan = run.spec, design(run.spec)
    inspector = inspector_for(plan)
    sample = inspector.follow(run.entries, part(progress, 0, 0.1))
    details = [("Part", plan_file.part), ("Supplier", plan_file.supplier), *lot_wording.lot_facts(run)]
    if (approval := plan_file.approval_of(run)) and approval.scheme:
        details.append(("Scheme", present_wording.contract(approval.scheme)))
    details += [
        ("First entry", run_wording.clock(run.began, zone=True)),
        ("Last change", run_wording.clock(run.last_changed, zone=True)),
    ]
    details += [("Other runs of this lot", lot_wording.namesakes(plan_file, run))]
    details += [("Imported from", ", ".join(dict.fromkeys(each.source for each in run.packed_log if each.source)))]
    details += [("Plan", f"Revision {plan_file.revision_of(spec)}. {wording.method(spec)}")]
    blocks: list[Block] = [
        Facts([line for line in details if line[1]]),
        *map(Paragraph, wording.question(spec, run.severity is not None)),
        Heading("Decision"),
    ]
    if withdrawn := sum(inspector.withdrawn_by(each) is not None for each in run.corrections):
        blocks.append(Paragraph(f"Corrections withdrew {counted(withdrawn, 'earlier decision')}; see below."))
    blocks += map(Paragraph, run_wording.import_warnings(run))
    blocks += (Paragraph(f"Warning: {each}", strong=True) for each in sample.warnings)
    if run.void:
        blocks.append(Paragraph(lot_wording.void_text(run), strong=True))
    elif differs := disagreement(run, sample):
        blocks.append(Paragraph(differs, strong=True))
    elif run.given_up or sample.decision is None:
        state = "Given up" if run.given_up else "Not finished"
        text = f"{state} after {counted(sample.n, spec.model.unit)}. There is no decision, and no risks are claimed."
        blocks.append(Paragraph(text, strong=True))
        blocks += [Paragraph(sample.remark)] * sample.order_matters
    else:
        blocks.append(Paragraph(f"{run_wording.outcome(spec, sample)}.", strong=True))
        blocks += map(Paragraph, [*_crossing(inspector, sample), *run_wording.notes(spec, sample, run.entries)])
        blocks += [Paragraph(lot_wording.IN_GAP)] * bool(run.verdict and run.verdict.in_gap)
        risks = plan.evaluate(list(spec.hypotheses.values.values()), part(progress, 0.1, 0.3))
        caveat = "simulated" if risks.errors else "at the assumed rates" if spec.model.unknown_rates else "exact"
        blocks += [
            Paragraph(f"The plan's risks ({caveat}):"),
            Table.headed("Risks", wording.risk_rows(spec, risks.risks(spec.hypotheses))),
            Heading("Estimate"),
        ]
        blocks += _estimates(inspector, sample, confidence or matching_confidence(spec), part(progress, 0.3, 1))
    corrections = run_wording.correction_rows(run, inspector)
    charts = [path_chart(plan, sample), readings_chart(spec, run.entries, len(sample.used))]
    blocks += [Charts([chart for chart in charts if chart]), Heading("Corrections")]
    blocks += [
        Table("Corrections", run_wording.CORRECTION_HEADINGS, corrections) if corrections else Paragraph("None.")
    ]
    listed = min(len(run.entries), len(sample.used) + MOST_UNUSED_LISTED)
    blocks += [Blanks(["Inspector", "Date", "Reviewed by", "Date"]), Heading("Data")]
    rows = [run_wording.entry_row(run, index, len(sample.used)) for index in range(listed)]
    blocks.append(Table("Data", run_wording.entry_headings(run), rows))
    if listed < len(run.entries):
        blocks.append(Paragraph(f"{len(run.entries) - listed:,} more unused entries are in the plan file."))
    # A title given after the run began still names the same plan, unless the earlier one was signed for.
    is_retitled = plan_file.spec.design_key == spec.design_key and not (run.approval and spec.title)
    title = plan_file.spec.title * is_retitled or spec.title
    report = about_plan("Inspection record", replace(spec, title=title), blocks)
    return replace(report, lot=run.lot, digest=f"{'VOID · ' * bool(run.void)}Log digest {digest(run)}")


def _estimates(inspector: Inspector, sample: SamplePath, confidence: float, progress: Progress) -> list[Block]:
    spec, comparison, inference, refused = inspector.spec, None, None, ""
    try:
        comparison = inspector.compare(sample, confidence, part(progress, 0, 0.2))
        inference = inspector.infer(sample, confidence, part(progress, 0.2, 1))
    except InputError as refusal:
        refused = str(refusal)
    if not (found := comparison or inference):
        return [Paragraph(refused)]
    lead = findings.lead(spec, sample, found)
    others = findings.other_figures(spec, comparison, inference)
    blocks: list[Block] = [Table.headed("Estimate", lead.rows), *[Paragraph(lead.note)] * bool(lead.note)]
    if others:
        blocks += [Heading("More figures"), Facts(others)]
    return [*blocks, Paragraph(f"{findings.ESTIMATES} {findings.methods(comparison, inference)} {refused}".strip())]


def _crossing(inspector: Inspector, sample: SamplePath) -> list[str]:
    """The statistic beside the limit that it crossed, so that the decision can be checked by hand."""
    plan, spec, n, decision = inspector.plan, inspector.spec, sample.n, sample.decision
    assert decision is not None
    if sample.approximate:
        return []
    if sample.unordered:
        return _crossings_within_a_group(inspector, sample)
    (row, column, x), named = inspector.position(sample), terms(plan)
    shown = float(spec.working_model.statistic(spec.hypotheses.null).shown(n, np.float64(x)))
    facts = score_facts(plan, n, (row, column, x))
    facts += [f"{name}: {count:,}" for name, count in ((named.row, row), (named.column, column)) if name]
    facts.append(f"{named.x}: {rounded(shown) if plan.has_grid else plain(shown, 6)}")
    limit = zones_of(plan, n).text(decision, (int(row), int(column)))
    return [f"{'. '.join(facts)}. The limit for “{spec.label(decision)}” at that point: {limit}."]


def _crossings_within_a_group(inspector: Inspector, sample: SamplePath) -> list[str]:
    """The point at which it stopped is not known, so this gives the totals, and the limit at the first and last stop."""
    assert sample.unordered is not None
    assert sample.decision is not None
    spec, named = inspector.spec, terms(inspector.plan)
    counts = zip((named.row, named.column, named.x), inspector.position(sample), strict=True)
    totals = ". ".join(f"{name}: {count:,}" for name, count in counts if name)
    if named.row:
        return [f"{totals}. Which limit was crossed depends on the order within the group."]
    limits = "; ".join(
        f"at {spec.model.unit} {n:,}, {zones_of(inspector.plan, n).text(sample.decision, (0, 0))}"
        for n in sorted(set(sample.unordered.stops[sample.decision]))
    )
    return [f"{totals}. The limit for “{spec.label(sample.decision)}”: {limits}."]
