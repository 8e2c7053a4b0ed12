"""The textbook's figures beside the exact ones."""

import numpy as np
from PySide6.QtWidgets import QSpinBox

from engine.measurements.product_bounds import DEEPEST, has_product_bounds
from engine.spec import Spec
from seqgui.charts.pane import ChartPane, show_charts
from seqgui.presentation.charts.theory import HEADINGS, Theory, theory
from seqgui.state.analysis import Analysis
from seqgui.tabs.tab import Tab
from seqgui.widgets.layouts import boxed, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text


class TheoryTab(Tab):
    title = "Theory"
    help_page = "studies"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed, analysis.fixed_changed)
        self.charts = [ChartPane(name) for name in ("OC with bounds", "ASN with bounds", "Product bounds")]
        self.table, self._note = TextTable("Classical approximations"), Text(tone="muted", wrap=True)
        self.memory = QSpinBox(minimum=1, maximum=DEEPEST, value=3)
        self.memory.setAccessibleName("Looks remembered by the product bound")
        self.memory.valueChanged.connect(self.refresh)
        self._depth_row = boxed(row(Text("Product bound: m ="), self.memory))
        charts = row(*((chart, 1) for chart in self.charts))
        self.setLayout(column(row((self._note, 1), self._depth_row), (charts, 5), (self.table, 4), margin=6))

    def serves(self, spec: Spec) -> bool:
        null, alternative, *_ = spec.hypotheses.values.values()
        return spec.working_model.with_replacement().increments(null, alternative, np.array([null])) is not None

    def refresh(self) -> None:
        figures, fixed, depth = self.analysis.figures, self.analysis.fixed, self.memory.value()
        if figures is not None and self.analysis.fresh:
            self._depth_row.setVisible(has_product_bounds(figures.plan))
            fixed_n = fixed.test.n if fixed and fixed.test else None
            self.compute(lambda token: theory(figures, fixed_n, depth, token), self._take)

    def _take(self, found: Theory) -> None:
        show_charts(self.charts, found.charts)
        self.table.show_rows(HEADINGS, [[*map(local, cells[:3]), cells[3]] for cells in found.rows])
        self.table.fit_columns()
        self.table.setVisible(bool(found.rows))
        self._note.setText(
            "Wald's figures ignore groups and edits, and most ignore truncation, so the exact ones can lie outside his bounds."
            if found.rows
            else "Wald's theory is for his SPRT with two decisions and independent items. To see it, choose that method, "
            f"and look for one direction only{', with no lot size' * self.document.spec.model.judges_lots}."
        )
