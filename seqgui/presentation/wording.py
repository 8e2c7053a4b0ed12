"""Sentences about a plan, which the window, the commands and the documents share."""

import math
from dataclasses import asdict, replace
from statistics import NormalDist

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest
from engine.counts.rectifying import Rectifying
from engine.hypotheses import Risks, Side, meets
from engine.models.scale import Scale
from engine.plan import GOALS, Goal
from engine.properties import Properties
from engine.rules.optimal import USUAL_WEIGHT
from engine.search.optimality import Optimality
from engine.spec import Spec
from engine.studies.figures import Figures
from engine.support.text import chance, counted, percent, percent_range, plain, rounded

SYMBOLS: dict[Goal, str] = {"alpha": "α", "beta": "β"}


def risk_name(spec: Spec, side: Side, goal: Goal) -> str:
    """Producer's and consumer's risks apply only where the alternative is a worse lot."""
    if spec.model.judges_lots and side == "upper":
        return "Producer's risk" if goal == "alpha" else "Consumer's risk"
    return "False alarm" if goal == "alpha" else "Miss"


def _error(spec: Spec, side: Side, goal: Goal) -> str:
    if goal == "beta" and len(spec.decisions) == 3:
        return f"not deciding “{spec.label(side)}”"
    return f"deciding “{spec.label(side if goal == 'alpha' else 'null')}”"


def _truth(spec: Spec, side: Side, goal: Goal) -> float:
    return spec.hypotheses.values["null" if goal == "alpha" else side]


def at(spec: Spec, value: float) -> str:
    """ "at 5 %", or "at ratio 1", since a bare 1 would not be read as an odds ratio."""
    return f"at {'ratio ' * (spec.scale.style == 'ratio')}{spec.scale.show_parameter(value)}"


def risk_meaning(spec: Spec, side: Side, goal: Goal) -> str:
    truth = spec.scale.show_parameter(_truth(spec, side, goal))
    return f"The chance of {_error(spec, side, goal)} when {spec.scale.name} is {truth}."


def risk_rows(spec: Spec, risks: dict[Side, Risks]) -> list[list[str]]:
    rows = [["Risk", "The chance of", "True", "Target", ""]]
    for side, alternative in spec.hypotheses.alternatives.items():
        for goal in GOALS:
            found, target = getattr(risks[side], goal), getattr(alternative, goal)
            name = f"{risk_name(spec, side, goal)} {SYMBOLS[goal]}′"
            error = f"{_error(spec, side, goal)} {at(spec, _truth(spec, side, goal))}"
            rows.append(
                [name, error, chance(found, target), plain(target), "met" if meets(found, target) else "missed"]
            )
    return rows


def title(spec: Spec) -> str:
    null, *others = map(spec.scale.show_parameter, spec.hypotheses.values.values())
    return spec.title or f"{spec.model.title}: {null} against {' or '.join(others)}"


def rate_range(spec: Spec) -> str:
    return " and ".join(
        f"{spec.rate_name(name)} from {percent_range(ends)}" for name, ends in spec.worst_case_range.items()
    )


def moving_alternatives(spec: Spec) -> str:
    """The hypotheses are odds ratios, so one that is stated as a rate is another rate at the ends of the range."""
    if not spec.model.unknown_rates or spec.scale.style != "percent":
        return ""
    models = [
        replace(spec.model, **{name: ends[end] for name, ends in spec.worst_case_range.items()}) for end in (0, 1)
    ]
    ranges = (
        " to ".join(model.scale(spec.shown_as).show_parameter(each.value, 2) for model in models)
        for each in spec.hypotheses.alternatives.values()
    )
    return f"Over that range, the rate that the plan detects runs from {' or '.join(ranges)}."


def at_no_cost(spec: Spec) -> str:
    """The end of a sentence on rebalancing. A curtailed plan's ASN depends on its final limits."""
    return "" if spec.curtail else ", with no more inspection"


def fixed_size(spec: Spec, test: FixedSizeTest | None) -> str:
    if test is None:
        return f"A fixed-size test with these risks would need more than {counted(spec.longest, spec.model.unit)}."
    counting = f" Only counting good and bad ones needs {test.by_counting.n:,}." if test.by_counting else ""
    return f"A fixed-size test with these risks ({test.name}) needs {counted(test.n, spec.model.unit)}.{counting}"


def optimality_claim(spec: Spec, found: Optimality) -> str:
    """The bound is rounded down and the gap up, so that the sentence stays true."""
    bound, gap = math.floor(found.lower_bound * 100) / 100, math.ceil(found.gap * 10_000 + 1e-9) / 100
    claim = f"can keep its whole ASN curve below {bound:,.2f}"
    if found.objective == "mean-asn":
        claim = f"can average below {bound:,.2f} over the two hypotheses"
    elif found.objective == "usual-asn":
        claim = (
            f"can average below {bound:,.2f} if {percent(1 - USUAL_WEIGHT, 2)} of lots are bad and the rest as usual"
        )
    lot_size = spec.model.drawn_from
    conditions = [
        f"at most {counted(spec.max_n, spec.model.unit)}",
        f" from a lot of {lot_size:,}" if lot_size else "",
        f", deciding only after groups of {spec.group:,}" * (spec.group > 1),
        ", curtailed or not" * spec.curtail,
        "," * (spec.group > 1 or spec.curtail),
    ]
    return f"No plan with these risks and {''.join(conditions)} {claim}; this one is within {gap:.2f} %."


