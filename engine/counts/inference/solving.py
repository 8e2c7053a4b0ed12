"""Solving for the parameter at which a tail probability has a given size."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from engine.models.base import Model
from engine.support.deferred import brentq, expit, logit, ndtri

_LOG_RANGE, _LOGIT_RANGE = (-32, 20), (-32, 32)
"""Where the search ends: a little further out, rounding spoils the outcomes' probabilities."""


@dataclass(frozen=True)
class Link:
    """A log or logit link. A root beyond `least` or `greatest` on the linked scale is reported as one of the `ends`."""

    to_value: Callable[[float], float]
    from_value: Callable[[float], float]
    least: float
    greatest: float
    ends: tuple[float, float]

    @classmethod
    def of(cls, model: Model) -> "Link":
        return cls.onto((0, math.inf) if model.scales[0].style == "ratio" else model.parameter_range)

    @classmethod
    def onto(cls, ends: tuple[float, float]) -> "Link":
        low, high = ends
        if math.isinf(high):
            return cls(math.exp, lambda value: math.log(max(value, 1e-300)), *_LOG_RANGE, (0, math.inf))
        span = high - low
        return cls(
            lambda z: low + span * float(expit(z)), lambda p: float(logit((p - low) / span)), *_LOGIT_RANGE, ends
        )

    def solve(self, chance: Callable[[float], float], target: float, rising: bool, start: float) -> float:
        """Brackets the root by doubling steps from `start`, and then uses Brent's method."""

        @cache
        def excess(z: float) -> float:
            # On the probit scale a tail probability is nearly straight, so few steps are needed.
            probit = ndtri(min(max(chance(self.to_value(z)), 1e-300), 1 - 1e-16))
            return (probit - ndtri(target)) * (1 if rising else -1)

        near = self.from_value(start) if math.isfinite(start) else self.greatest
        near = min(max(near, self.least / 4), self.greatest / 4)
        direction, step = (-1 if excess(near) > 0 else 1), 0.5
        while True:
            far = min(max(near + direction * step, self.least), self.greatest)
            if direction * excess(far) >= 0:
                return self.to_value(brentq(excess, near, far, xtol=1e-9, rtol=1e-12))
            if far in (self.least, self.greatest):
                return self.ends[direction > 0]
            near, step = far, 2 * step
