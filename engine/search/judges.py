"""Scoring a candidate region: its risks against their targets, and its cost."""

import itertools
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from engine.counts.plan import CountPlan
from engine.counts.risk_map import RiskMap
from engine.counts.truncation.allot import EarlyDecisions
from engine.counts.truncation.last_trial import LastTrial
from engine.hypotheses import Side
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.models.counting import CountModel
from engine.models.log_ratio import LATTICE_TIE
from engine.models.measuring import SimulatedModel
from engine.plan import GOALS, Plan
from engine.rules.optimal import ScheduleRegion
from engine.rules.sprt import RatioRegion
from engine.spec import Spec
from engine.support.arrays import Flags, Floats
from engine.support.progress import Progress, checkpoint

Candidate = RatioRegion | ScheduleRegion
_SAFETY = 2.5
"""Standard errors by which a simulated risk must be under its target."""


@dataclass(frozen=True)
class Score:
    """Risks over their targets, in rows of (α, β): `given` with the candidate's own last cut-off, and `best` with that
    of `region`, which may have been moved to meet them. `hope` is the worst of them if the last trial could toss a coin."""

    region: Candidate
    given: Floats
    best: Floats
    cost: float
    hope: float

    @property
    def meets(self) -> bool:
        return bool(self.best.max() <= 1)


class Judge(ABC):
    """`cost_at` holds values whose largest ASN is the cost; without them it is the mean ASN at the hypotheses."""

    slack: float
    """How far under its target a risk may end, as a share of it, and count as tight."""
    spare_trials = 0
    """How many candidates it is worth trying, on a coarse lattice, once the iteration has ended."""

    def __init__(self, spec: Spec, progress: Progress) -> None:
        self.spec = spec
        self.progress = progress
        self.cost_at: Floats | None = None
        self.targets = np.array([[each.alpha, each.beta] for each in spec.hypotheses.alternatives.values()])

    @abstractmethod
    def __call__(self, region: Candidate) -> Score: ...

    def confirm(self, region: Candidate) -> bool:
        """The full check of a winner. After a failure the judge is stricter, and the search should be repeated."""
        return True

    def _cost(self, plan: Plan, mean_asn: float) -> float:
        return mean_asn if self.cost_at is None else float(plan.evaluate(self.cost_at, self.progress).asn.max())


def judge_for(spec: Spec, progress: Progress) -> Judge:
    if isinstance(spec.model, CountModel):
        return CountJudge(spec, progress)
    return (SimulatedJudge if isinstance(spec.model, SimulatedModel) else NormalJudge)(spec, progress)


class NormalJudge(Judge):
    slack = 1e-6

    def __call__(self, region: Candidate) -> Score:
        plan = NormalPlan(self.spec, region)
        found = plan.at_hypotheses(self.progress)
        shares = (
            np.array([[each.alpha, each.beta] for each in found.risks(self.spec.hypotheses).values()]) / self.targets
        )
        return Score(region, shares, shares, self._cost(plan, float(found.asn.mean())), shares.max())


class SimulatedJudge(Judge):
    """Searches on other random numbers than those reported, so that the search cannot flatter the result."""

    slack = 0.04

    def __init__(self, spec: Spec, progress: Progress) -> None:
        super().__init__(spec, progress)
        self._strictness = np.ones(self.targets.shape)

    def _shares(self, plan: SimulatedPlan) -> tuple[Floats, float]:
        found, hypotheses = plan.at_hypotheses(self.progress), self.spec.hypotheses
        risks, errors = (
            np.array([[each.alpha, each.beta] for each in (listed or {}).values()])
            for listed in (found.risks(hypotheses), found.risk_errors(hypotheses))
        )
        return (risks + _SAFETY * errors) / self.targets, float(found.asn.mean())

    def __call__(self, region: Candidate) -> Score:
        plan = SimulatedPlan(self.spec, region, seed=1)
        plan.batches //= 2
        shares, cost = self._shares(plan)
        shares = shares * self._strictness
        return Score(region, shares, shares, cost, shares.max())

    def confirm(self, region: Candidate) -> bool:
        shares, _ = self._shares(SimulatedPlan(self.spec, region))
        self._strictness *= np.where(shares > 1, 1.02 * shares, 1)
        return bool(shares.max() <= 1)


