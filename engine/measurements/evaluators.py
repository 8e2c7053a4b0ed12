"""The risks and cost of a candidate region for measurements."""

import numpy as np

from engine.evaluator import Candidate, Evaluation, Evaluator
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.progress import Progress

_SAFETY = 2.5  # Standard errors by which a simulated risk must be under its target.
_RETRY_MARGIN = 1.02  # After a failed check, the search aims this much further under the target.


class NormalEvaluator(Evaluator):
    slack = 1e-6

    def __call__(self, region: Candidate) -> Evaluation:
        plan = NormalPlan(self.spec, region)
        found = plan.at_hypotheses(self.progress)
        shares = [[each.alpha, each.beta] for each in found.risks(self.spec.hypotheses).values()] / self.targets
        return Evaluation(region, shares, shares, self._cost(plan, float(found.asn.mean())), shares.max())


class SimulatedEvaluator(Evaluator):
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

    def __call__(self, region: Candidate) -> Evaluation:
        plan = SimulatedPlan(self.spec, region, seed=1)
        plan.batches //= 2
        shares, cost = self._shares(plan)
        shares = shares * self._strictness
        return Evaluation(region, shares, shares, cost, shares.max())

    def confirm(self, region: Candidate) -> bool:
        shares, _ = self._shares(SimulatedPlan(self.spec, region))
        self._strictness *= np.where(shares > 1, _RETRY_MARGIN * shares, 1)
        return bool(shares.max() <= 1)
