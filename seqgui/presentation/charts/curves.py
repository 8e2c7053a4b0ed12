"""The OC, ASN and DSN charts."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from engine.models.scale import Scale
from engine.spec import Spec
from engine.studies.figures import Figures, FixedFigures
from engine.support.arrays import Floats
from engine.support.text import chance, plain
from seqgui.presentation.charts.chart import Axis, Chart, Series, Shape
from seqgui.presentation.wording import at

WALD = "Wald's approximation"


def parameter_axis(spec: Spec) -> Axis:
    return Axis(spec.scale.heading, spec.scale.style)


def on_scale(scale: Scale, name: str, values: ArrayLike, y: ArrayLike, tone: str, shape: Shape = "line") -> Series:
    """A series over the parameter as the user states it, less the ends that this scale cannot show."""
    x = np.asarray(scale.from_parameter(np.asarray(values, dtype=float)))
    shown = np.isfinite(x) & ((x > 0) | (scale.style != "ratio"))
    order = slice(None, None, 1 if scale.rises else -1)
    return Series(
        name, x[shown][order], np.broadcast_to(np.asarray(y, dtype=float), x.shape)[shown][order], tone, shape
    )


def hypothesis_marks(spec: Spec) -> tuple[tuple[float, str], ...]:
    scale = spec.scale
    return tuple(
        (float(scale.from_parameter(v)), scale.show_parameter(v))
        for v in spec.working_model.marked_values(spec.hypotheses).tolist()
    )


def oc_chart(figures: Figures, fixed: FixedFigures | None, with_wald: bool = False) -> Chart:
    spec, curves = figures.spec, figures.curves
    scale, two_decisions = spec.scale, len(spec.decisions) == 2
    shown = spec.decisions[:1] if two_decisions else spec.decisions
    series = [on_scale(scale, spec.label(name), curves.values, curves.accept[name], name) for name in shown]
    if errors := curves.errors:
        series += [
            _error_band(figures, curves.accept[name], errors.accept[name], name, index == 0)
            for index, name in enumerate(shown)
        ]
    if fixed and fixed.test:
        series.append(on_scale(scale, "Fixed size", fixed.values, fixed.accept_null, "muted", "thin"))
    if with_wald and figures.wald:
        series.append(on_scale(scale, WALD, curves.values, figures.wald.accept_null, "theory", "dashed"))
    series.append(targets(spec))
    title = f"Chance of “{spec.label('null')}”" if two_decisions else "Chance of each decision"
    y = Axis(title, span=(0, 1))
    return Chart(
        _title("Operating characteristic (OC)", figures), parameter_axis(spec), y, tuple(series), hypothesis_marks(spec)
    )


def _title(name: str, figures: Figures) -> str:
    return f"{name}, provisional" if figures.provisional else name


def _error_band(figures: Figures, y: Floats, error: Floats, tone: str, in_legend: bool) -> Series:
    low, high = (
        on_scale(figures.spec.scale, "Simulated, ± 2 errors", figures.curves.values, y + way * error, tone, "band")
        for way in (-2, 2)
    )
    return replace(low, top=high.y, in_legend=in_legend)


def targets(spec: Spec) -> Series:
    """Where the OC curve of the null, or with three decisions those of the alternatives, should pass."""
    places = []
    for alternative in spec.hypotheses.alternatives.values():
        places += [(spec.hypotheses.null, alternative.alpha), (alternative.value, 1 - alternative.beta)]
    values, chances = np.array(places).T
    return on_scale(spec.scale, "Targets", values, 1 - chances if len(places) == 2 else chances, "ink", "marks")


def asn_chart(figures: Figures, fixed: FixedFigures | None, with_wald: bool = False) -> Chart:
    spec, curves = figures.spec, figures.curves
    series = [on_scale(spec.scale, "This plan", curves.values, curves.asn, "null")]
    if curves.errors:
        series.append(_error_band(figures, curves.asn, curves.errors.asn, "null", True))
    if fixed and fixed.test:
        series.append(on_scale(spec.scale, "Fixed size", curves.values, fixed.test.n, "muted", "thin"))
    if with_wald and figures.wald:
        series.append(on_scale(spec.scale, WALD, curves.values, figures.wald.asn, "theory", "dashed"))
    y = Axis(f"{spec.model.unit.capitalize()}s", span=(0, max(each.y.max() for each in series)))
    return Chart(
        _title("Average sample (ASN)", figures), parameter_axis(spec), y, tuple(series), hypothesis_marks(spec)
    )


def dsn_chart(figures: Figures, fixed: FixedFigures | None, index: int) -> Chart:
    spec, curves = figures.spec, figures.curves
    chances: Floats = curves.dsn[index]
    marks = [(float(curves.asn[index]), "mean")]
    last = int(curves.at(index).quantile(0.9999)[0])
    if fixed and fixed.test and fixed.test.n <= spec.max_n:
        marks.append((fixed.test.n, "fixed size"))
        last = max(last, fixed.test.n)
    kind = "provisional" if figures.provisional else "simulated" if curves.errors else "DSN"
    return Chart(
        f"Sample size ({kind}) {at(spec, curves.values[index])}",
        Axis(f"{spec.model.unit.capitalize()}s inspected", "whole", (0, last + 1)),
        Axis("Chance"),
        (Series("Chance", np.arange(1.0, chances.size + 1), chances, "null", "bars", in_legend=False),),
        tuple(marks),
    )


def dsn_summary(figures: Figures, index: int) -> str:
    found = figures.curves.at(index)
    median, most, nearly_all = (int(found.quantile(level)[0]) for level in (0.5, 0.9, 0.99))
    return (
        f"Mean {plain(found.asn[0], 4)}, standard deviation {plain(round(found.sd_n[0], 6), 3)}. Half end by {median:,}, "
        f"90 % by {most:,}, 99 % by {nearly_all:,}. Chance of reaching the largest sample: {chance(found.reach_max_n[0])}."
    )
