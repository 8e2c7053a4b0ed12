"""The log likelihood ratio L as a function of the statistic x, in which it is monotone."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.sample_space.lattice import Count
from engine.support.arrays import Floats
from engine.support.deferred import find_root
from engine.support.progress import checkpoint

LATTICE_TIE = 1e-9  # above L's rounding error, so that a count exactly on a limit stops on every machine


class LogRatio(ABC):
    tie: float
    """L equals a limit when it is within this of it."""

    @abstractmethod
    def at(self, n: Count, rows: Count, columns: Count, x: Count) -> Floats: ...

    @abstractmethod
    def crossings(self, levels: Sequence[Count], n: Count, rows: Count, columns: Count) -> list[Floats]:
        """The x at which L passes each level; infinite where it never does."""

    @abstractmethod
    def over(self, lower: "LogRatio") -> "LogRatio":
        """This L minus another with the same null: the log ratio of the two alternatives."""


@dataclass(frozen=True)
class StraightRatio(LogRatio):
    """L = `slope` · x + `offset`(n, rows, columns)."""

    slope: float
    offset: Callable[[Count, Count, Count], Floats]
    tie: float = LATTICE_TIE

    def at(self, n: Count, rows: Count, columns: Count, x: Count) -> Floats:
        return self.slope * x + self.offset(n, rows, columns)

    def crossings(self, levels: Sequence[Count], n: Count, rows: Count, columns: Count) -> list[Floats]:
        offset = self.offset(n, rows, columns)
        return [(level - offset) / self.slope for level in levels]

    def over(self, lower: LogRatio) -> LogRatio:
        assert isinstance(lower, StraightRatio)
        return StraightRatio(self.slope - lower.slope, lambda *cell: self.offset(*cell) - lower.offset(*cell), self.tie)


@dataclass(frozen=True)
class CurvedRatio(LogRatio):
    """L = `function`(n, x) for x within `bounds`(n). On a lattice a crossing lies halfway between two counts."""

    function: Callable[[Count, Count], Floats]
    bounds: Callable[[Count], tuple[Count, Count]]
    rising: bool = True
    tie: float = 0

    def at(self, n: Count, rows: Count, columns: Count, x: Count) -> Floats:
        return self.function(n, x)

    def crossings(self, levels: Sequence[Count], n: Count, rows: Count, columns: Count) -> list[Floats]:
        shape = np.broadcast_shapes(np.shape(n), np.shape(rows), np.shape(columns))
        return [np.broadcast_to(self._crossing(level, np.asarray(n)), shape) for level in levels]

    def _crossing(self, level: Count, n: Count) -> Floats:
        def excess(x: Count, n: Count, level: Count) -> Floats:
            checkpoint()
            return self.function(n, x) - level

        def passed(x: Count) -> Count:
            return (excess(x, n, level) > 0) == self.rising

        low, high, _ = np.broadcast_arrays(*self.bounds(n), n)
        before_all, after_all = passed(low), ~passed(high)
        if self.tie:
            for _ in range(int(np.log2((high - low).max() + 1)) + 1):
                middle = (low + high) // 2
                beyond = passed(middle)
                low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
            found = (low + high) / 2
        else:
            found = find_root(excess, (low, high), args=(n, level), tolerances={"xatol": 1e-13, "xrtol": 1e-13}).x
        return np.where(before_all, -np.inf, np.where(after_all, np.inf, found))

    def over(self, lower: LogRatio) -> LogRatio:
        return CurvedRatio(lambda n, x: self.function(n, x) - lower.at(n, 0, 0, x), self.bounds, True, self.tie)
