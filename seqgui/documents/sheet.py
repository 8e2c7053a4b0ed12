"""The inspection sheet, for running a plan with a pencil. It states the true risks of the rule that is printed on it."""

from dataclasses import dataclass

from engine import design
from engine.counts.plan import CountPlan
from engine.counts.risk_map import RiskMap
from engine.plan import Plan
from engine.properties import Properties
from engine.records.spec_tree import fingerprint
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.studies.paper import paper_rule
from engine.support.progress import Progress, part
from engine.support.text import counted, rounded
from seqgui.documents.blocks import Blanks, Block, Paragraph, Report, Table
from seqgui.documents.header_footer import about_plan
from seqgui.documents.limit_forms import limit_blocks
from seqgui.documents.score_form import score_blocks
from seqgui.documents.specification import specification_blocks
from seqgui.presentation import wording


@dataclass(frozen=True)
class Sheet:
    """Where the printed rule is not the plan's own, it is `stand_in`, and `difference` says why and at what cost."""

    report: Report
    stand_in: Spec | None = None
    difference: str = ""


def inspection_sheet(spec: Spec, progress: Progress) -> Report:
    return make_sheet(spec, progress).report


def make_sheet(spec: Spec, progress: Progress, scheme: Scheme | None = None) -> Sheet:
    rule = paper_rule(design(spec, part(progress, 0, 0.2)), part(progress, 0.2, 0.6))
    spec = rule.plan.spec
    # With margins, no limit on paper shows when a decision has become certain.
    by_hand = CountPlan.of(rule.plan).uncurtailed if spec.working_model.margin_names else rule.plan
    found = _at_hypotheses(by_hand, part(progress, 0.6, 0.7))
    blocks: list[Block] = [Blanks(["Lot", "Inspector", "Date"])]
    if rule.replaces:
        notice = (
            f"This sheet has a rule of its own, {fingerprint(spec)}, made for paper. It is not the rule of plan "
            f"{fingerprint(rule.replaces.spec)}, and the two can decide the same {spec.model.unit}s differently."
        )
        blocks.append(Paragraph(notice, strong=True))
    blocks += [
        *specification_blocks(spec),
        Paragraph(f"Draw each {spec.model.unit} at random."),
        *(score_blocks(spec, rule.score, True) if rule.score else limit_blocks(by_hand, True)),
        Blanks(["Decision", f"{spec.model.unit.capitalize()}s inspected", "Signature"]),
        *_risks(by_hand, found, part(progress, 0.7, 0.9)),
    ]
    if by_hand is not rule.plan:
        blocks.append(Paragraph("By hand the test may run a little longer than in the program, to the same decision."))
    typing_in = [Paragraph(_typing_in(spec))] if any(getattr(each, "for_marks", False) for each in blocks) else []
    if not rule.replaces:
        return Sheet(about_plan("Inspection sheet", spec, [*blocks, *typing_in], scheme))
    own = _at_hypotheses(rule.replaces, part(progress, 0.9, 1))
    adopting = (
        "Before a lot from this sheet is typed into SeqGUI, adopt this rule there (File → Inspection sheet), and check "
        f"that the documents then show the fingerprint {fingerprint(spec)}. Otherwise the program applies the other rule."
    )
    blocks += [_costs(spec, found, rule.replaces.spec, own), Paragraph(adopting), *typing_in]
    report = about_plan("Inspection sheet", spec, blocks, scheme)
    return Sheet(report, spec, _difference(spec, found, rule.replaces.spec, own))


def _at_hypotheses(plan: Plan, progress: Progress) -> Properties:
    return plan.evaluate(list(plan.spec.hypotheses.values.values()), progress)


def _risks(plan: Plan, found: Properties, progress: Progress) -> list[Block]:
    spec, risks = plan.spec, found.risks(plan.spec.hypotheses)
    text = f"The risks of the rule on this sheet, {'simulated' if found.errors else 'exact'}:"
    if spec.model.unknown_rates:
        risks = RiskMap.of(plan, progress).worst()
        text = f"The risks of the rule on this sheet, at worst, with {wording.rate_range(spec)}."
        text = f"{text} {wording.moving_alternatives(spec)}".strip()
    warnings = (Paragraph(each, strong=True) for each in plan.warnings())
    return [Paragraph(text, keep_with_next=True), Table.headed("Risks", wording.risk_rows(spec, risks)), *warnings]


def _costs(spec: Spec, found: Properties, plan: Spec, own: Properties) -> Table:
    rows = [
        [f"On average, {wording.at(spec, value)}", rounded(sheets, 1), rounded(plans, 1)]
        for value, sheets, plans in zip(found.values, found.asn, own.asn, strict=True)
    ]
    heading = f"{spec.model.unit.capitalize()}s inspected{', at the assumed rates' * bool(spec.model.unknown_rates)}"
    return Table(
        "Cost", [heading, "This sheet", "The plan"], [*rows, ["At most", rounded(spec.max_n), rounded(plan.max_n)]]
    )


def _typing_in(spec: Spec) -> str:
    first, second, *both = map(spec.worded, spec.model.recording.total_names)
    counts = (
        f"“{first}” is a + b, “{second}” is a + c, and “{both[0]}” is a"
        if both
        else f"“{first}” is a, and “{second}” is c"
    )
    return f"To type a lot in, enter each row of the tally as one group, with that row's own marks: {counts}."


def _difference(spec: Spec, found: Properties, plan: Spec, own: Properties) -> str:
    cause = (
        "The edits to this plan's last trial do not fit" if plan.rule.keeps_score else "This plan's limits do not fit"
    )
    averages = ", ".join(
        f"{rounded(sheets, 1)} instead of {rounded(plans, 1)} {wording.at(spec, value)}"
        for value, sheets, plans in zip(found.values, found.asn, own.asn, strict=True)
    )
    longest = counted(spec.max_n, spec.model.unit) + f" instead of {plan.max_n:,}" * (spec.max_n != plan.max_n)
    return (
        f"{cause} on a sheet, so the sheet has a rule of its own: a score in whole numbers, with "
        f"{counted(spec.looks.size, 'look')}. It meets both risks. On average it inspects {averages}, and at most "
        f"{longest}. The two rules can decide the same {spec.model.unit}s differently."
    )
