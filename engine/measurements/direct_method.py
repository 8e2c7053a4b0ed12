"""The direct method for a sum of standard normal observations (Aroian, 1968; Armitage, McPherson and Rowe, 1969).

As for counts, φ(s) is the share of the paths to a sum s that have not stopped. Given s, the sum at the look before is
normal, so φ obeys a recursion on quadrature nodes that does not involve the drift. A node's probability is then
its weight times φ(s) times the normal density of s.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.hypotheses import CONTINUE, DECISIONS, LOWER, NULL, UPPER
from engine.sample_space.limits import Limits
from engine.sample_space.points import Distributions, Points, Stops
from engine.support.arrays import Floats, Ints
from engine.support.deferred import ndtr
from engine.support.progress import Progress, checkpoint
from engine.support.quadrature import REACH, nodes, smoothed

_NEGLIGIBLE = 1e-15  # once φ is below rounding error everywhere, later looks add nothing

Interval = tuple[float, float, int]


def distributions(drifts: Floats) -> Distributions:
    """For points whose "counts" are the sum and the trial."""
    return Distributions(np.stack([drifts, -(drifts**2) / 2], axis=1))


def intervals(lower: float, null_from: float, null_to: float, upper: float) -> list[Interval]:
    """The line, cut into intervals that each have one decision or go on."""
    lower = min(lower, upper)
    null_from, null_to = max(null_from, lower), min(null_to, upper)
    inner = [(lower, upper, CONTINUE)]
    if null_from < null_to:
        inner = [(lower, null_from, CONTINUE), (null_from, null_to, NULL), (null_to, upper, CONTINUE)]
    return [each for each in [(-math.inf, lower, LOWER), *inner, (upper, math.inf, UPPER)] if each[0] < each[1]]


@dataclass(frozen=True)
class Continuing:
    """The paths that go on from one look, and how many observations there are to the next."""

    points: Points
    size: int

    def above(self, sums: Sequence[float] | Floats, drifts: Floats) -> Floats:
        """P(reaching the next look with a sum above each of `sums`), one row for each."""
        masses = distributions(drifts).probabilities(self.points)
        centres = self.points.counts[0] + self.size * drifts[:, None]
        return np.array([(masses * ndtr((centres - each) / math.sqrt(self.size))).sum(axis=1) for each in sums])

    def by_decision(
        self, parts: list[Interval], drifts: Floats, between: tuple[float, float] = (-math.inf, math.inf)
    ) -> Floats:
        above = self.above(np.clip([low for low, _, _ in parts] + [math.inf], *between), drifts)
        chances = np.zeros((len(DECISIONS), drifts.size))
        for (_, _, decision), chance in zip(parts, above[:-1] - above[1:], strict=True):
            if decision != CONTINUE:
                chances[decision] += chance
        return chances


START = Continuing(Points(np.zeros((2, 1)), np.zeros(1)), 1)


@dataclass(frozen=True)
class ForwardPass:
    """A plan's stopping points. The first and last looks are normal tail areas; `stops` holds the nodes between.

    It holds for drifts within `drift_span`, or for all if that is None.
    """

    first: Continuing
    first_intervals: list[Interval]
    stops: Stops
    last: Continuing
    drift_span: tuple[float, float] | None


def forward_pass(
    looks: Ints, limits: Limits, drift_span: tuple[float, float], progress: Progress, split: float | None = None
) -> ForwardPass:
    """`limits` has an entry for each look but the last. No panel straddles the mean `split`."""
    trials, rows = looks.tolist(), np.stack([limits.lower, limits.null_from, limits.null_to, limits.upper], 1).tolist()
    first = Continuing(START.points, trials[0])
    stopped: list[tuple[Floats, Floats, int, int]] = []
    going: list[tuple[float, float]] = [(-math.inf, math.inf)]
    sums, masses, before, clipped = np.zeros(1), np.ones(1), 0, False
    for n, after, row in zip(trials, trials[1:], rows, strict=False):
        checkpoint()
        progress(n / trials[-1])
        spread = math.sqrt((n - before) * before / n)
        likely = n * drift_span[0] - REACH * math.sqrt(n), n * drift_span[1] + REACH * math.sqrt(n)
        support = _widened(going, REACH * spread, n / before) if before else going
        parts = _overlaps([each for each in intervals(*row) if before or each[2] == CONTINUE], support)
        clipped = clipped or any(low < likely[0] or high > likely[1] for low, high, _ in parts)
        parts = _overlaps(parts, [likely] if split is None else itertools.pairwise(sorted([*likely, n * split])))
        grids = nodes([part[:2] for part in parts], math.sqrt(min(n - before, after - n)))
        places, weights = (np.concatenate([np.empty(0), *(grid[index] for grid in grids)]) for index in (0, 1))
        survival = (
            smoothed(sums, masses, places * before / n, spread) if before and places.size else np.ones(places.size)
        )
        codes = np.repeat([part[2] for part in parts], [grid[0].size for grid in grids])
        weights = weights * survival
        for code in {part[2] for part in parts} - {CONTINUE}:
            stopped.append((places[codes == code], weights[codes == code], n, code))
        going = [part[:2] for part in parts if part[2] == CONTINUE]
        sums, masses, before = places[codes == CONTINUE], weights[codes == CONTINUE], n
        if survival[codes == CONTINUE].max(initial=0) < _NEGLIGIBLE:
            sums = masses = np.empty(0)
            break
    last = Continuing(_points(sums, masses, np.full(sums.size, before)), trials[-1] - before) if before else first
    return ForwardPass(
        first, intervals(*rows[0]) if before else [], _stops(stopped), last, drift_span if clipped else None
    )


def _widened(intervals: list[tuple[float, float]], margin: float, factor: float) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for low, high in ((factor * (low - margin), factor * (high + margin)) for low, high in intervals):
        merged.append((merged.pop()[0] if merged and low <= merged[-1][1] else low, high))
    return merged


def _overlaps(parts: list[Interval], intervals: Iterable[tuple[float, float]]) -> list[Interval]:
    cut = ((max(low, start), min(high, end), code) for start, end in intervals for low, high, code in parts)
    return sorted(part for part in cut if part[0] < part[1])


def _points(sums: Floats, masses: Floats, trials: Ints) -> Points:
    log_density = -(sums**2) / (2 * trials) - np.log(2 * math.pi * trials) / 2
    return Points(np.stack([sums, trials]), np.log(np.maximum(masses, 1e-300)) + log_density)


def _stops(stopped: list[tuple[Floats, Floats, int, int]]) -> Stops:
    def joined(runs: list[tuple[Floats, Floats, int, int]]) -> Stops:
        checkpoint()
        sums, masses = (np.concatenate([np.empty(0), *(np.asarray(run[index]) for run in runs)]) for index in (0, 1))
        sizes = [run[0].size for run in runs]
        trials, codes = (np.repeat(np.array([run[index] for run in runs], dtype=np.int32), sizes) for index in (2, 3))
        points = _points(sums, masses, trials)
        return Stops(points.counts, points.log_weight, trials, codes)

    return Stops.joined([joined(stopped[start : start + 1000]) for start in range(0, len(stopped) + 1, 1000)])
