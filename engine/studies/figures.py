"""All that is shown of a plan, computed coarsely first so that a large plan answers soon."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest
from engine.designing import design
from engine.families import is_slow, plan_with, rough_properties
from engine.hypotheses import Decision, Risks, Side
from engine.plan import Plan
from engine.properties import Properties
from engine.rules import Sprt
from engine.sample_space.edits import Edits
from engine.search.cures import suggested_max_n
from engine.search.optimality import Optimality, optimality
from engine.spec import Spec
from engine.studies.wald import WaldCurves, classical_test, wald_curves
from engine.support.arrays import Floats
from engine.support.progress import Progress, part, silent

_WORTH_A_PREVIEW = 0.05
"""Seconds. A first look that takes less is followed too closely by the whole to be of use."""


@dataclass(frozen=True)
class Figures:
    """`provisional` figures are a rough guess, for the screen alone. Their plan may be a stand-in: never save or run it."""

    plan: Plan
    curves: Properties
    wald: WaldCurves | None
    optimality: Optimality | None = None
    provisional: bool = False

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

    def restated(self, spec: Spec, progress: Progress = silent) -> "Figures":
        """The figures of the same design with other edits or wording."""
        plan = self.plan.restated(spec)
        proof = optimality(plan, progress) if spec.curtail and spec.edits else self.optimality
        return replace(self, plan=plan, curves=plan.carry_over(self.curves, self.plan, progress), optimality=proof)


def figures(spec: Spec, progress: Progress = silent, preview: Callable[[Figures], None] | None = None) -> Figures:
    started = time.perf_counter()
    drawn = 0.7 if spec.approved_region is None and (spec.rule.tunes or spec.rule.kind == "optimal") else 0
    halfway = (1 + drawn) / 2
    values = spec.working_model.curve_values(spec.hypotheses)
    if preview and (drawn or is_slow(spec)):
        preview(_provisional(spec, values))
    plan = design(spec, part(progress, 0, drawn))
    if is_slow(spec):
        # Such a plan may repeat its pass for each evaluation, so a coarse one first would save no time.
        whole = plan.evaluate(values, part(progress, drawn, 1))
        return replace(_with_theory(plan, whole), optimality=optimality(plan))
    if preview:
        for rough in plan.rougher():
            preview(_with_theory(rough, rough.evaluate(values)))
    first = np.isin(values, list(spec.hypotheses.values.values()))
    first[::12] = first[-1] = True
    coarse = plan.evaluate(values[first], part(progress, drawn, halfway))
    if preview and coarse.errors is None and time.perf_counter() - started > _WORTH_A_PREVIEW:
        preview(_with_theory(plan, coarse))
    rest = plan.evaluate(values[~first], part(progress, halfway, 1))
    whole = Properties.joined([coarse, rest])
    return replace(_with_theory(plan, whole), optimality=optimality(plan))


def _provisional(spec: Spec, values: Floats) -> Figures:
    """Until a search has ended, the limits from which it starts stand in for its own, or else Wald's do."""
    request = spec.working_model, spec.hypotheses, spec.max_n, spec.group
    region = spec.approved_region or spec.rule.draw(*request) or Sprt().draw(*request)
    plan = plan_with(replace(spec, curtail=False, edits=Edits()), region)
    return Figures(plan, rough_properties(plan, values), None, provisional=True)


def _with_theory(plan: Plan, curves: Properties) -> Figures:
    classical = classical_test(plan, curves.values)
    return Figures(plan, curves, wald_curves(*classical) if classical else None)


@dataclass(frozen=True)
class FixedFigures:
    """The fixed-size test, if there is one within reach, and its OC curve. `hardest_n` is its size at the unknown
    rates that give least information, where the plan must hold over their range."""

    test: FixedSizeTest | None
    values: Floats
    accept_null: Floats
    risks: dict[Side, Risks]
    hardest_n: int = 0

    def suggested_max_n(self, spec: Spec) -> int | None:
        return suggested_max_n(spec, self.test.n, self.hardest_n) if self.test else None


def fixed_figures(spec: Spec, progress: Progress = silent) -> FixedFigures:
    test = spec.working_model.fixed_size(spec.hypotheses, part(progress, 0, 0.9))
    if test is None:
        return FixedFigures(None, np.empty(0), np.empty(0), {})
    values = spec.working_model.curve_values(spec.hypotheses)
    found = FixedFigures(test, values, test.accept(values, part(progress, 0.9, 1))["null"], test.risks(spec.hypotheses))
    if not (spec.rule.tunes and spec.model.unknown_rates):
        return found
    there = replace(spec.working_model, **spec.hardest_rates).fixed_size(spec.hypotheses, silent)
    return replace(found, hardest_n=there.n if there else spec.longest)
