"""The values of x that give each decision."""

from dataclasses import dataclass

import numpy as np

from engine.hypotheses import Decision, Side
from engine.plan import Plan
from engine.sample_space.limits import Limits
from engine.spec import Spec
from engine.support.arrays import Numbers
from engine.support.text import Shown, plain

AT_LEAST: dict[Side, str] = {"upper": "≥", "lower": "≤"}


@dataclass(frozen=True)
class Zones:
    """For each decision, the first and last x that give it; none do where the first is greater. The lowest come first."""

    ranges: dict[Decision, tuple[Numbers, Numbers]]
    least: Numbers
    greatest: Numbers
    decimals: int | None = None

    @property
    def whole(self) -> bool:
        return self.ranges["null"][0].dtype.kind == "i"

    @classmethod
    def of(cls, spec: Spec, limits: Limits, least: Numbers, greatest: Numbers) -> "Zones":
        least, greatest, _ = np.broadcast_arrays(least, greatest, limits.upper)
        ranges: dict[Decision, tuple[Numbers, Numbers]] = {
            "lower": (least, np.minimum(limits.lower, greatest)),
            "null": (np.maximum(limits.null_from, least), np.minimum(limits.null_to, greatest)),
            "upper": (np.maximum(limits.upper, least), greatest),
        }
        statistic = spec.working_model.statistic(spec.hypotheses.null)
        if not statistic.rises:
            ranges = {"upper": ranges["lower"], "null": ranges["null"], "lower": ranges["upper"]}
        made = {name: ends for name, ends in ranges.items() if name in spec.decisions}
        return cls(made, least, greatest, statistic.decimals)

    def text(self, name: Decision, place: int | tuple[int, int]) -> str:
        low, high = (end[place] for end in self.ranges[name])
        if low > high or (low == high and not self.whole):
            return "–"
        first, last = (str(end) if self.whole else plain(end, 5) for end in (low, high))
        if self.decimals is not None:
            # Rounded into the zone, so that a value with no more decimals gets the plan's own decision.
            scale = 10.0**self.decimals
            low, high = np.ceil(low * scale) / scale + 0.0, np.floor(high * scale) / scale
            first, last = (f"{end:.{max(self.decimals, 0)}f}" for end in (low, high))
        lowest, *_, highest = self.ranges
        if name == highest:
            return Shown(f"≥ {first}", low)
        return Shown(f"≤ {last}", high) if name == lowest else f"{first} to {last}"

    def along(self, chosen: int | Numbers | tuple[slice, int]) -> "Zones":
        ranges = {name: (first[chosen], last[chosen]) for name, (first, last) in self.ranges.items()}
        return Zones(ranges, self.least[chosen], self.greatest[chosen], self.decimals)


def zones_of(plan: Plan, n: int | None = None) -> Zones:
    """At trial `n`, cell by cell; or at every trial of a plan with no margins."""
    return Zones.of(plan.spec, *plan.shown_limits(n))
