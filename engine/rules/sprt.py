"""Wald's sequential probability ratio test; with two alternatives, two of them side by side."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self

import numpy as np

from engine.baselines.overshoot import corrected_limits
from engine.hypotheses import Alternative, Hypotheses, LogLimits, Side
from engine.models import MODELS
from engine.models.base import Model
from engine.models.log_ratio import LogRatio, StraightRatio
from engine.models.measuring import MeasureModel
from engine.models.two_proportions import TwoProportions, UntiedPairs
from engine.rules.base import Boundary, Region, Rule, combined_limits
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Cutoffs, Limits, LimitTerms
from engine.support.arrays import Floats
from engine.support.errors import InputError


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

    log_limits = of

    @staticmethod
    def natural_final(accept: float, reject: float) -> float:
        return (accept + reject) / 2

    def finals(self, hypotheses: Hypotheses) -> dict[Side, float]:
        return {side: self.of(side).final for side in hypotheses.alternatives}

    def by_trial(self, side: Side, max_n: int) -> tuple[Floats, Floats]:
        own = self.of(side)
        return np.r_[np.full(max_n - 1, own.accept), own.final], np.r_[np.full(max_n - 1, own.reject), own.final]

    def with_finals(self, finals: dict[Side, float]) -> Self:
        return replace(self, **{side: replace(self.of(side), final=final) for side, final in finals.items()})

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        given = {side: limits for side in ("upper", "lower") if (limits := getattr(self, side))}
        if given.keys() != hypotheses.alternatives.keys():
            raise InputError("The region must have limits for each alternative, and no others.", "region")
        if not all(limits.accept < 0 < limits.reject for limits in given.values()):
            raise InputError("In the region, “accept” must be below 0 and “reject” above it.", "region")

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        ratios = model.log_ratios(hypotheses)

        def limits(n: Count, rows: Count, columns: Count) -> Limits:
            won, lost = {}, {}
            for side, ratio in ratios.items():
                levels = self.of(side).reject - ratio.tie, self.of(side).accept + ratio.tie
                won[side], lost[side] = ratio.crossings(levels, n, rows, columns)
            return combined_limits(won, lost)

        return Boundary(
            limits, lambda *cell: ratio_cutoffs(ratios, self.finals(hypotheses), *cell), self._terms(ratios)
        )

    def _terms(self, ratios: dict[Side, LogRatio]) -> LimitTerms | None:
        """Where L is straight in x, each limit lies a fixed distance from the x at which L is 0."""
        slopes = {side: ratio.slope for side, ratio in ratios.items() if isinstance(ratio, StraightRatio)}

        def around(centres: Floats) -> Limits:
            won, lost = {}, {}
            for (side, slope), centre in zip(slopes.items(), centres, strict=True):
                won[side] = centre + (self.of(side).reject - ratios[side].tie) / slope
                lost[side] = centre + (self.of(side).accept + ratios[side].tie) / slope
            if len(slopes) == 2:
                return combined_limits(won, lost)
            # Limits that are infinite stay single numbers, which are quick to compare.
            never = np.array(np.inf)
            return Limits(
                won.get("lower", -never), lost.get("lower", -never), lost.get("upper", never), won.get("upper", never)
            )

        def centres(*cell: Count) -> list[Floats]:
            return [ratio.crossings([0], *cell)[0] for ratio in ratios.values()]

        return LimitTerms(centres, around, smooth=True) if slopes else None


def ratio_cutoffs(ratios: dict[Side, LogRatio], finals: dict[Side, float], *cell: Count) -> Cutoffs:
    wins = {side: ratio.crossings([finals[side] + ratio.tie], *cell)[0] for side, ratio in ratios.items()}
    if len(wins) == 1:
        return wins
    [level] = ratios["upper"].over(ratios["lower"]).crossings([-ratios["upper"].tie], *cell)
    return {
        "upper": np.maximum(wins["upper"], np.minimum(wins["lower"], level)),
        "lower": np.minimum(wins["lower"], np.maximum(wins["upper"], level)),
    }


@dataclass(frozen=True)
class Sprt(Rule):
    """`limits` may be "overshoot" for a normal mean. `tune` moves the limits until both risks are just met."""

    limits: Literal["wald", "overshoot"] | None = None
    tune: bool = False

    kind = "sprt"
    title = "Wald's sequential probability ratio test"
    models: ClassVar[tuple[str, ...]] = tuple(MODELS)
    takes_log_limits = can_tune = True

    @property
    def corrects_overshoot(self) -> bool:
        return self.limits == "overshoot"

    def serves(self, model: Model) -> bool:
        return (model.kind, self.kind) == ("normal-mean", "sprt") if self.corrects_overshoot else super().serves(model)

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        super().check(model, hypotheses, max_n)
        if not self.serves(model):
            raise InputError("The correction for overshoot is for the rule “sprt” on a normal mean.", "rule.limits")

    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int, group: int) -> Region:
        def log_limits(each: Alternative) -> LogLimits:
            if not self.corrects_overshoot:
                return each.log_limits()
            assert isinstance(model, MeasureModel)
            shift = float(model.drift(each.value, hypotheses.null)) * math.sqrt(group)
            return each.log_limits(corrected_limits(each.alpha, each.beta, shift))

        return RatioRegion(**{side: log_limits(each) for side, each in hypotheses.alternatives.items()})


@dataclass(frozen=True)
class UntiedSprt(Sprt):
    kind = "untied-pairs"
    title = "Wald's test on the untied pairs"
    models = ("two-proportions",)

    def working_model(self, model: Model) -> Model:
        assert isinstance(model, TwoProportions)
        return UntiedPairs(model.baseline)


@dataclass(frozen=True)
class Mixture(Sprt):
    """The test on Wald's weighted ratio (§6): "upper" stands for "differs, either way"."""

    kind = "mixture"
    is_two_sided = True
    title = "Wald's two-sided weighted ratio test"
    models = ("normal-mean", "t-test", "mean-vector")

    def working_model(self, model: Model) -> Model:
        return model.two_sided()
