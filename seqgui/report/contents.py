"""The plan report, the inspection sheet, the inspection record and the verification report."""

import platform
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date

import numpy as np

from engine import InputError, design
from engine.book import Book
from engine.count_plan import CountPlan
from engine.figures import Figures, FixedFigures, figures, fixed_figures
from engine.files.spec_tree import fingerprint
from engine.inspection.dispatch import inspector_for
from engine.inspection.run import Run
from engine.measured.plan import MeasuredPlan
from engine.plan import Plan
from engine.progress import Progress, part
from engine.rectifying import rectifying
from engine.risk_map import RiskMap
from engine.rules.sprt import RatioRegion
from engine.spec import Spec
from engine.text import counted, plain, rounded
from engine.validation.check import Check
from engine.version import __version__
from seqgui import run_wording, wording
from seqgui.inspection.path_chart import path_chart
from seqgui.limits import limit_table
from seqgui.plots import curves
from seqgui.plots.rate_charts import rate_charts
from seqgui.report.blocks import Blanks, Block, Charts, Facts, Heading, Paper, Paragraph, Table
from seqgui.report.checks import FIGURE_HEADINGS, check_row, figure_row, verdict_of
from seqgui.report.limit_forms import limit_blocks
from seqgui.terms import terms

_MOST_UNUSED_LISTED = 2_000


def _paper(kind: str, spec: Spec, blocks: Sequence[Block]) -> Paper:
    return Paper(
        kind,
        wording.title(spec),
        f"Plan {fingerprint(spec)} · SeqGUI {__version__} · {date.today()}",
        blocks,
    )


def _table(title: str, rows: list[list[str]]) -> Table:
    return Table(title, rows[0], rows[1:])


def plan_report(spec: Spec, progress: Progress) -> Paper:
    found, fixed = figures(spec, part(progress, 0, 0.5)), fixed_figures(spec, part(progress, 0.5, 0.6))
    plan, spec = found.plan, found.spec
    blocks: list[Block] = [
        Heading("The question"),
        *map(Paragraph, wording.question(spec)),
        Heading("Risks"),
        _table("Risks", wording.risk_rows(spec, found.risks)),
        Paragraph(
            wording.assurance(found)
            if found.curves.errors or found.optimality
            else "The true risks are exact, for the plan as it stands."
        ),
        *(Paragraph(each, strong=True) for each in wording.warnings(plan)),
    ]
    if isinstance(plan, CountPlan) and spec.model.unknown_rates:
        risk_map = RiskMap.of(plan, part(progress, 0.6, 0.8))
        blocks += [
            Paragraph(f"At worst, with {wording.rate_range(spec)}:"),
            _table("Worst risks", wording.risk_rows(spec, risk_map.worst())),
        ]
        blocks += [
            Charts(rate_charts(spec, risk_map, side)[:2])
            for side in list(spec.hypotheses.alternatives)[: len(risk_map.rates)]
        ]
    blocks += _costs(found, fixed, progress)
    blocks += [Heading("Method"), Facts(_method(plan)), Heading("Manual edits"), *_edits(plan)]
    blocks += [Heading("Approval"), Blanks(["Prepared by", "Date", "Approved by", "Date"]), Heading("Limits")]
    if not isinstance(plan, CountPlan) or not plan.model.lattice.margins:
        blocks.append(Charts([limit_table(plan, spec.max_n).chart(0)]))
    try:
        blocks += limit_blocks(plan, False, part(progress, 0.8, 1))
    except InputError as too_many:
        blocks.append(Paragraph(f"{too_many} The limits on L, under Method, define it fully."))
    return _paper("Plan report", spec, blocks)


