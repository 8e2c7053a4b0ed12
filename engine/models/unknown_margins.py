"""A 2×2 table whose marginal probabilities are unknown. The parameter is the odds ratio t.

The test is conditional on both margins, so L = x·ln(t₁/t₀) − ln F(t₁) + ln F(t₀), where F(t) = Σⱼ C(r, j)·C(n−r, c−j)·tʲ.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from engine.baselines.fisher import smallest_fisher_test
from engine.baselines.fixed_size import FixedSizeTest
from engine.baselines.two_rows import RandomRows
from engine.hypotheses import Hypotheses
from engine.models.log_ratio import LogRatio, StraightRatio
from engine.models.odds_ratio import OddsRatioModel
from engine.models.scale import ODDS_RATIO, Scale
from engine.models.table import SHARE_WITH_BOTH, TableModel
from engine.sample_space.lattice import Count
from engine.support import odds
from engine.support.arrays import Floats, Ints
from engine.support.combinatorics import log_factorial
from engine.support.progress import Progress, checkpoint

_DEVIATIONS, _SKEW = 9, 25
"""The terms of ln F fall off at least as a Poisson's do, so those this far from the largest are below rounding."""


@dataclass(frozen=True)
class UnknownMargins(OddsRatioModel, TableModel):
    kind = "unknown-margins"
    title = "Two characteristics whose rates are not known"
    story = (
        "Each item is checked for {row} and for {column}. The test does not need their rates; the figures "
        "assume {_row} and {_column}."
    )
    unknown_rates: ClassVar[dict[str, str]] = {"row": "Rate of {row}", "column": "Rate of {column}"}
    numerator, denominator = (0, 3), (1, 2)

    @property
    def scales(self) -> tuple[Scale, ...]:
        share = replace(
            SHARE_WITH_BOTH,
            to_parameter=lambda p11: odds.odds_ratio(p11, self.row, self.column),
            from_parameter=lambda ratio: odds.corner(ratio, self.row, self.column),
        )
        return ODDS_RATIO, share

    def probabilities(self, values: Floats) -> Floats:
        return odds.cells(odds.corner(values, self.row, self.column), self.row, self.column)

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        def offset(n: int, rows: Count, columns: Count) -> Floats:
            shape = np.broadcast_shapes(np.shape(rows), np.shape(columns))
            margins = np.ravel(rows), np.ravel(columns)
            return (log_mean_power(null, n, *margins) - log_mean_power(alternative, n, *margins)).reshape(shape)

        return StraightRatio(math.log(alternative / null), offset)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        sampling = RandomRows(self.row, self.column, self.probabilities)
        limit = max(2 * self.lattice.listed_whole, self.longest_for(hypotheses))
        return smallest_fisher_test(sampling, hypotheses, limit, progress)


def log_mean_power(t: float, n: int, rows: Ints, columns: Ints) -> Floats:
    """ln F(t)/F(1) for each row and column: the hypergeometric mean of tˣ, which is Σₖ (t−1)ᵏ·C(r, k)·C(c, k)/C(n, k).

    That sum is a matrix product, and has positive terms when t > 1. Swapping the columns turns t into 1/t.
    """
    if t == 1:
        return np.zeros((rows.size, columns.size))
    if t < 1:
        return rows[:, None] * math.log(t) + log_mean_power(1 / t, n, rows, n - columns)
    least, greatest = (_largest_term(t, n, int(end(rows)), int(end(columns))) for end in (np.min, np.max))
    last = min(rows.max(), columns.max(), int(greatest + _DEVIATIONS * greatest**0.5) + _SKEW)
    k = np.arange(max(0, int(least - _DEVIATIONS * least**0.5) - 1), last + 1)
    left = _log_falling(rows, k) + (k * math.log(t - 1) - log_factorial(k) - _log_falling(np.array([n]), k))
    checkpoint()
    return _log_matrix_product(left, _log_falling(columns, k))


def _largest_term(t: float, n: int, row: int, column: int) -> float:
    """The k at which the terms stop rising: (t − 1)(r − k)(c − k) = k(n − k)."""
    linear, product = n + (t - 1) * (row + column), (t - 1) * row * column
    return 2 * product / (linear + math.sqrt(max(linear**2 - 4 * t * product, 0))) if product else 0


def _log_falling(counts: Ints, k: Ints) -> Floats:
    """ln count!/(count − k)!, with a row for each count and a column for each of a run of k."""
    least = counts.min() - k[-1]
    rest = np.arange(least, counts.max() - k[0] + 1)
    logs = np.where(rest < 0, np.inf, log_factorial(np.maximum(rest, 0)))
    return log_factorial(counts)[:, None] - logs.take((counts - least)[:, None] - k)


def _log_matrix_product(left: Floats, right: Floats) -> Floats:
    """ln(exp(left) @ exp(right).T). Where one scaling cannot hold a block's range, the block is halved."""
    checkpoint()
    tallest_left, tallest_right = left.max(axis=0), right.max(axis=0)
    used = np.isfinite(tallest_left + tallest_right)
    shift = (tallest_left[used] - tallest_right[used]) / 2
    factors, peaks = [], []
    for exponents in (left[:, used] - shift, right[:, used] + shift):
        peaks.append(exponents.max(axis=1, keepdims=True))
        factors.append(np.exp(np.maximum(exponents - peaks[-1], -345)))
    checkpoint()
    product = factors[0] @ factors[1].T
    if product.min() > 1e-130:
        return np.log(product) + peaks[0] + peaks[1].T
    if len(left) >= len(right):
        return np.vstack([_log_matrix_product(half, right) for half in np.array_split(left, 2)])
    return np.hstack([_log_matrix_product(left, half) for half in np.array_split(right, 2)])
