"""Timing, memory, and short ways to ask for a plan."""

import sys
import time
from collections.abc import Callable

import numpy as np

import engine
from engine.hypotheses import Alternative, Hypotheses
from engine.models.base import Model
from engine.properties import Properties
from engine.rules import Rule, Sprt
from engine.spec import Spec


def spec(
    model: Model, null: float, alternative: float, max_n: int, rule: Rule | None = None, beta: float = 0.10
) -> Spec:
    side = "upper" if alternative > null else "lower"
    return Spec(model, Hypotheses(null, **{side: Alternative(alternative, 0.05, beta)}), rule or Sprt(), max_n)


def curve(wanted: Spec, low: float, high: float) -> Properties:
    return engine.design(wanted).evaluate(np.linspace(low, high, 101))


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The best of the repeats, since noise only ever adds."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def faster(ours: float, theirs: float, target: float) -> str:
    return (
        f"{theirs / ours:,.1f} times faster (target {target:g}): {1000 * ours:,.1f} ms against {1000 * theirs:,.0f} ms"
    )


def peak_memory() -> str:
    if sys.platform == "win32":
        return "not measured on Windows"
    import resource

    return (
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10):,.0f} MB"
    )