def _costs(found: Figures, fixed: FixedFigures, progress: Progress) -> list[Block]:
    spec, values = found.spec, found.curves.values
    marked = np.isin(values, list(spec.hypotheses.values.values()))
    marked[found.curves.nearest(spec.hypotheses.null) % 10 :: 10] = True
    rows = wording.property_rows(spec, found.curves, spec.scale)
    sizes = [
        curves.dsn_chart(found, fixed, found.curves.nearest(value))
        for value in list(spec.hypotheses.values.values())[:2]
    ]
    blocks: list[Block] = [
        Heading("Curves and cost"),
        Paragraph(wording.fixed_size(spec, fixed.test)),
        Charts([curves.oc_chart(found, fixed), curves.asn_chart(found, fixed), *sizes]),
        Table("Properties", rows[0], [row for row, shown in zip(rows[1:], marked, strict=True) if shown]),
    ]
    if outgoing := rectifying(found.plan, values, lambda _: progress(0.8)):
        blocks += [
            Paragraph(f"With rectifying inspection: {wording.aoql(spec, outgoing)}"),
            Charts(curves.rectifying_charts(spec, outgoing)),
        ]
    return blocks


def _method(plan: Plan) -> list[tuple[str, str]]:
    spec = plan.spec
    lines = [("Model", f"{spec.model.title} ({spec.model.kind})"), ("Rule", wording.method(spec))]
    constants = asdict(plan.region) if spec.rule.kind in ("lines", "bayes") else {}
    if constants:
        lines.append(("Constants", ", ".join(f"{name} = {plain(value, 9)}" for name, value in constants.items())))
    if isinstance(plan.region, RatioRegion):
        for side in spec.hypotheses.alternatives:
            limits = asdict(plan.region.of(side))
            lines.append(
                (f"Log limits, {side}", ", ".join(f"{name} {plain(value, 9)}" for name, value in limits.items()))
            )
    evaluation = (
        "Seeded simulation, with the errors given"
        if next(plan.rougher(), None)
        else "The direct method: every way of stopping is summed"
    )
    return [
        *lines,
        ("Evaluation", evaluation),
        ("Program", f"SeqGUI {__version__}"),
        ("Fingerprint", fingerprint(spec)),
    ]


def _edits(plan: Plan) -> list[Block]:
    spec, rows = plan.spec, []
    if not spec.edits:
        return [Paragraph("None.")]
    if isinstance(plan, MeasuredPlan):
        statistic, margins = plan.model.statistic(spec.hypotheses.null), []
        for side in spec.edits.tables:
            rows.append(
                [
                    spec.label(side),
                    *(
                        plain(float(statistic.shown(spec.max_n, cuts[side])), 7)
                        for cuts in (plan.unedited, plan.cuts())
                    ),
                ]
            )
    else:
        assert isinstance(plan, CountPlan)
        margins = [terms(plan).row, terms(plan).column][: plan.grid.margins]
        for side in spec.edits.tables:
            row, column, limit = spec.edits.cells(side)
            numbers = np.column_stack([*(row, column)[: len(margins)], plan.grid.unedited[side][row, column], limit])
            rows += [[spec.label(side), *map(rounded, each)] for each in numbers.tolist()]
    summary = Paragraph(
        f"{counted(len(spec.edits), 'final limit')} changed by hand or by balancing. All figures above include them."
    )
    return [summary, Table("Edits", ["Limit for", *margins, "From", "To"], rows)]


def inspection_sheet(spec: Spec, progress: Progress) -> Paper:
    plan = design(spec, part(progress, 0, 0.5))
    blocks = [
        Blanks(["Lot", "Inspector", "Date"]),
        Blanks(["Decision", f"{spec.model.unit.capitalize()}s inspected", "Signature"]),
        Paragraph(f"Draw each {spec.model.unit} at random."),
        *limit_blocks(plan, True, part(progress, 0.5, 1)),
    ]
    return _paper("Inspection sheet", plan.spec, blocks)


