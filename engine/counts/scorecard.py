"""Small whole weights that make a score stand in for the log likelihood ratio L of a 2×2 test."""

import math
from dataclasses import astuple, dataclass
from fractions import Fraction

import numpy as np

from engine.counts.plan import CountPlan
from engine.hypotheses import DIRECTION, Side
from engine.models.counting import CountModel
from engine.rules.score import LARGEST_WEIGHT, MOST_LOOKS, ScoreLimits, ScoreRegion, moves_with_x, score_terms
from engine.sample_space.limits import Limits
from engine.support.arrays import Floats, Ints
from engine.support.errors import InputError
from engine.support.progress import checkpoint

_LEAST_EFFICIENCY = 0.99
"""The squared correlation of the points with L. Rounding them then costs about 1 % more inspection."""
_OFF_CENTRE = 0.05
"""How far ln(q/p) may be from the middle of the two log odds ratios, as a share of their distance."""
_MOST_POINTS = 10_000
"""Far more than any margins need: the search for points must end somewhere."""
_LONGEST_COMPARED = 300
"""Comparing two rules cell by cell takes n² steps a look."""


@dataclass(frozen=True)
class Scoring:
    """After n trials the score is about `drift`·n + `unit`·L, with `unit` multiplied by n if the score `is_quadratic`."""

    weights: tuple[int, ...]
    unit: float
    drift: float = 0
    is_quadratic: bool = False

    def at(self, log_ratio: Floats | float, n: Ints) -> Floats:
        return self.drift * n + self.unit * log_ratio * (n if self.is_quadratic else 1)


def scoring(model: CountModel, null: float, alternative: float, side: Side) -> Scoring:
    """For an odds ratio, `unit` holds at the model's assumed rates."""
    chances, increments = model.probabilities(np.array([null, alternative])), model.scores(null, alternative)
    if increments is not None:
        return _points(increments, chances, side)
    distance = abs(math.log(alternative / null))
    p, q = _simplest_ratio(math.sqrt(null * alternative), _OFF_CENTRE * distance)
    # L gains `distance` for each step in x, and p·ad − q·bc gains p(a + d) + q(b + c).
    over, under = (chances.mean(axis=0)[list(cells)].sum() for cells in score_terms(model))
    return Scoring((DIRECTION[side] * p, -DIRECTION[side] * q), (p * over + q * under) / distance, is_quadratic=True)


def _simplest_ratio(ratio: float, log_tolerance: float) -> tuple[int, int]:
    """The smallest p and q whose q/p is that near to the ratio."""
    if ratio < 1:
        return _simplest_ratio(1 / ratio, log_tolerance)[::-1]
    for largest in range(1, int(LARGEST_WEIGHT / ratio) + 1):
        near = Fraction(ratio).limit_denominator(largest)
        if abs(math.log(near / ratio)) <= log_tolerance:
            return near.denominator, near.numerator
    raise InputError("These odds ratios are too close for a score in whole numbers.", "rule.kind")


def _points(increments: Floats, chances: Floats, side: Side) -> Scoring:
    """An item with neither characteristic, usually the commonest, gets no points. The limits slope instead."""
    exact = increments - increments[-1]
    for largest in range(1, _MOST_POINTS):
        points = np.rint(exact * largest / np.abs(exact).max())
        weights = tuple(points.astype(int).tolist())
        covariances = [np.cov(points, exact, aweights=each, bias=True) for each in chances]
        if moves_with_x(weights, side) and all(
            c[0, 1] ** 2 >= _LEAST_EFFICIENCY * c[0, 0] * c[1, 1] for c in covariances
        ):
            mean_points, mean_log_ratio = chances @ points, chances @ increments
            unit = float(np.diff(mean_points)[0] / np.diff(mean_log_ratio)[0])
            if unit > 0:
                return Scoring(weights, unit, float(mean_points[0] - unit * mean_log_ratio[0]))
    raise InputError("These hypotheses are too close for a score in whole numbers.", "rule.kind")


def own_score(plan: CountPlan) -> ScoreRegion | None:
    """A score that decides every sample as the plan does, edits included, if small whole weights can."""
    spec = plan.spec
    if spec.rule.keeps_score:
        return None if spec.edits else ScoreRegion.of(plan.region)
    if plan.model.unknown_rates or spec.looks.size > MOST_LOOKS or spec.max_n > _LONGEST_COMPARED:
        return None
    sides: dict[str, ScoreLimits] = {}
    for side, alternative in spec.hypotheses.alternatives.items():
        if (limits := plan.region.by_trial(side, spec.max_n)) is None:
            return None
        scores = scoring(plan.model, spec.hypotheses.null, alternative.value, side)
        (low, high), tie = (each[spec.looks - 1] for each in limits), plan.ratios[side].tie
        accept = np.floor(scores.at(low + tie, spec.looks)).astype(int)
        reject = np.maximum(np.ceil(scores.at(high - tie, spec.looks)).astype(int), accept + 1)
        sides[side] = ScoreLimits(scores.weights, tuple(accept.tolist()), tuple(reject.tolist()))
    region = ScoreRegion(tuple(spec.looks.tolist()), **sides)
    boundary, lattice = region.boundary(plan.model, spec.hypotheses), plan.model.lattice
    for n in region.looks:
        checkpoint()
        cells = np.ix_(*map(np.arange, plan.listed_shape(n)))
        if not _decide_alike(plan.uncurtailed.limits(n), boundary.limits(n, *cells), *lattice.support(n, *cells)):
            return None
    return region


def _decide_alike(first: Limits, second: Limits, least: Floats, greatest: Floats) -> bool:
    """A decision can change only next to a limit, so only those x are tried."""
    near = (np.clip(limit + step, least, greatest) for limit in astuple(first) + astuple(second) for step in (-1, 0, 1))
    return all((first.decide(x) == second.decide(x)).all() for x in near)
