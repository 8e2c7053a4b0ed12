"""A plan's risks and ASN over a range of the rates that its rule does not know."""

import itertools
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from numpy.polynomial import chebyshev

from engine.counts.plan import CountPlan
from engine.counts.truncation.balancer import CountBalancer
from engine.counts.truncation.neyman_pearson import EarlyDecisions
from engine.hypotheses import Decision, Risks, Side
from engine.models.counting import CountModel
from engine.plan import Balancer, Goal, Plan
from engine.sample_space.edits import Edits
from engine.support.arrays import Floats
from engine.support.deferred import expit, logit
from engine.support.progress import Progress, part, silent

# By the number of unknown rates: how many values of each are evaluated exactly, in turn until the map is smooth
# enough, and how many are read off between them.
_NODES = {1: (25, 49, 97, 193), 2: (11, 21, 41)}
_SHOWN = {1: 201, 2: 61}
TOLERANCE = 4e-5  # In a risk: under half a unit of its last digit shown.


@dataclass(frozen=True, eq=False)
class RiskMap:
    """Exact at Chebyshev nodes of the log odds and interpolated between them; the risks are smooth in the rates.

    Surfaces have one axis for each of `rates`.
    """

    plan: CountPlan
    rates: dict[str, Floats]
    _early: EarlyDecisions
    _accept: dict[Decision, Floats]
    _asn: dict[Decision, Floats]
    _settings: list[CountModel]

    @classmethod
    def of(cls, plan: Plan, progress: Progress = silent) -> "RiskMap":
        wide = CountPlan.of(plan).covering(plan.spec.worst_case_range)
        for attempt, count in enumerate(_NODES[len(wide.model.unknown_rates)]):
            found = cls._on_nodes(wide, count, part(progress, 1 - 0.4**attempt, 1 - 0.4 ** (attempt + 1)))
            if found.error < TOLERANCE:
                break
        return found._with_true_asn(part(progress, 0.9, 1))

    @classmethod
    def _on_nodes(cls, wide: CountPlan, count: int, progress: Progress) -> "RiskMap":
        span = wide.spec.worst_case_range
        nodes, shown = chebyshev.chebpts2(count), np.linspace(-1, 1, _SHOWN[len(span)])

        def rates_at(places: Floats) -> dict[str, Floats]:
            return {name: expit(np.interp(places, [-1, 1], logit(ends))) for name, ends in span.items()}

        settings = [
            replace(wide.model, **dict(zip(span, map(float, setting), strict=True)))
            for setting in itertools.product(*rates_at(nodes).values())
        ]
        early, asn = wide.uncurtailed.early_decisions(settings, part(progress, 0, 0.95))
        weights = chebyshev.chebvander(shown, count - 1) @ np.linalg.inv(chebyshev.chebvander(nodes, count - 1))
        matrix = reduce(np.kron, [weights] * len(span))
        accept = {
            name: early.chances[name] + wide.last_trial().totals(wide.cutoffs, distributions)
            for name, distributions in early.distributions.items()
        }
        return cls(wide, rates_at(shown), replace(early, between=matrix.__matmul__), accept, asn, settings)

    def edited(self, edits: Edits, progress: Progress = silent) -> "RiskMap":
        plan, last = self.plan.edited(edits), self.plan.last_trial()
        accept = {
            name: chances + last.transfer(self.plan.cutoffs, plan.cutoffs, self._early.distributions[name], progress)
            for name, chances in self._accept.items()
        }
        return replace(self, plan=plan, _accept=accept)._with_true_asn(progress)

    def _with_true_asn(self, progress: Progress) -> "RiskMap":
        """Curtailing leaves the risks alone, but not the ASN."""
        asn = self.plan.early_decisions(self._settings, progress)[1] if self.plan.spec.curtail else self._asn
        return replace(self, _asn=asn)

    @property
    def error(self) -> float:
        """An estimate of the interpolation's error in a risk: twice the size of its last two Chebyshev coefficients."""
        count = round(len(self._settings) ** (1 / len(self.rates)))
        last_terms = np.linalg.inv(chebyshev.chebvander(chebyshev.chebpts2(count), count - 1))[-2:]
        exact = np.reshape(list(self._accept.values()), (-1, *[count] * len(self.rates)))
        return 2 * float(
            sum(np.abs(np.tensordot(exact, last_terms, (axis, 1))).sum(axis=-1).max() for axis in range(1, exact.ndim))
        )

    def risk(self, side: Side, goal: Goal) -> Floats:
        return self._surface(replace(self._early, chances=self._accept).error(side, goal)).clip(0, 1)

    def asn(self, hypothesis: Decision) -> Floats:
        return self._surface(self._asn[hypothesis])

    def worst(self) -> dict[Side, Risks]:
        return {
            side: Risks(float(self.risk(side, "alpha").max()), float(self.risk(side, "beta").max()))
            for side in self.plan.spec.hypotheses.alternatives
        }

    def meets_risks(self) -> bool:
        return self.plan.spec.hypotheses.are_met_by(self.worst())

    def balancer(self, progress: Progress = silent) -> Balancer:
        """Aims at the worst case over the range."""
        return CountBalancer(self.plan.uncurtailed, self.plan.last_trial(), self._early)

    def _surface(self, exact: Floats) -> Floats:
        return self._early.between(exact).reshape([rates.size for rates in self.rates.values()])
