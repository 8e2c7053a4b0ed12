"""Each model at its example's `max_n`, ten times that, and its limit: does the time grow faster than the work?

The hypotheses are drawn together as `max_n` grows. Otherwise every run would have ended long before, and the larger
plans would cost nothing.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import engine
from benchmarks.measuring import spec
from engine.count_plan import CountPlan
from engine.direct.quadrature import REACH
from engine.direct.walk import trials
from engine.figures import figures
from engine.measured.normal_plan import NormalPlan
from engine.measured.simulated_plan import SimulatedPlan
from engine.plan import Plan
from engine.progress import silent
from engine.spec import Spec
from seqgui.wizard.pages import PAGES

_NODES_PER_SIGMA = 20 / 6


def _stretched(example: Spec, max_n: int) -> Spec:
    null, alternative = example.hypotheses.values.values()
    closer = (example.max_n / max_n) ** 0.5
    moved = (
        null * (alternative / null) ** closer
        if example.model.scales[0].style == "ratio"
        else null + (alternative - null) * closer
    )
    return spec(example.model, null, moved, max_n, replace(example.rule, tune=False))  # type: ignore[call-arg]


def _points(plan: Plan) -> int:
    """Lattice points reached, quadrature nodes, or simulated observations."""
    if isinstance(plan, SimulatedPlan):
        return int(plan.paths().n.sum())
    if isinstance(plan, NormalPlan):
        limits = plan.early_limits()
        return int(((limits.upper - limits.null_to)[:-1] + 2 * REACH).sum() * _NODES_PER_SIGMA)
    assert isinstance(plan, CountPlan)
    front, reached = plan.new_front(plan.spec.max_n), 0
    for _ in trials(front, plan.spec.max_n, 1, silent):
        reached += front.size
        if front.waiting > 100_000:
            front.take_stops()
    return reached


def _run(kind: str) -> Iterator[str]:
    example = PAGES[kind].starter
    figures(_stretched(example, example.max_n))
    first = 0.0
    for max_n in sorted({example.max_n, min(10 * example.max_n, example.model.longest), example.model.longest}):
        wanted, calls = _stretched(example, max_n), [time.perf_counter()]
        figures(wanted, lambda _, calls=calls: calls.append(time.perf_counter()))  # type: ignore[misc]
        calls.append(time.perf_counter())
        taken, points = calls[-1] - calls[0], _points(engine.design(wanted))
        first = first or taken / points
        yield (
            f"max_n {max_n:>7,}: {taken:6.2f} s for {points:>13,} points; "
            f"time per point {taken / points / first:4.2f} of the first; "
            f"a cancel waits at most {np.diff(calls).max():.3f} s"
        )


BENCHMARKS: dict[str, Callable[[], Iterator[str]]] = {f"scaling-{kind}": partial(_run, kind) for kind in PAGES}
