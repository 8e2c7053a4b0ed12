"""Sampling without replacement from a lot of N items, D of which have the event."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.sample_space.points import Distributions
from engine.support.arrays import Floats, Ints
from engine.support.combinatorics import log_choose
from engine.support.deferred import gammaln

_IMPOSSIBLE = -1e5
"""Stands for ln 0, once for each item too many. That keeps L finite, and monotone in x."""


def in_lot(rate: Any, size: int) -> Any:
    """The nearest whole number of items."""
    return np.floor(np.asarray(rate) * size + 0.5 + 1e-9)


def _log_falling(top: Any, count: Any, size: Any) -> Floats:
    """ln of top · (top − 1) ⋯ over size to the power `count`. Stirling's series keeps the digits of a large lot."""
    drawn = np.minimum(count, top)
    high, low = top + 1.0, top - drawn + 1.0

    def series(z: Any) -> Any:
        return (1 / 12 - (1 / 360 - (1 / 1260 - 1 / 1680 / z**2) / z**2) / z**2) / z

    large = drawn * np.log(high / size) + (low - 0.5) * np.log1p(drawn / low) - drawn + series(high) - series(low)
    small = gammaln(high) - gammaln(np.minimum(low, 30)) - drawn * np.log(size)
    return np.where(low < 30, small, large) + _IMPOSSIBLE * (count - drawn)


def log_sequence(having: Any, size: Any, events: Any, others: Any) -> Floats:
    """ln of the chance of one particular order of draws."""
    return (
        _log_falling(having, events, size)
        + _log_falling(size - having, others, size)
        - _log_falling(size, events + others, size)
    )


@dataclass(frozen=True)
class LotDistributions(Distributions):
    """Each row of coefficients is D and N."""

    def log_likelihoods(self, counts: Ints) -> Floats:
        return log_sequence(self.coefficients[:, :1], self.coefficients[:, 1:], counts[0], counts[1])


@dataclass(frozen=True)
class LotCount:
    largest_n: int

    def _chance(self, first: int, last: int, n: int, value: float) -> float:
        half_width = 10 * math.sqrt(n * value * (1 - value)) + 30
        x = np.arange(max(first, 0, int(n * value - half_width)), min(last, n, int(n * value + half_width)) + 1)
        return float(
            np.exp(log_choose(n, x) + log_sequence(in_lot(value, self.largest_n), self.largest_n, x, n - x)).sum()
        )

    def above(self, k: int, n: int, value: float) -> float:
        return self._chance(k + 1, n, n, value)

    def at_most(self, k: int, n: int, value: float) -> float:
        return self._chance(0, k, n, value)

    def mirrored(self, low: float, high: float) -> bool:
        return low + high > 1
