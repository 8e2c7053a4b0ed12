"""Solving for the parameter at which a tail probability has a given size."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from engine.models.base import Model
from engine.support.deferred import brentq, expit, logit, ndtri


@dataclass(frozen=True)
class Line:
    """Maps the parameter's range onto a line, which is searched from `least` to `greatest`; beyond lie the `ends`."""

    to_value: Callable[[float], float]
    from_value: Callable[[float], float]
    least: float
    greatest: float
    ends: tuple[float, float]

    @classmethod
    def of(cls, model: Model) -> "Line":
        low, high = model.parameter_range
        if model.scales[0].style == "ratio" or math.isinf(high):
            return cls(math.exp, lambda value: math.log(max(value, 1e-300)), -32, 20, (0, math.inf))
        width = high - low
        return cls(
            lambda z: low + width * float(expit(z)),
            lambda value: float(logit((value - low) / width)),
            -32,
            32,
            (low, high),
        )

    def solve(self, chance: Callable[[float], float], target: float, rising: bool, start: float) -> float:
        """Steps outwards from `start` to a bracket. A chance that never reaches the target gives the range's end."""

        @cache
        def excess(z: float) -> float:
            # On the normal scale a tail chance is nearly straight, so few steps are needed.
            return (ndtri(min(max(chance(self.to_value(z)), 1e-300), 1 - 1e-16)) - ndtri(target)) * (
                1 if rising else -1
            )

        near = min(
            max(self.from_value(start) if math.isfinite(start) else self.greatest, self.least / 4), self.greatest / 4
        )
        direction, step = (-1 if excess(near) > 0 else 1), 0.5
        while True:
            far = min(max(near + direction * step, self.least), self.greatest)
            if direction * excess(far) >= 0:
                return self.to_value(brentq(excess, near, far, xtol=1e-9, rtol=1e-12))
            if far in (self.least, self.greatest):
                return self.ends[direction > 0]
            near, step = far, 2 * step
