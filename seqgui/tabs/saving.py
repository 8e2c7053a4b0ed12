"""The plan beside today's: how well it protects, and what it saves."""

from PySide6.QtCore import Qt, Signal

from engine import InputError
from engine.schemes.present import Costs
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.studies.equivalence import Curves, Equivalence, scheme_curves
from seqgui.charts.pane import ChartPane
from seqgui.presentation import present_wording as say
from seqgui.presentation.charts.chart import Chart
from seqgui.presentation.charts.equivalence import equivalence_charts, scheme_charts
from seqgui.state.analysis import Analysis
from seqgui.tabs.tab import Tab
from seqgui.widgets import style
from seqgui.widgets.fields import Choice, NumberField
from seqgui.widgets.layouts import boxed, button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text

_VIEWS = {"lot": "One lot, on normal", "switching": "Many lots, with switching", "reduced": "The same, with reduced"}
_TABLE_ROWS = 4


class SavingTab(Tab):
    title = "Saving"
    help_page = "standard"
    report_asked = Signal()
    measuring_asked = Signal()

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed, analysis.document.amended)
        self.headline, self.details = Text(wrap=True, bold=True, scale=1.15), Text(wrap=True)
        self.tables = [TextTable("Protection"), TextTable("Saving")]
        for table in self.tables:
            table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            table.setFixedHeight((_TABLE_ROWS + 1) * table.verticalHeader().defaultSectionSize() + 6)
        self.charts = [ChartPane("OC curves"), ChartPane("ASN curves")]
        self.view = Choice(_VIEWS)
        self.view.setAccessibleName("Show")
        self.view.chosen.connect(self.refresh)
        self.lots, self.cost = (NumberField("number", optional=True) for _ in range(2))
        for field, name in ((self.lots, "Lots a year"), (self.cost, "Cost an item")):
            field.setAccessibleName(name)
            field.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 9))
            field.editingFinished.connect(self._take_costs)
        self._costs = boxed(row(Text("Lots a year"), self.lots, Text("Cost an item"), self.cost))
        self.problem = Text(tone="missed", wrap=True)
        self.measure = button(
            "Measure instead", self.measuring_asked.emit, "The same protection, from measured values."
        )
        self.report = button("Equivalence report…", self.report_asked.emit, "One page for the customer or the auditor.")
        self.report.setStyleSheet(style.MAIN_BUTTON)
        self._switching: tuple[Equivalence, str, Curves] | None = None
        self.setLayout(
            column(
                self.headline,
                self.details,
                (row(*((chart, 1) for chart in self.charts)), 1),
                row(*((table, 1) for table in self.tables)),
                row(self.view, self._costs, (self.problem, 1), self.measure, self.report),
                margin=6,
            )
        )
        self.document.opened.connect(self._load_costs)
        self.document.about_to_read.connect(self._take_costs)
        self.document.unfinished_inputs.append(lambda: ["the costs that need correcting"] * bool(self.problem.text()))

    def serves(self, spec: Spec) -> bool:
        return self.document.present is not None and self.document.present.is_comparable_with(spec)

    def refresh(self) -> None:
        found, scheme = self.analysis.equivalence, self.document.scheme
        if found is None or not self.analysis.fresh:
            return
        self.view.setVisible(scheme is not None)
        for widget in (self._costs, self.report):
            widget.setVisible(not found.is_todays_plan)
        self.measure.setVisible(say.points_to_measuring(found))
        if scheme is None or self.view.key == "lot":
            self.withdraw()
            self._show_one_lot(found)
        elif self._switching and self._switching[0] is found and self._switching[1] == self.view.key:
            self.withdraw()
            self._show_scheme(found, scheme, self._switching[2])
        else:
            self._compute_scheme(found, scheme, self.view.key)

    def _show_one_lot(self, found: Equivalence) -> None:
        present, remarks, charts = found.present, say.remarks(found), equivalence_charts(found)
        if found.is_todays_plan:
            tables = [say.protection_rows(found), say.severity_rows(present.standard) if present.standard else []]
            self._show(say.todays_plan(present), [say.what_it_does(found), *remarks], tables, charts)
            return
        saving, protection = say.saving(found, self.document.plan_file.costs), say.protection(found)
        first, second = (saving, protection) if found.protects else (protection, saving)
        tables = [say.protection_rows(found), say.saving_rows(found)]
        self._show(first, [second, *remarks], tables, charts, "" if found.protects else "missed")

    def _compute_scheme(self, found: Equivalence, scheme: Scheme, view: str) -> None:
        def take(curves: Curves) -> None:
            self._switching = found, view, curves
            self._show_scheme(found, scheme, curves)

        self.compute(lambda token: scheme_curves(scheme, found.curves.rates, view == "reduced", token), take)

    def _show_scheme(self, found: Equivalence, scheme: Scheme, curves: Curves) -> None:
        is_matched, with_reduced = scheme.matching is not None, self.view.key == "reduced"
        self._show(
            say.whole_scheme(found, curves, with_reduced, is_matched),
            [say.switching_assumptions(with_reduced)],
            [say.scheme_rows(found, curves, is_matched), say.severity_rows(scheme)],
            scheme_charts(found, curves, is_matched),
        )

    def _show(
        self, headline: str, details: list[str], tables: list[list[list[str]]], charts: list[Chart], tone: str = ""
    ) -> None:
        self.headline.say(local(headline), tone)
        self.details.setText(local(" ".join(details)))
        for table, rows in zip(self.tables, tables, strict=True):
            table.setVisible(bool(rows))
            if rows:
                table.show_rows(rows[0], [[local(cell) for cell in cells] for cells in rows[1:]])
                table.stretch_first_column()
        for pane, chart in zip(self.charts, charts, strict=True):
            pane.show_chart(chart)

    def _load_costs(self) -> None:
        costs = self.document.plan_file.costs
        self.lots.set_value(costs.lots_a_year)
        self.cost.set_value(costs.item_cost)
        self.problem.clear()

    def _take_costs(self) -> None:
        if not (self.lots.touched or self.cost.touched or self.problem.text()):
            return
        try:
            costs = Costs(self.lots.value_if_any(), self.cost.value_if_any())
        except InputError as error:
            self.problem.setText(local(str(error)))
        else:
            self.document.amend(costs=costs)
            self._load_costs()
