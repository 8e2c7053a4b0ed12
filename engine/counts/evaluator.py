"""The risks and cost of a candidate region for counts, with the final cut-off that suits it best."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from engine.counts.plan import CountPlan
from engine.counts.risk_map import RiskMap, allowed_loss, is_heavy
from engine.evaluator import Candidate, Evaluation, Evaluator
from engine.hypotheses import Decision, Side
from engine.models.counting import CountModel
from engine.models.log_ratio import LATTICE_TIE
from engine.plan import GOALS, Goal
from engine.spec import Spec
from engine.support.arrays import Flags, Floats
from engine.support.deferred import block_diag
from engine.support.progress import Progress, checkpoint

_SPARE_WORK = 60_000  # What the pattern search may spend, in trials of a plan with no margins: about a second.
_MOST_SPARE, _LINE_SPARE = 300, 12  # More candidates gain nothing; a plan with no margins can always afford a few.
_WORTH_REMEMBERING = 100  # With this many spare candidates the lattice is coarse, and most of them repeat a plan.
_RETRY_MARGIN = 1e-3  # After a failed check, the search aims this share further under the targets.
_DISTINCT = 1e-6  # Values of L that are nearer than this are tied, and a cut-off keeps 0.3 of it from each.
_SEARCH_LOSS = 2  # Times the map's. The loss counts as risk, so the map of a winner comes out no worse than the search.
_CLEAR = 0.95  # A corner whose risks are both under this share of the hardest corner's will not come to bind.


@dataclass(frozen=True)
class _Outcomes:
    """What the risks depend on, at some settings of the rates. `early` holds each error before the last trial.
    `evidence` is L at each point of that trial, and `chances` has a row of their probabilities for each setting."""

    early: dict[tuple[Side, Goal], Floats]
    evidence: dict[Side, Floats]
    chances: dict[Decision, Floats]
    mean_asn: float

    @classmethod
    def of(cls, plan: CountPlan, settings: list[CountModel], progress: Progress) -> "_Outcomes":
        (early, asn), last = plan.early_decisions(settings, progress), plan.last_trial()
        return cls(
            {(side, goal): early.error(side, goal) for side in plan.ratios for goal in GOALS},
            last.evidence_by(plan.region.ratios(plan.model, plan.spec.hypotheses)),
            {name: each.each_point(last.points) for name, each in early.distributions.items()},
            float(np.mean(list(asn.values()))),
        )

    @classmethod
    def joined(cls, parts: list["_Outcomes"]) -> "_Outcomes":
        """Each part's settings give no chance to the other parts' points."""
        first = parts[0]
        if len(parts) == 1:
            return first
        return cls(
            {key: np.concatenate([each.early[key] for each in parts]) for key in first.early},
            {side: np.concatenate([each.evidence[side] for each in parts]) for side in first.evidence},
            {name: block_diag(*(each.chances[name] for each in parts)) for name in first.chances},
            first.mean_asn,
        )

    def risks(self, finals: dict[Side, float]) -> Floats:
        """The worst α′ and β′ of each alternative, with these final cut-offs."""
        checkpoint()
        return np.array(
            [
                [
                    (self.early[side, "alpha"] + self.chances["null"] @ taken).max(),
                    (self.early[side, "beta"] + self.chances[side] @ ~taken).max(),
                ]
                for side, taken in _taken(self.evidence, finals).items()
            ]
        )


class CountEvaluator(Evaluator):
    """With unknown rates it watches a few settings, and adds any that the full map then shows to be worse.

    Each group of settings has a pass of its own. A heavy table starts from the hardest corner of the range, and takes
    the opposite one too unless the first candidate's risks are clearly lower there.
    """

    slack = 0.01

    def __init__(self, spec: Spec, progress: Progress) -> None:
        super().__init__(spec, progress)
        assert isinstance(spec.working_model, CountModel)
        self._model = spec.working_model
        span, margins = spec.worst_case_range, self._model.lattice.margins
        axes = [np.geomspace(low, high, 3 if margins == 2 else 5).tolist() for low, high in span.values()]
        rates = (dict(zip(span, each, strict=True)) for each in itertools.product(*axes))
        self._groups = [[replace(self._model, **each) for each in rates]]
        self._opposite: CountModel | None = None
        self.is_dear = margins > 0 and is_heavy(spec)
        self._by_corners = self.is_dear and len(span) == 2
        if self._by_corners:
            hardest = spec.hardest_rates
            self._groups = [[replace(self._model, **hardest)]]
            self._opposite = replace(
                self._model, **{name: ends[ends[0] == hardest[name]] for name, ends in span.items()}
            )
        work = spec.max_n * (1, 25 + spec.max_n / 40, 25 + spec.max_n**2 / 150)[margins]
        self.spare_candidates = int(min(_MOST_SPARE, _SPARE_WORK / work + (margins == 0) * _LINE_SPARE))
        self._remembers = not (margins or span) and self.spare_candidates >= _WORTH_REMEMBERING
        self._by_limits: dict[bytes, _Outcomes] = {}

    def __call__(self, region: Candidate) -> Evaluation:
        plan, given = CountPlan(self.spec, region), region.finals(self.spec.hypotheses)
        passes = [self._outcomes(plan, settings) for settings in self._groups]
        opposite, self._opposite = self._opposite, None
        # Wald's limits keep α′ under α unless the test is truncated, so then only the hardest corner can exceed it.
        if opposite and ((hardest := passes[0].risks(given)) <= self.targets)[:, 0].any():
            other = self._outcomes(plan, [opposite])
            if (other.risks(given) > _CLEAR * hardest).any():
                self._groups.append([opposite])
                passes.append(other)
        outcomes = _Outcomes.joined(passes)

        def shares(finals: dict[Side, float]) -> Floats:
            return outcomes.risks(finals) / self.targets

        found = {
            side: _best_final(side, outcomes, targets, given[side])
            for side, targets in zip(given, self.targets, strict=True)
        }
        moved, excess = {side: cut for side, (cut, _) in found.items()}, max(each for _, each in found.values())
        cost = self._cost(plan, passes[0].mean_asn)
        return Evaluation(region.with_finals(moved), shares(given), shares(moved), cost, excess)

    def _outcomes(self, plan: CountPlan, settings: list[CountModel]) -> _Outcomes:
        if self._remembers:
            if (key := _early_limits(plan)) not in self._by_limits:
                self._by_limits[key] = _Outcomes.of(plan, settings, self.progress)
            return self._by_limits[key]
        if self.is_dear:
            return _Outcomes.of(plan.focused(settings, _SEARCH_LOSS * allowed_loss(self.spec)), settings, self.progress)
        return _Outcomes.of(plan.covering(self.spec.worst_case_range), settings, self.progress)

    def confirm(self, region: Candidate) -> bool:
        if not self._model.unknown_rates:
            return True
        found, missed = RiskMap.of(CountPlan(self.spec, region), self.progress), False
        for (side, alternative), goal in itertools.product(self.spec.hypotheses.alternatives.items(), GOALS):
            risk = found.risk(side, goal)
            if risk.max() > getattr(alternative, goal):
                place = np.unravel_index(risk.argmax(), risk.shape)
                worst = {name: float(rates[at]) for (name, rates), at in zip(found.rates.items(), place, strict=True)}
                setting = replace(self._model, **worst)
                if self._by_corners:
                    self._groups.append([setting])
                else:
                    self._groups[0].append(setting)
                self.targets = self.targets * (1 - _RETRY_MARGIN)
                missed = True
        return not missed


def _early_limits(plan: CountPlan) -> bytes:
    """The whole limits before the last trial, on a lattice with no margins. They alone fix its `_Outcomes`."""
    limits = plan.boundary.limits(np.arange(1, plan.spec.max_n + 1), 0, 0).whole()
    return np.array(list(vars(limits).values()))[:, plan.spec.group - 1 : -1 : plan.spec.group].tobytes()


def _taken(evidence: dict[Side, Floats], finals: dict[Side, float]) -> dict[Side, Flags]:
    wins = {side: evidence[side] > final + LATTICE_TIE for side, final in finals.items()}
    if len(wins) == 1:
        return wins
    upper_leads = evidence["upper"] >= evidence["lower"] - LATTICE_TIE
    return {
        "upper": wins["upper"] & (upper_leads | ~wins["lower"]),
        "lower": wins["lower"] & ~(upper_leads & wins["upper"]),
    }


def _best_final(side: Side, outcomes: _Outcomes, targets: Floats, given: float) -> tuple[float, float]:
    """Of the cut-offs that meet both risks, the nearest to the given one; failing that, the one that misses least.

    Also gives max(α′/α, β′/β) with a randomised cut-off.
    """
    order = np.argsort(outcomes.evidence[side])
    checkpoint()
    evidence = outcomes.evidence[side][order]
    if not order.size:
        return given, float(np.max([outcomes.early[side, goal].max() for goal in GOALS] / targets))
    places = np.flatnonzero(np.diff(evidence, prepend=-np.inf, append=np.inf) > _DISTINCT)
    alpha, beta = np.zeros((2, places.size))
    for setting, (null, alternative) in enumerate(zip(outcomes.chances["null"], outcomes.chances[side], strict=True)):
        checkpoint()
        below_null, below_alternative = (np.r_[0, each[order].cumsum()][places] for each in (null, alternative))
        np.maximum(alpha, outcomes.early[side, "alpha"][setting] + below_null[-1] - below_null, out=alpha)
        np.maximum(beta, outcomes.early[side, "beta"][setting] + below_alternative, out=beta)
    checkpoint()
    padded = np.r_[min(evidence[0], given) - 1, evidence, max(evidence[-1], given) + 1]
    cuts = np.clip(given, padded[places] + 0.3 * _DISTINCT, padded[places + 1] - 0.3 * _DISTINCT)
    alpha, beta = alpha / targets[0], beta / targets[1]
    excess = np.maximum(np.maximum(alpha, beta), 1)
    level = max(np.interp(0, beta - alpha, alpha), np.interp(0, beta - alpha, beta))
    best = cuts[excess == excess.min()]
    return float(best[np.abs(best - given).argmin()]), float(level)
