"""A plan whose properties are simulated."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from engine.hypotheses import CONTINUE, DECISIONS
from engine.measurements.balancer import CutoffBalancer
from engine.measurements.plan import MeasuredPlan
from engine.measurements.simulation import Paths, mean_and_error, simulate
from engine.measurements.worst_case import worst_of
from engine.models.measuring import SimulatedModel
from engine.plan import Balancer
from engine.properties import Errors, Properties
from engine.rules.base import Region
from engine.spec import Spec
from engine.support.arrays import Floats, Ints
from engine.support.progress import Progress, checkpoint, part, silent

BATCHES = 16  # of up to 20,000 paths, which puts a risk's standard error near 0.001
_OBSERVATIONS_IN_A_BATCH = 3_000_000  # about a tenth of a second
_LEAST_IN_A_BATCH, _MOST_IN_A_BATCH = 500, 20_000
_FARTHEST_REWEIGHTING = 0.6  # n·(Δ drift)²: the effective sample size shrinks by e to this power


class SimulatedPlan(MeasuredPlan):
    """The same plan and `seed` always give the same figures. A search uses another seed than the one that is reported."""

    model: SimulatedModel

    def __init__(self, spec: Spec, region: Region, seed: int = 0) -> None:
        super().__init__(spec, region)
        self.batches = BATCHES
        self._seed = seed
        self._drawn: dict[tuple[str, float | None, int], Paths] = {}
        self._joined: dict[tuple[str, float | None, int], Paths] = {}

    def rougher(self) -> Iterator[Self]:
        for batches in (1, 4):
            plan = copy.copy(self)
            plan.batches = batches
            yield plan

    @cached_property
    def proposal(self) -> Floats:
        """The drifts at which paths are drawn: across the curves, and most often at the hypotheses.

        With several cases each has fewer paths, so more of them go to the risks.
        """
        low, high = self.drift_range
        return np.r_[np.linspace(low, high, 13), np.repeat(self._hypothesised_drifts, 4 * len(self.model.cases))]

    @cached_property
    def _hypothesised_drifts(self) -> Floats:
        hypotheses = self.spec.hypotheses
        return self.model.drift(np.array(list(hypotheses.values.values())), hypotheses.null)

    @property
    def _usual_length(self) -> float:
        """About the ASN, which is near 10/δ² for hypotheses δ apart and the usual risks."""
        nearest = float(np.abs(self._hypothesised_drifts[1:] - self._hypothesised_drifts[0]).min())
        return min(self.spec.max_n, max(10 / nearest**2, self.spec.looks[0], 8))

    @property
    def batch_size(self) -> int:
        """For each of the model's cases, which share the work."""
        affordable = min(_MOST_IN_A_BATCH, _OBSERVATIONS_IN_A_BATCH / self._usual_length)
        return int(max(_LEAST_IN_A_BATCH, affordable / len(self.model.cases)))

    def paths(self, case: str, drift: float | None = None, progress: Progress = silent) -> Paths:
        """The main sample, or one of its own for a drift too far from all the proposal's to be weighted to."""
        distance = 0 if drift is None else np.abs(self.proposal - drift).min()
        key = None if distance**2 * self._usual_length < _FARTHEST_REWEIGHTING else drift
        batches = self.batches if key is None else -(-self.batches // 8)
        if (case, key, batches) not in self._joined:
            drifts = self.proposal if key is None else np.array([key])
            for batch in range(batches):
                if (case, key, batch) not in self._drawn:
                    self._drawn[case, key, batch] = simulate(
                        self.model.cases[case],
                        self.early_limits(),
                        self.spec.max_n,
                        drifts,
                        self.batch_size,
                        (self._seed, batch),
                        part(progress, batch / batches, (batch + 1) / batches),
                    )
            self._joined[case, key, batches] = Paths.joined([self._drawn[case, key, each] for each in range(batches)])
        return self._joined[case, key, batches]

    def _decisions(self, paths: Paths) -> Ints:
        decisions, last = paths.decision.copy(), paths.decision == CONTINUE
        decisions[last] = self.closing(self.cuts()).decide(paths.x[last])
        return decisions

    def _evaluate(self, values: Floats, progress: Progress) -> Properties:
        count = len(self.model.cases)
        cases = {
            case: self._evaluate_case(case, values, part(progress, index / count, (index + 1) / count))
            for index, case in enumerate(self.model.cases)
        }
        return cases[""] if count == 1 else worst_of(cases, self.spec.hypotheses)

    def _evaluate_case(self, case: str, values: Floats, progress: Progress) -> Properties:
        main = self.paths(case, None, part(progress, 0, 0.7))
        main_decisions = self._decisions(main)
        accept, accept_error = np.zeros((2, len(DECISIONS), values.size))
        dsn, asn_error = np.zeros((values.size, self.spec.max_n)), np.zeros(values.size)
        for index, drift in enumerate(self.model.drift(values, self.spec.hypotheses.null).tolist()):
            step = part(progress, *(0.7 + 0.3 * (index + each) / values.size for each in (0, 1)))
            checkpoint()
            step(0)
            paths = self.paths(case, drift, step)
            decisions = main_decisions if paths is main else self._decisions(paths)
            weights = paths.weights(self.model.cases[case].population(drift))
            p, squares = (np.bincount(decisions, each, len(DECISIONS)) for each in (weights, weights**2))
            accept[:, index] = p
            accept_error[:, index] = np.sqrt(squares * (1 - p) ** 2 + (squares.sum() - squares) * p**2)
            dsn[index] = np.bincount(paths.n - 1, weights, self.spec.max_n)
            asn_error[index] = mean_and_error(weights, paths.n)[1]
        named, errors = (
            {name: each[DECISIONS.index(name)] for name in self.spec.decisions} for each in (accept, accept_error)
        )
        return replace(Properties.of(values, named, dsn), errors=Errors(errors, asn_error, main.n.size))

    def carry_over(self, properties: Properties, source: Self, progress: Progress = silent) -> Properties:
        if self.spec.edits == source.spec.edits:
            return properties
        return self._evaluate(properties.values, progress)

    def balancer(self, progress: Progress = silent) -> Balancer:
        return CutoffBalancer(self, progress)

    def last_span(self, progress: Progress = silent) -> tuple[float, float]:
        paths = Paths.joined([self.paths(case, None, progress) for case in self.model.cases])
        x = paths.x[paths.decision == CONTINUE] if (paths.decision == CONTINUE).any() else paths.x
        return float(x.min()) - 1e-9, float(x.max()) + 1e-9
