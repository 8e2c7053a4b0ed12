"""α′, β′ and the ASN over the unknown rates: curves for one rate, maps for two."""

import numpy as np

from engine.counts.risk_map import RiskMap
from engine.hypotheses import Decision
from engine.plan import GOALS
from engine.spec import Spec
from engine.support.arrays import Floats
from seqgui.presentation.charts.chart import Axis, Chart, Series, Surface
from seqgui.presentation.wording import SYMBOLS, risk_name


def rate_charts(spec: Spec, risk_map: RiskMap, shown: Decision) -> list[Chart]:
    """A map can show one alternative's risks and one hypothesis's ASN: `shown` says which."""
    axes = [Axis(spec.worded(title), "percent") for title in spec.model.unknown_rates.values()]
    rates = list(risk_map.rates.values())
    assumed = [np.array([getattr(spec.model, name)]) for name in risk_map.rates]
    alternatives = spec.hypotheses.alternatives
    side = next(each for each in alternatives if shown in (each, "null"))

    def curves(title: str, y: str, series: list[Series]) -> Chart:
        return Chart(
            title,
            axes[0],
            Axis(y, span=(0, max(each.y.max() for each in series))),
            tuple(series),
            ((assumed[0][0], "assumed"),),
        )

    def surface(title: str, z: Floats, level: float | None = None) -> Chart:
        here = Series("Assumed rates", assumed[0], assumed[1], "upper", "marks")
        return Chart(title, axes[0], axes[1], (here,), surface=Surface(title, rates[0], rates[1], z, level))

    charts = []
    for goal in GOALS:
        title = f"{risk_name(spec, side, goal)} {SYMBOLS[goal]}′"
        if len(rates) == 2:
            charts.append(surface(title, risk_map.risk(side, goal), getattr(alternatives[side], goal)))
            continue
        series = [Series(spec.label(each), rates[0], risk_map.risk(each, goal), each) for each in alternatives]
        for target in sorted({getattr(each, goal) for each in alternatives.values()}):
            series.append(Series("Target", rates[0], np.full(rates[0].shape, target), "muted", "dashed"))
        charts.append(curves(title, "Risk", series))
    at = {
        name: f"at odds ratio {spec.model.scales[0].show(value, 3)}" for name, value in spec.hypotheses.values.items()
    }
    if len(rates) == 2:
        return [*charts, surface(f"ASN {at[shown]}", risk_map.asn(shown))]
    series = [Series(text.capitalize(), rates[0], risk_map.asn(name), name) for name, text in at.items()]
    return [*charts, curves("Average sample (ASN)", f"{spec.model.unit.capitalize()}s", series)]
