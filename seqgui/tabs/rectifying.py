"""The AOQ and ATI curves."""

from engine.counts.rectifying import Rectifying, rectifying
from engine.spec import Spec
from seqgui.charts.pane import ChartPane, show_charts
from seqgui.presentation.charts.rectifying import rectifying_charts
from seqgui.presentation.wording import aoql
from seqgui.state.analysis import Analysis
from seqgui.tabs.tab import Tab
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text


class RectifyingTab(Tab):
    title = "Outgoing quality"
    help_page = "studies"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed)
        self.charts = [ChartPane("AOQ curve"), ChartPane("ATI curve")]
        self.summary = Text(wrap=True, bold=True)
        self._note = Text(tone="muted", wrap=True)
        self.setLayout(column(self.summary, (row(*((chart, 1) for chart in self.charts)), 1), self._note, margin=6))

    def serves(self, spec: Spec) -> bool:
        return spec.model.judges_lots and spec.model.specification is None and spec.hypotheses.upper is not None

    def refresh(self) -> None:
        if (figures := self.analysis.figures) and self.analysis.fresh:
            self.compute(
                lambda token: rectifying(figures.plan, figures.curves.values, token),
                lambda found: self._take(figures.spec, found),
            )

    def _take(self, spec: Spec, found: Rectifying | None) -> None:
        if found is None:
            return
        show_charts(self.charts, rectifying_charts(spec, found))
        self.summary.setText(local(aoql(spec, found)))
        self._note.setText(
            "For rectifying inspection: a rejected lot is inspected in full, and whatever is found is put right."
            + (
                " The lot is taken as very large. Give a lot size on the left for the ATI too."
                if found.ati is None
                else ""
            )
        )
