"""Plans for a rate."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.counts.plan import CountPlan
from engine.designing import design, natural_max_n
from engine.models import Binomial, KnownMargins
from engine.plan import Plan
from engine.rules import Lines, Optimal, Table, TwoSprt
from engine.rules.given import Look
from engine.search.optimality import optimality
from engine.validation.check import Check, Figure, compared, plan, risks_of

_RATE = Binomial()
_CAUSEYS_RATES = 0.01, 0.02, 0.03, 0.04, 0.07


def _asn(designed: Plan, expected: tuple[float, ...]) -> list[Figure]:
    return compared("ASN at {}", _CAUSEYS_RATES, expected, designed.evaluate(_CAUSEYS_RATES).asn, 0.005)


def _accepting(designed: Plan, accept: tuple[float, float], asn: tuple[float, float], tolerance: float) -> list[Figure]:
    found = designed.evaluate([0.01, 0.10])
    figures = compared("P(accept) at {}", found.values, accept, found.accept["null"], tolerance)
    return figures + compared("ASN at {}", found.values, asn, found.asn, 1e-6)


def published() -> Iterator[Check]:
    adjusted = plan(_RATE, 0.01, 0.07, 369, (0.1047, 0.0480))
    yield Check(
        "Causey, the SPRT",
        [
            *risks_of(plan(_RATE, 0.01, 0.07, 2000, (0.05, 0.05)), (0.0279, 0.0486), 5e-5, "Wald's limits, "),
            *risks_of(adjusted, (0.0502, 0.0501), 5e-5, "Adjusted, "),
            Figure("n* for ε = 0.00001", 369, natural_max_n(adjusted, 1e-5), 0),
            *_asn(adjusted, (62.48, 73.00, 72.17, 62.97, 35.17)),
        ],
    )
    yield Check(
        "Causey, the 2-SPRT", risks_of(plan(_RATE, 0.4, 0.6, 2000, (0.0011, 0.0011), TwoSprt()), (0.0010, 0.0010), 5e-5)
    )
    first = plan(_RATE, 0.01, 0.07, 2000, (0.0780, 0.0473), TwoSprt())
    figures = risks_of(first, (0.0488, 0.0513), 5e-5) + _asn(first, (66.65, 70.36, 66.91, 59.70, 37.67))
    yield Check("Causey's first 2-SPRT (computed separately)", figures)

    handbook = plan(_RATE, 0.01, 0.10, 3000)
    assert isinstance(handbook, CountPlan)
    fixed = handbook.fixed_size()
    yield Check(
        "NIST/SEMATECH e-Handbook, 6.2.6",
        [
            Figure("First acceptance", 24, int(np.argmax(handbook.limits_by_trial().null_to >= 0)) + 1, 0),
            Figure("Single plan", 52, fixed.n if fixed else 0, 0),
            *_accepting(handbook, (0.9779528921, 0.0995788047), (30.212726, 22.369155), 1e-10),
        ],
    )
    lines = plan(_RATE, 0.01, 0.10, 65, rule=Lines(0.931, 0.922, 0.0394, 2))
    yield Check(
        "Lines in the form of ISO 28591 (computed separately)",
        _accepting(lines, (0.95432001, 0.09986721), (28.655481, 18.558005), 1e-8),
    )


def curtailed() -> Iterator[Check]:
    for name, looks, rates, asn in (
        ("single", (Look(110, 3, 4),), (0.01, 0.06), (107.431884, 64.219071)),
        ("double", (Look(40, 0, 3), Look(100, 3, 4)), (0.01, 0.08), (58.686640, 39.923542)),
    ):
        whole = plan(_RATE, *rates, looks[-1].n, rule=Table(looks))
        found = design(replace(whole.spec, curtail=True)).evaluate(rates)
        yield Check(
            f"A curtailed {name} plan (computed separately)", compared("ASN at {}", rates, asn, found.asn, 1e-6)
        )


def _optimum(designed: Plan, best: float, tolerance: float, bound: float | None = None) -> list[Figure]:
    proof, risks, [wanted] = (
        optimality(designed),
        designed.risks()["upper"],
        designed.spec.hypotheses.alternatives.values(),
    )
    assert proof is not None
    return [
        Figure("α′", wanted.alpha, risks.alpha, 0, at_most=True),
        Figure("β′", wanted.beta, risks.beta, 0, at_most=True),
        Figure("Cost", best, proof.cost, tolerance, at_most=True),
        *([Figure("Lower bound", bound, proof.lower_bound, 0.002)] if bound else []),
    ]


def optimal() -> Iterator[Check]:
    example = plan(KnownMargins(0.5, 0.5), 0.25, 0.40, 25, rule=Optimal())
    yield Check(
        "Optimal 2×2 plan, within 2 % of its bound (computed separately)",
        _optimum(example, 11.516, 0.02 * 11.516, 11.516),
    )
    for null, upper, beta, max_n, bound, best in (
        (0.5, 0.8, 0.10, 25, 11.516, 11.834),
        (0.01, 0.07, 0.05, 150, 49.383, 49.867),
        (0.01, 0.10, 0.10, 65, 23.136, 23.607),
        (0.01, 0.06, 0.10, 165, 51.149, 51.931),
    ):
        designed = plan(_RATE, null, upper, max_n, (0.05, beta), Optimal())
        yield Check(f"Optimal plan, {null} against {upper} (computed separately)", _optimum(designed, best, 0, bound))
    for null, upper, max_n, largest in ((0.05, 0.15, 182, 64.75), (0.45, 0.55, 733, 191.27)):
        designed = plan(_RATE, null, upper, max_n, (0.05, 0.05), Optimal("max-asn"))
        yield Check(
            f"Novikov, Novikov and Farkhshatov, {null} against {upper}", _optimum(designed, largest, 0.003 * largest)
        )
