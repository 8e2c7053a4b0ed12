"""The AOQ and ATI curves."""

from engine.rectifying import Rectifying, rectifying
from engine.spec import Spec
from seqgui.analysis import Analysis
from seqgui.plots.chart import Axis, Chart, Series
from seqgui.plots.curves import hypothesis_marks, on_scale, parameter_axis
from seqgui.plots.export import ExportableChart
from seqgui.tab import Tab
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text
from seqgui.wording import aoql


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


class RectifyingTab(Tab):
    title = "Outgoing quality"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed)
        self.charts = [ExportableChart("AOQ curve"), ExportableChart("ATI curve")]
        self.summary = Text(wrap=True, bold=True)
        self._note = Text(tone="muted", wrap=True)
        self.setLayout(column(self.summary, (row(*((chart, 1) for chart in self.charts)), 1), self._note, margin=6))

    def serves(self, spec: Spec) -> bool:
        return spec.model.judges_lots and spec.hypotheses.upper is not None

    def refresh(self) -> None:
        if (figures := self.analysis.figures) and self.analysis.fresh:
            self.compute(
                lambda token: rectifying(figures.plan, figures.curves.values, token),
                lambda found: self._take(figures.spec, found),
            )

    def _take(self, spec: Spec, found: Rectifying | None) -> None:
        if found is None:
            return
        charts = rectifying_charts(spec, found)
        for index, view in enumerate(self.charts):
            view.setVisible(index < len(charts))
            view.show_chart(charts[index] if index < len(charts) else None)
        self.summary.setText(local(aoql(spec, found)))
        self._note.setText(
            "For rectifying inspection: a rejected lot is inspected in full, and whatever is found is put right."
            + (
                " The lot is taken as very large. Give a lot size on the left for the ATI too."
                if found.ati is None
                else ""
            )
        )
