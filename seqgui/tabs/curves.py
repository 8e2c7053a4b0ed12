"""OC, ASN and DSN together, with one cursor that picks the DSN's state of nature."""

import numpy as np
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton

from engine.studies.figures import Figures
from seqgui.charts.pane import ChartPane
from seqgui.presentation.charts import curves
from seqgui.state.analysis import Analysis
from seqgui.state.jobs import PAUSE_WORKERS
from seqgui.tabs.assumed_rates import AssumedRates
from seqgui.tabs.tab import Tab
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip


class CurvesTab(Tab):
    title = "Curves"
    help_page = "curves"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed, analysis.provisional_changed, analysis.fixed_changed)
        self._drawn: Figures | None = None
        self._picked: tuple[object, float] | None = None
        self.oc, self.asn, self.dsn = (ChartPane(name) for name in ("OC curve", "ASN curve", "Sample size"))
        for chart in (self.oc, self.asn):
            chart.cursor_dragged.connect(self._drag_cursor)
            chart.cursor_stepped.connect(lambda steps: self._pick(self._cursor + steps))
        self.summary = Text(wrap=True)
        self.with_wald = QCheckBox("Wald's approximation")
        self.with_wald.toggled.connect(self.refresh)
        self.rates = AssumedRates(self.document)
        export = QPushButton("Export")
        menu = QMenu(export)
        for chart in (self.oc, self.asn, self.dsn):
            menu.addMenu(chart.accessibleName()).addActions(chart.actions())
        export.setMenu(menu)
        hint = Text(
            "Drag the gold cursor, or use the arrow keys, to see the sample size at another value.",
            tone="muted",
            wrap=True,
        )
        right = column((self.asn, 1), (self.dsn, 1), self.summary)
        self.setLayout(
            column(self.rates, (row((self.oc, 1), (right, 1)), 1), row((hint, 1), self.with_wald, export), margin=6)
        )

    @property
    def _is_behind(self) -> bool:
        return self.analysis.current is None

    def refresh(self) -> None:
        figures = self.analysis.current or (
            self._drawn if self._drawn and self._drawn.provisional else self.analysis.figures
        )
        fixed = self.analysis.fixed if self.analysis.current else None
        if figures is None:
            for chart in (self.oc, self.asn, self.dsn):
                chart.show_chart(None)
            return
        if figures is self._drawn and not self.analysis.current:
            return
        self._drawn = figures
        for action in (action for chart in (self.oc, self.asn, self.dsn) for action in chart.actions()):
            action.setEnabled(not figures.provisional)
        self.with_wald.setEnabled(figures.wald is not None)
        self.with_wald.setToolTip(
            tip(
                "The textbook curves, which ignore overshoot, groups and truncation."
                if figures.wald
                else "Wald's formulas are for two decisions on a sum of independent steps. This plan is not of that kind."
            )
        )
        self.oc.show_chart(curves.oc_chart(figures, fixed, self.with_wald.isChecked()))
        self.asn.show_chart(curves.asn_chart(figures, fixed, self.with_wald.isChecked()))
        self._show_cursor()

    @property
    def _cursor(self) -> int:
        figures = self._drawn
        assert figures is not None
        picked, hypotheses = self._picked, figures.spec.hypotheses
        return figures.curves.nearest(picked[1] if picked and picked[0] == hypotheses.values else hypotheses.null)

    def _drag_cursor(self, x: float) -> None:
        if figures := self._drawn:
            self._pick(int(np.abs(figures.spec.scale.from_parameter(figures.curves.values) - x).argmin()))

    @PAUSE_WORKERS
    def _pick(self, index: int) -> None:
        if figures := self._drawn:
            values = figures.curves.values
            self._picked = figures.spec.hypotheses.values, values[min(max(index, 0), values.size - 1)]
            self._show_cursor()

    def _show_cursor(self) -> None:
        figures, index = self._drawn, self._cursor
        assert figures is not None and self.oc.chart is not None
        shown = self.oc.chart.series[0].x
        place = np.clip(figures.spec.scale.from_parameter(figures.curves.values[index]), shown.min(), shown.max())
        for chart in (self.oc, self.asn):
            chart.place_cursor(float(place))
        self.dsn.show_chart(curves.dsn_chart(figures, self.analysis.fixed if self.analysis.current else None, index))
        self.summary.setText(local(curves.dsn_summary(figures, index)))
