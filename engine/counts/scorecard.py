"""A 2×2 plan with known margins as a running score in whole points, which decides just as the plan does."""

from dataclasses import dataclass

import numpy as np

from engine.counts.plan import CountPlan
from engine.hypotheses import DIRECTION, Side
from engine.rules.optimal import ScheduleRegion
from engine.rules.sprt import RatioRegion
from engine.sample_space.limits import whole_cutoffs
from engine.support.arrays import Ints
from engine.support.combinatorics import likely_counts
from engine.support.progress import Progress

_UNLIKELY = 1e-13  # Margins rarer than this cannot move a printed risk.
_UNBOUNDED = 1 << 60
_POINTS_PER_UNIT = [size * 10**power for power in range(10) for size in (1, 2, 3, 5)]


@dataclass(frozen=True)
class ScoreTable:
    """Each outcome adds its `points`. At each look, the null is accepted up to `accept`, and rejected from `reject`.

    `exceptions` lists the last trial's cells, as (row, column, limit on x), where something else decides.
    """

    points: Ints
    accept: Ints
    reject: Ints
    exceptions: Ints


def scorecard(plan: CountPlan, progress: Progress) -> dict[Side, ScoreTable]:
    return {side: _score(plan, side, progress) for side in plan.ratios}


def _score(plan: CountPlan, side: Side, progress: Progress) -> ScoreTable:
    """The smallest whole multiples of L's increments that decide as L does, at all but negligibly rare margins."""
    spec, region = plan.spec, plan.region
    assert isinstance(region, RatioRegion | ScheduleRegion)
    exact = plan.model.scores(spec.hypotheses.null, spec.hypotheses.alternatives[side].value)
    assert exact is not None
    accept, reject = (each[spec.looks - 1] for each in region.by_trial(side, spec.max_n))
    found: ScoreTable | None = None
    for per_unit in _POINTS_PER_UNIT:
        # Finer points may allow the same two limits throughout, which is worth up to three digits.
        if found and (isinstance(region, ScheduleRegion) or np.abs(exact).max() * per_unit >= 1000):
            break
        points, gaps = np.rint(exact * per_unit).astype(int), []
        for index, n in enumerate(spec.looks.tolist()):
            progress(index / spec.looks.size)
            tie = plan.ratios[side].tie
            gaps.append(
                [
                    _gap(plan, side, points, n, level)
                    for level in (accept[index] + tie, max(reject[index] - tie, accept[index] + tie))
                ]
            )
            if any(below >= above for below, above in gaps[-1]):
                break
        else:
            (lost_from, lost_below), (won_above, won_to) = np.transpose(gaps, (1, 2, 0))
            lost = _constant_if_possible(lost_from, lost_below - 1, accept * per_unit)
            won = _constant_if_possible(won_above + 1, won_to, reject * per_unit)
            won = np.maximum(won, lost + 1)
            won[-1] = lost[-1] + 1
            score = ScoreTable(points, lost, won, _exceptions(plan, side, float(accept[-1])))
            if len({*zip(lost[:-1], won[:-1], strict=True)}) <= 1:
                return score
            found = found or score
    assert found is not None, "a billion points to the unit part any two values of L that the plan tells apart"
    return found


def _gap(plan: CountPlan, side: Side, points: Ints, n: int, level: float) -> tuple[int, int]:
    """The highest score with L below the level, and the lowest with L above it."""
    lattice, way = plan.model.lattice, DIRECTION[side]
    rows, columns = np.ix_(
        *(
            likely_counts(n, rate, rate, _UNLIKELY)
            for rate in (getattr(plan.model, each) for each in plan.model.anchors)
        )
    )
    least, greatest = lattice.support(n, rows, columns)
    [above] = whole_cutoffs({side: plan.ratios[side].crossings([level], n, rows, columns)[0]}, least, greatest).values()
    ends = []
    for x, none, pick in ((above - way, -_UNBOUNDED, np.max), (above, _UNBOUNDED, np.min)):
        scores = sum(each * count for each, count in zip(points, lattice.counts(n, rows, columns, x), strict=True))
        ends.append(int(pick(np.where((least <= x) & (x <= greatest), scores, none))))
    return ends[0], ends[1]


def _constant_if_possible(least: Ints, greatest: Ints, near: np.ndarray) -> Ints:
    """A limit within each look's range; before the last look, the same one throughout if there is one."""
    limits = np.clip(np.rint(near).astype(int), least, greatest)
    if least.size > 1 and least[:-1].max() <= greatest[:-1].min():
        limits[:-1] = np.clip(round(near[0]), least[:-1].max(), greatest[:-1].min())
    return limits


def _exceptions(plan: CountPlan, side: Side, final: float) -> Ints:
    ratio, grid, n = plan.ratios[side], plan.grid, plan.spec.max_n
    [crossing] = ratio.crossings([final + ratio.tie], n, *plan.model.lattice.cells(n))
    differs = plan.cutoffs[side] != whole_cutoffs({side: crossing}, grid.least, grid.greatest)[side]
    return np.column_stack([*np.nonzero(differs), plan.cutoffs[side][differs]])
