"""What a counting plan does in every order of a group whose totals alone are known.

The orders of a group are the lattice paths from the point before it to the point after it. They are followed all at
once, as the set of points that some order can reach without having stopped.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.counts.plan import CountPlan
from engine.hypotheses import CONTINUE, LOWER, NULL, UPPER
from engine.support.arrays import Flags, Ints
from engine.support.progress import checkpoint

Point = tuple[int, int, int]
"""A lattice point's row, column and x."""


@dataclass
class GroupOutcomes:
    """`stops` has each decision's first and last trial over all orders. Orders that do not stop reach `continuing`."""

    stops: dict[int, tuple[int, int]] = field(default_factory=dict)
    continuing: set[Point] = field(default_factory=set)

    def add_stop(self, code: int, *trials: int) -> None:
        known = (*self.stops.get(code, ()), *trials)
        self.stops[code] = min(known), max(known)

    def include(self, other: "GroupOutcomes") -> None:
        for code, trials in other.stops.items():
            self.add_stop(code, *trials)
        self.continuing |= other.continuing

    @property
    def conflict(self) -> bool:
        """Two orders decide differently, which no later entry can settle."""
        return len(self.stops) > 1

    @property
    def open(self) -> bool:
        """Whether the orders disagree on the decision, or on whether there is one yet."""
        return len(self.stops) + bool(self.continuing) > 1


def outcomes_without_margins(
    limits: Sequence[Sequence[int]], most_per_trial: int, n: int, x: int, size: int, count: int
) -> GroupOutcomes:
    """For a lattice with no margins, from x at trial n. `limits` has the four critical values of each trial.

    The counts that can be reached are held as runs from `low` to `high`.
    """
    found, runs, end = GroupOutcomes(), [(x, x)], x + count
    for trial in range(n + 1, min(n + size, len(limits)) + 1):
        lower, null_from, null_to, upper = limits[trial - 1]
        least = end - most_per_trial * (n + size - trial)
        reached, runs = _merged((max(low, least), min(high + most_per_trial, end)) for low, high in runs), []
        for low, high in reached:
            if high >= upper:
                found.add_stop(UPPER, trial)
                high = upper - 1
            if low <= min(lower, high):
                found.add_stop(LOWER, trial)
                low = lower + 1
            if max(low, null_from) <= min(high, null_to):
                found.add_stop(NULL, trial)
                runs += [each for each in ((low, null_from - 1), (null_to + 1, high)) if each[0] <= each[1]]
            elif low <= high:
                runs.append((low, high))
        if found.conflict or not runs:
            return found
    found.continuing.add((0, 0, end))
    return found


def _merged(runs: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    joined: list[tuple[int, int]] = []
    for low, high in runs:
        if joined and low <= joined[-1][1] + 1:
            joined[-1] = joined[-1][0], high
        elif low <= high:
            joined.append((low, high))
    return joined


def outcomes_with_margins(plan: CountPlan, n: int, start: Point, size: int, moves: Ints) -> GroupOutcomes:
    """From `start` at trial n. Each row of `moves` is what the whole group may have added to the point."""
    lattice, found = plan.model.lattice, GroupOutcomes()
    steps, gained = np.array(lattice.steps).T, np.zeros((3, 1), dtype=int)
    for done in range(1, min(size, plan.spec.max_n - n) + 1):
        checkpoint()
        box, stepped = (2 * done + 1,) * 3, (gained[:, None] + steps[..., None]).reshape(3, -1)
        gained = np.array(np.unravel_index(np.unique(np.ravel_multi_index(tuple(stepped), box)), box))
        can_finish: Flags = np.zeros(gained.shape[1], dtype=bool)
        for move in moves:
            can_finish |= np.min(lattice.counts(size - done, *(move[:, None] - gained)), axis=0) >= 0
        gained = gained[:, can_finish]
        codes = decisions_at(plan, n + done, gained + np.array(start)[:, None])
        for code in set(np.unique(codes).tolist()) - {CONTINUE}:
            found.add_stop(code, n + done)
        gained = gained[:, codes == CONTINUE]
        if found.conflict or not gained.size:
            return found
    found.continuing = {(row, column, x) for row, column, x in (gained.T + start).tolist()}
    return found


def decisions_at(plan: CountPlan, n: int, points: Ints) -> Ints:
    """The decision code at each point, read from the limits of the smallest block of cells that holds them all."""
    row, column, x = points
    rows, columns = (np.arange(each.min(), each.max() + 1) for each in (row, column))
    limits = plan.limits_in(n, rows[:, None], columns[None, :])
    return limits.map(lambda limit: limit[row - rows[0], column - columns[0]]).decide(x)
