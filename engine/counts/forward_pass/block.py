"""Some successive trials of the forward pass on a lattice with margins.

The points (row, column, x) that a block may visit are listed once. A trial is then one product with a sparse matrix, and
the limits are looked at only for the points that they pass during the block.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.counts.forward_pass.block_limits import BlockLimits
from engine.counts.forward_pass.runs import Runs
from engine.counts.forward_pass.stop_block import StopBlock
from engine.hypotheses import LOWER, NULL, UPPER
from engine.sample_space.lattice import Count, Lattice
from engine.sample_space.limits import LimitTerms
from engine.sample_space.points import PlacedPoints
from engine.support.arrays import Flags, Floats, Ints
from engine.support.deferred import csc_array
from engine.support.errors import InputError
from engine.support.progress import checkpoint

_MOST_POINTS = 9_000_000  # In a block, at about 150 bytes each.
_MOST_CELLS = 4_000_000  # In a block's window, at about 200 bytes each.


class TooMuchWork(InputError):
    """For a pass that would not fit in memory."""

    def __init__(self) -> None:
        super().__init__(
            "This plan is too much work to evaluate. Lower its largest sample, look more often, or narrow the range "
            "of the rates.",
            "max_n",
        )


@dataclass(frozen=True)
class _Exit:
    """The points that give one decision: `sometimes` at the looks where `when` says so, and `always`.

    `shares` has a row for each look, and a column for each of the points in that order.
    """

    decision: int
    sometimes: slice
    always: slice
    when: Flags
    shares: Floats


class Block:
    """Carries `start` through `trials`, of which `looks` can stop. `reach` bounds the rise of row, column and x.

    `shares` holds the surviving paths to each point, as a share of all the paths to it at the block's last trial. It
    lies in [0, 1], so nothing overflows.
    """

    def __init__(
        self,
        lattice: Lattice,
        start: PlacedPoints,
        trials: range,
        looks: Ints,
        reach: tuple[int, int, int],
        terms: LimitTerms,
        tolerance: float,
    ) -> None:
        self.end = trials[-1]
        self._lattice = lattice
        self._looks = looks
        self._tolerance = tolerance
        self._looks_done = self._looks_taken = 0
        rows, columns = (
            np.arange(margin.min(), min(margin.max() + rise + 1, most), dtype=np.int32)
            for margin, rise, most in zip((start.row, start.column), reach[:2], lattice.shape(self.end), strict=True)
        )
        if rows.size * columns.size > _MOST_CELLS:
            raise TooMuchWork
        start_cell = (start.row - rows[0]).astype(np.intp) * columns.size + (start.column - columns[0])
        present = Runs.around((rows.size, columns.size), start_cell, start.x)
        runs = possible = present.spread(*reach).within(*lattice.support(self.end, rows[:, None], columns))
        limits = BlockLimits(terms, lattice, looks, rows, columns, tolerance) if looks.size else None
        if limits:
            runs = possible.not_stopped_by(limits.loosest).joined(present)
            for _ in range(np.diff([trials[0] - 1, *looks, self.end]).max()):
                checkpoint()
                runs = runs.stepped(lattice.steps[:-1]).within(possible.first, possible.last)
        if np.maximum(runs.last - runs.first + 1, 0).sum() > _MOST_POINTS:
            raise TooMuchWork
        cell, x, origins = runs.listed()
        started = origins.take(start_cell) + start.x

        self._exits: list[_Exit] = []
        self._sources, order = x.size, np.arange(x.size)
        if limits:
            # A path can leave a point that it starts from, or that it visits between looks.
            left = started if (looks < self.end).sum() == len(trials) - 1 else order
            order = self._arrange(limits, cell, x, left)
        self._place = place = np.empty(x.size, dtype=np.intp)
        place[order] = np.arange(x.size)
        cell, x, started = cell.take(order), x.take(order), place.take(started)
        row, column = (np.broadcast_to(each, runs.first.shape).ravel().take(cell) for each in (rows[:, None], columns))
        counts = lattice.counts(self.end, row, column, x)
        self._points = PlacedPoints(np.array(counts), lattice.log_paths(self.end, counts), row, column, x)
        self._transition = self._matrix(origins, cell, columns.size)
        self.shares = np.zeros(x.size)
        self.shares[started] = np.exp(start.log_weight - self._points.log_weight.take(started))

    def _arrange(self, limits: BlockLimits, cell: Ints, x: Ints, left: Ints) -> Ints:
        """Sets up the exits, and gives an order of the points in which each exit is two slices: first come the points
        that never stop, then those that sometimes do, and last those that no path ever leaves."""
        may, must = (
            np.array(each.map(lambda limit: limit.take(cell)).claims(x)) for each in (limits.tightest, limits.loosest)
        )
        claims = may.sum(axis=0, dtype=np.int8)
        must &= claims == 1
        leaves = np.zeros(x.size, dtype=bool)
        leaves[left] = True
        must &= ~leaves
        may &= ~must
        never, always = np.flatnonzero(claims == 0), [np.flatnonzero(each) for each in must]
        from_the_top = may[UPPER], may[NULL] & ~may[UPPER], may[LOWER] & ~(may[NULL] | may[UPPER])
        sometimes = np.concatenate([np.flatnonzero(each) for each in from_the_top])
        stopped = limits.decisions(cell.take(sometimes), x.take(sometimes))
        self._sources = start = never.size + sometimes.size
        self._sometimes, self._goes_on = slice(never.size, start), ~np.logical_or.reduce(stopped)
        for decision, (when, points) in enumerate(zip(stopped, always, strict=True)):
            some = np.flatnonzero(when.any(axis=0))
            first, last = (some[0], some[-1] + 1) if some.size else (0, 0)
            if some.size or points.size:
                slices = slice(never.size + first, never.size + last), slice(start, start + points.size)
                shares = np.empty((self._looks.size, last - first + points.size))
                self._exits.append(_Exit(decision, *slices, when[:, first:last], shares))
            start += points.size
        return np.concatenate([never, sometimes, *always])

    def _matrix(self, origins: Ints, cell: Ints, width: int) -> Any:
        """A column for each point that a path can leave: the ratio of its paths to those of each successor."""
        steps, points, size = self._lattice.steps, self._points, self._sources
        keys = _key(points.row.astype(np.int64), points.column, points.x)
        cell, x = cell[:size], points.x[:size].astype(np.intp)
        targets, ratios = np.empty((size, len(steps)), dtype=np.int32), np.empty((size, len(steps)))
        targets[:, -1], ratios[:, -1] = np.arange(size), 1
        for step, (down, right, rise) in enumerate(steps[:-1]):
            checkpoint()
            # Where the successor is not listed this finds some other point, which its key gives away.
            listed = origins.take(cell + (down * width + right), mode="clip") + (x + rise)
            targets[:, step] = target = self._place.take(listed, mode="clip")
            ratio = points.log_weight[:size] - points.log_weight.take(target)
            missing = np.flatnonzero(keys.take(target) - keys[:size] != _key(down, right, rise))
            ratio[missing] = 0
            np.exp(ratio, out=ratio)[missing] = 0
            ratios[:, step] = ratio
        starts = np.arange(0, targets.size + 1, len(steps), dtype=np.int32)
        return csc_array((ratios.ravel(), targets.ravel(), starts), shape=(keys.size, size))

    def advance(self) -> None:
        self.shares = self._transition @ self.shares[: self._sources]

    def stop(self, n: int) -> None:
        look, shares = self._looks_done, self.shares
        if look == self._looks.size or self._looks[look] != n:
            return
        for each in self._exits:
            split = each.when.shape[1]
            np.multiply(shares[each.sometimes], each.when[look], out=each.shares[look, :split])
            each.shares[look, split:] = shares[each.always]
        shares[self._sometimes] *= self._goes_on[look]
        self.shares, self._looks_done = shares[: self._sources], look + 1

    def take_stops(self) -> list[StopBlock]:
        """The stops since the last call."""
        new, self._looks_taken = slice(self._looks_taken, self._looks_done), self._looks_done
        return [
            StopBlock(
                self._lattice,
                self.end,
                PlacedPoints.joined([self._points[each.sometimes], self._points[each.always]]),
                each.decision,
                self._looks[new],
                each.shares[new],
                self._tolerance,
            )
            for each in self._exits
            if new.stop > new.start
        ]

    def points(self, n: int) -> PlacedPoints:
        """Those that some path has reached at the present trial, n."""
        held = np.zeros(self._place.size, dtype=bool)
        held[: self.shares.size] = self.shares > 0
        reached = self._place[held.take(self._place)]
        row, column, x = (each.take(reached) for each in (self._points.row, self._points.column, self._points.x))
        log_weight = np.log(self.shares.take(reached)) + self._points.log_weight.take(reached)
        return PlacedPoints(np.array(self._lattice.counts(n, row, column, x)), log_weight, row, column, x)


def _key(row: Count, column: Count, x: Count) -> Count:
    """One number for a point, linear in its coordinates. No count comes near 2²⁰."""
    return (((row << 20) + column) << 20) + x
