"""Plans on the fraction outside specification limits."""

import math
from collections.abc import Iterator

import numpy as np

from engine.baselines.variables import unbiased_fraction
from engine.models import FractionOutside
from engine.models.t_test import bounded_t
from engine.validation.check import Check, Figure, compared, plan, risks_of

_ONE_LIMIT = FractionOutside(upper_limit=0)


def _fixed(sigma: float | None, null: float, upper: float, beta: float, n: int, k: float) -> list[Figure]:
    test = plan(FractionOutside(None, 0, sigma), null, upper, 2, (0.05, beta)).fixed_size()
    assert test is not None
    template = f"{null} against {upper}, σ {'known' if sigma else 'unknown'}: {{}}"
    return compared(template, "nk", (n, k), (test.n, test.k), 1e-5)


def fixed_plans() -> Iterator[Check]:
    published = _fixed(1, 0.05, 0.15, 0.075, 26, 1.322271) + _fixed(None, 0.05, 0.15, 0.075, 49, 1.32654)
    yield Check("Fixed plans by variables (the vignette of the R package AcceptanceSampling)", published)
    computed = _fixed(1, 0.05, 0.15, 0.1, 24, 1.309099) + _fixed(None, 0.05, 0.15, 0.1, 44, 1.310942)
    computed += _fixed(None, 0.01, 0.06, 0.1, 42, 1.905285)
    computed += compared("p(Q) at Q = 1.5, n = {}", [7], [0.0528249], unbiased_fraction(1.5, 7), 1e-7)
    yield Check("Fixed plans by variables (computed separately)", computed)


def sequential_plans() -> Iterator[Check]:
    wagr = plan(_ONE_LIMIT, 0.01, 0.06, 400)
    ratio = wagr.ratios["upper"].at(20, 0, 0, bounded_t(20, -2 * math.sqrt(20)))
    limits, at = wagr.shown_limits()[0], np.array([10, 42])
    figures = compared("L at n = {}, Q = 2", [20], [-0.37269136003], ratio, 1e-9)
    figures += compared("Rejection limit on Q at n = {}", at, (1.2086, 1.7050), limits.lower[at - 1], 1e-4)
    figures += compared("Acceptance limit on Q at n = {}", at, (4.0744, 2.1587), limits.null_from[at - 1], 1e-4)
    figures += risks_of(wagr, (0.029, 0.090), 0.003, "Simulated ")
    figures += compared("Simulated ASN at {}", (0.01, 0.06), (26.3, 24.2), wagr.evaluate([0.01, 0.06]).asn, 0.3)
    yield Check("The WAGR test of 1 % against 6 % (computed separately)", figures)

    shaft, fractions = FractionOutside(24.95, 25.05, 0.015), np.array([0.01, 0.05])
    figures = compared("Fraction outside {}", ["if centred"], [0.000858121], shaft.parameter_range[0], 1e-9)
    figures += compared("Off centre at {}", fractions, (0.0151008, 0.0253272), 0.015 * shaft.drift(fractions, 0), 1e-7)
    yield Check("Two limits with σ known (computed separately)", figures)
