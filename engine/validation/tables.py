"""2×2 tables."""

from collections.abc import Iterator

from engine.designing import design
from engine.hypotheses import Alternative, Hypotheses
from engine.models import KnownMargins, TwoProportions, UnknownMargins
from engine.rules import Sprt
from engine.spec import Spec
from engine.validation.check import Check, Figure, compared, plan, risks_of

_HALVES = KnownMargins(0.5, 0.5)

# p₁₁, P(upper) in Table 3.5a and in Table 3.5b, the ASN, and the chance of reaching trial 25.
_TABLES_3_5 = (
    (0.23, 0.02609, 0.01585, 8.73, 0.03671), (0.24, 0.03913, 0.02328, 9.41, 0.05196),
    (0.25, 0.05722, 0.03360, 10.13, 0.07091), (0.26, 0.08144, 0.04763, 10.89, 0.09345),
    (0.27, 0.11291, 0.06630, 11.67, 0.11900), (0.28, 0.15250, 0.09060, 12.44, 0.14652),
    (0.29, 0.20075, 0.12150, 13.19, 0.17450), (0.30, 0.25765, 0.15986, 13.89, 0.20097),
    (0.32, 0.39423, 0.26107, 15.02, 0.24061), (0.34, 0.54897, 0.39387, 15.63, 0.24941),
    (0.36, 0.70040, 0.54832, 15.58, 0.22026), (0.37, 0.76777, 0.62774, 15.30, 0.19333),
    (0.38, 0.82661, 0.70455, 14.87, 0.16112), (0.39, 0.87565, 0.77564, 14.30, 0.12666),
    (0.40, 0.91457, 0.83814, 13.63, 0.09309), (0.41, 0.94391, 0.89012, 12.88, 0.06323),
    (0.42, 0.96489, 0.93058, 12.10, 0.03905), (0.43, 0.97912, 0.95973, 11.31, 0.02144),
)  # fmt: skip


def published() -> Iterator[Check]:
    values, table_a, table_b, asn, reach = zip(*_TABLES_3_5, strict=True)
    for name, rejects, limits in (("a", table_a, {"reject": 2.9}), ("b", table_b, {"reject": 2.9, "final": 2.9})):
        found = plan(_HALVES, 0.25, 0.40, 25, (0.05, 0.10), None, **limits).evaluate(values)
        yield Check(
            f"Report on sequential 2×2 tables, Table 3.5{name}",
            compared("P(upper) at {}", values, rejects, found.accept["upper"], 3e-5)
            + compared("ASN at {}", values, asn, found.asn, 0.006)
            + compared("P(reach 25) at {}", values, reach, found.reach_max_n, 3e-5),
        )


def computed() -> Iterator[Check]:
    example = plan(_HALVES, 0.25, 0.40, 25)
    found, fixed = example.evaluate([0.25, 0.40]), example.fixed_size()
    balanced = example.balanced("alpha").risks()["upper"]
    yield Check(
        "Known margins, Wald's limits (computed separately)",
        [
            *risks_of(example, (0.05883634, 0.08499050), 1e-8),
            *compared("ASN at {}", found.values, (10.101823, 13.394100), found.asn, 1e-6),
            Figure("P(reach 25) at 0.25", 0.06901431, found.reach_max_n[0], 1e-8),
            Figure("Fixed size", 23, fixed.n if fixed else 0, 0),
            Figure("α′, balanced", 0.05, balanced.alpha, 0, at_most=True),
            Figure("β′, balanced", 0.10208, balanced.beta, 1e-5),
        ],
    )
    either = Hypotheses(0.25, Alternative(0.40, 0.05, 0.10), Alternative(0.10, 0.05, 0.10))
    found = design(Spec(_HALVES, either, Sprt(), 25)).evaluate([0.25, 0.40])
    yield Check(
        "Known margins, three decisions (computed separately)",
        compared("P(upper) at {}", found.values, (0.06365407, 0.94501223), found.accept["upper"], 1e-8)
        + compared("P(lower) at {}", found.values, (0.06365407, 0.00001699), found.accept["lower"], 1e-8)
        + compared("ASN at {}", found.values, (17.269328, 14.114003), found.asn, 1e-6),
    )
    for title, model, values, max_n, rejects, asn in (
        (
            "Known margins 0.3 and 0.2",
            KnownMargins(0.3, 0.2),
            (0.06, 0.12),
            60,
            (0.08892714, 0.84702834),
            (36.823107, 41.717657),
        ),
        (
            "Unknown margins 0.5 and 0.5",
            UnknownMargins(0.5, 0.5),
            (1, 6),
            50,
            (0.06335033, 0.89676458),
            (22.700379, 27.573829),
        ),
        (
            "Unknown margins 0.3 and 0.2",
            UnknownMargins(0.3, 0.2),
            (1, 6),
            50,
            (0.09318853, 0.84491143),
            (31.992729, 36.117543),
        ),
        (
            "Two proportions from 0.2",
            TwoProportions(0.2),
            (1, 3.5),
            60,
            (0.08260880, 0.89905215),
            (32.760080, 30.561573),
        ),
    ):
        found = plan(model, values[0], values[1], max_n).evaluate(values)
        figures = compared("P(upper) at {}", values, rejects, found.accept["upper"], 1e-8)
        yield Check(f"{title} (computed separately)", figures + compared("ASN at {}", values, asn, found.asn, 1e-6))
