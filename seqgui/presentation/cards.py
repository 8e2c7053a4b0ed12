"""What the cards at the top of the window say: the true risks beside their targets, and the cost."""

from decimal import Decimal
from typing import NamedTuple

from engine.counts.risk_map import RiskMap
from engine.hypotheses import meets
from engine.plan import Goal
from engine.spec import Spec
from engine.studies.equivalence import Equivalence
from engine.studies.figures import Figures, FixedFigures
from engine.support.text import chance, counted, percent, plain
from seqgui.presentation import present_wording, wording

_ARROWS = {"upper": "▲ ", "lower": "▼ "}


class Line(NamedTuple):
    figure: str
    remark: str = ""
    tone: str = ""


class CardText(NamedTuple):
    caption: str
    lines: list[Line]
    footer: Line
    explanation: str


_PROVISIONAL = Line("provisional"), "A rough figure, before any tuning or edits. The exact one will replace it."


def average_sample(figures: Figures) -> CardText:
    spec = figures.spec
    if figures.provisional:
        at = {name: wording.at(spec, value) for name, value in spec.hypotheses.values.items()}
        lines = [Line(f"≈ {plain(asn, 2)}", at[name]) for name, asn in figures.asn.items()]
        return CardText("Average sample (ASN)", lines, *_PROVISIONAL)
    lines = [Line(f"{asn:,.1f}", wording.at(spec, spec.hypotheses.values[name])) for name, asn in figures.asn.items()]
    peak = Line(f"{'simulated; ' if figures.curves.errors else ''}peak {figures.curves.asn.max():,.1f}")
    meaning = (
        f"How many {spec.model.unit}s the plan inspects on average, at each hypothesis and at the top of the ASN curve."
    )
    return CardText("Average sample (ASN)", lines, peak, meaning)


def largest_sample(spec: Spec) -> CardText:
    size, edits = Line(f"{spec.max_n:,}", f"{spec.model.unit}s"), f"{counted(len(spec.edits), 'limit')} edited"
    return CardText("Largest sample", [size], Line(edits if spec.edits else ""), "The plan always ends here.")


def saving(figures: Figures, fixed: FixedFigures | None) -> CardText:
    spec = figures.spec
    if fixed and fixed.test:
        at = {name: wording.at(spec, value) for name, value in spec.hypotheses.values.items()}
        lines = [Line(f"{round(100 * (1 - asn / fixed.test.n))} %", at[name]) for name, asn in figures.asn.items()]
        footer = (
            _PROVISIONAL[0] if figures.provisional else Line(f"fixed size: {counted(fixed.test.n, spec.model.unit)}")
        )
    else:
        lines, footer = [Line("–" if fixed else "…")], Line("fixed size: out of reach" if fixed else "")
    return CardText("Saving on fixed size", lines, footer, wording.fixed_size(spec, fixed.test) if fixed else "")


def saving_on_today(found: Equivalence) -> CardText:
    lines = [Line(present_wording.saved_share(found.usual.asn), "as usual")]
    if found.aql:
        lines.append(Line(present_wording.saved_share(found.aql.asn), "at the AQL"))
    lines.append(Line(present_wording.saved_share(found.peak_asn), "at the worst rate"))
    footer = Line("protects as well", tone="met") if found.protects else Line("does not match it", tone="missed")
    if found.is_todays_plan:
        lines, footer = [Line("–")], Line("this is today's plan")
    return CardText("Saving on today's plan", lines, footer, present_wording.todays_plan(found.present))


def true_risk(figures: Figures, goal: Goal, risk_map: RiskMap | None) -> CardText:
    spec = figures.spec
    targets = {side: getattr(each, goal) for side, each in spec.hypotheses.alternatives.items()}
    names = {wording.risk_name(spec, side, goal) for side in targets}
    caption = f"{names.pop() if len(names) == 1 else 'Risk'} {wording.SYMBOLS[goal]}′"
    if figures.provisional:
        # A guess must not say whether a risk is met.
        rough = [
            Line(
                f"{_ARROWS[side] * (len(targets) > 1)}≈ {plain(getattr(risks, goal), 2)}",
                f"target {percent(targets[side])}",
            )
            for side, risks in figures.risks.items()
        ]
        return CardText(caption, rough, *_PROVISIONAL)
    lines = []
    for side, target in targets.items():
        risk = getattr(figures.risks[side], goal)
        verdict = "met" if meets(risk, target) else "missed"
        shown = chance(risk, target)
        if len(targets) > 1:
            lines.append(Line(_ARROWS[side] + shown, f"target {plain(target)}: {verdict}", verdict))
        else:
            lines.append(Line(shown, f"{_in_percent(shown)}\ntarget {percent(target)}: {verdict}", verdict))
    explanation = " ".join(wording.risk_meaning(spec, side, goal) for side in targets)
    footer = Line("exact")
    if errors := figures.curves.risk_errors(spec.hypotheses):
        footer = Line(f"simulated, ± {plain(2 * max(getattr(each, goal) for each in errors.values()), 1)}")
    if cases := figures.curves.cases:
        footer = Line(f"worst case; {footer.figure}")
        listed = (
            f"{name.lower()} {chance(getattr(each.risks(spec.hypotheses)['upper'], goal))}"
            for name, each in cases.items()
        )
        explanation += f" It is the worst of these ways for the fraction to lie: {'; '.join(listed)}."
    if spec.model.unknown_rates:
        footer = Line("worst case: …")
        explanation += f" The worst case is with {wording.rate_range(spec)}."
    if risk_map:
        worst = {side: getattr(risks, goal) for side, risks in risk_map.worst().items()}
        verdict = "met" if all(meets(worst[side], target) for side, target in targets.items()) else "missed"
        footer = Line(f"worst case {', '.join(chance(worst[s], targets[s]) for s in targets)}: {verdict}", tone=verdict)
    return CardText(caption, lines, footer, explanation)


def _in_percent(shown: str) -> str:
    """Risks are typed in percent. This keeps the digits of the figure as it is shown."""
    return "" if "e" in shown else f"= {Decimal(shown).scaleb(2):f} %"