class CountJudge(Judge):
    """With unknown rates it watches a few settings, and adds any that the full map then shows to be worse."""

    slack = 0.01

    def __init__(self, spec: Spec, progress: Progress) -> None:
        super().__init__(spec, progress)
        assert isinstance(spec.working_model, CountModel)
        self._model = spec.working_model
        span, margins = spec.worst_case_range, self._model.lattice.margins
        axes = [np.geomspace(low, high, 3 if margins == 2 else 5).tolist() for low, high in span.values()]
        self._settings = [
            replace(self._model, **dict(zip(span, each, strict=True))) for each in itertools.product(*axes)
        ]
        work = spec.max_n * (1, 25 + spec.max_n / 40, 25 + spec.max_n**2 / 150)[margins]
        self.spare_trials = int(min(300, 60_000 / work + (margins == 0) * 12))

    def __call__(self, region: Candidate) -> Score:
        plan = CountPlan(self.spec, region, covering=self.spec.worst_case_range)
        early_decisions, asn = plan.early_decisions(self._settings, self.progress)
        last, given = plan.last_trial(), region.finals(self.spec.hypotheses)
        chances = {
            name: distributions.each_point(last.points) for name, distributions in early_decisions.distributions.items()
        }

        def shares(finals: dict[Side, float]) -> Floats:
            checkpoint()
            risks = [
                [
                    (early_decisions.early_error(side, "alpha") + chances["null"] @ taken).max(),
                    (early_decisions.early_error(side, "beta") + chances[side] @ ~taken).max(),
                ]
                for side, taken in _taken(last, finals).items()
            ]
            return np.array(risks) / self.targets

        found = {
            side: _best_final(side, last, early_decisions, chances["null"], chances[side], targets, given[side])
            for side, targets in zip(given, self.targets, strict=True)
        }
        moved, cost = (
            {side: cut for side, (cut, _) in found.items()},
            self._cost(plan, float(np.mean(list(asn.values())))),
        )
        return Score(
            region.with_finals(moved), shares(given), shares(moved), cost, max(hope for _, hope in found.values())
        )

    def confirm(self, region: Candidate) -> bool:
        if not self._model.unknown_rates:
            return True
        found, missed = RiskMap.of(CountPlan(self.spec, region), self.progress), False
        for (side, alternative), goal in itertools.product(self.spec.hypotheses.alternatives.items(), GOALS):
            risk = found.risk(side, goal)
            if risk.max() > getattr(alternative, goal):
                place = np.unravel_index(risk.argmax(), risk.shape)
                worst = {
                    name: float(rates[index]) for (name, rates), index in zip(found.rates.items(), place, strict=True)
                }
                self._settings.append(replace(self._model, **worst))
                self.targets = self.targets * (1 - 1e-3)
                missed = True
        return not missed


def _taken(last: LastTrial, finals: dict[Side, float]) -> dict[Side, Flags]:
    wins = {side: last.evidence[side] > final + LATTICE_TIE for side, final in finals.items()}
    if len(wins) == 1:
        return wins
    upper_leads = last.evidence["upper"] >= last.evidence["lower"] - LATTICE_TIE
    return {
        "upper": wins["upper"] & (upper_leads | ~wins["lower"]),
        "lower": wins["lower"] & ~(upper_leads & wins["upper"]),
    }


def _best_final(
    side: Side,
    last: LastTrial,
    early_decisions: EarlyDecisions,
    at_null: Floats,
    at_alternative: Floats,
    targets: Floats,
    given: float,
) -> tuple[float, float]:
    """Of the cut-offs that meet both risks, the nearest to the given one; failing that, the one that misses least.

    Also gives the share of its target at which both risks would be with a randomised cut-off.
    """
    order = np.argsort(last.evidence[side])
    checkpoint()
    evidence = last.evidence[side][order]
    if not order.size:
        return given, max(
            early_decisions.early_error(side, goal).max() / target for goal, target in zip(GOALS, targets, strict=True)
        )
    places = np.flatnonzero(np.diff(evidence, prepend=-np.inf, append=np.inf) > 1e-6)
    alpha, beta = np.zeros((2, places.size))
    for setting, (null, alternative) in enumerate(zip(at_null, at_alternative, strict=True)):
        checkpoint()
        below_null, below_alternative = (np.r_[0, each[order].cumsum()][places] for each in (null, alternative))
        np.maximum(alpha, early_decisions.early_error(side, "alpha")[setting] + below_null[-1] - below_null, out=alpha)
        np.maximum(beta, early_decisions.early_error(side, "beta")[setting] + below_alternative, out=beta)
    checkpoint()
    padded = np.r_[min(evidence[0], given) - 1, evidence, max(evidence[-1], given) + 1]
    cuts = np.clip(given, padded[places] + 3e-7, padded[places + 1] - 3e-7)
    alpha, beta = alpha / targets[0], beta / targets[1]
    excess = np.maximum(np.maximum(alpha, beta), 1)
    level = max(np.interp(0, beta - alpha, alpha), np.interp(0, beta - alpha, beta))
    best = cuts[excess == excess.min()]
    return float(best[np.abs(best - given).argmin()]), float(level)
