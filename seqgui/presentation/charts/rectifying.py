"""The AOQ and ATI charts."""

from engine.counts.rectifying import Rectifying
from engine.spec import Spec
from seqgui.presentation.charts.chart import Axis, Chart, Series
from seqgui.presentation.charts.curves import hypothesis_marks, on_scale, parameter_axis


def rectifying_charts(spec: Spec, found: Rectifying) -> list[Chart]:
    across, marks = parameter_axis(spec), hypothesis_marks(spec)
    aoq: tuple[Series, ...] = (
        on_scale(spec.scale, "AOQ", found.values, found.aoq, "null"),
        on_scale(spec.scale, "AOQL", [found.aoql_at], found.aoql, "ink", "marks"),
    )
    charts = [
        Chart(
            "Average outgoing quality (AOQ)",
            across,
            Axis("After inspection", spec.scale.style, (0, found.aoql)),
            aoq,
            marks,
        )
    ]
    if found.ati is not None:
        up = Axis(f"{spec.model.unit.capitalize()}s per lot", span=(0, found.ati.max()))
        charts.append(
            Chart(
                "Average total inspection (ATI)",
                across,
                up,
                (on_scale(spec.scale, "ATI", found.values, found.ati, "null"),),
                marks,
            )
        )
    return charts
