"""Estimates after a stop that fell somewhere within a group.

The whole group was inspected, so the data overrun the stop. By the deletion method (Whitehead, "Overrunning and
underrunning in sequential clinical trials") the looks within the group are left out, and its end is taken as the last
look. After a stop in the first group that gives the interval of a single sample.
"""

from dataclasses import replace
from typing import Self

import numpy as np

from engine.counts.forward_pass.stopping import ForwardPass
from engine.counts.inference.estimates import infer_from_counts
from engine.counts.plan import CountPlan
from engine.inspection.inspector import Inference, SamplePath
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits
from engine.spec import RateRange
from engine.support.errors import InputError
from engine.support.progress import Progress
from engine.support.text import counted


class _OverrunPlan(CountPlan):
    """`plan` up to the trial `last_look`, and then no stop until trial `end`."""

    def __init__(self, plan: CountPlan, last_look: int, end: int, covering: RateRange | None = None) -> None:
        super().__init__(plan.spec, plan.region, covering)
        self._plan, self._last_look, self._end = plan, last_look, end

    @property
    def forward_pass(self) -> ForwardPass:
        return replace(super().forward_pass, max_n=self._end)

    def covering(self, rates: RateRange) -> Self:
        return type(self)(self._plan, self._last_look, self._end, rates)

    def _keeps_the_rule(self, n: int) -> bool:
        return n <= self._last_look and self._plan._keeps_the_rule(n)

    def _early_limits(self, n: Count, rows: Count, columns: Count) -> Limits:
        if np.all(n > self._last_look):
            return Limits.never(np.broadcast_shapes(*map(np.shape, (n, rows, columns))))
        kept = self._plan._early_limits(np.minimum(n, self._last_look) if np.ndim(n) else n, rows, columns)
        return kept.where(np.asarray(n <= self._last_look), Limits.never(()))


def infer_after_overrun(
    plan: CountPlan, point: tuple[int, int, int, int], sample: SamplePath, confidence: float, progress: Progress
) -> Inference:
    assert sample.unordered is not None
    unit, last_look = plan.model.unit, sample.used[: sample.unordered.entry].observed
    if sample.n > (most := plan.most_observed):
        raise InputError(
            f"There is no estimate from {counted(sample.n, unit)}: {most:,} is the most that this plan can have. "
            "Check the size of the last group."
        )
    found = infer_from_counts(
        _OverrunPlan(plan, last_look, sample.n), point, replace(sample, approximate=True), confidence, progress
    )
    why = (
        f"The stop fell within a group, so these figures use all {counted(sample.n, unit)}, as if the plan had not "
        f"looked {f'after {unit} {last_look:,}' if last_look else 'at any'} until the last."
    )
    return replace(found, method=f"{found.method} {why}")
