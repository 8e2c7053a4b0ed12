"""Factorials and binomial distributions on a log scale."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine.support.arrays import Floats, Ints
from engine.support.deferred import gammaln, rel_entr, xlog1py, xlogy

LOG_ZERO = -1e9
"""Stands for ln 0 where it will be multiplied by a count that may be 0."""

_TABLE_SIZES = (1 << 14, 1 << 18)  # a short table serves most plans; past the long one, ln Γ is called each time


@lru_cache(maxsize=4)
def _log_factorial_table(size: int) -> Floats:
    return gammaln(np.arange(1.0, size + 1))


def log_factorial(k: ArrayLike) -> Floats:
    """ln k!, for whole k ≥ 0."""
    whole = np.asarray(k)
    size = next((size for size in _TABLE_SIZES if whole.max(initial=0) < size), None)
    return _log_factorial_table(size).take(whole) if size else gammaln(whole + 1.0)


def log_choose(n: ArrayLike, k: ArrayLike) -> Floats:
    """ln C(n, k), which is −∞ outside 0 ≤ k ≤ n."""
    rest = np.subtract(n, k)
    inside = log_factorial(n) - log_factorial(np.maximum(k, 0)) - log_factorial(np.maximum(rest, 0))
    return np.where((np.asarray(k) < 0) | (rest < 0), -np.inf, inside)


def safe_log(probabilities: ArrayLike) -> Floats:
    values = np.asarray(probabilities, dtype=float)
    return np.log(values, out=np.full(values.shape, LOG_ZERO), where=values > 0)


def binomial_pmf(k: Ints, n: Ints | int, rate: float) -> Floats:
    return np.exp(log_choose(n, k) + xlogy(k, rate) + xlog1py(np.maximum(n - k, 0), -rate))


def chernoff_exponent(n: int, low_rate: float, high_rate: float) -> Floats:
    """For each count in n trials, n·KL(count/n ‖ the nearest rate in the range). Its tail holds at most e to minus that."""
    share = np.arange(n + 1) / n
    nearest = np.clip(share, low_rate, high_rate)
    return n * (rel_entr(share, nearest) + rel_entr(1 - share, 1 - nearest))


def likely_counts(n: int, low_rate: float, high_rate: float, tail: float) -> range:
    """The counts in n trials, less two tails that each hold under `tail` at every rate in the range (Chernoff)."""
    if n == 0:
        return range(1)
    kept = np.flatnonzero(chernoff_exponent(n, low_rate, high_rate) <= -np.log(tail))
    return range(kept[0], kept[-1] + 1) if kept.size else range(n + 1)
