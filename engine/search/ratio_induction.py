"""Backward induction on a grid of likelihood ratios, for models whose L takes too many values to list.

A step that lands between two grid points is split between them so that the ratio keeps its mean. The value function is
concave in the ratio, so splitting can only lower it: the result is a true lower bound, however coarse the grid.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.rules.optimal import ScheduleRegion
from engine.spec import Spec
from engine.support.arrays import Floats, Ints
from engine.support.progress import Progress

_MOST_POINTS = 30_000  # On the grid of L, which bounds the time for a trial.

Tilted = Sequence[tuple[float, float]]
"""A cost as pairs (t, weight): the weighted ASNs under the null tilted by exp(t · L). At t = 1 that is the alternative."""


@dataclass(frozen=True)
class Steps:
    """L rises by each of `scores` with the null's `chances`."""

    scores: Floats
    chances: Floats

    @property
    def spread(self) -> float:
        return math.sqrt(self.chances @ (self.scores - self.chances @ self.scores) ** 2)

    def cumulant(self, tilt: float) -> float:
        return float(np.logaddexp.reduce(np.log(self.chances) + tilt * self.scores))


def _split(scores: Floats, spacing: float) -> tuple[Ints, Floats]:
    """The grid step below each score, and the share that goes to the one above."""
    below = np.floor(scores / spacing)
    return below.astype(int), np.expm1(scores - below * spacing) / np.expm1(spacing)


def _split_cumulant(steps: Steps, tilt: float, spacing: float) -> float:
    """Beyond the hypotheses the tilted ratio is convex in the ratio, so splitting raises its mean. Taking off the most
    that it can add at a step keeps the bound true."""
    below, upper_share = _split(steps.scores, spacing)
    added = np.log1p(upper_share * np.expm1(tilt * spacing)) - tilt * (steps.scores - below * spacing)
    return steps.cumulant(tilt) + max(float(added.max()), 0)


def induce(
    spec: Spec, steps: Steps, log_multipliers: Floats, tilted: Tilted, fineness: int, progress: Progress
) -> tuple[ScheduleRegion, float]:
    """The region with the least cost plus weighted risks, and a lower bound on that sum."""
    for_alpha, for_beta = np.exp(log_multipliers)
    low, high = -2.5 * max(log_multipliers[1], 0) - 3, 2.5 * max(log_multipliers[0], 0) + 3
    spacing = max(min(steps.spread / fineness, 0.05), (high - low) / _MOST_POINTS)
    below, upper_share = _split(steps.scores, spacing)
    reach = int(np.abs(below).max()) + 1
    split_chances = np.r_[steps.chances * (1 - upper_share), steps.chances * upper_share]
    kernel: Floats = np.bincount(np.r_[below, below + 1] + reach, split_chances, 2 * reach + 1).astype(float)
    start = math.ceil(-low / spacing)
    padded = (np.arange(start + math.ceil(high / spacing) + 2 * reach) - start - reach) * spacing
    inner, taps = slice(reach, -reach), np.flatnonzero(kernel)
    grid, stopping = padded[inner], np.minimum(for_alpha, for_beta * np.exp(np.minimum(padded, 600)))

    terms = [(tilt * grid + math.log(weight), _split_cumulant(steps, tilt, spacing)) for tilt, weight in tilted]
    final = float(log_multipliers[0] - log_multipliers[1])
    limits, value = np.full((spec.max_n, 2), final), stopping.copy()
    for n in range(spec.max_n - 1, -1, -1):
        progress(0)
        going = (
            np.correlate(value, kernel)
            if taps.size > 16
            else kernel[taps] @ sliding_window_view(value, grid.size)[taps]
        )
        for log_cost, cumulant in terms:
            going += np.exp(np.minimum(log_cost - n * cumulant, 600))
        if n and n % spec.group == 0:
            gain = 1 - going / stopping[inner]
            if (goes := np.flatnonzero(gain[1:-1] > 0) + 1).size:
                ends = ((goes[0], -1), (goes[-1], 1))
                limits[n] = [
                    grid[at] + way * spacing * gain[at] / (gain[at] - min(gain[at + way], 0)) for at, way in ends
                ]
            going = np.minimum(going, stopping[inner])
        value[inner] = going
    # Paths that fall off the grid are made to stop. Going on could save them no more than their loss there.
    bound = float(going[start] - stopping[reach - 1])
    return ScheduleRegion(tuple(limits[1:, 0].tolist()), tuple(limits[1:, 1].tolist()), final), bound


def least_value_at(spec: Spec, chances: Floats, log_multipliers: Floats, weight: float, progress: Progress) -> float:
    """A bound on the ASN at a third value plus the weighted risks, where L alone does not give that value's likelihood.

    That ASN counts by `weight`, and the one at the alternative by the rest.
    `chances` has rows for the null, the alternative and the third value. The state is each hypothesis's weighted
    ratio to the third. Below 1 in either it pays to stop; above the grid the edge's value stands in, which is smaller.
    """
    scores, log_multipliers = np.log(chances[:2] / chances[2]), log_multipliers - math.log(weight)
    # Runs at the alternative climb far up the grid, and the cost of those that pass its top is not counted.
    tops = 2 * np.maximum(log_multipliers, 0) + (3 if weight == 1 else 9)
    spacing = max(float(np.sqrt(scores**2 @ chances[2]).min()) / 8, tops.max() / (700 if spec.max_n < 200 else 350))
    below, upper_share = _split(scores, spacing)
    reach = int(np.abs(below).max()) + 1
    starts = np.ceil(np.maximum(log_multipliers, 0) / spacing).astype(int)
    axes = [
        each + (np.arange(math.ceil(top / spacing) + 2 * reach) - start - reach) * spacing
        for each, top, start in zip(log_multipliers, tops, starts, strict=True)
    ]
    stopping = np.exp(np.minimum.outer(*axes))
    value, (rows, columns) = stopping.copy(), (axis.size - 2 * reach for axis in axes)
    step_cost = 1 + (1 / weight - 1) * np.exp(axes[1][reach:-reach] - log_multipliers[1])
    for _ in range(spec.max_n):
        progress(0)
        going = np.tile(step_cost, (rows, 1))
        for outcome, down, right in itertools.product(range(chances.shape[1]), (0, 1), (0, 1)):
            shares = upper_share[:, outcome]
            chance = (
                chances[2, outcome] * (shares[0] if down else 1 - shares[0]) * (shares[1] if right else 1 - shares[1])
            )
            row, column = below[:, outcome] + reach + (down, right)
            going += chance * value[row : row + rows, column : column + columns]
        value[reach:-reach, reach:-reach] = np.minimum(going, stopping[reach:-reach, reach:-reach])
        value[-reach:], value[:, -reach:] = value[-reach - 1], value[:, -reach - 1, None]
    return weight * float(going[starts[0], starts[1]])
