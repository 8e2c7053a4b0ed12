"""The plan with the least inspection, and the region in which the search hands it over."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from engine.hypotheses import Hypotheses, Side
from engine.models.base import Model
from engine.rules.base import Boundary, Region, Rule, one_sided_limits
from engine.rules.sprt import ratio_cutoffs
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits
from engine.support.arrays import Floats
from engine.support.errors import InputError

Objective = Literal["mean-asn", "max-asn", "usual-asn"]

USUAL_WEIGHT = 0.9
"""Of the ASN at the usual value in `usual-asn`. The rest is on the alternative, so that bad lots still end early."""
_FARTHEST_USUAL = 20
"""In distances between the hypotheses, where the parameter has no bound. So far out, every plan stops at once."""


@dataclass(frozen=True)
class ScheduleRegion(Region):
    """Limits on L for each trial before the last. `lower_bound` is what no plan with these risks can average less than."""

    accept: tuple[float, ...]
    reject: tuple[float, ...]
    final: float
    lower_bound: float = 0

    kind = "schedule"

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        if len(hypotheses.alternatives) > 1 or not len(self.accept) == len(self.reject) == max_n - 1:
            raise InputError("The region must have one pair of limits for each trial before the last.", "region")
        if any(accept > reject for accept, reject in zip(self.accept, self.reject, strict=True)):
            raise InputError("In the region, “accept” must not be above “reject”.", "region")

    def finals(self, hypotheses: Hypotheses) -> dict[Side, float]:
        return dict.fromkeys(hypotheses.alternatives, self.final)

    def by_trial(self, side: Side, max_n: int) -> tuple[Floats, Floats]:
        return np.array([*self.accept, self.final]), np.array([*self.reject, self.final])

    def with_finals(self, finals: dict[Side, float]) -> Self:
        return replace(self, final=next(iter(finals.values())))

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        [(side, ratio)] = model.log_ratios(hypotheses).items()
        accept, reject = self.by_trial(side, len(self.accept) + 1)

        def limits(n: Count, rows: Count, columns: Count) -> Limits:
            # Where the two limits meet, a tie goes to the null, as at the last trial.
            won = np.maximum(reject[n - 1] - ratio.tie, accept[n - 1] + 2 * ratio.tie)
            return one_sided_limits(side, *ratio.crossings([won, accept[n - 1] + ratio.tie], n, rows, columns))

        return Boundary(limits, lambda *cell: ratio_cutoffs({side: ratio}, {side: self.final}, *cell))


@dataclass(frozen=True)
class Optimal(Rule):
    """Minimises the mean of the ASN at the two hypotheses, the largest ASN (Kiefer and Weiss), or mostly the ASN at
    the `usual` value of the parameter.

    It meets both risks anyway, so `tune` is accepted and changes nothing.
    """

    objective: Objective = "mean-asn"
    tune: bool = False
    usual: float | None = None

    kind = "optimal"
    title = "The plan with the least inspection"
    models = ("known-margins", "binomial", "poisson", "normal-mean")
    most_alternatives = 1
    can_be_lengthened = False

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        super().check(model, hypotheses, max_n)
        if (self.usual is None) == (self.objective == "usual-asn"):
            raise InputError("The objective “usual-asn” needs a “usual” value, and no other takes one.", "rule.usual")
        if self.usual is not None:
            scale = replace(model.scales[0], name="the usual value")
            model.parameter(self.usual, scale, "rule.usual", ends=model.judges_lots)
            null, alternative = hypotheses.values.values()
            reach = _FARTHEST_USUAL * abs(alternative - null)
            if model.parameter_range[1] == np.inf and abs(self.usual - null) > reach:
                low = max(null - reach, model.parameter_range[0])
                raise InputError(
                    f"The usual value must lie between {scale.show(low)} and {scale.show(null + reach)}. "
                    f"You entered {scale.show(self.usual)}.",
                    "rule.usual",
                )

    def weights(self, hypotheses: Hypotheses) -> list[tuple[float, float]] | None:
        """Each value of the parameter whose ASN counts, with its weight. None where the largest ASN is the cost."""
        null, alternative = hypotheses.values.values()
        if self.usual is not None:
            return [(self.usual, USUAL_WEIGHT), (alternative, 1 - USUAL_WEIGHT)]
        return [(null, 0.5), (alternative, 0.5)] if self.objective == "mean-asn" else None

    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int, group: int) -> None:
        return None
