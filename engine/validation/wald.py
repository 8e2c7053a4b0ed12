"""Wald's Tables 1 to 3, which check his approximations and bounds."""

import itertools
from collections.abc import Iterator

import numpy as np

from engine.baselines.increments import NormalIncrements
from engine.hypotheses import LogLimits, Risks, wald_limits
from engine.studies import wald
from engine.support.deferred import ndtri
from engine.validation.check import Check, Figure, compared

_RISKS = 0.01, 0.02, 0.03, 0.04, 0.05
# One row for each β and one column for each α, when the alternative is true. The null's panel is its transpose.
_SAVINGS = (58, 60, 61, 62, 63), (54, 56, 57, 58, 59), (51, 53, 54, 55, 55), (49, 50, 51, 52, 53), (47, 49, 50, 50, 51)

_TRIALS = range(1000, 3001, 200)
# By α and β, in thousandths: Table 2 under the null and the alternative, then Table 3 for α and β.
_EQUAL_AT_1 = 910, 950, 972, 985, 991, 995, 997, 999, 999, 1000, 1000
_EQUAL_AT_5 = 773, 837, 883, 915, 938, 955, 967, 976, 982, 987, 990
_TRUNCATED_AT_1 = 20, 15, 13, 12, 11, 10, 10, 10, 10, 10, 10
_TRUNCATED_AT_5 = 95, 82, 72, 66, 62, 58, 56, 55, 53, 53, 52
_TABLES = {
    (0.01, 0.01): (_EQUAL_AT_1, _EQUAL_AT_1, _TRUNCATED_AT_1, _TRUNCATED_AT_1),
    (0.01, 0.05): (
        (891, 932, 957, 972, 982, 989, 993, 995, 997, 998, 999),
        (799, 871, 916, 946, 965, 977, 985, 990, 994, 996, 997),
        (33, 24, 19, 16, 14, 12, 12, 11, 11, 10, 10),
        (70, 63, 58, 55, 53, 52, 51, 51, 51, 50, 50),
    ),
    (0.05, 0.05): (_EQUAL_AT_5, _EQUAL_AT_5, _TRUNCATED_AT_5, _TRUNCATED_AT_5),
}


def published() -> Iterator[Check]:
    places = [f"α = {alpha}, β = {beta}" for beta, alpha in itertools.product(_RISKS, _RISKS)]
    null, alternative = (
        100 * np.array([wald.saving(Risks(alpha, beta)) for beta, alpha in itertools.product(_RISKS, _RISKS)]).T
    )
    yield Check(
        "Wald, Table 1",
        compared("Saving under the alternative, {}", places, np.ravel(_SAVINGS).tolist(), alternative, 0.6)
        + compared("Saving under the null, {}", places, np.transpose(_SAVINGS).ravel().tolist(), null, 0.6),
    )
    stopping, truncation = list[Figure](), list[Figure]()
    for (alpha, beta), printed in _TABLES.items():
        shift = -float(ndtri(alpha) + ndtri(beta)) / 1000**0.5
        steps, limits = NormalIncrements(np.array([-0.5, 0.5]) * shift**2, shift), wald_limits(alpha, beta)
        stopped = np.array([wald.stopped_by(n, steps, limits) for n in _TRIALS]).T
        risks = [
            wald.truncated_risks(n, steps, LogLimits(limits.accept, limits.reject, 0), Risks(alpha, beta))
            for n in _TRIALS
        ]
        columns = *stopped, [each.alpha for each in risks], [each.beta for each in risks]
        for name, expected, found in zip(("Null", "Alternative", "α", "β"), printed, columns, strict=True):
            figures = compared(
                f"{name}, risks {alpha} and {beta}, n = {{}}", _TRIALS, [each / 1000 for each in expected], found, 0.001
            )
            (stopping if len(name) > 1 else truncation).extend(figures)
    yield Check("Wald, Table 2", stopping)
    yield Check("Wald, Table 3", truncation)
