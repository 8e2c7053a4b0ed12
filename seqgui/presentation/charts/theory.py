"""The classical approximations and bounds beside the exact values."""

from dataclasses import dataclass, replace

import numpy as np

from engine.baselines.increments import Increments
from engine.hypotheses import Decision, LogLimits, Risks
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.product_bounds import ProductBounds, has_product_bounds, product_bounds
from engine.studies import wald
from engine.studies.figures import Figures
from engine.support.arrays import Floats
from engine.support.progress import Progress
from engine.support.text import chance, plain
from seqgui.presentation.charts import curves
from seqgui.presentation.charts.chart import Axis, Chart, Series

HEADINGS = ("Quantity", "Exact", "Classical", "Source")


@dataclass(frozen=True)
class Theory:
    charts: list[Chart]
    rows: list[list[str]]


def theory(figures: Figures, fixed_n: int | None, depth: int, progress: Progress) -> Theory:
    plan, values = figures.plan, np.array(list(figures.spec.hypotheses.values.values()))
    charts, rows = [], []
    if classical := wald.classical_test(plan, figures.curves.values):
        bounds = wald.wald_bounds(*classical)
        for chart, ends in ((curves.oc_chart, bounds.accept_null), (curves.asn_chart, bounds.asn)):
            charts.append(_with_bounds(chart(figures, None, with_wald=True), figures, *ends))
    if at_hypotheses := wald.classical_test(plan, values):
        rows += _wald_rows(figures, *at_hypotheses, fixed_n)
    if has_product_bounds(plan):
        products = [product_bounds(NormalPlan.of(plan), value, progress) for value in values]
        charts.append(_product_chart(figures, products[0], depth))
        for value, found in zip(values, products, strict=True):
            index, at = figures.curves.nearest(value), figures.spec.scale.show_parameter(value)
            source = f"Glaz and Kenyon, γ{'₁₂₃₄₅₆₇'[depth - 1]}"
            above: Decision = "upper" if plan.spec.hypotheses.upper else "null"
            rows += [
                [f"ASN at {at}", _size(figures.curves.asn[index]), f"at least {_size(found.asn[depth - 1])}", source],
                [
                    f"SD of the sample size at {at}",
                    _size(figures.curves.sd_n[index]),
                    _size(found.sd_n[depth - 1]),
                    source,
                ],
                [
                    f"P(“{plan.spec.label(above)}”) at {at}",
                    chance(figures.curves.accept[above][index]),
                    chance(found.crosses_above[depth - 1]),
                    source,
                ],
            ]
    return Theory(charts, rows)


def _size(value: float) -> str:
    return f"{value:,.2f}"


def _with_bounds(chart: Chart, figures: Figures, low: Floats, high: Floats) -> Chart:
    assert chart.y.span is not None
    known, scale = np.isfinite(low + high), figures.spec.scale
    if not known.any():
        return chart
    bottom, top = (
        curves.on_scale(
            scale,
            "Wald's bounds",
            figures.curves.values[known],
            end[known].clip(0, 1.1 * chart.y.span[1]),
            "theory",
            "band",
        )
        for end in (low, high)
    )
    return replace(
        chart, series=(*(each for each in chart.series if each.shape != "marks"), replace(bottom, top=top.y))
    )


def _wald_rows(figures: Figures, steps: Increments, limits: LogLimits, fixed_n: int | None) -> list[list[str]]:
    spec, exact = figures.spec, figures.curves
    [risks] = figures.risks.values()
    approximate, bounds = wald.wald_curves(steps, limits), wald.wald_bounds(steps, limits)
    nominal = Risks(1 - approximate.accept_null[0], approximate.accept_null[1])
    truncated = wald.truncated_risks(spec.max_n, steps, limits, nominal)
    by_trial = min(fixed_n or spec.max_n, spec.max_n - 1) or 1
    least, saving, stopped = (
        wald.least_asn(risks, steps),
        wald.saving(nominal),
        wald.stopped_by(by_trial, steps, limits),
    )

    def between(ends: tuple[Floats, Floats], i: int, digits: int) -> str:
        return f" ({plain(ends[0][i], digits)} to {plain(ends[1][i], digits)})" if np.isfinite(ends[0][i]) else ""

    rows = [
        [
            "α′ with truncation",
            chance(risks.alpha),
            f"at most {chance(min(truncated.alpha, 1))}",
            "Wald 4.69, L taken as normal",
        ],
        [
            "β′ with truncation",
            chance(risks.beta),
            f"at most {chance(min(truncated.beta, 1))}",
            "Wald 4.70, L taken as normal",
        ],
    ]
    for i, value in enumerate(spec.hypotheses.values.values()):
        index, at = exact.nearest(value), spec.scale.show_parameter(value)
        saved = f"{100 * (1 - exact.asn[index] / fixed_n):.0f} %" if fixed_n else "–"
        accept = chance(approximate.accept_null[i]) + between(bounds.accept_null, i, 4)
        rows += [
            [
                f"P(“{spec.label('null')}”) at {at}",
                chance(exact.accept["null"][index]),
                accept,
                "Wald 3.42, untruncated",
            ],
            [
                f"ASN at {at}",
                _size(exact.asn[index]),
                _size(approximate.asn[i]) + between(bounds.asn, i, 4),
                "Wald 4.13, untruncated",
            ],
            [f"ASN at {at}, against any test", _size(exact.asn[index]), f"at least {_size(least[i])}", f"Wald 4.8{i}"],
            [f"Saving at {at}", saved, f"{100 * saving[i]:.0f} %", "Wald §4.3, for a normal mean"],
            [
                f"P(stop by {by_trial:,}) at {at}",
                chance(exact.dsn[index, :by_trial].sum()),
                f"at least {chance(stopped[i])}",
                "Wald §4.5, L taken as normal",
            ],
        ]
    return rows


def _product_chart(figures: Figures, found: ProductBounds, depth: int) -> Chart:
    spec = figures.spec
    exact = (1 - figures.curves.dsn[figures.curves.nearest(spec.hypotheses.null)].cumsum())[found.looks - 1].clip(0, 1)
    looks = found.looks.astype(float)
    series = (
        Series("Exact", looks, exact, "null"),
        Series(f"Product bound, m = {depth}", looks, found.going_on[depth - 1], "theory", "dashed"),
    )
    across = Axis("Items inspected", "whole", (0, looks[np.argmax(exact < 1e-3)] + 1))
    return Chart(
        f"Still going on, at {spec.scale.show_parameter(spec.hypotheses.null)}",
        across,
        Axis("Chance", span=(0, 1)),
        series,
    )
