"""The points of the last trial, and what deciding them differently does."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.hypotheses import DECISIONS, DIRECTION, NULL, Decision, Risks, Side
from engine.models.log_ratio import LogRatio, StraightRatio
from engine.plan import Goal
from engine.sample_space.limits import Cutoffs
from engine.sample_space.points import BLOCK, Distributions, PlacedPoints
from engine.support.arrays import Flags, Floats, Ints
from engine.support.progress import Progress, checkpoint, silent

_LEAST_GAIN = 1e-2  # A share of the largest gain. Moves that gain less are not worth listing.


@dataclass(frozen=True)
class Move:
    """Setting one cell's limit to `limit` changes α′ and β′ by `change`. The point that flips has likelihood `ratio`."""

    side: Side
    row: int
    column: int
    limit: int
    change: Risks
    ratio: float


class LastTrial:
    """`hypotheses` holds one state of nature for the null and one for each alternative."""

    def __init__(
        self,
        n: int,
        shape: tuple[int, int],
        points: PlacedPoints,
        ratios: dict[Side, LogRatio],
        hypotheses: dict[Decision, Distributions],
    ) -> None:
        self.n = n
        self.shape = shape
        self.points = points
        self.cell = points.row.astype(np.intp) * shape[1] + points.column
        self._ratios = ratios
        self._hypotheses = hypotheses

    @cached_property
    def evidence(self) -> dict[Side, Floats]:
        """L at each point."""
        return self.evidence_by(self._ratios)

    def evidence_by(self, ratios: dict[Side, LogRatio]) -> dict[Side, Floats]:
        points = self.points
        if not len(points):
            return {side: np.empty(0) for side in ratios}
        rows, columns = (np.arange(margin.min(), margin.max() + 1) for margin in (points.row, points.column))
        place = points.row - rows[0], points.column - columns[0]

        def at_points(ratio: LogRatio) -> Floats:
            checkpoint()
            if not isinstance(ratio, StraightRatio):
                return ratio.at(self.n, 0, 0, points.x).clip(-1e6, 1e6)
            offsets = ratio.offset(self.n, rows[:, None], columns[None, :])
            return ratio.slope * points.x + np.broadcast_to(offsets, (rows.size, columns.size))[place]

        return {side: at_points(ratio) for side, ratio in ratios.items()}

    @cached_property
    def chances(self) -> dict[Decision, Floats]:
        """The chance of reaching each point under each hypothesis."""
        return {name: distributions.each_point(self.points)[0] for name, distributions in self._hypotheses.items()}

    @cached_property
    def weight(self) -> Floats:
        """How much each point matters: the mean of its chances."""
        return np.mean(list(self.chances.values()), axis=0)

    @cached_property
    def cell_weights(self) -> Floats:
        """How much each cell matters, or NaN where no path reaches it."""
        size = self.shape[0] * self.shape[1]
        reached = np.bincount(self.cell, minlength=size) > 0
        return np.where(reached, np.bincount(self.cell, self.weight, minlength=size), np.nan).reshape(self.shape)

    def taken(self, cutoffs: Cutoffs, side: Side) -> Flags:
        """The points that go to this alternative."""
        limit = cutoffs[side].ravel()[self.cell]
        return self.points.x >= limit if side == "upper" else self.points.x <= limit

    def decisions(self, cutoffs: Cutoffs) -> Ints:
        decisions = np.full(len(self.points), NULL, dtype=np.int8)
        for side in cutoffs:
            decisions[self.taken(cutoffs, side)] = DECISIONS.index(side)
        return decisions

    def totals(self, cutoffs: Cutoffs, distributions: Distributions, progress: Progress = silent) -> Floats:
        """The chance of each decision at the last trial, one row a decision."""
        decisions = self.decisions(cutoffs)
        return np.array(
            [distributions.total(self.points[decisions == code], progress) for code in range(len(DECISIONS))]
        )

    def transfer(
        self, before: Cutoffs, after: Cutoffs, distributions: Distributions, progress: Progress = silent
    ) -> Floats:
        """How `totals` changes. Only the points that flip are summed."""
        change = np.zeros((len(DECISIONS), len(distributions)))
        for old, new, flipped in self._flips(before, after):
            moved = distributions.total(self.points[flipped], progress)
            change[old] -= moved
            change[new] += moved
        return change

    def _flips(self, before: Cutoffs, after: Cutoffs) -> Iterator[tuple[int, int, Ints]]:
        old, new = self.decisions(before), self.decisions(after)
        flipped = np.flatnonzero(old != new)
        kinds = old[flipped] * len(DECISIONS) + new[flipped]
        for kind in np.unique(kinds):
            yield *divmod(int(kind), len(DECISIONS)), flipped[kinds == kind]

    def risk_change(self, before: Cutoffs, after: Cutoffs) -> dict[Side, Risks]:
        gained = {side: self.taken(after, side) - self.taken(before, side).astype(float) for side in before}
        return {
            side: Risks(float(self.chances["null"] @ gain), -float(self.chances[side] @ gain))
            for side, gain in gained.items()
        }

    def cutoffs_taking(self, side: Side, taken: Flags, near: Ints) -> Ints:
        """The limits nearest to `near` that give this alternative just these points."""
        direction = DIRECTION[side]
        cutoff, x = direction * near.ravel(), (direction * self.points.x).astype(near.dtype)
        np.minimum.at(cutoff, self.cell[taken], x[taken])
        np.maximum.at(cutoff, self.cell[~taken], x[~taken] + 1)
        return direction * cutoff.reshape(self.shape)

    def best_moves(self, cutoffs: Cutoffs, side: Side, goal: Goal, count: int) -> list[Move]:
        """The single flips that lower one risk most cheaply in terms of the other. Trifling ones are left out."""
        decisions, code = self.decisions(cutoffs), DECISIONS.index(side)
        open_to_flip = np.flatnonzero(decisions == (code if goal == "alpha" else NULL))
        # In each cell only the point next to the limit can flip by itself.
        if (side == "upper") != (goal == "alpha"):
            open_to_flip = open_to_flip[::-1]
        nearest = open_to_flip[np.diff(self.cell[open_to_flip], prepend=-1) != 0]
        gains = self.chances["null" if goal == "alpha" else side][nearest]
        nearest = nearest[gains >= _LEAST_GAIN * gains.max(initial=0)]
        sign = -1 if goal == "alpha" else 1
        ranked = nearest[by_evidence(sign * self.evidence[side][nearest], self.weight[nearest])[:count]]
        return [
            Move(
                side,
                int(self.points.row[point]),
                int(self.points.column[point]),
                int(self.points.x[point]) + (DIRECTION[side] if goal == "alpha" else 0),
                Risks(sign * float(self.chances["null"][point]), -sign * float(self.chances[side][point])),
                float(np.exp(min(self.evidence[side][point], 700))),
            )
            for point in ranked
        ]


def by_evidence(evidence: Floats, weight: Floats) -> Ints:
    """The order of falling evidence; among ties, the weightiest first."""
    checkpoint()
    order = np.argsort(-evidence)
    checkpoint()
    tie_group = np.cumsum(np.diff(evidence[order], prepend=np.inf) < -1e-9)
    if not order.size or tie_group[-1] == order.size:
        return order
    # Whole groups of ties, some at a time.
    edges = np.unique(np.r_[np.searchsorted(tie_group, tie_group[::BLOCK]), order.size])
    for start, end in itertools.pairwise(edges.tolist()):
        checkpoint()
        order[start:end] = order[start:end][np.lexsort((-weight[order[start:end]], tie_group[start:end]))]
    return order
