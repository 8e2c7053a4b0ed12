"""Applies a plan for measurements to data."""

import numpy as np

from engine.hypotheses import CONTINUE, DECISIONS
from engine.inspection.entries import Entries
from engine.inspection.inspector import Inference, Inspector, SamplePath
from engine.measurements.inference import infer_by_simulation, infer_normal_mean
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.plan import MeasuredPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.models.measuring import RunningStatistics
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

    def fewest_more(self, sample: SamplePath, progress: Progress = silent) -> int:
        trials = np.arange(sample.n + 1, self.spec.max_n + 1)
        if not trials.size:
            return 0
        limits = self.plan.limits_by_trial().map(lambda limit: limit[trials - 1])
        least, greatest = self.plan.model.attainable_range(sample.x[-1] if sample.n else 0, trials - sample.n)
        could_stop = limits.stop_any(np.maximum(least, -1e300), np.minimum(greatest, 1e300))
        return int(could_stop.argmax()) + 1

    def _infer(self, sample: SamplePath, confidence: float, progress: Progress) -> Inference:
        naive = float(self._running(sample.used).estimate[-1])
        if isinstance(self.plan, NormalPlan):
            return infer_normal_mean(self.plan, sample.n, naive, confidence, progress)
        assert isinstance(self.plan, SimulatedPlan)
        return infer_by_simulation(self.plan, sample.n, float(sample.x[-1]), naive, confidence, progress)
