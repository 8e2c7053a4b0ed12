"""A 2×2 table of fixed size as two binomial rows: x events in the first row and y in the second.

Any sensible test decides upper when y is at most some limit that depends on x and on the first row's size, and lower
when y is above another. Its power is then a double sum, not a triple one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from engine.hypotheses import Side
from engine.support.arrays import Floats, Ints
from engine.support.combinatorics import binomial_pmf, likely_counts
from engine.support.odds import scaled_rate

TAIL = 1e-14  # the probability left out of each binomial sum


class Sampling(Protocol):
    safe_stride: ClassVar[float]
    """The share of the way to a predicted size that a search can skip, without passing a smaller test that would do."""

    def rows(self, n: int) -> tuple[Ints, Ints, Floats]:
        """The sizes that the two rows may have, and the chance of each."""

    def rates(self, value: float) -> tuple[float, float]: ...

    def totals(self, n: int, value: float | None) -> range:
        """The values of x + y that matter at one value of the parameter, or at any."""


@dataclass(frozen=True)
class RandomRows:
    """Items fall into the rows by chance."""

    row: float
    column: float
    cells: Callable[[Floats], Floats]

    safe_stride: ClassVar[float] = 0.7  # The mixture over the rows' sizes makes the power smooth.

    def rows(self, n: int) -> tuple[Ints, Ints, Floats]:
        sizes = np.array(likely_counts(n, self.row, self.row, TAIL))
        return sizes, n - sizes, binomial_pmf(sizes, n, self.row)

    def rates(self, value: float) -> tuple[float, float]:
        both, row_only, column_only, neither = self.cells(np.array([value]))[0]
        return both / (both + row_only), column_only / (column_only + neither)

    def totals(self, n: int, value: float | None) -> range:
        return likely_counts(n, self.column, self.column, TAIL)


@dataclass(frozen=True)
class PairedRows:
    """n items from each process; B is the first row."""

    baseline: float

    safe_stride: ClassVar[float] = 0.2  # The power rises like a saw's teeth.

    def rows(self, n: int) -> tuple[Ints, Ints, Floats]:
        return np.array([n]), np.array([n]), np.ones(1)

    def rates(self, value: float) -> tuple[float, float]:
        return scaled_rate(self.baseline, value), self.baseline

    def totals(self, n: int, value: float | None) -> range:
        y = likely_counts(n, self.baseline, self.baseline, TAIL)
        least, greatest = (0, 1) if value is None else (self.rates(value)[0],) * 2
        x = likely_counts(n, least, greatest, TAIL)
        return range(x.start + y.start, x.stop + y.stop - 1)


class TwoRows:
    """The distribution at one value of the parameter. Arrays of limits on y have one row a size and one column an x."""

    def __init__(self, sampling: Sampling, n: int, value: float) -> None:
        self.first, self.second, weights = sampling.rows(n)
        x_rate, y_rate = sampling.rates(value)
        self.x, x_chances = _binomial_rows(self.first, x_rate)
        self._x_chances = weights[:, None] * x_chances
        y, y_chances = _binomial_rows(self.second, y_rate)
        self._below_y = y[0] - 1
        self._y_at_most = np.cumsum(np.pad(y_chances, ((0, 0), (1, 0))), axis=1)

    def chance(self, side: Side, y_limit: Ints) -> float:
        """P(y ≤ limit) for the upper alternative, and P(y > limit) for the lower."""
        at_most = self._at_most(y_limit)
        return float((self._x_chances * (at_most if side == "upper" else self._y_at_most[:, -1:] - at_most)).sum())

    def _at_most(self, y: Ints) -> Floats:
        return np.take_along_axis(self._y_at_most, np.clip(y - self._below_y, 0, self._y_at_most.shape[1] - 1), axis=1)


def _binomial_rows(sizes: Ints, rate: float) -> tuple[Ints, Floats]:
    least, greatest = (likely_counts(int(size), rate, rate, TAIL) for size in (sizes.min(), sizes.max()))
    counts = np.arange(least.start, greatest.stop)
    return counts, binomial_pmf(counts, sizes[:, None], rate)
