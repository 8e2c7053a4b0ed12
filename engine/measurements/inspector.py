"""Applies a plan for measurements to data."""

import numpy as np

from engine.hypotheses import CONTINUE, DECISIONS, Decision
from engine.inspection.entries import Entries
from engine.inspection.inspector import Inference, Inspector, SamplePath, WayToDecide
from engine.measurements.inference import infer_by_simulation, infer_normal_mean
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.plan import MeasuredPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.models.measuring import RunningStatistics
from engine.support.arrays import Flags
from engine.support.progress import Progress, silent


class MeasureInspector(Inspector):
    plan: MeasuredPlan

    def _running(self, entries: Entries) -> RunningStatistics:
        return self.plan.model.running_statistics(entries.values, self.spec.hypotheses.null)

    def follow(self, entries: Entries, progress: Progress = silent) -> SamplePath:
        x = self._running(self._reachable(entries)).x
        codes = self.plan.limits_by_trial().map(lambda limit: limit[: x.size]).decide(x)
        stops = np.flatnonzero(codes != CONTINUE)
        used = int(stops[0]) + 1 if stops.size else x.size
        trials, x = np.arange(1, used + 1), x[:used]
        ratios = {
            side: np.where(np.isnan(x), 0, each.at(trials, 0, 0, np.nan_to_num(x)))
            for side, each in self.plan.ratios.items()
        }
        decision = DECISIONS[codes[used - 1]] if stops.size else None
        remark = self.plan.model.remark(entries.values[:used], self.spec.hypotheses.null)
        return SamplePath(entries[:used], len(entries) - used, decision, trials, x, ratios, remark=remark)

    def ways_to_decide(self, sample: SamplePath, progress: Progress = silent) -> list[WayToDecide]:
        """Where a steady reading at each hypothesis leads, and a lower bound for each decision that none of them gives."""
        left, steady = self.spec.max_n - sample.n, {}
        if left <= 0:
            return []
        for reading in self.plan.model.steady_readings(self.spec.hypotheses):
            end = self.follow(sample.used + Entries.singles(self.spec, np.tile(reading, (left, 1))))
            if end.decision and end.decision not in steady:
                steady[end.decision] = WayToDecide(end.decision, end.n - sample.n, reading=reading)
        ways = self._lower_bounds(sample) | steady
        return [ways[decision] for decision in self.spec.decisions if decision in ways]

    def _lower_bounds(self, sample: SamplePath) -> dict[Decision, WayToDecide]:
        limits = self.plan.limits_by_trial().map(lambda limit: limit[sample.n :])
        more = np.arange(1, self.spec.max_n - sample.n + 1)
        least, greatest = np.clip(
            self.plan.model.attainable_range(sample.x[-1] if sample.n else 0, more), -1e300, 1e300
        )
        possible: dict[Decision, Flags] = {
            "null": np.maximum(least, limits.null_from) <= np.minimum(greatest, limits.null_to),
            "upper": greatest >= limits.upper,
            "lower": least <= limits.lower,
        }
        return {name: WayToDecide(name, int(can.argmax()) + 1) for name, can in possible.items() if can.any()}

    def _infer(self, sample: SamplePath, confidence: float, progress: Progress) -> Inference:
        naive = float(self._running(sample.used).estimate[-1])
        if isinstance(self.plan, NormalPlan):
            return infer_normal_mean(self.plan, sample.n, naive, confidence, progress)
        assert isinstance(self.plan, SimulatedPlan)
        return infer_by_simulation(self.plan, sample.n, float(sample.x[-1]), naive, confidence, progress)
