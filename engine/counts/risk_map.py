"""A plan's risks and ASN over a range of the rates that its rule does not know."""

import itertools
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
from numpy.polynomial import chebyshev

from engine.counts.forward_pass.block import TooMuchWork
from engine.counts.forward_pass.front import LOST_MASS
from engine.counts.plan import CountPlan
from engine.counts.truncation.balancer import CountBalancer
from engine.counts.truncation.neyman_pearson import EarlyDecisions
from engine.hypotheses import DECISIONS, Decision, Risks, Side
from engine.models.counting import CountModel
from engine.plan import Balancer, Goal, Plan
from engine.sample_space.edits import Edits
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.deferred import expit, logit
from engine.support.progress import Progress, part, silent

# By the number of unknown rates: how many values of each are evaluated exactly, in turn until the map is smooth
# enough, and how many are read off between them.
_NODES = {1: (25, 49, 97, 193), 2: (11, 21, 41)}
_LONG_TABLE_NODES = 15, 29  # Rare events make the risks less smooth, and a second pass is dear.
_SHOWN = {1: 201, 2: 61}
TOLERANCE = 4e-5  # In a risk: under half a unit of its last digit shown.
_HEAVY_WORK = 20e6  # Points in an exact pass. With more, a map takes over a second, and its pruning is worth its loss.
_LOSS_SHARE = 4e-3  # Of the smallest risk: what a heavy pass may lose. It loses about a twentieth of that.
_MOST_ALLOWED = 2e-4  # So that what is lost stays well under TOLERANCE.
_LIGHT_LOSS = 1e-7  # The same for a light pass, which so stays exact to every digit shown.
_MOST_LOST = 1e-3  # More means that the range reaches cells which the last trial's grid cannot list.

_latest: list["RiskMap"] = []
"""The last map made. Tuning ends by checking its winner with one, which its caller then wants too."""


def is_heavy(spec: Spec) -> bool:
    assert isinstance(spec.working_model, CountModel)
    return spec.working_model.work(spec.hypotheses, spec.max_n) > _HEAVY_WORK


def allowed_loss(spec: Spec) -> float:
    """The probability that a pass at chosen rates may drop. What it does drop is measured, and added to each risk."""
    smallest = min(min(each.alpha, each.beta) for each in spec.hypotheses.alternatives.values())
    return min(max(smallest * (_LOSS_SHARE if is_heavy(spec) else _LIGHT_LOSS), LOST_MASS), _MOST_ALLOWED)


@dataclass(frozen=True, eq=False)
class RiskMap:
    """Exact at Chebyshev nodes of the log odds and interpolated between them; the risks are smooth in the rates.

    Surfaces have one axis for each of `rates`. `plan` is pruned for the nodes, so it cannot be evaluated elsewhere.
    """

    plan: CountPlan
    rates: dict[str, Floats]
    _early: EarlyDecisions
    _accept: dict[Decision, Floats]
    _asn: dict[Decision, Floats]
    _settings: list[CountModel]

    @classmethod
    def of(cls, plan: Plan, progress: Progress = silent) -> "RiskMap":
        spec = plan.spec
        for latest in _latest.copy():
            known = latest.plan.spec
            if (known.approved, known.model, known.worst_case_range) == (
                spec.approved,
                spec.model,
                spec.worst_case_range,
            ):
                return latest._restated(spec, progress)
        counted = CountPlan.of(plan)
        is_long = counted.listed_shape(spec.max_n) != counted.model.lattice.shape(spec.max_n)
        for attempt, count in enumerate(_LONG_TABLE_NODES if is_long else _NODES[len(spec.model.unknown_rates)]):
            found = cls._on_nodes(counted, count, part(progress, 1 - 0.1**attempt, 1 - 0.1 ** (attempt + 1)))
            if found._interpolation_error < TOLERANCE:
                break
        found = found._with_true_asn(part(progress, 0.9, 1))
        _latest[:] = [] if spec.curtail else [found]
        return found

    @classmethod
    def _on_nodes(cls, plan: CountPlan, count: int, progress: Progress) -> "RiskMap":
        span = plan.spec.worst_case_range
        nodes, shown = chebyshev.chebpts2(count), np.linspace(-1, 1, _SHOWN[len(span)])

        def rates_at(places: Floats) -> dict[str, Floats]:
            return {name: expit(np.interp(places, [-1, 1], logit(ends))) for name, ends in span.items()}

        settings = [
            replace(plan.model, **dict(zip(span, map(float, setting), strict=True)))
            for setting in itertools.product(*rates_at(nodes).values())
        ]
        wide = plan.focused(settings, allowed_loss(plan.spec))
        early, asn = wide.uncurtailed.early_decisions(settings, part(progress, 0, 0.95))
        if max(each.max() for each in early.lost.values()) > _MOST_LOST:
            raise TooMuchWork
        weights = chebyshev.chebvander(shown, count - 1) @ np.linalg.inv(chebyshev.chebvander(nodes, count - 1))
        matrix = reduce(np.kron, [weights] * len(span))
        last, hypotheses = wide.last_trial(), list(early.distributions.values())
        decisions = last.decisions(wide.cutoffs)
        late = [
            wide.chances_at_last_trial(last.points[decisions == code], hypotheses) for code in range(len(DECISIONS))
        ]
        accept = {
            name: chances + each
            for (name, chances), each in zip(
                early.chances.items(), np.hsplit(np.array(late), len(hypotheses)), strict=True
            )
        }
        return cls(wide, rates_at(shown), replace(early, between=matrix.__matmul__), accept, asn, settings)

    def edited(self, edits: Edits, progress: Progress = silent) -> "RiskMap":
        return self._restated(replace(self.plan.spec, edits=edits), progress)

    def _restated(self, spec: Spec, progress: Progress) -> "RiskMap":
        plan, last = self.plan.restated(spec), self.plan.last_trial()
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
        """An estimate of the error in a risk, with what the pass has lost."""
        return self._interpolation_error + max(float(each.max()) for each in self._early.lost.values())

    @property
    def _interpolation_error(self) -> float:
        """Twice the size of the last two Chebyshev coefficients."""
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
