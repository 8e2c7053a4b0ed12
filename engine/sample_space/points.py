"""Lattice points with their path weights, and their probabilities under any state of nature."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from engine.hypotheses import DECISIONS
from engine.support.arrays import Flags, Floats, Ints, Numbers
from engine.support.progress import Progress, checkpoint, silent

BLOCK = 1 << 16
"""Numbers worked on at a time: few enough to stay in the processor's cache."""


@dataclass(frozen=True)
class Points:
    """P(reaching a point) = exp(`log_weight`) · Πⱼ pⱼ ^ `counts`[j]; the weight counts the paths that have not stopped."""

    counts: Numbers
    log_weight: Floats

    def __len__(self) -> int:
        return self.log_weight.size

    @property
    def nbytes(self) -> int:
        return sum(getattr(self, field.name).nbytes for field in fields(self))

    def __getitem__(self, chosen: slice | Ints | Flags) -> Self:
        arrays = [getattr(self, field.name) for field in fields(self)]
        if isinstance(chosen, slice):
            return type(self)(*(each[..., chosen] for each in arrays))
        places = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return type(self)(*(each.take(places, axis=-1) for each in arrays))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts], axis=-1) for field in fields(cls)))


@dataclass(frozen=True)
class Stops(Points):
    """Points at which the test ends before the last trial."""

    trial: Ints
    decision: Ints


@dataclass(frozen=True)
class PlacedPoints(Points):
    """The points of one trial, in order of cell and then of x."""

    row: Ints
    column: Ints
    x: Ints


@dataclass(frozen=True)
class Distributions:
    """States of nature: each row holds the ln pⱼ that the lattice's counts multiply."""

    coefficients: Floats

    def __len__(self) -> int:
        return len(self.coefficients)

    def __getitem__(self, chosen: slice | Ints) -> Self:
        return type(self)(self.coefficients[chosen])

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return type(parts[0])(np.concatenate([part.coefficients for part in parts]))

    def log_likelihoods(self, counts: Ints) -> Floats:
        return self.coefficients @ counts.astype(float)

    def probabilities(self, points: Points) -> Floats:
        """P(reaching each point), one row for each state."""
        exponents = self.log_likelihoods(points.counts)
        exponents += points.log_weight
        # exp is many times slower where its result underflows.
        if (underflows := exponents < -700).any():
            exponents[underflows] = 0
            np.exp(exponents, out=exponents)[underflows] = 0
            return exponents
        return np.exp(exponents, out=exponents)

    def blocks(self, points: Points, progress: Progress = silent) -> Iterator[tuple[slice, Floats]]:
        """The probabilities of the points, some at a time."""
        size = max(256, min(BLOCK // 4, 2 * BLOCK // max(len(self), 1)))
        for start in range(0, len(points), size):
            checkpoint()
            progress(start / len(points))
            chosen = slice(start, start + size)
            yield chosen, self.probabilities(Points(points.counts[:, chosen], points.log_weight[chosen]))

    def each_point(self, points: Points) -> Floats:
        """As `probabilities`, for more points than fit in the cache."""
        found = np.empty((len(self), len(points)))
        for chosen, block in self.blocks(points):
            found[:, chosen] = block
        return found

    def total(self, points: Points, progress: Progress = silent) -> Floats:
        return sum((block.sum(axis=1) for _, block in self.blocks(points, progress)), np.zeros(len(self)))


def add_stops(
    stops: Stops, distributions: Distributions, decided: Floats, dsn: Floats | None, progress: Progress = silent
) -> None:
    """Adds the stops' probabilities to the totals by decision and by trial."""
    key = stops.trial.astype(np.int32) * len(DECISIONS) + stops.decision
    for chosen, probabilities in distributions.blocks(stops, progress):
        starts = np.flatnonzero(np.diff(key[chosen], prepend=-1))
        sums = np.add.reduceat(probabilities, starts, axis=1).T
        trial, decision = np.divmod(key[chosen][starts], len(DECISIONS))
        decided += (decision == np.arange(len(DECISIONS))[:, None]) @ sums
        if dsn is not None:
            firsts = np.flatnonzero(np.diff(trial, prepend=-1))
            dsn[trial[firsts] - 1] += np.add.reduceat(sums, firsts, axis=0)