def simulation_confidence(spec: Spec, curves: Properties) -> str:
    """1 − Σ Φ((risk − target) / standard error): Bonferroni's bound on the confidence that every risk is met."""
    if curves.errors is None:
        return ""
    doubt = sum(
        NormalDist().cdf((getattr(risks[side], goal) - getattr(each, goal)) / max(getattr(errors[side], goal), 1e-300))
        for case in curves.cases.values() or [curves]
        for risks, errors in [(case.risks(spec.hypotheses), case.risk_errors(spec.hypotheses) or {})]
        for side, each in spec.hypotheses.alternatives.items()
        for goal in GOALS
    )
    sure = min(math.floor(1000 * max(1 - doubt, 0)), 999) / 10
    splits = ", however the fraction splits between the limits" * bool(curves.cases)
    return f"Simulated from {curves.errors.paths:,} runs: {sure:g} % sure that the risks are met{splits}."


def split_rows(spec: Spec, curves: Properties) -> list[list[str]]:
    values = spec.hypotheses.values.values()
    rows = [["The fraction outside is", "α′", "β′", *(f"ASN {at(spec, value)}" for value in values)]]
    for name, case in curves.cases.items():
        risks = case.risks(spec.hypotheses)["upper"]
        sizes = (rounded(case.asn[case.nearest(value)], 1) for value in values)
        rows.append([name, chance(risks.alpha), chance(risks.beta), *sizes])
    return rows


def assurance(figures: Figures) -> str:
    return (
        optimality_claim(figures.spec, figures.optimality)
        if figures.optimality
        else simulation_confidence(figures.spec, figures.curves)
    )


def aoql(spec: Spec, found: Rectifying) -> str:
    limit, incoming = (spec.scale.show(each, 3) for each in (found.aoql, found.aoql_at))
    return f"The outgoing quality is at worst {limit} (the AOQL), when lots come in at {incoming}."


def _curtailing(spec: Spec) -> str:
    if not spec.curtail:
        return ""
    if spec.stopping_trials.size == spec.max_n:
        return "stopping once the decision is certain"
    return f"stopping at the end of a {'group' if spec.group > 1 else 'stage'} once the decision is certain"


def method(spec: Spec) -> str:
    spacing = 1 if spec.rule.has_stages else int(spec.looks[0])
    details = [
        "corrected for overshoot" * spec.rule.corrects_overshoot,
        "tuned to the risks" * (spec.rule.tunes and spec.rule.kind != "optimal"),
        f"deciding after every {counted(spacing, spec.model.unit)}" * (spacing > 1),
        _curtailing(spec),
        f"with at most {counted(spec.max_n, spec.model.unit)}",
    ]
    return f"{spec.rule.title}, {', '.join(filter(None, details))}."


def property_rows(spec: Spec, found: Properties, scale: Scale) -> list[list[str]]:
    rows = [[scale.heading, *(f"P({spec.label(name)})" for name in found.accept), "ASN", "SD", "P(largest sample)"]]
    for i, value in enumerate(found.values):
        chances = [chance(each[i]) for each in found.accept.values()]
        sizes = rounded(found.asn[i], 2), rounded(found.sd_n[i], 2), chance(found.reach_max_n[i])
        rows.append([scale.show_parameter(value), *chances, *sizes])
    return rows


def question(spec: Spec, in_scheme: bool) -> list[str]:
    """The plan's purpose in plain words. A scheme has an AQL of its own, which is not the plan's good rate."""
    scale, model = spec.scale, spec.model
    given = {
        name: "; ".join(plain(each, 12) for each in np.atleast_1d(value))
        for name, value in asdict(model).items()
        if value is not None
    }
    rates = {name: percent(getattr(model, name)) for name in getattr(model, "anchors", ())}
    labels = {key: f"“{spec.label(key)}”" for key in model.default_labels}
    setting = model.story.format_map(labels | {f"_{name}": text for name, text in (given | rates).items()})
    setting += f" {model.assumption}".rstrip()
    setting += "".join(f" {_OPTIONAL[name].format(text)}" for name, text in given.items() if name in _OPTIONAL)
    either_way = " or as far the other way" * (spec.working_model.is_two_sided and model.parameter_range[0] < 0)
    trade = _TRADE_NAMES if model.judges_lots and spec.hypotheses.upper and not in_scheme else {}
    right = [
        f"{labels[name]} when {scale.name} is {scale.show_parameter(value)}{either_way * (name != 'null')}"
        + (f" (the {trade[name]})" if name in trade else "")
        for name, value in spec.hypotheses.values.items()
    ]
    return [
        setting,
        f"The plan should decide {', and '.join(right)}. It inspects at most {counted(spec.max_n, model.unit)}.",
    ]


_TRADE_NAMES = {"null": "AQL", "upper": "LTPD"}
_OPTIONAL = {
    "lot_size": "The lot size is {}.",
    "upper_limit": "The upper specification limit is {}.",
    "lower_limit": "The lower specification limit is {}.",
}
