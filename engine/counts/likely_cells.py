"""The margins that a run is at all likely to have at each look: what a printed table must cover."""

from collections.abc import Iterator

import numpy as np

from engine.counts.forward_pass.stopping import trials
from engine.counts.plan import CountPlan
from engine.support.arrays import Ints
from engine.support.progress import Progress

LEFT_OUT = 0.01
"""The most chance, at either hypothesis and the assumed rates, that a run ever has other margins."""


def likely_cells(plan: CountPlan, progress: Progress) -> Iterator[tuple[int, Ints, Ints]]:
    """Yields each look with its rows and columns."""
    spec, front = plan.spec, plan.new_front(plan.spec.max_n)
    distributions, looks = (
        plan.model.distributions(np.array(list(spec.hypotheses.values.values()))),
        set(spec.looks.tolist()),
    )
    for n in trials(front, spec.max_n, spec.group, progress):
        if front.waiting:
            front.take_stops()
        if n in looks:
            points, width = front.points(), plan.model.lattice.shape(n)[1]
            cells, places = np.unique(points.row.astype(int) * width + points.column, return_inverse=True)
            chances = np.bincount(places, distributions.probabilities(points).max(axis=0), cells.size)
            order = np.argsort(chances)
            yield n, *np.divmod(np.sort(cells[order[chances[order].cumsum() > LEFT_OUT / len(looks)]]), width)
