"""The values of x that give each decision."""

from dataclasses import dataclass

import numpy as np

from engine.counts.plan import CountPlan
from engine.hypotheses import Decision, Side
from engine.measurements.plan import MeasuredPlan
from engine.sample_space.limits import Limits
from engine.spec import Spec
from engine.support.arrays import Numbers
from engine.support.text import Shown, plain

AT_LEAST: dict[Side, str] = {"upper": "≥", "lower": "≤"}


@dataclass(frozen=True)
class Zones:
    """For each decision, the first and last x that give it; none do where the first is greater."""

    runs: dict[Decision, tuple[Numbers, Numbers]]
    least: Numbers
    greatest: Numbers

    @property
    def whole(self) -> bool:
        return self.runs["null"][0].dtype.kind == "i"

    @classmethod
    def of(cls, spec: Spec, limits: Limits, least: Numbers, greatest: Numbers) -> "Zones":
        least, greatest, _ = np.broadcast_arrays(least, greatest, limits.upper)
        runs: dict[Decision, tuple[Numbers, Numbers]] = {
            "lower": (least, np.minimum(limits.lower, greatest)),
            "null": (np.maximum(limits.null_from, least), np.minimum(limits.null_to, greatest)),
            "upper": (np.maximum(limits.upper, least), greatest),
        }
        return cls({name: run for name, run in runs.items() if name in spec.decisions}, least, greatest)

    def text(self, name: Decision, place: int | tuple[int, int]) -> str:
        low, high = (end[place] for end in self.runs[name])
        if low > high or (low == high and not self.whole):
            return "–"
        first, last = (str(end) if self.whole else plain(end, 5) for end in (low, high))
        if name == "upper" or (name == "null" and "upper" not in self.runs):
            return Shown(f"≥ {first}", low)
        return Shown(f"≤ {last}", high) if name == "lower" or "lower" not in self.runs else f"{first} to {last}"

    def along(self, chosen: int | Numbers | tuple[slice, int]) -> "Zones":
        runs = {name: (first[chosen], last[chosen]) for name, (first, last) in self.runs.items()}
        return Zones(runs, self.least[chosen], self.greatest[chosen])


def zones_by_trial(plan: CountPlan) -> Zones:
    trials = np.arange(1, plan.spec.max_n + 1)
    return Zones.of(plan.spec, plan.limits_by_trial(), *plan.model.lattice.support(trials, 0, 0))


def zones_at(plan: CountPlan, n: int) -> Zones:
    lattice = plan.model.lattice
    return Zones.of(plan.spec, plan.limits(n), *lattice.support(n, *lattice.cells(n)))


def measured_zones(plan: MeasuredPlan) -> Zones:
    """For every trial, on the statistic as it is shown."""
    statistic, trials = plan.model.statistic(plan.spec.hypotheses.null), np.arange(1, plan.spec.max_n + 1)
    shown = plan.limits_by_trial().map(lambda limit: statistic.shown(trials, limit))
    return Zones.of(plan.spec, shown, np.array(0 if plan.model.folded else -np.inf), np.array(np.inf))