def inspection_record(book: Book, run: Run, confidence: float, progress: Progress) -> Paper:
    spec, plan = run.spec, design(run.spec)
    inspector = inspector_for(plan)
    course = inspector.follow(run.entries, part(progress, 0, 0.1))
    details = [("Lot", run.lot), ("Inspector", run.inspector), ("Notes", run.notes)]
    details += [
        ("First entry", run_wording.clock(run.log[0].time, zone=True)),
        ("Last change", run_wording.clock(run.log[-1].time, zone=True)),
    ]
    details += [("Imported from", ", ".join(dict.fromkeys(each.source for each in run.log if each.source)))]
    details += [("Plan", f"Revision {book.revision_of(spec)}. {wording.method(spec)}")]
    blocks: list[Block] = [
        Facts([line for line in details if line[1]]),
        *map(Paragraph, wording.question(spec)),
        Heading("Decision"),
    ]
    if run.given_up or course.decision is None:
        state = "Given up" if run.given_up else "Not finished"
        blocks.append(
            Paragraph(
                f"{state} after {counted(course.n, spec.model.unit)}. There is no decision, and no risks are claimed.",
                strong=True,
            )
        )
    else:
        blocks.append(Paragraph(f"{run_wording.outcome(spec, course)}.", strong=True))
        blocks += map(Paragraph, run_wording.notes(spec, course))
        risks = plan.evaluate(list(spec.hypotheses.values.values()), part(progress, 0.1, 0.3))
        caveat = "simulated" if risks.errors else "at the assumed rates" if spec.model.unknown_rates else "exact"
        blocks += [
            Paragraph(f"The plan's risks ({caveat}):"),
            _table("Risks", wording.risk_rows(spec, risks.risks(spec.hypotheses))),
            Heading("Estimate"),
        ]
        try:
            found = inspector.infer(course, confidence, part(progress, 0.3, 1))
            blocks += [Facts(run_wording.findings(spec, found)), Paragraph(found.method)]
        except InputError as refusal:
            blocks.append(Paragraph(str(refusal)))
    corrections = [[run_wording.clock(each.time), each.text] for each in run.corrections]
    blocks += [Charts([path_chart(plan, course)]), Heading("Corrections")]
    blocks += [Table("Corrections", ["Time", "Change"], corrections) if corrections else Paragraph("None.")]
    listed = min(len(run.entries), len(course.used) + _MOST_UNUSED_LISTED)
    blocks += [Blanks(["Inspector", "Date", "Reviewed by", "Date"]), Heading("Data")]
    blocks += [
        Table(
            "Data",
            run_wording.ENTRY_HEADINGS,
            [run_wording.entry_row(run, index, len(course.used)) for index in range(listed)],
        )
    ]
    if listed < len(run.entries):
        blocks.append(Paragraph(f"{len(run.entries) - listed:,} more unused entries are in the plan file."))
    # A title given after the run began still names the same plan.
    title = spec.title or book.spec.title * (book.spec.design_key == spec.design_key)
    return replace(_paper("Inspection record", replace(spec, title=title), blocks), lot=run.lot)


def whole_book(book: Book, confidence: float, progress: Progress) -> list[Paper]:
    """The plan report, and a record of each run."""
    share = 1 / (1 + len(book.runs))
    papers = [plan_report(book.spec, part(progress, 0, share))]
    for index, run in enumerate(book.runs, start=1):
        record = inspection_record(book, run, confidence, part(progress, index * share, (index + 1) * share))
        papers.append(replace(record, kind=f"Run {index}"))
    return papers


def verification(checks: Sequence[Check]) -> Paper:
    blocks: list[Block] = [
        Paragraph(verdict_of(checks), strong=True),
        Facts([("Program", f"SeqGUI {__version__}"), ("System", platform.platform()), ("NumPy", np.__version__)]),
        Table("Summary", ["Table", "Figures", "Result"], [check_row(each) for each in checks]),
    ]
    for check in checks:
        blocks += [
            Heading(check.title),
            Table("Figures", FIGURE_HEADINGS, [figure_row(each) for each in check.figures]),
        ]
    return Paper("Verification", "Published tables, recomputed", f"SeqGUI {__version__} · {date.today()}", blocks)
