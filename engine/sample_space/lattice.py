"""The lattices on which counting models walk.

A point is (n, row, column, x): the trial, up to two margins, and the count x on which the limits are set. A margin
that a lattice lacks is always 0. A pair of margins is a *cell*.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from engine.support.arrays import Floats, Ints
from engine.support.combinatorics import binomial_pmf, log_factorial
from engine.support.deferred import xlogy

Count = Any
"""A count or an array of counts; the two broadcast together."""


class Lattice(ABC):
    margins: ClassVar[int]
    count_name: ClassVar[str] = "Count of “{event}”"
    margin_names: ClassVar[tuple[str, ...]] = ()
    steps: ClassVar[tuple[tuple[int, int, int], ...]]
    """What each outcome adds to (row, column, x)."""

    @abstractmethod
    def shape(self, n: int) -> tuple[int, int]:
        """How many rows and columns of cells trial n has."""

    @abstractmethod
    def support(self, n: Count, row: Count, column: Count) -> tuple[Count, Count]:
        """The least and greatest possible x."""

    @abstractmethod
    def counts(self, n: Count, row: Count, column: Count, x: Count) -> list[Count]:
        """The exponents of the model's probabilities in the likelihood."""

    def log_paths(self, n: Count, counts: Sequence[Ints]) -> Floats:
        """ln of the number of paths to each point."""
        return log_factorial(n) - sum(log_factorial(count) for count in counts)

    def step_weights(self, n: int, counts: list[Floats]) -> tuple[list[Floats], float]:
        """The share of a point's paths that end with each step, as numerators and their common denominator."""
        return counts, n

    def cells(self, n: int) -> tuple[Ints, Ints]:
        """Every row and column of trial n, shaped to broadcast."""
        rows, columns = self.shape(n)
        return np.arange(rows)[:, None], np.arange(columns)[None, :]


class LineLattice(Lattice):
    margins = 0

    def shape(self, n: int) -> tuple[int, int]:
        return 1, 1

    @abstractmethod
    def likely_rises(self, trials: int, greatest: float, least: float = 0) -> Ints:
        """The increments of x over `trials` whose probability is not negligible, for a parameter in this range."""

    @abstractmethod
    def rise_shares(self, n: Count, x: Count, rise: Count, trials: int = 1) -> Floats:
        """P(the count was x, `trials` earlier | it is x + `rise` at trial n), which is free of the parameter."""


class PoissonLattice(LineLattice):
    """x events on n units, any number on each. `steps` holds the least rise and one that stands for no limit."""

    steps = ((0, 0, 1 << 24), (0, 0, 0))

    def support(self, n: Count, row: Count, column: Count) -> tuple[Count, Count]:
        return 0 * n + row, (n > 0) * (1 << 27) + row

    def counts(self, n: Count, row: Count, column: Count, x: Count) -> list[Count]:
        return [x, n + 0 * x]

    def log_paths(self, n: Count, counts: Sequence[Ints]) -> Floats:
        return xlogy(counts[0], n) - log_factorial(counts[0])

    def likely_rises(self, trials: int, greatest: float, least: float = 0) -> Ints:
        """Those within nine standard deviations whose probability exceeds e⁻⁴², which is below rounding."""
        low, high = trials * least, trials * greatest
        rises = np.arange(max(0, int(low - 9 * low**0.5 - 1)), int(high + 9 * high**0.5 + 30))
        return rises[(rises <= high) | (xlogy(rises, high) - high - log_factorial(rises) > -42)]

    def rise_shares(self, n: Count, x: Count, rise: Count, trials: int = 1) -> Floats:
        return binomial_pmf(rise, x + rise, trials / n)


class EventLattice(LineLattice):
    """x events in n items."""

    steps = ((0, 0, 1), (0, 0, 0))

    def likely_rises(self, trials: int, greatest: float, least: float = 0) -> Ints:
        return np.arange(trials + 1)

    def rise_shares(self, n: Count, x: Count, rise: Count, trials: int = 1) -> Floats:
        assert trials == 1
        return np.where(rise, x + 1, n - x) / n

    def support(self, n: Count, row: Count, column: Count) -> tuple[Count, Count]:
        return 0 * n + row, n + row

    def counts(self, n: Count, row: Count, column: Count, x: Count) -> list[Count]:
        return [x, n - x]

    def spread(self, share: Floats, first: int, n: int) -> Floats:
        """Carries the surviving share of paths, given from x = `first` on, from trial n − 1 to trial n."""
        spread, risen = np.zeros(share.size + 1), np.arange(first + 1.0, first + share.size + 1)
        np.multiply(share, n + 1.0 - risen, out=spread[:-1])
        risen *= share
        spread[1:] += risen
        spread /= float(n)
        return spread


