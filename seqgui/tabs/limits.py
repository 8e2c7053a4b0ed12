"""The limits at any trial."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHeaderView, QSpinBox

from seqgui.charts.pane import ChartPane
from seqgui.presentation.limits import LimitTable, limit_table
from seqgui.state.analysis import Analysis
from seqgui.tabs.tab import Tab
from seqgui.widgets.layouts import boxed, column, row, slider
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text


class LimitsTab(Tab):
    title = "Limits"
    help_page = "curves"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed)
        self._shown: LimitTable | None = None
        self.trial = QSpinBox(minimum=1, maximum=10, value=10)
        self.trial.setAccessibleName("Trial")
        self._slider = slider("Trial", self.trial.setValue, least=1)
        self.trial.valueChanged.connect(self.refresh)
        self._after = Text()
        self._chooser = boxed(row(self._after, self.trial, (self._slider, 1)))
        self.caption = Text(wrap=True)
        self.table = TextTable("Limits")
        self.table.selectionModel().currentRowChanged.connect(self._draw)
        self.chart = ChartPane("Stopping region")
        self.setLayout(column(self._chooser, self.caption, (row((self.table, 4), (self.chart, 3)), 1), margin=6))

    def refresh(self) -> None:
        figures = self.analysis.figures
        if figures is None or not self.analysis.fresh:
            return
        plan = figures.plan
        self._chooser.setVisible(bool(plan.spec.working_model.margin_names))
        self._after.setText(f"After {plan.spec.model.unit}")
        with QSignalBlocker(self.trial), QSignalBlocker(self._slider):
            self.trial.setMaximum(plan.spec.max_n)
            self._slider.setMaximum(plan.spec.max_n)
            self._slider.setValue(n := self.trial.value())
        self.compute(lambda _: limit_table(plan, n), self._take)

    def _take(self, found: LimitTable) -> None:
        moved, self._shown = not self._shown or self._shown.likeliest != found.likeliest, found
        spec, n = self.document.spec, self.trial.value()
        between_looks = not self._chooser.isHidden() and n not in spec.stopping_trials
        self.caption.setText(
            f"The plan decides only after every {spec.looks[0]} {spec.model.unit}s." if between_looks else found.caption
        )
        self.table.content.show(found.rows, found.headings, lambda line, place: local(found.text(line, place)))
        self.table.verticalHeader().setVisible(found.square)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed if found.square else QHeaderView.ResizeMode.Stretch)
        if found.square:
            widest = f"≤ {n}  |  ≥ {n}" + (f"  |  {n} to {n}" if len(spec.decisions) == 3 else "")
            width = self.fontMetrics().horizontalAdvance(widest) + 14
            for section in range(header.count()):
                header.resizeSection(section, width)
        else:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
            header.resizeSection(0, max(header.sectionSizeHint(0), self.table.width() // 5))
        if moved:
            self.table.scrollTo(self.table.model().index(*found.likeliest), self.table.ScrollHint.PositionAtCenter)
        self._draw()

    def _draw(self) -> None:
        if found := self._shown:
            current = self.table.currentIndex().row()
            self.chart.show_chart(found.chart(current if current >= 0 else found.likeliest[0]))
