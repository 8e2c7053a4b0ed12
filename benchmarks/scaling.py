"""Each model at its example's `max_n`, ten times that, and its limit: does the time grow faster than the work?

The hypotheses are drawn together as `max_n` grows. Otherwise every run would have ended long before, and the larger
plans would cost nothing.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

import engine
from benchmarks.measuring import spec
from engine.counts.forward_pass.stopping import trials
from engine.counts.plan import CountPlan
from engine.counts.risk_map import RiskMap
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.models.margins import MarginModel
from engine.plan import Plan
from engine.spec import Spec
from engine.studies.figures import Figures, figures, fixed_figures
from engine.support.progress import silent, watched
from engine.support.quadrature import REACH
from seqgui.wizard.pages import PAGES

_NODES_PER_SIGMA = 20 / 6
_SECONDS_WATCHED = 20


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
        return sum(int(plan.paths(case).n.sum()) for case in plan.model.cases)
    if isinstance(plan, NormalPlan):
        limits = plan.early_limits()
        return int(((limits.upper - limits.null_to)[:-1] + 2 * REACH).sum() * _NODES_PER_SIGMA)
    assert isinstance(plan, CountPlan)
    front, reached = plan.new_front(plan.spec.max_n), 0
    for _ in trials(front, plan.spec.max_n, 1, silent):
        reached += front.size
        if front.has_batch:
            front.take_batches()
    return reached


class _Enough(Exception):
    pass


def _longest_wait(work: Callable[[], object]) -> float:
    """The longest time between two checkpoints. Work that lasts is cancelled, and its unwinding counts too."""
    times = [time.perf_counter()]

    def check() -> None:
        times.append(time.perf_counter())
        if times[-1] - times[0] > _SECONDS_WATCHED:
            raise _Enough

    with suppress(_Enough, engine.InputError), watched(check):
        work()
    return float(np.diff([*times, time.perf_counter()]).max())


def _other_jobs(found: Figures) -> Iterator[Callable[[], object]]:
    """What else the window starts for a plan, and the searches that it can be asked for."""
    plan, wanted = found.plan, found.spec
    yield lambda: fixed_figures(wanted)
    yield lambda: plan.warnings()
    yield lambda: found.restated(replace(wanted, edits=plan.balancer().balance("alpha")))
    if isinstance(plan, CountPlan):
        yield lambda: figures(replace(wanted, curtail=True))
        if wanted.model.unknown_rates:
            yield lambda: RiskMap.of(plan)
    yield lambda: engine.design(replace(wanted, rule=replace(wanted.rule, tune=True)))  # type: ignore[call-arg]


def _run(kind: str) -> Iterator[str]:
    example = PAGES[kind].starter
    figures(_stretched(example, example.max_n))
    first = 0.0
    # Beyond the size that any rates allow, a table is limited by its work. benchmarks/tables.py times those.
    longest = example.model.lattice.listed_whole if isinstance(example.model, MarginModel) else example.model.longest
    for max_n in sorted({example.max_n, min(10 * example.max_n, longest), longest}):
        wanted, fractions, times = _stretched(example, max_n), list[float](), [time.perf_counter()]
        with watched(lambda times=times: times.append(time.perf_counter())):  # type: ignore[misc]
            found = figures(wanted, fractions.append)
        times.append(time.perf_counter())
        taken, points = times[-1] - times[0], _points(found.plan)
        first = first or taken / points
        wait = max(np.diff(times).max(), *map(_longest_wait, _other_jobs(found)))
        del found
        yield (
            f"max_n {max_n:>7,}: {taken:6.2f} s for {points:>13,} points; "
            f"time per point {taken / points / first:4.2f} of the first; "
            f"progress in {len({int(100 * each) for each in fractions})} steps; a cancel waits at most {wait:.3f} s"
        )


BENCHMARKS: dict[str, Callable[[], Iterator[str]]] = {f"scaling-{kind}": partial(_run, kind) for kind in PAGES}