class MarginLattice(Lattice):
    """Its last step moves nothing but the trial. An *anchor* is a total that is binomial in a nuisance rate alone."""

    listed_whole: ClassVar[int]
    """Up to this trial a plan lists every cell, whatever the rates. Saved curtailed plans depend on this number."""

    @abstractmethod
    def anchors(self, n: int, row: Ints, column: Ints, x: Ints) -> list[tuple[Count, Count]]:
        """The least and greatest value that each anchor can have at these points."""

    @abstractmethod
    def reach(self, trials: int, rises: Sequence[int]) -> tuple[int, int, int]:
        """The most that row, column and x can rise in so many trials, if no anchor rises by more than `rises`."""


class TableLattice(MarginLattice):
    """A 2×2 table: x items have both characteristics, `row` have the first and `column` the second."""

    margins = 2
    listed_whole = 1_000
    count_name = "Items with both"
    margin_names = ("Items with “{row}”", "Items with “{column}”")
    steps = ((1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 0))

    def shape(self, n: int) -> tuple[int, int]:
        return n + 1, n + 1

    def support(self, n: Count, row: Count, column: Count) -> tuple[Count, Count]:
        return np.maximum(0, row + column - n), np.minimum(row, column)

    def counts(self, n: Count, row: Count, column: Count, x: Count) -> list[Count]:
        return [x, row - x, column - x, n - row - column + x]

    def anchors(self, n: int, row: Ints, column: Ints, x: Ints) -> list[tuple[Count, Count]]:
        return [(row, row), (column, column)]

    def reach(self, trials: int, rises: Sequence[int]) -> tuple[int, int, int]:
        return rises[0], rises[1], min(rises)


class PairLattice(MarginLattice):
    """Pairs from processes A and B: `row` events in all, x of them B's."""

    margins = 1
    listed_whole = 5_000
    count_name = "“{event}” from “{b}”"
    margin_names = ("“{event}” in total",)
    steps = ((2, 0, 1), (1, 0, 0), (1, 0, 1), (0, 0, 0))

    def shape(self, n: int) -> tuple[int, int]:
        return 2 * n + 1, 1

    def support(self, n: Count, row: Count, column: Count) -> tuple[Count, Count]:
        return np.maximum(0, row - n), np.minimum(row, n)

    def counts(self, n: Count, row: Count, column: Count, x: Count) -> list[Count]:
        return [row - x, n - row + x, x, n - x]

    def log_paths(self, n: Count, counts: Sequence[Ints]) -> Floats:
        return log_factorial(n) + super().log_paths(n, counts)

    def step_weights(self, n: int, counts: list[Floats]) -> tuple[list[Floats], float]:
        a, not_a, b, not_b = counts
        return [a * b, a * not_b, not_a * b, not_a * not_b], n * n

    def anchors(self, n: int, row: Ints, column: Ints, x: Ints) -> list[tuple[Count, Count]]:
        return [(row - x, row - x)]

    def reach(self, trials: int, rises: Sequence[int]) -> tuple[int, int, int]:
        return trials + rises[0], 0, trials


class UntiedLattice(MarginLattice):
    """Pairs from processes A and B: `row` are untied, and in x of those the event is B's."""

    margins = 1
    listed_whole = 5_000
    count_name = "Untied pairs where “{b}” is “{event}”"
    margin_names = ("Untied pairs",)
    steps = ((1, 0, 1), (1, 0, 0), (0, 0, 0))

    def shape(self, n: int) -> tuple[int, int]:
        return n + 1, 1

    def support(self, n: Count, row: Count, column: Count) -> tuple[Count, Count]:
        return 0 * row, row

    def counts(self, n: Count, row: Count, column: Count, x: Count) -> list[Count]:
        return [x, row - x, n - row]

    def anchors(self, n: int, row: Ints, column: Ints, x: Ints) -> list[tuple[Count, Count]]:
        # A's events: at least the pairs where only A had one, at most all but those where only B had.
        return [(row - x, n - x)]

    def reach(self, trials: int, rises: Sequence[int]) -> tuple[int, int, int]:
        return trials, 0, trials
