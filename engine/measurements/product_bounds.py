"""Glaz and Kenyon's product approximations γₘ for a normal sum, which remember only the last m looks.

From *Approximating the Characteristics of Sequential Tests*, (2.1) to (2.7).
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.measurements.normal_plan import NormalPlan
from engine.plan import Plan
from engine.support.arrays import Floats, Ints
from engine.support.deferred import ndtr
from engine.support.progress import Progress, silent
from engine.support.quadrature import REACH, nodes, smoothed

DEEPEST = 7  # the largest m in the paper's tables


@dataclass(frozen=True)
class ProductBounds:
    """Row m − 1 is for γₘ. `going_on` is a lower bound on P(N > n) at each of `looks`, so `asn` is one too."""

    looks: Ints
    going_on: Floats
    asn: Floats
    sd_n: Floats
    crosses_above: Floats


def product_bounds(plan: NormalPlan, value: float, progress: Progress = silent) -> ProductBounds:
    """For a plan with two decisions. One pass carries the sum's density given that it has stayed inside for 1 to 7 looks."""
    drift, looks = float(plan.model.drift(value, plan.spec.hypotheses.null)), plan.spec.looks
    limits = plan.limits_by_trial().map(lambda limit: limit[looks - 1])
    lows, highs = (limits.null_to, limits.upper) if plan.spec.hypotheses.upper else (limits.lower, limits.null_from)
    going_on, above = np.zeros((DEEPEST, looks.size)), np.zeros(DEEPEST)
    product, sums, masses, before = np.ones(DEEPEST), np.zeros(1), np.ones((DEEPEST, 1)), 0
    for index, (n, low, high) in enumerate(zip(looks.tolist(), lows, highs, strict=True)):
        progress(index / looks.size)
        size = n - before
        # Row m of `given` is the last look's distribution, given m looks inside; row 0 is given nothing.
        given = masses[:-1] / masses[:-1].sum(axis=1, keepdims=True)
        beyond = given @ ndtr((sums + size * drift - high) / math.sqrt(size))
        above += product * np.r_[ndtr((n * drift - high) / math.sqrt(n)), beyond]
        low, high = max(low, n * drift - 2 * REACH * math.sqrt(n)), min(high, n * drift + 2 * REACH * math.sqrt(n))
        if low >= high:
            break
        [(places, weights)] = nodes([(low, high)], math.sqrt(min(size, looks[min(index + 1, looks.size - 1)] - n)))
        fresh = smoothed(np.array([n * drift]), np.ones(1), places, math.sqrt(n))
        masses = weights * np.vstack([fresh, smoothed(sums, given, places - size * drift, math.sqrt(size))])
        going_on[:, index] = product = product * masses.sum(axis=1)
        sums, before = places, n
        if product[-1] < 1e-14:
            break
    steps = np.diff(looks, prepend=0)
    reaching = np.hstack([np.ones((DEEPEST, 1)), going_on[:, :-1]])
    asn = reaching @ steps
    variance = reaching @ (steps * (2 * looks - steps)) - asn**2
    return ProductBounds(looks, going_on, asn, np.sqrt(np.maximum(variance, 0)), above)


def has_product_bounds(plan: Plan) -> bool:
    return isinstance(plan, NormalPlan) and len(plan.spec.decisions) == 2 and not plan.model.drops_sign
