"""Rectifying inspection: a rejected lot is inspected in full, and every nonconforming item found is replaced."""

from dataclasses import dataclass

import numpy as np

from engine.counts.plan import CountPlan
from engine.hypotheses import UPPER
from engine.models.rate import RateModel
from engine.plan import Plan
from engine.sample_space.points import Points
from engine.support.arrays import Floats
from engine.support.progress import Progress, silent

_AOQL_REFINEMENTS = 4  # Each narrows the grid around the maximum tenfold.


@dataclass(frozen=True)
class Rectifying:
    """The average outgoing quality, its limit and where that is, and the average total inspection, given a lot size."""

    values: Floats
    aoq: Floats
    ati: Floats | None
    aoql: float
    aoql_at: float


def rectifying(plan: Plan, values: Floats, progress: Progress = silent) -> Rectifying | None:
    """None unless the plan accepts or rejects lots."""
    if not (plan.has_grid and plan.spec.model.judges_lots and plan.spec.hypotheses.upper):
        return None
    plan = CountPlan.of(plan)
    aoq, ati = _curves(plan, values, progress)
    near, near_aoq = values, aoq
    for _ in range(_AOQL_REFINEMENTS):
        top = int(near_aoq.argmax())
        near = plan.model.nearest_possible(np.linspace(near[max(top - 1, 0)], near[min(top + 1, near.size - 1)], 21))
        near_aoq, _ = _curves(plan, near, progress)
    return Rectifying(values, aoq, ati, float(near_aoq.max()), float(near[near_aoq.argmax()]))


def accepted_points(plan: CountPlan, progress: Progress) -> list[Points]:
    """Where the plan stops and lets the lot pass."""
    last = plan.trial_at(plan.spec.max_n, plan.forward_pass.last_points(progress))
    early: list[Points] = [stops[stops.decision != UPPER] for stops in plan.forward_pass.stops(progress)]
    return [*early, last.points[last.decisions(plan.cutoffs) != UPPER]]


def _curves(plan: CountPlan, values: Floats, progress: Progress) -> tuple[Floats, Floats | None]:
    """AOQ = E[nonconforming items left in an accepted lot] / N, and ATI = E[n; accepted] + N·P(rejected)."""
    model = plan.model
    assert isinstance(model, RateModel)
    distributions, size = model.distributions(values), model.lot_size
    chance, found, inspected = np.zeros((3, values.size))
    for points in accepted_points(plan, progress):
        x, n = points.counts[0], model.inspected(points.counts)
        for chosen, chances in distributions.blocks(points, progress):
            chance += chances.sum(axis=1)
            found += chances @ x[chosen]
            inspected += chances @ n[chosen]
    if size is None:
        return values * chance, None
    left = model.left_in_lot(values, chance, found, inspected)
    return np.maximum(left, 0) / size, inspected + size * (1 - chance)
