"""The fixed-size plan by variables: measure n items, and accept if Q = (distance of the mean inside the limit)/s ≥ k.

Each plan has the least n that meets both risks, and the k that makes α′ exact.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from engine.baselines.continuous import t_above
from engine.baselines.fixed_size import FixedSizeTest, first_true
from engine.baselines.single_count import BinomialCount, smallest_count_test
from engine.hypotheses import Hypotheses, Side, meets
from engine.support.arrays import Floats
from engine.support.deferred import betainc, brentq, chdtri, ndtr, ndtri

_LARGEST_N = 10**6  # far beyond any sequential plan that it could be compared with
_QUANTILES = 2_000  # of s, over which a chance of acceptance is averaged; its error is then near 1e-5
_FEWEST_FOR_TWO_LIMITS = 4  # below it the estimate is not convex in the mean, so it accepts no interval of means

Rejection = Callable[[int, float, float], float]
"""From n, k and the fraction outside, the chance of rejecting the lot."""


def smallest_plan(rejection: Rejection, hypotheses: Hypotheses, least_n: int) -> FixedSizeTest | None:
    wanted = hypotheses.alternatives["upper"]

    def constant(n: int) -> float:
        def excess(asinh_k: float) -> float:
            return rejection(n, math.sinh(asinh_k), hypotheses.null) - wanted.alpha

        return math.sinh(brentq(excess, -30, 30, xtol=1e-14))

    n = first_true(lambda n: meets(1 - rejection(n, constant(n), wanted.value), wanted.beta), least_n, _LARGEST_N)
    if n is None:
        return None
    k, counting = constant(n), smallest_count_test(BinomialCount(), hypotheses)
    return FixedSizeTest(f"by variables, with k = {k:.3f}", n, lambda p: {"upper": rejection(n, k, p)}, k, counting)


def known_sigma_plan(
    hypotheses: Hypotheses, leeway: Callable[[float], float], half_width: float
) -> FixedSizeTest | None:
    """`leeway` gives a fraction's mean as its distance inside the nearer limit. It and `half_width` are in σ."""

    def rejection(n: int, k: float, fraction: float) -> float:
        near = leeway(fraction)
        return float(ndtr((k - near) * math.sqrt(n)) + ndtr((k + near - 2 * half_width) * math.sqrt(n)))

    return smallest_plan(rejection, hypotheses, least_n=1)


def unknown_sigma_plan(hypotheses: Hypotheses, least_n: int = 2) -> FixedSizeTest | None:
    """With one limit Q√n is noncentral t, with n − 1 degrees of freedom and the noncentrality z(p)√n."""

    def rejection(n: int, k: float, fraction: float) -> float:
        return 1 - t_above(n, -ndtri(min(max(fraction, 1e-15), 1 - 1e-15)), k * math.sqrt(n))

    return smallest_plan(rejection, hypotheses, least_n)


def unbiased_fraction(q: Any, n: int) -> Any:
    """Lieberman and Resnikoff's (1955) estimate of the fraction beyond one limit: p(Q) = Iₓ(n/2 − 1, n/2 − 1)."""
    return betainc(n / 2 - 1, n / 2 - 1, np.clip(0.5 - q * math.sqrt(n) / (2 * (n - 1)), 0, 1))


def two_limit_plan(
    hypotheses: Hypotheses, splits: Sequence[Callable[[float], tuple[float, float]]]
) -> FixedSizeTest | None:
    """Keeps the n and k of one limit, and accepts if p(Q_L) + p(Q_U) ≤ p(k), as the standards do.

    Each of `splits` gives a fraction's mean and σ, for limits at −1 and 0. The power is the worst of theirs and one limit's.
    """
    plan = unknown_sigma_plan(hypotheses, _FEWEST_FOR_TWO_LIMITS)
    if plan is None or plan.k is None:
        return None
    n, k = plan.n, plan.k

    @cache
    def accepted_means() -> tuple[Floats, Floats, Floats]:
        """The quantiles of s/σ; and values of s, each with the furthest that an accepted mean lies from the centre."""
        quantiles = np.sqrt(chdtri(n - 1, (np.arange(_QUANTILES) + 0.5) / _QUANTILES) / (n - 1))
        spreads = np.geomspace(1e-2, 1e2, 2 * _QUANTILES)
        low, high = np.zeros(spreads.size), 0.5 + spreads * abs(k)
        for _ in range(40):
            middle = (low + high) / 2
            estimate = unbiased_fraction((0.5 - middle) / spreads, n) + unbiased_fraction((0.5 + middle) / spreads, n)
            passes = (estimate <= unbiased_fraction(k, n)) & (0.5 - middle >= k * spreads)
            low, high = np.where(passes, middle, low), np.where(passes, high, middle)
        return quantiles, spreads, low

    def rejection(mean: float, sigma: float) -> float:
        quantiles, spreads, furthest = accepted_means()
        allowed, error = np.interp(sigma * quantiles, spreads, furthest), sigma / math.sqrt(n)
        return float(1 - (ndtr((allowed - mean - 0.5) / error) - ndtr((-allowed - mean - 0.5) / error)).mean())

    def powers(fraction: float) -> dict[Side, float]:
        chances = [plan.powers(fraction)["upper"], *(rejection(*split(fraction)) for split in splits)]
        return {"upper": float(np.interp(fraction, list(hypotheses.values.values()), [max(chances), min(chances)]))}

    return replace(plan, powers=powers)
