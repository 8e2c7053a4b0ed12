"""The plan report."""

from dataclasses import asdict

import numpy as np

from engine.counts.rectifying import rectifying
from engine.counts.risk_map import RiskMap
from engine.plan import Plan
from engine.records.spec_tree import fingerprint
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.studies.figures import Figures, FixedFigures, figures, fixed_figures
from engine.support.progress import Progress, part
from engine.support.text import counted, plain, rounded
from engine.support.version import __version__
from seqgui.documents.blocks import Blanks, Block, Charts, Facts, Heading, Paragraph, Report, Table
from seqgui.documents.header_footer import about_plan
from seqgui.documents.limit_forms import limit_blocks
from seqgui.presentation import wording
from seqgui.presentation.charts import curves
from seqgui.presentation.charts.rate_charts import rate_charts
from seqgui.presentation.charts.rectifying import rectifying_charts
from seqgui.presentation.limits import limit_table


def plan_report(spec: Spec, progress: Progress, scheme: Scheme | None = None) -> Report:
    found, fixed = figures(spec, part(progress, 0, 0.5)), fixed_figures(spec, part(progress, 0.5, 0.6))
    plan, spec = found.plan, found.spec
    blocks: list[Block] = [
        Heading("The question"),
        *map(Paragraph, wording.question(spec, scheme is not None)),
        Heading("Risks"),
        Table.headed("Risks", wording.risk_rows(spec, found.risks)),
        Paragraph(
            wording.assurance(found)
            if found.curves.errors or found.optimality
            else "The true risks are exact, for the plan as it stands."
        ),
        *(Paragraph(each, strong=True) for each in plan.warnings()),
    ]
    if found.curves.cases:
        blocks += [
            Paragraph("They are the worst of these:"),
            Table.headed("Splits", wording.split_rows(spec, found.curves)),
        ]
    if spec.model.unknown_rates:
        risk_map = RiskMap.of(plan, part(progress, 0.6, 0.8))
        blocks += [
            Paragraph(f"At worst, with {wording.rate_range(spec)}. {wording.moving_alternatives(spec)}".strip()),
            Table.headed("Worst risks", wording.risk_rows(spec, risk_map.worst())),
        ]
        blocks += [
            Charts(rate_charts(spec, risk_map, side)[:2])
            for side in list(spec.hypotheses.alternatives)[: len(risk_map.rates)]
        ]
    blocks += _costs(found, fixed, progress)
    blocks += [Heading("Method"), Facts(_method(plan)), Heading("Manual edits"), *_edits(plan)]
    blocks += [Heading("Approval"), Blanks(["Prepared by", "Date", "Approved by", "Date"]), Heading("Limits")]
    if not spec.working_model.margin_names:
        blocks.append(Charts([limit_table(plan, spec.max_n).chart(0)]))
    return about_plan("Plan report", spec, blocks + limit_blocks(plan, False), scheme)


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
            Charts(rectifying_charts(spec, outgoing)),
        ]
    return blocks


def _method(plan: Plan) -> list[tuple[str, str]]:
    spec = plan.spec
    lot = spec.model.drawn_from
    distribution = f"hypergeometric: drawn from a lot of {lot:,}" if lot else spec.model.kind
    lines = [("Model", f"{spec.model.title} ({distribution})"), ("Rule", wording.method(spec))]
    if constants := plan.region.constants:
        lines.append(("Constants", ", ".join(f"{name} = {plain(value, 9)}" for name, value in constants.items())))
    for side in spec.hypotheses.alternatives:
        if limits := plan.region.log_limits(side):
            listed = ", ".join(f"{name} {plain(value, 9)}" for name, value in asdict(limits).items())
            lines.append((f"Log limits, {side}", listed))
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
    spec, show = plan.spec, rounded if plan.has_grid else lambda limit: plain(limit, 7)
    if not spec.edits:
        return [Paragraph("None.")]
    margins = map(spec.worded, spec.working_model.margin_names)
    rows = [[spec.label(side), *map(show, row)] for side in spec.edits.tables for row in plan.edited_limits(side)]
    summary = Paragraph(
        f"{counted(len(spec.edits), 'final limit')} changed by hand or by balancing. All figures above include them."
    )
    return [summary, Table("Edits", ["Limit for", *margins, "From", "To"], rows)]
