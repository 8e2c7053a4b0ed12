"""Wald's approximations (Sequential Tests of Statistical Hypotheses, 1945). They ignore overshoot and truncation."""

from dataclasses import dataclass

import numpy as np

from engine.baselines.increments import Increments, NormalIncrements
from engine.hypotheses import LogLimits, Risks
from engine.plan import Plan
from engine.rules.sprt import RatioRegion
from engine.support.arrays import Floats
from engine.support.deferred import ndtr, ndtri, rel_entr


@dataclass(frozen=True)
class WaldCurves:
    accept_null: Floats
    asn: Floats


def classical_test(plan: Plan, values: Floats) -> tuple[Increments, LogLimits] | None:
    """The steps of L and its two limits, where the plan is a two-decision SPRT on a sum of independent steps."""
    spec = plan.spec
    if type(plan.region) is not RatioRegion or len(spec.hypotheses.alternatives) > 1:
        return None
    [(side, alternative)] = spec.hypotheses.alternatives.items()
    increments = spec.working_model.increments(spec.hypotheses.null, alternative.value, values)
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


@dataclass(frozen=True)
class WaldBounds:
    """Lower and upper bounds for the test with no truncation and no groups."""

    accept_null: tuple[Floats, Floats]
    asn: tuple[Floats, Floats]


def wald_bounds(increments: Increments, limits: LogLimits) -> WaldBounds:
    """(3.42) and (3.44) for the OC, and (4.13) and (4.14) for the ASN. With no drift they say nothing, and are NaN."""
    a, b, mean = limits.reject, limits.accept, increments.mean
    h = np.where(np.abs(increments.root) * (a - b) < 1e-6, np.nan, increments.root)
    log_eta, log_delta = increments.log_overshoot_factors
    against, along = np.where(h > 0, h * a, h * b), np.where(h > 0, h * b, h * a)

    def against_the_drift(high: Floats, low: Floats) -> Floats:
        return np.exp(-high) * np.expm1(low) / np.expm1(low - high)

    least, most = against_the_drift(against + log_delta, along), against_the_drift(against, along + log_eta)
    reject = np.where(h > 0, least, 1 - most), np.where(h > 0, most, 1 - least)
    below, above = increments.mean_overshoots
    ends = np.array([(1 - reject[0]) * (b + below) + reject[0] * a, (1 - reject[1]) * b + reject[1] * (a + above)])
    ends = ends / np.where(np.isnan(h), np.nan, mean)
    return WaldBounds((1 - reject[1], 1 - reject[0]), (np.maximum(ends.min(axis=0), 1), ends.max(axis=0)))


def least_asn(risks: Risks, at_hypotheses: Increments) -> Floats:
    """(4.80) and (4.81): no test with these risks can average less, at the null and at the alternative."""
    alpha, beta = risks.alpha, risks.beta
    information = (
        rel_entr(1 - alpha, beta) + rel_entr(alpha, 1 - beta),
        rel_entr(beta, 1 - alpha) + rel_entr(1 - beta, alpha),
    )
    return np.array(information) / np.abs(at_hypotheses.mean)


def saving(risks: Risks) -> Floats:
    """§4.3: the share of a fixed-size normal test's observations that is saved, at the null and at the alternative."""
    unit_shift = NormalIncrements(np.array([-0.5, 0.5]), 1)
    return 1 - least_asn(risks, unit_shift) / (ndtri(risks.alpha) + ndtri(risks.beta)) ** 2


def _below(level: float, n: int, increments: Increments) -> Floats:
    """P(L ≤ level at trial n) had the test not stopped, taking L as normal."""
    return ndtr((level - n * increments.mean) / np.sqrt(n * increments.variance))


def stopped_by(n: int, at_hypotheses: Increments, limits: LogLimits) -> Floats:
    """(4.62) and (4.61): lower bounds on the chance of having stopped by trial n, at the null and at the alternative."""
    return np.array([_below(limits.accept, n, at_hypotheses)[0], 1 - _below(limits.reject, n, at_hypotheses)[1]])


def truncated_risks(n: int, at_hypotheses: Increments, limits: LogLimits, untruncated: Risks) -> Risks:
    """(4.69) and (4.70): upper bounds on the risks when trial n decides. Wald's cut-off is 0; here it is `final`."""
    accept, final, reject = (_below(level, n, at_hypotheses) for level in (limits.accept, limits.final, limits.reject))
    return Risks(untruncated.alpha + max(reject[0] - final[0], 0), untruncated.beta + max(final[1] - accept[1], 0))
