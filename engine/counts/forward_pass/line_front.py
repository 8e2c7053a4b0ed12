"""The forward pass for a lattice with no margins, where each trial is one run of x."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.counts.forward_pass.front import Batch, Front, LimitsAt
from engine.hypotheses import LOWER, NULL, UPPER
from engine.sample_space.lattice import EventLattice, LineLattice
from engine.sample_space.points import BLOCK, Distributions, PlacedPoints, Stops, add_stops
from engine.support.arrays import Floats, Ints
from engine.support.progress import checkpoint

_NEGLIGIBLE = 1e-40  # Once every share of paths is below this, the pass ends.
_ORIGIN = np.zeros((), dtype=int)


@dataclass(frozen=True)
class ListedStops:
    """A `Batch` that is a plain list."""

    stops: Stops

    @property
    def nbytes(self) -> int:
        return self.stops.nbytes

    def listed(self) -> Stops:
        return self.stops

    def add_chances(self, distributions: Distributions, decided: Floats, dsn: Floats) -> None:
        add_stops(self.stops, distributions, decided, dsn)

    def add_totals(self, hypotheses: Sequence[Distributions], decided: Floats, asn: Floats) -> None:
        dsn = np.zeros((self.stops.trial.max(initial=0), asn.size))
        self.add_chances(Distributions.joined(hypotheses), decided, dsn)
        asn += np.arange(1.0, len(dsn) + 1) @ dsn


class LineFront(Front):
    def __init__(self, lattice: LineLattice, limits_at: LimitsAt, horizon: int) -> None:
        self._lattice = lattice
        limits = limits_at(np.arange(1, horizon + 1), _ORIGIN, _ORIGIN)
        self._limits = np.stack([limits.lower, limits.null_from, limits.null_to, limits.upper], axis=1)
        self._first = self._waiting = 0
        self._share = np.ones(1)
        self._runs: list[tuple[int, int, int, int]] = []
        self._stopped: list[Floats] = []

    @property
    def size(self) -> int:
        return self._share.size

    @property
    def has_batch(self) -> bool:
        return self._waiting >= BLOCK // 2

    def advance(self) -> None:
        self.n += 1
        if self.n % 64 == 0 and self._share.max(initial=0) < _NEGLIGIBLE:
            self.lost, self._share = _NEGLIGIBLE, self._share[:0]
        else:
            self._spread()

    def _spread(self) -> None:
        assert isinstance(self._lattice, EventLattice)
        self._share = self._lattice.spread(self._share, self._first, self.n)

    def stop(self) -> None:
        lower, null_from, null_to, upper = self._limits[self.n - 1].tolist()
        first, last = self._first, self._first + self._share.size - 1
        if first <= lower:
            self._set_aside(first, min(lower, last), LOWER)
            first = lower + 1
        if last >= upper and last >= first:
            self._set_aside(max(upper, first), last, UPPER)
            last = upper - 1
        null_from, null_to = max(null_from, first), min(null_to, last)
        if null_from <= null_to:
            self._set_aside(null_from, null_to, NULL)
            if null_from == first:
                first = null_to + 1
            elif null_to == last:
                last = null_from - 1
            else:
                self._share[null_from - self._first : null_to - self._first + 1] = 0
        self._share = self._share[first - self._first : max(first, last + 1) - self._first]
        self._first = first

    def _set_aside(self, first: int, last: int, decision: int) -> None:
        run = self._share[first - self._first : last - self._first + 1]
        self._runs.append((self.n, first, run.size, decision))
        self._stopped.append(run.copy())
        self._waiting += run.size

    def take_batches(self) -> list[Batch]:
        return [ListedStops(self.take_stops())] if self._waiting else []

    def take_stops(self) -> Stops:
        trial, first, size, decision = np.array(self._runs, dtype=np.int32).reshape(-1, 4).T
        share = np.concatenate([np.empty(0), *self._stopped])
        self._runs, self._stopped, self._waiting = [], [], 0
        x = np.arange(share.size) + np.repeat(first - (np.cumsum(size) - size), size)
        reached = share > 0
        trial, decision = np.repeat(trial, size)[reached], np.repeat(decision, size)[reached]
        return Stops(*self._weighed(trial, x[reached], share[reached]), trial, decision.astype(np.int8))

    def points(self) -> PlacedPoints:
        reached = np.flatnonzero(self._share)
        x, nowhere = self._first + reached, np.zeros_like(reached)
        return PlacedPoints(*self._weighed(nowhere + self.n, x, self._share[reached]), nowhere, nowhere, x)

    def _weighed(self, trial: Ints, x: Ints, share: Floats) -> tuple[Ints, Floats]:
        counts = self._lattice.counts(trial, 0, 0, x)
        return np.array(counts, dtype=np.int32), np.log(share) + self._lattice.log_paths(trial, counts)


class PoissonFront(LineFront):
    """Holds for means within `reach`. It leaps from one look to the next, since a leap costs no more than a step."""

    def __init__(
        self, lattice: LineLattice, limits_at: LimitsAt, horizon: int, reach: tuple[float, float], looks: Ints
    ) -> None:
        super().__init__(lattice, limits_at, horizon)
        self._reach = reach
        self._landings = {*looks.tolist(), horizon}
        self._held_at = 0
        self._rises: dict[int, Ints] = {}

    def _spread(self) -> None:
        if self.n in self._landings:
            self._leap()

    def _leap(self) -> None:
        trials, self._held_at = self.n - self._held_at, self.n
        if not trials or not self.alive:
            return
        least, greatest = self._reach
        if trials not in self._rises:
            self._rises[trials] = self._lattice.likely_rises(trials, greatest, least)
        rises = self._rises[trials]
        share, block = np.zeros(self._share.size + rises.size - 1), max(1, BLOCK // rises.size)
        for start in range(0, self._share.size, block):
            checkpoint()
            places = np.arange(start, min(start + block, self._share.size))[:, None]
            arriving = self._share[places] * self._lattice.rise_shares(self.n, self._first + places, rises, trials)
            share += np.bincount((places + rises - rises[0]).ravel(), arriving.ravel(), share.size)
        self._first += int(rises[0])
        likely = self.n * greatest + 9 * (self.n * greatest) ** 0.5 + 30
        self._share = share[: max(0, int(likely) - self._first)]

    def stop(self) -> None:
        if self._held_at == self.n:
            super().stop()

    def points(self) -> PlacedPoints:
        self._leap()
        return super().points()
