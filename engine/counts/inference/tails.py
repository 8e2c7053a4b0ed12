"""The stopping points that are at least as high as the one observed, and those at least as low."""

from collections.abc import Iterator

import numpy as np

from engine.counts.forward_pass.stop_block import StopBlock
from engine.counts.forward_pass.stopping import trials
from engine.counts.orders import decisions_at
from engine.counts.plan import CountPlan
from engine.hypotheses import CONTINUE, DIRECTION, LOWER, NULL, UPPER, Side
from engine.sample_space.points import Distributions, Points
from engine.support.arrays import Floats, Ints
from engine.support.errors import InputError
from engine.support.progress import Progress

Tails = dict[Side, list[Points | StopBlock]]

_MOST_POINTS = 80_000_000
"""A bound on memory: each point kept takes about 16 bytes."""
_NEGLIGIBLE_SHARE = 1e-11
_CONDENSED_ERROR = 1e-7
"""In a tail, from summing a block of trials at fewer of them."""


def tail_chance(parts: list[Points | StopBlock], distributions: Distributions) -> Floats:
    sums = [each.chance(distributions) if isinstance(each, StopBlock) else distributions.total(each) for each in parts]
    return np.maximum(np.sum(sums, axis=0), 0)


def stagewise_tails(plan: CountPlan, n: int, x: int, progress: Progress) -> Tails:
    """Glaz and Kenyon's (2.8) and (2.9): an earlier stop is the more extreme, and at the same trial x decides."""
    front = plan.new_front(n)
    for _ in trials(front, n, plan.spec.group, progress):
        pass
    earlier, present = front.take_stops(), front.points()
    high = earlier.decision == UPPER if plan.spec.hypotheses.upper else earlier.decision != LOWER
    return {"upper": [earlier[high], present[present.x >= x]], "lower": [earlier[~high], present[present.x <= x]]}


def stagewise_tails_with_margins(
    plan: CountPlan, point: tuple[int, int, int, int], extremes: Distributions, progress: Progress
) -> Tails:
    """The stagewise order (Armitage, 1957; Tsiatis, Rosner and Mehta, 1984), which needs no trial after the observed one.

    A decision for the higher value is the higher the earlier it comes, and one for the lower value the lower. Within a
    trial L decides. The null between two alternatives is one tie. The tails hold for distributions within `extremes`.
    """
    n, hypotheses, observed = point[0], plan.spec.hypotheses, np.array(point[1:])[:, None]
    rank = np.zeros(4, dtype=int)
    rank[[UPPER, LOWER, NULL]] = 1, -1, (hypotheses.upper is None) - (hypotheses.lower is None)
    [code] = decisions_at(plan, n, observed)
    by_evidence_alone = code == CONTINUE or n >= plan.spec.max_n
    own_rank = 0 if by_evidence_alone else rank[code]

    tails: Tails = {"upper": [], "lower": []}
    front = plan.new_front(n)
    for trial in trials(front, n, plan.spec.group, progress):
        for block in front.take_batches() if front.has_batch or trial == n else ():
            assert isinstance(block, StopBlock)
            condensed = block.condensed(extremes, _CONDENSED_ERROR)
            for side, direction in DIRECTION.items():
                if direction * (rank[block.decision] or -own_rank) >= 0:
                    tails[side].append(condensed)

    trial_n = plan.trial_at(n, front.points())
    points, (side, ratio) = trial_n.points, next(iter(plan.ratios.items()))
    above = DIRECTION[side] * (trial_n.evidence[side] - ratio.at(*point))
    if len(points) and not by_evidence_alone:
        ranks = rank[decisions_at(plan, n, np.array([points.row, points.column, points.x]))]
        above = np.where(ranks == own_rank, above * abs(own_rank), ranks - own_rank)
    for side, direction in DIRECTION.items():
        tails[side].append(points[direction * above >= -ratio.tie])
    return tails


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
