"""The risks and cost of a candidate region for counts, with the final cut-off that suits it best."""

import itertools
from dataclasses import replace

import numpy as np

from engine.counts.plan import CountPlan
from engine.counts.risk_map import RiskMap
from engine.counts.truncation.last_trial import LastTrial
from engine.counts.truncation.neyman_pearson import EarlyDecisions
from engine.evaluator import Candidate, Evaluation, Evaluator
from engine.hypotheses import Decision, Side
from engine.models.counting import CountModel
from engine.models.log_ratio import LATTICE_TIE
from engine.plan import GOALS
from engine.spec import Spec
from engine.support.arrays import Flags, Floats
from engine.support.progress import Progress, checkpoint

_SPARE_WORK = 60_000  # What the pattern search may spend, in trials of a plan with no margins: about a second.
_MOST_SPARE, _LINE_SPARE = 300, 12  # More candidates gain nothing; a plan with no margins can always afford a few.
_RETRY_MARGIN = 1e-3  # After a failed check, the search aims this share further under the targets.
_DISTINCT = 1e-6  # Values of L that are nearer than this are tied, and a cut-off keeps 0.3 of it from each.


class CountEvaluator(Evaluator):
    """With unknown rates it watches a few settings, and adds any that the full map then shows to be worse."""

    slack = 0.01

    def __init__(self, spec: Spec, progress: Progress) -> None:
        super().__init__(spec, progress)
        assert isinstance(spec.working_model, CountModel)
        self._model = spec.working_model
        span, margins = spec.worst_case_range, self._model.lattice.margins
        axes = [np.geomspace(low, high, 3 if margins == 2 else 5).tolist() for low, high in span.values()]
        rates = (dict(zip(span, each, strict=True)) for each in itertools.product(*axes))
        self._settings = [replace(self._model, **each) for each in rates]
        work = spec.max_n * (1, 25 + spec.max_n / 40, 25 + spec.max_n**2 / 150)[margins]
        self.spare_candidates = int(min(_MOST_SPARE, _SPARE_WORK / work + (margins == 0) * _LINE_SPARE))

    def __call__(self, region: Candidate) -> Evaluation:
        plan = CountPlan(self.spec, region, covering=self.spec.worst_case_range)
        early, asn = plan.early_decisions(self._settings, self.progress)
        last, given = plan.last_trial(), region.finals(self.spec.hypotheses)
        chances = {name: each.each_point(last.points) for name, each in early.distributions.items()}

        def shares(finals: dict[Side, float]) -> Floats:
            checkpoint()
            risks = [
                [
                    (early.error(side, "alpha") + chances["null"] @ taken).max(),
                    (early.error(side, "beta") + chances[side] @ ~taken).max(),
                ]
                for side, taken in _taken(last, finals).items()
            ]
            return np.array(risks) / self.targets

        found = {
            side: _best_final(side, last, early, chances, targets, given[side])
            for side, targets in zip(given, self.targets, strict=True)
        }
        moved, excess = {side: cut for side, (cut, _) in found.items()}, max(each for _, each in found.values())
        cost = self._cost(plan, float(np.mean(list(asn.values()))))
        return Evaluation(region.with_finals(moved), shares(given), shares(moved), cost, excess)

    def confirm(self, region: Candidate) -> bool:
        if not self._model.unknown_rates:
            return True
        found, missed = RiskMap.of(CountPlan(self.spec, region), self.progress), False
        for (side, alternative), goal in itertools.product(self.spec.hypotheses.alternatives.items(), GOALS):
            risk = found.risk(side, goal)
            if risk.max() > getattr(alternative, goal):
                place = np.unravel_index(risk.argmax(), risk.shape)
                worst = {name: float(rates[at]) for (name, rates), at in zip(found.rates.items(), place, strict=True)}
                self._settings.append(replace(self._model, **worst))
                self.targets = self.targets * (1 - _RETRY_MARGIN)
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
    side: Side, last: LastTrial, early: EarlyDecisions, chances: dict[Decision, Floats], targets: Floats, given: float
) -> tuple[float, float]:
    """Of the cut-offs that meet both risks, the nearest to the given one; failing that, the one that misses least.

    Also gives max(α′/α, β′/β) with a randomised cut-off.
    """
    order = np.argsort(last.evidence[side])
    checkpoint()
    evidence = last.evidence[side][order]
    if not order.size:
        return given, float(np.max([early.error(side, goal).max() for goal in GOALS] / targets))
    places = np.flatnonzero(np.diff(evidence, prepend=-np.inf, append=np.inf) > _DISTINCT)
    alpha, beta = np.zeros((2, places.size))
    for setting, (null, alternative) in enumerate(zip(chances["null"], chances[side], strict=True)):
        checkpoint()
        below_null, below_alternative = (np.r_[0, each[order].cumsum()][places] for each in (null, alternative))
        np.maximum(alpha, early.error(side, "alpha")[setting] + below_null[-1] - below_null, out=alpha)
        np.maximum(beta, early.error(side, "beta")[setting] + below_alternative, out=beta)
    checkpoint()
    padded = np.r_[min(evidence[0], given) - 1, evidence, max(evidence[-1], given) + 1]
    cuts = np.clip(given, padded[places] + 0.3 * _DISTINCT, padded[places + 1] - 0.3 * _DISTINCT)
    alpha, beta = alpha / targets[0], beta / targets[1]
    excess = np.maximum(np.maximum(alpha, beta), 1)
    level = max(np.interp(0, beta - alpha, alpha), np.interp(0, beta - alpha, beta))
    best = cuts[excess == excess.min()]
    return float(best[np.abs(best - given).argmin()]), float(level)
