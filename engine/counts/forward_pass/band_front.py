"""The forward pass for a lattice with margins, a block of trials at a time."""

from collections.abc import Callable

import numpy as np

from engine.counts.forward_pass.block import Block
from engine.counts.forward_pass.front import Batch, Front
from engine.counts.forward_pass.pruning import Pruning
from engine.sample_space.lattice import MarginLattice
from engine.sample_space.limits import LimitTerms
from engine.sample_space.points import PlacedPoints, Stops
from engine.support.arrays import Ints
from engine.support.combinatorics import likely_counts

_PRUNE_FROM = 32  # Trials. Until then the lattice is too small to repay it.
_SHORTEST_BLOCK = 16  # Trials. Setting a block up costs as much as running so many.
_FEW_POINTS = 15_000  # With fewer, the fixed cost of a block outweighs that of its points, and it is twice as long.
_LONGEST_BLOCK = 96  # Beyond this the shares of the paths to its end could leave the range of a float.
_BLOCK_SHARE = 1 / 20  # Of the trials so far: over that span the limits are smooth enough to interpolate.
_BLOCK_EVENTS = 6  # Expected in a block at the highest rate. Each widens the set of points that it must list.
_HEAP_HINT = 30 << 20
"""Bytes. Once glibc has freed so large an array it reuses smaller ones, where it would map fresh pages for each block."""


class BandFront(Front):
    """`terms_until` gives the rule's limits for the trials up to some n. They can stop a run only at `looks`."""

    def __init__(
        self,
        lattice: MarginLattice,
        terms_until: Callable[[int], LimitTerms],
        pruning: Pruning,
        horizon: int,
        looks: Ints,
    ) -> None:
        self._lattice = lattice
        self._terms_until = terms_until
        self._pruning = pruning
        self._horizon = horizon
        self._looks = looks[looks < horizon]
        self._block: Block | None = None
        self._finished: list[Batch] = []
        np.empty(_HEAP_HINT, dtype=np.uint8)

    @property
    def size(self) -> int:
        return self._block.shares.size if self._block else int(self.n == 0)

    @property
    def has_batch(self) -> bool:
        return bool(self._finished)

    def advance(self) -> None:
        if self.n == (self._block.end if self._block else 0):
            points, self._finished, self._block = self.points(), self.take_batches(), None
            self._block = self._block_from(points)
        self.n += 1
        if self._block:
            self._block.advance()

    def _block_from(self, points: PlacedPoints) -> Block | None:
        """Half of the block's allowance goes on the points dropped at its start, and half on runs of events so long
        that they leave its window."""
        n, pruning = self.n, self._pruning
        rates = [high for _, high in pruning.anchor_rates]
        shortest = _SHORTEST_BLOCK * (2 if n >= _PRUNE_FROM and len(points) < _FEW_POINTS else 1)
        length = max(shortest, int(min(n * _BLOCK_SHARE, _LONGEST_BLOCK, _BLOCK_EVENTS / max(rates))))
        trials = range(n + 1, min(n + length, self._horizon) + 1)
        allowance = pruning.tolerance * len(trials) / self._horizon
        rises = [len(trials)] * len(rates)
        if n >= _PRUNE_FROM and len(points):
            self.lost += allowance
            points = points[pruning.kept(self._lattice, n, points, allowance / 2)]
            rises = [likely_counts(len(trials), 0, rate, allowance / 2 / len(rates))[-1] for rate in rates]
        if not len(points):
            return None
        looks = self._looks[slice(*np.searchsorted(self._looks, [trials.start, trials.stop]))]
        reach, terms = self._lattice.reach(len(trials), rises), self._terms_until(trials[-1])
        return Block(self._lattice, points, trials, looks, reach, terms, pruning.tolerance)

    def stop(self) -> None:
        if self._block:
            self._block.stop(self.n)

    def take_batches(self) -> list[Batch]:
        batches, self._finished = self._finished, []
        return [*batches, *(self._block.take_stops() if self._block else ())]

    def take_stops(self) -> Stops:
        return Stops.joined([each.listed() for each in self.take_batches()])

    def points(self) -> PlacedPoints:
        if self._block:
            return self._block.points(self.n)
        zero = np.zeros(self.size, dtype=np.int32)
        return PlacedPoints(
            np.array(self._lattice.counts(zero, zero, zero, zero)), np.zeros(zero.size), zero, zero, zero
        )
