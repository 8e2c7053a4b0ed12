"""A rule made for paper: a few looks, and at each a score in whole numbers against printed limits.

With known margins the score is a sum of points, one for each cell of the table. For an odds ratio it is p·ad − q·bc:
Mantel and Haenszel's estimating function, whose mean, given the margins, is 0 at the odds ratio q/p whatever the rates.
Nothing is divided or rounded, so the inspector's arithmetic and the evaluation are the same.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.hypotheses import DIRECTION, SIDES, Hypotheses, Side
from engine.models.base import Model
from engine.models.counting import CountModel
from engine.models.odds_ratio import OddsRatioModel
from engine.rules.base import Boundary, Region, Rule
from engine.sample_space.lattice import Count
from engine.sample_space.limits import FAR, Cutoffs, Limits
from engine.support.arrays import Ints
from engine.support.errors import InputError

MOST_LOOKS = 50
"""About as many rows as a page holds."""
_USUAL_LOOKS = 12
"""Few enough for one page with room for tallies. A run then takes three or four of them on average."""
LARGEST_WEIGHT = 10**6
"""Keeps every score within 64 bits."""


def score_terms(model: Model) -> tuple[tuple[int, ...], ...]:
    """For each weight, the cells of the 2×2 table whose counts it multiplies."""
    return (model.numerator, model.denominator) if isinstance(model, OddsRatioModel) else ((0,), (1,), (2,), (3,))


def score_of(model: Model, weights: Sequence[int], counts: Sequence[Count]) -> Count:
    return sum(
        weight * math.prod(np.asarray(counts[cell], dtype=np.int64) for cell in cells)
        for weight, cells in zip(weights, score_terms(model), strict=True)
    )


def moves_with_x(weights: Sequence[int], side: Side) -> bool:
    """Whether the score rises strictly as x moves towards this alternative, as limits on x require."""
    way = DIRECTION[side]
    if len(weights) == 2:
        return way * weights[0] > 0 > way * weights[1]
    return way * (weights[0] - weights[1] - weights[2] + weights[3]) > 0


@dataclass(frozen=True)
class ScoreLimits:
    """One alternative's score. At each look it is ruled out at or below `accept`, and chosen at or above `reject`."""

    weights: tuple[int, ...]
    accept: tuple[int, ...]
    reject: tuple[int, ...]


@dataclass(frozen=True)
class ScoreRegion(Region):
    """At each of the trials `looks`: upper if it is chosen, else lower if it is, else the null if all are ruled out."""

    looks: tuple[int, ...]
    upper: ScoreLimits | None = None
    lower: ScoreLimits | None = None

    kind = "score"

    @classmethod
    def of(cls, region: Region) -> Self:
        """For code that has asked the rule whether it `keeps_score`."""
        assert isinstance(region, cls)
        return region

    @property
    def sides(self) -> dict[Side, ScoreLimits]:
        return {side: found for side in SIDES if (found := getattr(self, side))}

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        if model.kind not in Score.models or self.sides.keys() != hypotheses.alternatives.keys():
            raise InputError(
                "The region must have a score for each alternative of a 2×2 test, and no others.", "region"
            )
        if not self.looks or self.looks[0] < 1 or self.looks != (*range(self.looks[0], max_n, self.looks[0]), max_n):
            raise InputError("The looks must be evenly spaced, and end at the largest sample.", "region.looks")
        for side, each in self.sides.items():
            fault = ""
            if len(each.weights) != len(score_terms(model)) or not moves_with_x(each.weights, side):
                fault = (
                    f"It needs {len(score_terms(model))} weights, with which the score rises towards the alternative."
                )
            elif max(map(abs, each.weights)) > LARGEST_WEIGHT:
                fault = f"No weight may be larger than {LARGEST_WEIGHT:,}."
            elif not len(each.accept) == len(each.reject) == len(self.looks):
                fault = "It needs one pair of limits for each look."
            elif (np.array(each.accept) >= each.reject).any() or each.reject[-1] != each.accept[-1] + 1:
                fault = "“reject” must be above “accept”, and at the last look by just one."
            if fault:
                raise InputError(fault, f"region.{side}")

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        assert isinstance(model, CountModel)
        places = {n: index for index, n in enumerate(self.looks)}

        def reaching(side: Side, level: int, n: int, rows: Count, columns: Count) -> Count:
            """The x from which on, towards the alternative, the score is at least `level`."""
            weights = self.sides[side].weights
            if side == "upper":
                return _least_x(model, weights, level, n, rows, columns)
            return _least_x(model, [-each for each in weights], 1 - level, n, rows, columns) - 1

        def limits(n: Count, rows: Count, columns: Count) -> Limits:
            if (look := places.get(int(n))) is None:
                return Limits.never(np.broadcast_shapes(np.shape(rows), np.shape(columns)))
            chosen, ruled_out = {}, {}
            for side, each in self.sides.items():
                chosen[side] = reaching(side, each.reject[look], n, rows, columns)
                ruled_out[side] = reaching(side, each.accept[look] + 1, n, rows, columns) - DIRECTION[side]
            upper = chosen.get("upper", FAR)
            lower = np.minimum(chosen.get("lower", -FAR), upper - 1)
            return Limits.of(lower, ruled_out.get("lower", -FAR), ruled_out.get("upper", FAR), upper)

        def cutoffs(n: int, rows: Count, columns: Count) -> Cutoffs:
            return {side: reaching(side, each.reject[-1], n, rows, columns) for side, each in self.sides.items()}

        return Boundary(limits, cutoffs)


def _least_x(model: CountModel, weights: Sequence[int], level: int, n: int, rows: Count, columns: Count) -> Count:
    """The least possible x at which a rising score reaches the level, or one more than the greatest.

    The score is a quadratic in x. Its root is found in floating point, and the last step is taken in whole numbers.
    """
    least, greatest = model.lattice.support(n, rows, columns)

    def at(rise: Count) -> Count:
        return score_of(model, weights, model.lattice.counts(n, rows, columns, least + rise))

    before, here, after = at(-1), at(0), at(1)
    curve, slope, gap = (after + before - 2 * here) / 2, np.maximum((after - before) / 2, 1), level - here
    root = 2 * gap / (slope + np.sqrt(np.maximum(slope**2 + 4 * curve * gap, 0)))
    rise = np.rint(np.clip(root, 0, greatest - least)).astype(np.int64)
    return least + rise + (at(rise) < level)


@dataclass(frozen=True)
class Score(Rule):
    """Always tuned. It looks at most `most_looks` times, at round numbers of whole groups."""

    most_looks: int | None = None

    kind = "score"
    title = "A score in whole numbers, for paper"
    models = ("known-margins", "unknown-margins", "two-proportions")
    can_be_lengthened = False
    keeps_score = True

    @property
    def tunes(self) -> bool:
        return True

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        super().check(model, hypotheses, max_n)
        if self.most_looks is not None and not 1 <= self.most_looks <= MOST_LOOKS:
            raise InputError(
                f"The number of looks must lie between 1 and {MOST_LOOKS}. You entered {self.most_looks:,}.",
                "rule.most_looks",
            )

    def trials_looked_at(self, max_n: int, group: int) -> Ints:
        """Saved plans depend on this spacing, so it must never change."""
        groups = math.ceil(max_n / group / (self.most_looks or _USUAL_LOOKS))
        # Up to 5 any number is round; then come 10, 15, … 95, 100, 150, …
        round_step = 1 if groups <= 5 else 5 * 10 ** max(len(str(groups)) - 2, 0)
        return super().trials_looked_at(max_n, group * round_step * math.ceil(groups / round_step))

    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int, group: int) -> None:
        return None
