"""How near an optimal plan is to its bound."""

from dataclasses import dataclass

import numpy as np

from engine.plan import Plan
from engine.rules import Optimal
from engine.rules.optimal import Objective, ScheduleRegion
from engine.support.progress import Progress, silent


@dataclass(frozen=True)
class Optimality:
    """No plan with the requested risks, and this `max_n`, `group` and lot, has a cost below `lower_bound`, curtailed or not."""

    objective: Objective
    lower_bound: float
    cost: float

    @property
    def gap(self) -> float:
        return max(self.cost / self.lower_bound - 1, 0)


def optimality(plan: Plan, progress: Progress = silent) -> Optimality | None:
    rule, region = plan.spec.rule, plan.region
    if not isinstance(rule, Optimal) or not isinstance(region, ScheduleRegion):
        return None
    return Optimality(rule.objective, max(region.lower_bound, 1), cost_of(plan, rule, progress))


def cost_of(plan: Plan, rule: Optimal, progress: Progress = silent) -> float:
    """What the rule minimises: the largest ASN, or a weighted mean of ASNs."""
    if (weighted := rule.weights(plan.spec.hypotheses)) is None:
        return peak_asn(plan, progress)[1]
    values, weights = zip(*weighted, strict=True)
    return float(plan.evaluate(values, progress).asn @ weights)


def peak_asn(plan: Plan, progress: Progress) -> tuple[float, float]:
    """Where the ASN is largest, and how large."""
    low, high = plan.spec.working_model.curve_values(plan.spec.hypotheses)[[0, -1]]
    for _ in range(4):
        found = plan.evaluate(np.linspace(low, high, 13), progress)
        top = int(found.asn.argmax())
        low, high = found.values[[max(top - 1, 0), min(top + 1, 12)]]
    return float(found.values[top]), float(found.asn[top])
