"""The sound parts of Glaz and Kenyon's Tables I to X: a normal mean of −θ* against θ*."""

import itertools
from collections.abc import Iterator

from engine.inspection.inspector import Inference
from engine.measurements.inference import infer_exactly
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.product_bounds import product_bounds
from engine.models import NormalMean
from engine.rules import Bayes, Sprt
from engine.support.progress import silent
from engine.validation.check import Check, compared, plan

Printed = tuple[float | None, ...]

# Their constants for the Bayes test at α = 0.05, recovered from Tables VI and X. Those for 0.01 are not known.
_BAYES = {0.5: 2.9335, 0.25: 3.4745}

# P(N > n) for n from 1, in ten-thousandths: γ₃, then γ₇.
_GOING_ON: dict[str, tuple[Printed, Printed]] = {
    "I": (
        (9706, 8273, 6592, 5130, 3951, 3026, 2309, 1757, 1335, 1013, 767, 581, 440, 332, 251, 190, 143, 108, 82, 62),
        (9706, 8273, 6592, 5133, 3967, 3057, 2354, 1812, 1395, 1073, 826, 636, 489, 376, 290, 223, 172, 132, 102, 78),
    ),
    "VI": (
        (9148, 8034, 6875, 5750, 4709, None, 2985, 2316, 1767, 1326, 978, 709, 503, 349, 235, 153, 95, 55, 29, 13),
        (9148, 8034, 6875, 5765, 4749, 3850, 3075, 2419, 1875, 1431, 1074, 792, 572, 402, 275, 181, 113, 66, 35, 16),
    ),
}

# By rule, α and θ*, at −θ*, −θ*/2 and 0, by γ₃ and then by γ₇: the mean of N, its standard deviation, and the power.
_MOMENTS: dict[tuple[str, float, float], tuple[Printed, Printed, Printed]] = {
    ("sprt", 0.01, 0.25): (
        (31.39, 46.22, 59.46, 34.55, 53.87, 72.04), (16.13, 26.93, 37.31, 19.82, 35.51, 51.17),
        (0.0099, 0.0906, 0.5, 0.0099, 0.0908, 0.5),
    ),
    ("sprt", 0.01, 0.5): (
        (None, 14.13, 19.04, 9.28, 15.21, 21.16), (None, 9.47, None, 5.68, 11.10, 16.78),
        (0.0099, 0.0905, 0.5, 0.0099, 0.0908, 0.5),
    ),
    ("sprt", 0.05, 0.25): (
        (19.51, 25.77, 29.53, 21.38, 29.34, 34.25), (11.95, 17.13, 20.35, 14.53, 21.77, 26.35),
        (0.0474, 0.1823, 0.5, 0.0476, 0.1827, 0.5),
    ),
    ("sprt", 0.05, 0.5): (
        (5.62, 7.70, 8.99, 5.69, 7.87, 9.24), (3.77, 5.70, 6.94, 3.92, 6.02, 7.37),
        (0.0475, 0.1823, 0.5, 0.0476, 0.1826, 0.5),
    ),
    ("bayes", 0.05, 0.25): (
        (None, 29.13, 33.91, 23.57, 32.87, 38.17), (14.39, 19.53, 22.03, 16.66, 22.21, 24.58),
        (0.0413, 0.1645, 0.5, 0.0423, 0.1706, 0.5),
    ),
    ("bayes", 0.05, 0.5): (
        (5.98, 8.02, 9.10, 6.08, 8.16, 9.26), (3.87, 4.95, 5.37, 3.98, 5.07, 5.47),
        (0.0432, 0.1805, 0.5, 0.0439, 0.1823, 0.5),
    ),
}  # fmt: skip

# For N from 1, in ten-thousandths: 0.1 and 0.5 over the upper boundary, then as far under the lower one.
_P_VALUES: dict[str, tuple[Printed, ...]] = {
    "IV": (
        (0, 0, 10000, 10000), (0, 0, 9998, 9999), (2, 1, 9969, 9984), (7, 4, 9869, 9914), (16, 12, None, None),
        (30, 24, 9402, 9512), (47, 39, 9065, 9196), (66, 57, 8687, 8831), (86, 77, 8286, 8438), (106, 97, 7876, 8030),
    ),
    "IX": ((31, 9, 9873, 9958), (68, 51, 9670, 9764), (95, 83, 9451, 9547), (117, 107, 9223, 9321)),
}  # fmt: skip

# For N from 1: the interval's ends around the median, 0.1 and then 0.5 over the upper boundary.
_INTERVALS: dict[str, tuple[Printed, ...]] = {
    "V": (
        (3.5498, 5.5097, 7.4697, 3.9498, 5.9097, 7.8697),
        (1.3689, 2.7549, 4.1408, 1.5689, 2.9548, 4.3407),
        (0.7011, 1.8342, 2.9665, 0.8287, 1.9644, 3.0977),
    ),
    "X": (
        (0.5261, 2.4861, 4.4461, 0.9261, 2.8861, 4.8461),
        (0.1557, 1.6138, 3.0209, 0.2699, 1.7803, 3.2025),
        (0.0137, 1.2363, 2.3956, 0.0657, 1.3305, 2.5056),
    ),
}


