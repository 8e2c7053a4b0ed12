"""How far an undecided counting run is from each decision."""

import numpy as np

from engine.counts.plan import CountPlan
from engine.hypotheses import CONTINUE, DECISIONS, NULL, UPPER, Decision
from engine.inspection.inspector import WayToDecide
from engine.support.progress import Progress

_MOST_POINTS = 20_000_000
"""Lattice points that the search may visit: a few tenths of a second. What it has not reached by then stays a lower bound."""


def ways_on_a_line(plan: CountPlan, n: int, x: int) -> list[WayToDecide]:
    """For one count, x at trial n: where the plan stops if no more events come, and the fewest events that stop it
    as soon as events can."""
    limits = plan.limits_by_trial().map(lambda limit: limit[n:])
    most_per_trial, more = plan.model.lattice.steps[0][2], np.arange(1, plan.spec.max_n - n + 1)

    def stop(events: int) -> tuple[int, int]:
        """The decision's code, and the further trials, if so many events come at once and no others after them."""
        codes = limits.decide(x + np.minimum(events, most_per_trial * more))
        index = int((codes != CONTINUE).argmax())
        return int(codes[index]), index + 1

    (clean_code, clean_trials), (code, trials) = stop(0), stop(max(most_per_trial, more.size))
    limit = {UPPER: limits.upper, NULL: limits.null_from}.get(code)
    fewest = max(int(limit[trials - 1]) - x, 0) if limit is not None else 0
    events = next(count for count in range(fewest, 1 << 32) if stop(count) == (code, trials))
    return [WayToDecide(DECISIONS[clean_code], clean_trials, events=0), WayToDecide(DECISIONS[code], trials, events)]


def ways_with_margins(plan: CountPlan, n: int, start: list[int], progress: Progress) -> list[WayToDecide]:
    """The shortest path to each decision, by a breadth-first search of the points that are reached without a stop."""
    lattice, (row, column, x) = plan.model.lattice, start
    going, visited = np.ones((1, 1, 1), dtype=bool), 0
    found: dict[Decision, int] = {}
    for more in range(1, plan.spec.max_n - n + 1):
        if visited > _MOST_POINTS:
            found = dict.fromkeys(plan.spec.decisions, more) | found
        if len(found) == len(plan.spec.decisions) or not going.any():
            break
        progress(visited / _MOST_POINTS)
        reached = np.zeros((*lattice.shape(more), more + 1), dtype=bool)
        for step in lattice.steps:
            reached[tuple(slice(by, by + size) for by, size in zip(step, going.shape, strict=True))] |= going
        rows, columns = lattice.cells(more)
        limits = plan.limits_in(n + more, row + rows, column + columns).map(lambda limit: limit[..., None])
        codes = limits.decide(x + np.arange(more + 1))
        found = {DECISIONS[code]: more for code in np.unique(codes[reached]).tolist() if code != CONTINUE} | found
        going, visited = reached & (codes == CONTINUE), visited + reached.size
    return [WayToDecide(decision, found[decision]) for decision in plan.spec.decisions if decision in found]
