"""Lorden's 2-SPRT, as Causey (1985, §3) gives it: halves of two SPRTs against a value between the hypotheses."""

import math
from dataclasses import dataclass

import numpy as np

from engine.hypotheses import DIRECTION, Alternative, Hypotheses, LogLimits, Side, wald_limits
from engine.models.base import Model
from engine.models.log_ratio import LogRatio
from engine.rules.base import Boundary, Region, Rule, combined_limits
from engine.rules.sprt import RatioRegion, ratio_cutoffs
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits


@dataclass(frozen=True)
class ConvergingRegion(RatioRegion):
    """An alternative wins where ln f(middle)/f(null) ≥ `reject`, and loses where ln f(alternative)/f(middle) ≤ `accept`.

    The middle is the value at which L has no drift. Past the point where the lines meet, L decides as it does there.
    """

    kind = "two-sprt"

    @staticmethod
    def natural_final(accept: float, reject: float) -> float:
        return accept + reject

    def ratios(self, model: Model, hypotheses: Hypotheses) -> dict[Side, LogRatio]:
        """Its lines are straight, so a finite lot is taken as endless."""
        return model.with_replacement().log_ratios(hypotheses)

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        model, null = model.with_replacement(), hypotheses.null
        ratios = self.ratios(model, hypotheses)
        middles = {
            side: model.log_ratio(null, _middle(model, null, each.value))
            for side, each in hypotheses.alternatives.items()
        }

        def limits(*cell: Count) -> Limits:
            won, lost = {}, {}
            for side, ratio in ratios.items():
                own, way = self.of(side), DIRECTION[side]
                [wins] = middles[side].crossings([own.reject - ratio.tie], *cell)
                [loses] = ratio.over(middles[side]).crossings([own.accept + ratio.tie], *cell)
                [level] = ratio.crossings([own.accept + own.reject + ratio.tie], *cell)
                won[side] = way * np.maximum(way * wins, way * level)
                lost[side] = way * np.minimum(way * loses, way * level)
            return combined_limits(won, lost)

        return Boundary(limits, lambda *cell: ratio_cutoffs(ratios, self.finals(hypotheses), *cell))


def _middle(model: Model, null: float, alternative: float) -> float:
    """The value at which L has no drift, by interpolation: its mean step is linear in the parameter."""
    steps = model.increments(null, alternative, np.array([null, alternative]))
    assert steps is not None
    return float(null + (alternative - null) * steps.mean[0] / (steps.mean[0] - steps.mean[1]))


@dataclass(frozen=True)
class TwoSprt(Rule):
    tune: bool = False

    kind = "two-sprt"
    title = "Lorden's 2-SPRT"
    can_tune = True
    models = ("binomial", "poisson", "normal-mean")

    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int, group: int) -> Region:
        return ConvergingRegion(**{side: _limits(each) for side, each in hypotheses.alternatives.items()})


def _limits(alternative: Alternative) -> LogLimits:
    wald = wald_limits(alternative.alpha, alternative.beta)
    accepted_at_middle = wald.reject / (wald.reject - wald.accept)
    accept = min(math.log(alternative.beta / accepted_at_middle), -1e-3)
    reject = max(math.log((1 - accepted_at_middle) / alternative.alpha), 1e-3)
    return LogLimits(accept, reject, accept + reject)
