"""Specification limits, and where readings lie against them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.support.arrays import Flags, Floats
from engine.support.text import plain

_SAFELY_INSIDE = 3  # σ, as for a capability index of 1


@dataclass(frozen=True)
class Specification:
    """A limit that is not given is infinite. A reading exactly on a limit conforms."""

    lower: float
    upper: float

    @classmethod
    def of(cls, lower: float | None, upper: float | None) -> "Specification":
        return cls(-math.inf if lower is None else lower, math.inf if upper is None else upper)

    @property
    def limits(self) -> dict[str, float]:
        """Those that are given, by side."""
        return {side: limit for side, limit in vars(self).items() if math.isfinite(limit)}

    @property
    def fields(self) -> dict[str, float | None]:
        """As a model holds them."""
        return {f"{side}_limit": self.limits.get(side) for side in vars(self)}

    @property
    def has_both(self) -> bool:
        return len(self.limits) == 2

    @property
    def centre(self) -> float:
        """The mean of the limits that are given, without the stray last digits of a binary sum."""
        return float(f"{sum(self.limits.values()) / len(self.limits):.15g}")

    @property
    def text(self) -> str:
        lower, upper = plain(self.lower, 12), plain(self.upper, 12)
        if self.has_both:
            return f"{lower} to {upper}"
        return f"at most {upper}" if "upper" in self.limits else f"at least {lower}"

    def inner_point(self, sigma: float) -> float:
        """The centre of two limits, or a point safely inside the only one."""
        inwards = ("lower" in self.limits) - ("upper" in self.limits)
        return float(f"{self.centre + inwards * _SAFELY_INSIDE * sigma:.15g}")

    def outside(self, readings: Any) -> Flags:
        return np.logical_or(readings < self.lower, readings > self.upper)

    def leeways(self, means: Floats) -> tuple[Floats, Floats]:
        """How far each mean lies inside the nearer limit, and inside the farther one."""
        to_lower, to_upper = means - self.lower, self.upper - means
        return np.minimum(to_lower, to_upper), np.maximum(to_lower, to_upper)
