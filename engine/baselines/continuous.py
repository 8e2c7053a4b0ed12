"""Fixed-size tests for measurements: z, t and chi-squared."""

import math
from collections.abc import Callable

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest, first_true
from engine.hypotheses import DIRECTION, Hypotheses, Side, meets
from engine.support.deferred import chdtri, chndtr, nctdtr, ndtr, ndtri, stdtrit

_LARGEST_N = 10**7  # far beyond any sequential plan that it could be compared with

Tail = Callable[[int, float, float, int], float]
"""From n, a one-sided level, the true value and a direction, the chance of rejecting in that direction."""


def smallest_test(
    name: str, tail: Tail, hypotheses: Hypotheses, two_sided: bool, least_n: int = 1
) -> FixedSizeTest | None:
    def power(n: int, side: Side, value: float) -> float:
        alpha = hypotheses.alternatives[side].alpha
        ways = (1, -1) if two_sided else (DIRECTION[side],)
        return sum(tail(n, alpha / len(ways), value, way) for way in ways)

    def enough(n: int) -> bool:
        return all(meets(1 - power(n, side, each.value), each.beta) for side, each in hypotheses.alternatives.items())

    n = first_true(enough, least_n, _LARGEST_N)
    if n is None:
        return None
    return FixedSizeTest(name, n, lambda value: {side: power(n, side, value) for side in hypotheses.alternatives})


def z_tail(null: float, sigma: float) -> Tail:
    return lambda n, level, value, way: float(ndtr(way * (value - null) / sigma * math.sqrt(n) + ndtri(level)))


def t_above(n: int, shift: float, t: float) -> float:
    """P(Student's t > `t`) for n observations whose mean is `shift` standard deviations."""
    exact = 1 - nctdtr(n - 1, shift * math.sqrt(n), t)
    # SciPy gives up only far in the tails, where the normal approximation is as good.
    return float(exact if np.isfinite(exact) else ndtr((shift * math.sqrt(n) - t) / math.sqrt(1 + t * t / (2 * n))))


def t_tail(null: float) -> Tail:
    def tail(n: int, level: float, value: float, way: int) -> float:
        if null == 0:
            return t_above(n, way * value, -stdtrit(n - 1, level))
        low, high = -30.0, 30.0
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if t_above(n, way * null, math.sinh(middle)) > level else (low, middle)
        return t_above(n, way * value, math.sinh(high))

    return tail


def chi_squared_tail(dimensions: int) -> Tail:
    return lambda n, level, value, _: float(1 - chndtr(chdtri(dimensions, level), dimensions, min(n * value**2, 1e6)))
