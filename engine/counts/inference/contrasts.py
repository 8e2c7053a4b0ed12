"""Ways to compare two binomial rates, each with its maximum likelihood fit at a hypothesised value.

Counts are (x₀, m₀, x₁, m₁): x₀ events among m₀ at the reference rate p₀, and x₁ among m₁ at the compared rate p₁.
They may be arrays, with one element for each table.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.support import odds
from engine.support.arrays import Floats
from engine.support.deferred import rel_entr

Rates = tuple[Any, Any]

_EDGE = 1e-12
"""Fitted rates keep this far from 0 and 1, so that their logarithms are finite."""


@dataclass(frozen=True)
class Contrast:
    """`of` gives its value at the rates (p₀, p₁), and `constrained` the likeliest rates at which it has a given value."""

    of: Callable[[Any, Any], Any]
    constrained: Callable[..., Rates]
    ends: tuple[float, float]

    def observed(self, counts: Floats) -> Any:
        """NaN where the counts say nothing of it."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.of(counts[0] / counts[1], counts[2] / counts[3])

    def fit(self, counts: Floats, value: float) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            rates = np.broadcast_arrays(*self.constrained(value, *counts))
        return np.nan_to_num(rates, nan=0.5).clip(_EDGE, 1 - _EDGE)

    def root(self, counts: Floats, value: float) -> Any:
        """The signed root of the likelihood ratio statistic: sign(observed − value)·√deviance."""
        events, sizes, rates = counts[::2], counts[1::2], self.fit(counts, value)
        deviance = 2 * (rel_entr(events, sizes * rates) + rel_entr(sizes - events, sizes * (1 - rates))).sum(axis=0)
        return np.nan_to_num(np.sign(self.observed(counts) - value)) * np.sqrt(np.maximum(deviance, 0))


def _at_difference(difference: float, x0: Any, m0: Any, x1: Any, m1: Any) -> Rates:
    """The middle root of p₀³ + a·p₀² + b·p₀ + c (Miettinen and Nurminen, "Comparative analysis of two rates")."""
    size, events = m0 + m1, x0 + x1
    a = ((m1 + 2 * m0) * difference - size - events) / size
    b = ((m0 * difference - size - 2 * x0) * difference + events) / size
    c = x0 * difference * (1 - difference) / size
    radius = np.sqrt(np.maximum(a * a / 9 - b / 3, _EDGE))
    cosine = np.clip((a * a * a / 27 - a * b / 6 + c / 2) / (radius * radius * radius), -1, 1)
    p0 = 2 * radius * np.cos((np.pi + np.arccos(cosine)) / 3) - a / 3
    return p0, p0 + difference


def _at_ratio(ratio: float, x0: Any, m0: Any, x1: Any, m1: Any) -> Rates:
    """The smaller root of (m₀ + m₁)·R·p₀² − ((m₁ + x₀)·R + m₀ + x₁)·p₀ + x₀ + x₁, from the same paper."""
    linear, events = (m1 + x0) * ratio + m0 + x1, x0 + x1
    p0 = 2 * events / (linear + np.sqrt(np.maximum(linear**2 - 4 * (m0 + m1) * ratio * events, 0)))
    return p0, ratio * p0


def _at_odds_ratio(odds_ratio: float, x0: Any, m0: Any, x1: Any, m1: Any) -> Rates:
    """The table with the observed margins and this odds ratio."""
    fitted = odds.corner(odds_ratio, m1, x0 + x1, m0 + m1)
    p0, p1 = (x0 + x1 - fitted) / m0, fitted / m1
    return np.where(m0, p0, odds.scaled_rate(p1, 1 / odds_ratio)), np.where(m1, p1, odds.scaled_rate(p0, odds_ratio))


CONTRASTS = {
    "reference_rate": Contrast(lambda p0, p1: p0, lambda rate, x0, m0, x1, m1: (rate, x1 / m1), (0, 1)),
    "compared_rate": Contrast(lambda p0, p1: p1, lambda rate, x0, m0, x1, m1: (x0 / m0, rate), (0, 1)),
    "difference": Contrast(lambda p0, p1: p1 - p0, _at_difference, (-1, 1)),
    "ratio": Contrast(lambda p0, p1: p1 / p0, _at_ratio, (0, math.inf)),
    "odds_ratio": Contrast(lambda p0, p1: p1 * (1 - p0) / (p0 * (1 - p1)), _at_odds_ratio, (0, math.inf)),
}


@dataclass(frozen=True)
class CornerShare(Contrast):
    """p₁₁ at known margins. Its likelihood has no closed maximum, so the score statistic stands in for the signed root."""

    margins: tuple[float, float]
    likeliest: Callable[[Any], float]

    @classmethod
    def at(cls, row: float, column: float, likeliest: Callable[[Any], float]) -> Contrast:
        def rates(p11: float, *counts: Any) -> Rates:
            return (column - p11) / (1 - row), p11 / row

        ends = max(0, round(row + column - 1, 15)), min(row, column)
        return cls(lambda p0, p1: row * p1, rates, ends, (row, column), likeliest)

    def observed(self, counts: Floats) -> float:
        return self.likeliest(_cells(counts))

    def root(self, counts: Floats, value: float) -> Any:
        inverses = 1 / np.maximum(odds.cells(value, *self.margins), _EDGE**2)
        return (inverses * [1, -1, -1, 1]) @ _cells(counts) / np.sqrt((counts[1] + counts[3]) * inverses.sum())


def _cells(counts: Floats) -> Floats:
    x0, m0, x1, m1 = counts
    return np.array([x1, m1 - x1, x0, m0 - x0])
