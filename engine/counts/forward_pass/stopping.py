"""One plan's stopping points, and sums over them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.counts.forward_pass.front import Batch, Front
from engine.hypotheses import DECISIONS
from engine.sample_space.points import Distributions, PlacedPoints, Stops
from engine.support.arrays import Floats
from engine.support.progress import Progress, checkpoint, part, silent

KEPT_BYTES = 400_000_000
"""A plan whose stops take more than this repeats its pass for each evaluation."""


def trials(front: Front, horizon: int, group: int, progress: Progress, growth: float = 1) -> Iterator[int]:
    """Advances the front, and yields each trial before its limits are applied. None are applied at the horizon."""
    for n in range(1, horizon + 1):
        checkpoint()
        progress(((n - 1) / horizon) ** growth)
        front.advance()
        yield n
        if n < horizon and n % group == 0:
            front.stop()
        if not front.alive:
            return


@dataclass
class PassCache:
    """What a finished pass leaves. `lost` bounds the probability that it dropped."""

    stops: list[Batch] | None = None
    last_points: PlacedPoints | None = None
    lost: float = 0


@dataclass(frozen=True)
class ForwardPass:
    """The stops before the last trial, and the points of the last trial. Neither depends on how that one is decided.

    The work done by trial n grows as n to the power `growth`.
    """

    new_front: Callable[[int], Front]
    max_n: int
    group: int
    growth: float
    cache: PassCache
    keeps_stops: bool = True

    def stops(self, progress: Progress = silent) -> Iterator[Stops]:
        return (batch.listed() for batch in self.batches(progress))

    def batches(self, progress: Progress = silent) -> Iterator[Batch]:
        kept = self.cache.stops
        if kept is None:
            yield from self._pass(progress)
            return
        for index, batch in enumerate(kept):
            progress(index / len(kept))
            yield batch

    def last_points(self, progress: Progress = silent) -> PlacedPoints:
        if self.cache.last_points is None:
            for _ in self._pass(progress):
                pass
        assert self.cache.last_points is not None
        return self.cache.last_points

    def _pass(self, progress: Progress) -> Iterator[Batch]:
        front = self.new_front(self.max_n)
        kept: list[Batch] = []
        room = KEPT_BYTES if self.keeps_stops else -1
        for batch in self._batches(front, progress):
            kept.append(batch)
            if (room := room - batch.nbytes) < 0:
                kept.clear()
            yield batch
        self.cache.lost, self.cache.last_points = front.lost, front.points()
        if room >= 0:
            self.cache.stops = kept

    def _batches(self, front: Front, progress: Progress) -> Iterator[Batch]:
        for _ in trials(front, self.max_n, self.group, progress, self.growth):
            if front.has_batch:
                yield from front.take_batches()
        yield from front.take_batches()

    def totals(self, hypotheses: Sequence[Distributions], progress: Progress = silent) -> tuple[Floats, Floats]:
        """P(decision) and E(N), over the stops before the last trial, for each hypothesis at each of its settings."""
        count = sum(map(len, hypotheses))
        decided, asn = np.zeros((len(DECISIONS), count)), np.zeros(count)
        for batch in self.batches(progress):
            batch.add_totals(hypotheses, decided, asn)
        return decided, asn

    def chances(self, distributions: Distributions, progress: Progress = silent) -> tuple[Floats, Floats]:
        """P(decision before the last trial), a row for each decision, and P(N = n), a row for each distribution."""
        decided = np.zeros((len(DECISIONS), len(distributions)))
        dsn = np.zeros((self.max_n, len(distributions)))
        for batch in self.batches(part(progress, 0, 0.95)):
            batch.add_chances(distributions, decided, dsn)
        dsn[-1] = distributions.total(self.last_points(), part(progress, 0.95, 1))
        return decided, dsn.T
