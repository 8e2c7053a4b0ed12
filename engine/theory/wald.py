"""Wald's approximations (Sequential Tests of Statistical Hypotheses, 1945). They ignore overshoot and truncation."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.hypotheses import LogLimits
from engine.plan import Plan
from engine.rules.sprt import RatioRegion
from engine.theory.increments import Increments


@dataclass(frozen=True)
class WaldCurves:
    accept_null: Floats
    asn: Floats


def classical_test(plan: Plan, values: Floats) -> tuple[Increments, LogLimits] | None:
    """The steps of L and its two limits, where the plan is a two-decision SPRT on a sum of independent steps."""
    spec = plan.spec
    if not isinstance(plan.region, RatioRegion) or len(spec.hypotheses.alternatives) > 1:
        return None
    [(side, alternative)] = spec.hypotheses.alternatives.items()
    increments = spec.rule.view(spec.model).increments(spec.hypotheses.null, alternative.value, values)
    return None if increments is None else (increments, plan.region.of(side))


def wald_curves(increments: Increments, limits: LogLimits) -> WaldCurves:
    """His (5.11) and (5.14). With a tie as a step of 0 they are also (5.23) and (5.25), counted in all pairs."""
    a, b = limits.reject, limits.accept
    h, mean = increments.root, increments.mean
    level = np.abs(h) * (a - b) < 1e-6
    steep = np.where(level, 1, np.abs(h))
    with_the_drift = np.expm1(-steep * np.where(h > 0, a, -b)) / np.expm1(-steep * (a - b))
    accept = np.where(level, a / (a - b), np.where(h > 0, with_the_drift, 1 - with_the_drift))
    asn = np.where(level, -a * b, accept * b + (1 - accept) * a) / np.where(level, increments.variance, mean)
    return WaldCurves(accept, asn)
