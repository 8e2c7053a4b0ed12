"""The forward pass for a lattice with margins, where each cell holds a short run of x."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.counts.forward_pass.front import LOST_MASS, Front, LimitsAt
from engine.hypotheses import LOWER, NULL, UPPER
from engine.sample_space.lattice import Lattice
from engine.sample_space.limits import FAR, Limits
from engine.sample_space.points import BLOCK, PlacedPoints, Stops
from engine.support.arrays import Flags, Floats, Ints
from engine.support.combinatorics import likely_counts
from engine.support.progress import checkpoint

_PRUNE_ABOVE = 20_000
"""A trial with fewer points than this is kept whole."""


class BandFront(Front):
    """Stores φ for a window of cells. In each, `_share` starts at x = `_origin` and is 0 outside `_first` … `_last`.

    `anchor_rates` gives the range of rates of the lattice's anchors; cells that these make negligible are dropped.
    """

    def __init__(
        self, lattice: Lattice, limits_at: LimitsAt, anchor_rates: Sequence[tuple[float, float]], longest: int
    ) -> None:
        self._lattice = lattice
        self._limits_at = limits_at
        self._anchor_rates = anchor_rates
        self._tail = LOST_MASS / longest / 4
        self._rows = self._columns = np.zeros(1, dtype=np.int32)
        self._origin = self._first = self._last = np.zeros((1, 1), dtype=np.int32)
        self._share = np.ones((1, 1, 1))
        self._stops: list[Stops] = []

    @property
    def size(self) -> int:
        return self._share.size

    def advance(self) -> None:
        self._crop()
        self.n += 1
        if not self.alive:
            return
        steps = self._lattice.steps
        rows, columns, _ = self._share.shape
        shape = rows + max(step[0] for step in steps), columns + max(step[1] for step in steps)
        targets = [np.s_[down : down + rows, right : right + columns] for down, right, _ in steps]

        first, last = np.full(shape, FAR, dtype=np.int32), np.full(shape, -FAR, dtype=np.int32)
        for target, (_, _, rise) in zip(targets, steps, strict=True):
            np.minimum(first[target], self._first + rise, out=first[target])
            np.maximum(last[target], self._last + rise, out=last[target])
        width = int((last - first).max()) + 1
        origin = np.where(first <= last, first, 0)

        runs, run_starts = self._padded_runs(width)
        sources = np.zeros((len(steps), *shape), dtype=np.intp)
        for source, target, (_, _, rise) in zip(sources, targets, steps, strict=True):
            shift = origin[target] - rise - self._origin
            source[target] = run_starts + np.minimum(np.maximum(shift, -width), self._share.shape[2])

        self._rows = self._rows[0] + np.arange(shape[0], dtype=np.int32)
        self._columns = self._columns[0] + np.arange(shape[1], dtype=np.int32)
        self._origin, self._first, self._last = origin, first, last
        self._share = np.empty((*shape, width))
        for block in self._blocks():
            checkpoint()
            x = origin[block, :, None] + np.arange(width, dtype=float)
            counts = self._lattice.counts(self.n, self._rows[block, None, None] + 0.0, self._columns[:, None] + 0.0, x)
            weights, whole = self._lattice.step_weights(self.n, counts)
            total = np.zeros_like(x)
            for weight, source in zip(weights, sources, strict=True):
                arriving = runs[source[block]]
                arriving *= weight
                total += arriving
            np.multiply(total, 1 / whole, out=self._share[block])

    def _padded_runs(self, width: int) -> tuple[Floats, Ints]:
        """Every run of `width` shares, with zeros between cells, and the run at which each cell's own shares start."""
        rows, columns, held = self._share.shape
        padded = np.zeros((rows + 1, columns, width + held))
        padded[:-1, :, width:] = self._share
        starts = np.arange(rows * columns).reshape(rows, columns) * (width + held) + width
        return sliding_window_view(padded.ravel(), width), starts

    def _blocks(self) -> Iterator[slice]:
        size = max(1, BLOCK // 4 // self._share[0].size)
        return (slice(start, start + size) for start in range(0, len(self._share), size))

    def _crop(self) -> None:
        live = self._first <= self._last
        if self._share.size > _PRUNE_ABOVE:
            live &= self._likely_cells()
        rows, columns = np.flatnonzero(live.any(axis=1)), np.flatnonzero(live.any(axis=0))
        if not rows.size:
            self._share = np.empty((0, 0, 0))
            return
        window = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
        self._rows, self._columns = self._rows[window[0]], self._columns[window[1]]
        self._share, self._origin = self._share[window], self._origin[window]
        going = (self._first <= self._last)[window]
        self._first, self._last = np.where(going, self._first[window], FAR), np.where(going, self._last[window], -FAR)

    def _likely_cells(self) -> Flags:
        """Dropping a set of points loses at most its probability without stopping, times the largest φ."""
        self.lost += 4 * self._tail
        largest = self._share.max()
        likely = np.full(self._first.shape, largest > self._tail)
        if largest > self._tail:
            anchors = self._lattice.anchors(self.n, self._rows[:, None], self._columns, self._first, self._last)
            for (least, greatest), rates in zip(anchors, self._anchor_rates, strict=True):
                counts = likely_counts(self.n, *rates, self._tail / largest)
                likely &= (least < counts.stop) & (greatest >= counts.start)
        return likely

    def stop(self) -> None:
        if not self.alive:
            return
        limits = self._limits_at(self.n, self._rows[:, None], self._columns[None, :])
        first, last = np.maximum(self._first, limits.lower + 1), np.minimum(self._last, limits.upper - 1)
        below = (self._first, np.minimum(self._last, limits.lower), LOWER)
        above = (np.maximum(self._first, limits.upper), self._last, UPPER)
        between = (np.maximum(first, limits.null_from), np.minimum(last, limits.null_to), NULL)
        for start, end, decision in (below, above, between):
            self._set_aside(start, end, decision)
        self._first, self._last = _outside_null(first, last, limits)

    def _set_aside(self, first: Ints, last: Ints, decision: int) -> None:
        cell, x, place = self._reached(first, last)
        if not x.size:
            return
        flat = self._share.reshape(-1)
        counts, log_weight = self._weighed(cell, x, flat[place])
        flat[place] = 0
        self._stops.append(
            Stops(counts, log_weight, np.full(x.size, self.n, np.int16), np.full(x.size, decision, np.int8))
        )
        self.waiting += x.size

    def _reached(self, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints]:
        """The cell, x and place in `_share` of each point from `first` to `last` that some path reaches."""
        cells = np.flatnonzero(first <= last)
        first = first.ravel()[cells]
        sizes = last.ravel()[cells] - first + 1
        cell = np.repeat(cells, sizes)
        x = np.arange(cell.size) + np.repeat(first - (np.cumsum(sizes) - sizes), sizes)
        place = cell * self._share.shape[2] + x - self._origin.ravel()[cell]
        reached = np.flatnonzero(self._share.reshape(-1)[place])
        return cell[reached], x[reached], place[reached]

    def _margins(self, cell: Ints) -> tuple[Ints, Ints]:
        row = cell // self._columns.size
        return self._rows[0] + row, self._columns[0] + cell - row * self._columns.size

    def _weighed(self, cell: Ints, x: Ints, share: Floats) -> tuple[Ints, Floats]:
        counts = self._lattice.counts(self.n, *self._margins(cell), x)
        return np.array(counts, dtype=np.int16), np.log(share) + self._lattice.log_paths(self.n, counts)

    def take_stops(self) -> Stops:
        stops, self._stops, self.waiting = Stops.joined(self._stops), [], 0
        return stops

    def points(self) -> PlacedPoints:
        cell = x = place = np.empty(0, dtype=int)
        if self.alive:
            cell, x, place = self._reached(self._first, self._last)

        def placed(chosen: slice) -> PlacedPoints:
            checkpoint()
            weighed = self._weighed(cell[chosen], x[chosen], self._share.reshape(-1)[place[chosen]])
            return PlacedPoints(
                *weighed, *(each.astype(np.int32) for each in (*self._margins(cell[chosen]), x[chosen]))
            )

        return PlacedPoints.joined([placed(slice(start, start + BLOCK)) for start in range(0, x.size + 1, BLOCK)])


def _outside_null(first: Ints, last: Ints, limits: Limits) -> tuple[Ints, Ints]:
    """Shortens each run where an end of it is accepted. With three decisions a hole may stay in the middle."""
    return (
        np.where((limits.null_from <= first) & (first <= limits.null_to), limits.null_to + 1, first),
        np.where((limits.null_from <= last) & (last <= limits.null_to), limits.null_from - 1, last),
    )
