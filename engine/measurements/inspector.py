"""Applies a plan for measurements to data."""

from dataclasses import replace

import numpy as np

from engine.hypotheses import CONTINUE, DECISIONS, Decision
from engine.inspection.entries import Entries
from engine.inspection.inspector import Estimate, Inference, Inspector, SamplePath, WayToDecide
from engine.measurements.inference import infer_by_simulation, infer_exactly
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.plan import MeasuredPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.models.measuring import RunningStatistics
from engine.support.arrays import Flags
from engine.support.progress import Progress, silent

_MOST_NAMED = 6  # Entries in one sentence. The list of entries marks them all.


def _nonconforming(entries: list[int]) -> str:
    if len(entries) < 2:
        return "".join(f"Entry {each:,} is a nonconforming part, whatever happens to the lot." for each in entries)
    named = ", ".join(map(str, entries[:_MOST_NAMED])) + ", …" * (len(entries) > _MOST_NAMED)
    return f"{len(entries):,} parts are nonconforming, whatever happens to the lot: entries {named}."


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
        model, limits = self.plan.model, self.plan.model.specification
        outside = (np.flatnonzero(limits.outside(entries.values[:, 0])) + 1).tolist() if limits else []
        remark = f"{model.remark(entries.values[:used], self.spec.hypotheses.null)} {_nonconforming(outside)}".strip()
        sample = SamplePath(entries[:used], len(entries) - used, decision, trials, x, ratios, remark=remark)
        warnings = model.run_warnings(entries.values, self.spec.hypotheses)
        return replace(sample, warnings=tuple(warnings), nonconforming=tuple(outside))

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
        naive = float(self._running(sample.used).drift[-1])
        if not self.plan.model.is_simulated:
            return infer_exactly(NormalPlan.of(self.plan), sample.n, naive, confidence, progress)
        found = infer_by_simulation(SimulatedPlan.of(self.plan), sample.n, sample.x[-1], naive, confidence, progress)
        shifts = np.array([found.estimate.value, *found.estimate.interval, found.estimate.naive])
        if (means := self.plan.model.mean_estimate(sample.used.values, shifts)) is None:
            return found
        value, low, high, observed = means.tolist()
        return replace(found, mean=Estimate(value, (low, high), observed))
