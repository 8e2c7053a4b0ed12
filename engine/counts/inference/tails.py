"""The stopping points that are at least as high as the one observed, and those at least as low."""

from collections.abc import Iterator

import numpy as np

from engine.counts.forward_pass.stopping import trials
from engine.counts.plan import CountPlan
from engine.hypotheses import LOWER, UPPER, Side
from engine.sample_space.points import Points
from engine.support.arrays import Ints
from engine.support.errors import InputError
from engine.support.progress import Progress

Tails = dict[Side, list[Points]]

_MOST_POINTS = 80_000_000
"""A bound on memory: each point kept takes about 16 bytes."""
_NEGLIGIBLE_SHARE = 1e-11


def stagewise_tails(plan: CountPlan, n: int, x: int, progress: Progress) -> Tails:
    """Glaz and Kenyon's (2.8) and (2.9): an earlier stop is the more extreme, and at the same trial x decides."""
    front = plan.new_front(n)
    for _ in trials(front, n, plan.spec.group, progress):
        pass
    earlier, present = front.take_stops(), front.points()
    high = earlier.decision == UPPER if plan.spec.hypotheses.upper else earlier.decision != LOWER
    return {"upper": [earlier[high], present[present.x >= x]], "lower": [earlier[~high], present[present.x <= x]]}


def tails_by_estimate(plan: CountPlan, observed: Ints, progress: Progress) -> Tails:
    """Orders the stopping points by the model's estimate (Emerson and Fleming, 1990)."""
    tails: Tails = {"upper": [], "lower": []}
    kept = 0
    for points in all_stops(plan, progress):
        for side, chosen in plan.model.as_extreme(points.counts, observed, plan.spec.hypotheses.null).items():
            tails[side].append(points[chosen])
            kept += len(tails[side][-1])
        if kept > _MOST_POINTS:
            raise InputError("This plan has too many stopping points for an exact interval. The decision stands.")
    return tails


def all_stops(plan: CountPlan, progress: Progress) -> Iterator[Points]:
    for stops in plan.forward_pass.stops(progress):
        chosen = np.s_[:]
        if plan.model.unknown_rates:
            # A point's chance is at most its share of surviving paths, so a trial loses less than the threshold.
            log_share = stops.log_weight - plan.model.lattice.log_paths(stops.trial, list(stops.counts))
            chosen = log_share > np.log(_NEGLIGIBLE_SHARE)
        yield Points(stops.counts, stops.log_weight)[chosen]
    last = plan.forward_pass.last_points()
    yield Points(last.counts, last.log_weight)
