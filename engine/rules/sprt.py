"""Wald's sequential probability ratio test; with two alternatives, two of them side by side."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.arrays import Floats
from engine.direct.lattice import Whole
from engine.direct.limits import Cutoffs, Limits
from engine.errors import InputError
from engine.hypotheses import Hypotheses, LogLimits, Side
from engine.models.base import LogRatio, Model
from engine.models.two_proportions import TwoProportions, UntiedPairs
from engine.rules.base import Boundary, Region, Rule


@dataclass(frozen=True)
class RatioRegion(Region):
    """Stops once every alternative has won or lost at the current point, for the one that has won, else for the null.

    At the last trial an alternative wins where its L is above `final`; of two, the one with the larger L.
    """

    upper: LogLimits | None = None
    lower: LogLimits | None = None

    kind = "log-ratio"

    def of(self, side: Side) -> LogLimits:
        return getattr(self, side)

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        given = {side: limits for side in ("upper", "lower") if (limits := getattr(self, side))}
        if given.keys() != hypotheses.alternatives.keys():
            raise InputError("The region must have limits for each alternative, and no others.", "region")
        if not all(limits.accept < 0 < limits.reject for limits in given.values()):
            raise InputError("In the region, “accept” must be below 0 and “reject” above it.", "region")

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        ratios = model.log_ratios(hypotheses)

        def limits(n: Whole, rows: Whole, columns: Whole) -> Limits:
            won, lost = {}, {}
            for side, ratio in ratios.items():
                offset = ratio.offset(n, rows, columns)
                won[side] = (self.of(side).reject - ratio.tie - offset) / ratio.slope
                lost[side] = (self.of(side).accept + ratio.tie - offset) / ratio.slope
            null_from, null_to = lost.get("lower", -np.inf), lost.get("upper", np.inf)
            lower, upper = (
                np.minimum(won.get("lower", -np.inf), null_to),
                np.maximum(won.get("upper", np.inf), null_from),
            )
            return Limits.of(lower, null_from, null_to, upper)

        finals = {side: self.of(side).final for side in ratios}
        return Boundary(limits, lambda n, rows, columns: ratio_cutoffs(ratios, finals, n, rows, columns))


def ratio_cutoffs(ratios: dict[Side, LogRatio], finals: dict[Side, float], *cell: Whole) -> Cutoffs:
    offsets = {side: ratio.offset(*cell) for side, ratio in ratios.items()}
    wins: dict[Side, Floats] = {
        side: (finals[side] + ratio.tie - offsets[side]) / ratio.slope for side, ratio in ratios.items()
    }
    if len(wins) == 1:
        return wins
    upper, lower = ratios["upper"], ratios["lower"]
    level = (offsets["lower"] - offsets["upper"] - upper.tie) / (upper.slope - lower.slope)
    return {
        "upper": np.maximum(wins["upper"], np.minimum(wins["lower"], level)),
        "lower": np.minimum(wins["lower"], np.maximum(wins["upper"], level)),
    }


@dataclass(frozen=True)
class Sprt(Rule):
    kind = "sprt"
    title = "Wald's sequential probability ratio test"
    models: ClassVar[tuple[str, ...]] = ("known-margins", "unknown-margins", "two-proportions", "binomial")

    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int) -> Region:
        return RatioRegion(**{side: each.log_limits() for side, each in hypotheses.alternatives.items()})


@dataclass(frozen=True)
class UntiedSprt(Sprt):
    kind = "untied-pairs"
    title = "Wald's test on the untied pairs"
    models = ("two-proportions",)

    def view(self, model: Model) -> Model:
        assert isinstance(model, TwoProportions)
        return UntiedPairs(model.baseline)
