"""Sentences that the window, the command line and the documents share."""

from engine.count_plan import CountPlan
from engine.fixed.base import FixedSizeTest
from engine.hypotheses import Risks, Side, meets
from engine.plan import GOALS, Goal, Plan
from engine.spec import Spec
from engine.text import chance, counted, percent, plain

SYMBOLS: dict[Goal, str] = {"alpha": "α", "beta": "β"}


def risk_name(spec: Spec, side: Side, goal: Goal) -> str:
    """The trade's own names are for a lot that may be too bad."""
    if spec.model.judges_lots and side == "upper":
        return "Producer's risk" if goal == "alpha" else "Consumer's risk"
    return "False alarm" if goal == "alpha" else "Miss"


def risk_meaning(spec: Spec, side: Side, goal: Goal) -> str:
    scale, values = spec.scale, spec.hypotheses.values
    truth = f"{scale.name} is {scale.show_parameter(values['null' if goal == 'alpha' else side], 4)}"
    return f"The chance of {'' if goal == 'alpha' else 'not '}deciding “{spec.label(side)}” when {truth}."


def risk_rows(spec: Spec, risks: dict[Side, Risks]) -> list[list[str]]:
    rows = [["Decision", "Risk", "True", "Target", ""]]
    for side, alternative in spec.hypotheses.alternatives.items():
        for goal in GOALS:
            found, target = getattr(risks[side], goal), getattr(alternative, goal)
            name = f"{risk_name(spec, side, goal)} {SYMBOLS[goal]}′"
            verdict = "met" if meets(found, target) else "missed"
            rows.append([spec.label(side), name, chance(found, target), plain(target), verdict])
    return rows


def rate_range(spec: Spec) -> str:
    return " and ".join(
        f"the {spec.worded('r' + spec.model.unknown_rates[name][1:])} from {percent(low, 3)} to {percent(high, 3)}"
        for name, (low, high) in spec.worst_case_range.items()
    )


def fixed_size(spec: Spec, test: FixedSizeTest | None) -> str:
    if test is None:
        return f"A fixed-size test with these risks would need far more than {counted(spec.model.longest, spec.model.unit)}."
    return f"A fixed-size test with these risks ({test.name}) needs {counted(test.n, spec.model.unit)}."


def warnings(plan: Plan) -> list[str]:
    if isinstance(plan, CountPlan) and plan.spec.model.unknown_rates and plan.rejects_on_no_evidence():
        return [
            "The last trial can reject on no evidence: its cut-off is below L = 0. "
            "If events are very rare, L stays near 0, and false alarms become very likely."
        ]
    return []
