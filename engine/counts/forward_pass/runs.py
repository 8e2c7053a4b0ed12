"""Sets of lattice points, held as one run of x for each cell of a window."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.sample_space.limits import FAR, Limits
from engine.support.arrays import Ints


@dataclass(frozen=True)
class Runs:
    """Each cell holds the x from `first` to `last`. An empty run has `first` near FAR and `last` near −FAR."""

    first: Ints
    last: Ints

    @classmethod
    def around(cls, shape: tuple[int, int], cell: Ints, x: Ints) -> "Runs":
        """The shortest runs that hold these points. Cells are numbered row by row."""
        first, last = np.full(shape, FAR, dtype=np.int32), np.full(shape, -FAR, dtype=np.int32)
        np.minimum.at(first.reshape(-1), cell, x)
        np.maximum.at(last.reshape(-1), cell, x)
        return cls(first, last)

    def within(self, first: Ints, last: Ints) -> "Runs":
        first, last = np.maximum(self.first, first), np.minimum(self.last, last)
        empty = first > last
        first[empty], last[empty] = FAR, -FAR
        return Runs(first, last)

    def joined(self, other: "Runs") -> "Runs":
        return Runs(np.minimum(self.first, other.first), np.maximum(self.last, other.last))

    def not_stopped_by(self, limits: Limits) -> "Runs":
        """With three decisions, stopped points may stay in the middle of a run."""
        inner = self.within(limits.lower + 1, limits.upper - 1)
        return inner.within(
            np.where(limits.null_from <= inner.first, limits.null_to + 1, inner.first),
            np.where(inner.last <= limits.null_to, limits.null_from - 1, inner.last),
        )

    def stepped(self, steps: Iterable[tuple[int, int, int]]) -> "Runs":
        """These points, and those that any one of the steps leads to within the window."""
        first, last = self.first.copy(), self.last.copy()
        for down, right, rise in steps:
            source, target = np.s_[: -down or None, : -right or None], np.s_[down:, right:]
            np.minimum(first[target], self.first[source] + rise, out=first[target])
            np.maximum(last[target], self.last[source] + rise, out=last[target])
        return Runs(first, last)

    def spread(self, rows: int, columns: int, x: int) -> "Runs":
        """These points, and all that lie up to so many rows, columns and counts beyond one of them."""
        runs = self
        for axis, reach in enumerate((rows, columns)):
            done = 0
            while done < reach:
                stride = min(done + 1, reach - done)
                runs, done = runs.stepped([(0, stride, 0) if axis else (stride, 0, 0)]), done + stride
        return Runs(runs.first, runs.last + x)

    def listed(self) -> tuple[Ints, Ints, Ints]:
        """The cell and the x of each point; and for each cell, the place in that list which x = 0 would have."""
        sizes = np.maximum(self.last - self.first + 1, 0).ravel()
        origins = sizes.cumsum(dtype=np.int32) - sizes - self.first.ravel()
        cell = np.repeat(np.arange(sizes.size), sizes)
        return cell, np.arange(cell.size, dtype=np.int32) - origins.take(cell), origins
