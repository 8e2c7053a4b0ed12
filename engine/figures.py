"""All that is shown of a plan, computed coarsely first so that a large plan answers soon."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.designing import design
from engine.fixed.base import FixedSizeTest
from engine.hypotheses import Decision, Risks, Side
from engine.plan import Plan
from engine.progress import Progress, part, silent
from engine.properties import Properties
from engine.spec import Spec
from engine.theory.wald import WaldCurves, classical_test, wald_curves

_WORTH_A_PREVIEW = 0.05
"""Seconds. A first look that takes less is followed too closely by the whole to be of use."""


@dataclass(frozen=True)
class Figures:
    plan: Plan
    curves: Properties
    wald: WaldCurves | None

    @property
    def spec(self) -> Spec:
        return self.plan.spec

    @property
    def risks(self) -> dict[Side, Risks]:
        return self.curves.risks(self.spec.hypotheses)

    @property
    def asn(self) -> dict[Decision, float]:
        values = self.spec.hypotheses.values
        return {name: float(self.curves.asn[self.curves.nearest(value)]) for name, value in values.items()}

    def restated(self, spec: Spec) -> "Figures":
        """The figures of the same design with other edits or wording."""
        plan = self.plan.restated(spec)
        return replace(self, plan=plan, curves=plan.carry_over(self.curves, self.plan))


def figures(spec: Spec, progress: Progress = silent, preview: Callable[[Figures], None] | None = None) -> Figures:
    started = time.perf_counter()
    plan = design(spec, part(progress, 0, 0.2))
    values = spec.model.curve_values(spec.hypotheses)
    first = np.isin(values, list(spec.hypotheses.values.values()))
    first[::12] = first[-1] = True
    coarse = plan.evaluate(values[first], part(progress, 0.2, 0.6))
    if preview and time.perf_counter() - started > _WORTH_A_PREVIEW:
        preview(_with_theory(plan, coarse))
    return _with_theory(plan, Properties.merged([coarse, plan.evaluate(values[~first], part(progress, 0.6, 1))]))


def _with_theory(plan: Plan, curves: Properties) -> Figures:
    classical = classical_test(plan, curves.values)
    return Figures(plan, curves, wald_curves(*classical) if classical else None)


@dataclass(frozen=True)
class FixedFigures:
    """The fixed-size test, if there is one within reach, and its OC curve."""

    test: FixedSizeTest | None
    values: Floats
    accept_null: Floats


def fixed_figures(spec: Spec, progress: Progress = silent) -> FixedFigures:
    test = spec.model.fixed_size(spec.hypotheses, part(progress, 0, 0.9))
    if test is None:
        return FixedFigures(None, np.empty(0), np.empty(0))
    values = spec.model.curve_values(spec.hypotheses)
    return FixedFigures(test, values, test.accept(values, part(progress, 0.9, 1))["null"])