def _plan(rule: str, alpha: float, half: float) -> NormalPlan:
    found = plan(
        NormalMean(1), -half, half, 1500, (alpha, alpha), Sprt("overshoot") if rule == "sprt" else Bayes(_BAYES[half])
    )
    return NormalPlan.of(found)


def _fractions(printed: Printed) -> list[float | None]:
    return [None if each is None else each / 10_000 for each in printed]


def stopping() -> Iterator[Check]:
    for (table, columns), rule in zip(_GOING_ON.items(), ("sprt", "bayes"), strict=True):
        found = product_bounds(_plan(rule, 0.05, 0.5), -0.5).going_on
        figures = [
            compared(f"γ{m}, n = {{}}", range(1, 21), _fractions(each), found[m - 1, :20], 1e-4)
            for m, each in zip((3, 7), columns, strict=True)
        ]
        yield Check(f"Glaz and Kenyon, Table {table}", figures[0] + figures[1])

    for rule, tables in (("sprt", "II and III"), ("bayes", "VII and VIII")):
        moments = []
        for (_, alpha, half), printed in (each for each in _MOMENTS.items() if each[0][0] == rule):
            bounds = {value: product_bounds(_plan(rule, alpha, half), value) for value in (-half, -half / 2, 0)}
            cases = list(itertools.product((3, 7), bounds))
            places = [f"γ{m}, α = {alpha}, θ* = {half}, θ = {value}" for m, value in cases]
            for name, field, expected, tolerance in zip(
                ("Mean", "SD", "Power"), ("asn", "sd_n", "crosses_above"), printed, (0.01, 0.01, 1e-4), strict=True
            ):
                moments += compared(
                    f"{name}, {{}}",
                    places,
                    expected,
                    [getattr(bounds[value], field)[m - 1] for m, value in cases],
                    tolerance,
                )
        yield Check(f"Glaz and Kenyon, Tables {tables}", moments)

    exact = plan(NormalMean(1), -0.25, 0.25, 1500, accept=-2.704865, reject=2.704865).evaluate([-0.25, -0.125, 0])
    corrected = [_plan("sprt", 0.05, half).limits(1).upper - half for half in (0.5, 0.25)]
    yield Check(
        "Normal mean (computed separately)",
        compared("Limit on the sum, θ* = {}", (0.5, 0.25), (2.41657, 5.40973), corrected, 5e-6)
        + compared("P(upper) at {}", exact.values, (0.04761905, 0.18271985, 0.5), exact.accept["upper"], 1e-8)
        + compared("ASN at {}", exact.values, (21.945893, 30.673234, 36.157987), exact.asn, 1e-6)
        + compared("SD at {}", exact.values, (15.589891, 23.972644, 29.330755), exact.sd_n, 1e-6),
    )


def _after_stop(designed: NormalPlan, n: int, overshoot: float) -> Inference:
    limits = designed.limits(n)
    total = float(limits.upper if overshoot > 0 else limits.null_to) + overshoot
    return infer_exactly(designed, n, total / n, 0.95, silent)


def _interval(found: Inference) -> tuple[float, float, float]:
    return found.estimate.interval[0], found.estimate.value, found.estimate.interval[1]


def inference() -> Iterator[Check]:
    plans, overshoots, parts = (
        [_plan(rule, 0.05, 0.25) for rule in ("sprt", "bayes")],
        (0.1, 0.5, -0.1, -0.5),
        ("low", "median", "high"),
    )
    for (table, rows), designed in zip(_P_VALUES.items(), plans, strict=True):
        figures = []
        for n, printed in enumerate(rows, start=1):
            found = [_after_stop(designed, n, each).p_upper for each in overshoots]
            figures += compared(f"N = {n}, overshoot {{}}", overshoots, _fractions(printed), found, 1e-4)
        yield Check(f"Glaz and Kenyon, Table {table}", figures)
    places = [f"overshoot {each}, {part}" for each in overshoots[:2] for part in parts]
    for (table, rows), designed in zip(_INTERVALS.items(), plans, strict=True):
        figures = []
        for n, printed in enumerate(rows, start=1):
            figures += compared(
                f"N = {n}, {{}}",
                places,
                printed,
                [_interval(_after_stop(designed, n, each)) for each in overshoots[:2]],
                1e-4,
            )
        yield Check(f"Glaz and Kenyon, Table {table}", figures)
    figures = []
    for n, expected in ((4, (0.3829, 1.3685, 2.3511)), (10, (-0.1343, 0.5101, 1.1417))):
        figures += compared(f"Table V, N = {n}, {{}}", parts, expected, _interval(_after_stop(plans[0], n, 0.1)), 1e-4)
    below = [_after_stop(plans[0], 5, each).p_upper for each in overshoots[2:]]
    figures += compared("Table IV, N = 5, overshoot {}", overshoots[2:], (0.9677, 0.9757), below, 1e-4)
    yield Check("Where Glaz and Kenyon's print is wrong (computed separately)", figures)
