"""One plan's stopping points, and sums over them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.direct.front import Front
from engine.direct.points import BLOCK, Natures, PlacedPoints, Stops
from engine.hypotheses import DECISIONS
from engine.progress import Progress, part, silent

KEPT_STOPS = 20_000_000
"""Stops take about 20 bytes each. A plan with more than this repeats its pass for each evaluation."""


def trials(front: Front, horizon: int, group: int, progress: Progress, growth: float = 1) -> Iterator[int]:
    """Advances the front, and yields each trial before its limits are applied. None are applied at the horizon."""
    fraction = 0.0

    def heartbeat(_: float) -> None:
        progress(fraction)

    for n in range(1, horizon + 1):
        fraction = ((n - 1) / horizon) ** growth
        progress(fraction)
        front.advance(heartbeat)
        yield n
        if n < horizon and n % group == 0:
            front.stop()
        if not front.alive:
            return


class Walk:
    """The stops before the last trial, and the points of the last trial. Neither depends on how that one is decided.

    The work done by trial n grows as n to the power `growth`.
    """

    def __init__(self, new_front: Callable[[], Front], max_n: int, group: int, growth: float) -> None:
        self.max_n = max_n
        self.lost = 0.0
        self._new_front = new_front
        self._group = group
        self._growth = growth
        self._kept: list[Stops] | None = None
        self._last_points: PlacedPoints | None = None

    def stops(self, progress: Progress = silent) -> Iterator[Stops]:
        if self._kept is None:
            yield from self._pass(progress)
            return
        for index, stops in enumerate(self._kept):
            progress(index / len(self._kept))
            yield stops

    def last_points(self, progress: Progress = silent) -> PlacedPoints:
        if self._last_points is None:
            for _ in self._pass(progress):
                pass
        assert self._last_points is not None
        return self._last_points

    def _pass(self, progress: Progress) -> Iterator[Stops]:
        front = self._new_front()
        kept: list[Stops] = []
        seen = 0
        for stops in self._batches(front, progress):
            seen += len(stops)
            kept.append(stops)
            if seen > KEPT_STOPS:
                kept.clear()
            yield stops
        self.lost, self._last_points = front.lost, front.points()
        if seen <= KEPT_STOPS:
            self._kept = kept

    def _batches(self, front: Front, progress: Progress) -> Iterator[Stops]:
        for _ in trials(front, self.max_n, self._group, progress, self._growth):
            if front.waiting >= BLOCK // 2:
                yield front.take_stops()
        if front.waiting:
            yield front.take_stops()

    def tally(self, natures: Natures, progress: Progress = silent) -> "Tally":
        decided = np.zeros((len(DECISIONS), len(natures)))
        dsn = np.zeros((self.max_n, len(natures)))
        fraction = 0.0

        def follow(done: float) -> None:
            nonlocal fraction
            fraction = 0.95 * done
            progress(fraction)

        for stops in self.stops(follow):
            add_stops(stops, natures, decided, dsn, lambda _: progress(fraction))
        dsn[-1] = natures.total(self.last_points(), part(progress, 0.95, 1))
        return Tally(natures, decided, dsn.T)


def add_stops(stops: Stops, natures: Natures, decided: Floats, dsn: Floats | None, progress: Progress) -> None:
    """Adds the stops' probabilities to the totals by decision and by trial."""
    key = stops.trial.astype(np.int32) * len(DECISIONS) + stops.decision
    for chosen, probabilities in natures.blocks(stops, progress):
        starts = np.flatnonzero(np.diff(key[chosen], prepend=-1))
        sums = np.add.reduceat(probabilities, starts, axis=1).T
        trial, decision = np.divmod(key[chosen][starts], len(DECISIONS))
        decided += (decision == np.arange(len(DECISIONS))[:, None]) @ sums
        if dsn is not None:
            firsts = np.flatnonzero(np.diff(trial, prepend=-1))
            dsn[trial[firsts] - 1] += np.add.reduceat(sums, firsts, axis=0)


@dataclass(frozen=True)
class Tally:
    """For each state of nature: `early`[decision], the chance of it before the last trial, and the whole `dsn`."""

    natures: Natures
    early: Floats
    dsn: Floats

    def __getitem__(self, chosen: slice) -> "Tally":
        return Tally(self.natures[chosen], self.early[:, chosen], self.dsn[chosen])
