"""Pinning plans, and comparing the usual methods in one click."""

import itertools
from dataclasses import replace

from PySide6.QtWidgets import QAbstractItemView

from engine.records.plan_file import Pinned, same_plan
from engine.spec import Spec
from seqgui.charts.pane import ChartPane
from seqgui.presentation.charts.compare import (
    HEADINGS,
    ComparedPlan,
    design_rivals,
    evaluate_pinned,
    fixed_rows,
    overlay,
    table_row,
)
from seqgui.state.analysis import Analysis
from seqgui.tabs.tab import Tab
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text, shortened
from seqgui.wizard.methods import method_of


def _shows(plan: ComparedPlan, spec: Spec) -> bool:
    return plan.figures is not None and same_plan(plan.figures.spec, spec)


class CompareTab(Tab):
    """Pinned plans are saved in the file. Those of earlier files stay in view, so that files can be compared."""

    title = "Compare"
    help_page = "studies"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed, analysis.fixed_changed, analysis.document.amended)
        self._pinned: list[ComparedPlan] = []
        """Each pin that has its figures, of this file or an earlier one."""
        self._rivals: list[ComparedPlan] = []
        self._rivals_for: object = None
        self.compare = button(
            "Compare methods", self._compare, "Designs the usual plans for these hypotheses and risks."
        )
        self.pin = button(
            "Pin this plan", self._pin, "Keeps it here, and in the file, while you change the plan on the left."
        )
        self.use = button("Use selected", self._use, "Makes the selected plan the one that you are working on.")
        self.remove = button("Remove", self._remove)
        self._note = Text(tone="muted")
        self.table = TextTable("Plans compared")
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.charts = [ChartPane("OC curves"), ChartPane("ASN curves")]
        commands = row(self.compare, self.pin, (self._note, 1), self.use, self.remove)
        self.setLayout(column(commands, (self.table, 2), (row(*((chart, 1) for chart in self.charts)), 3), margin=6))

    @property
    def _fixed_n(self) -> int | None:
        fixed = self.analysis.fixed
        return fixed.test.n if fixed and fixed.test else None

    @property
    def _selected(self) -> ComparedPlan | None:
        listed, rows = self._pinned + self._rivals, self.table.selectionModel().selectedIndexes()
        return listed[rows[0].row() - 1] if rows and 1 <= rows[0].row() <= len(listed) else None

    def refresh(self) -> None:
        figures, fixed = self.analysis.figures, self.analysis.fixed
        if figures is None or not self.analysis.fresh:
            return
        spec = figures.spec
        if missing := [each for each in self.document.plan_file.pinned if not self._is_pinned(each.spec)]:
            self.analysis.jobs.start(
                "pinned",
                lambda token: [evaluate_pinned(each, token) for each in missing],
                self._take_pinned,
                "Comparing",
            )
        if self._rivals_for != (spec.working_model.is_two_sided, spec.model, spec.hypotheses):
            self.analysis.jobs.cancel("rivals")
            self._rivals = []
        plans = [ComparedPlan("This plan", figures, self._fixed_n), *self._pinned, *self._rivals]
        rows = [*map(table_row, plans), *fixed_rows(spec, fixed)]
        self.table.show_rows(HEADINGS, [[cells[0], *map(local, cells[1:])] for cells in rows])
        self.table.fit_columns()
        for view, chart in zip(self.charts, overlay(spec, plans, fixed), strict=True):
            view.show_chart(chart)
        self._note.setText(
            "Simulated." if figures.curves.errors else "At the assumed rates." if spec.model.unknown_rates else ""
        )
        self._enable()

    def _enable(self) -> None:
        figures, selected = self.analysis.figures, self._selected
        self.compare.setEnabled(self.analysis.fixed is not None)
        is_pinned = figures and any(same_plan(each.spec, figures.spec) for each in self.document.plan_file.pinned)
        self.pin.setEnabled(self.analysis.fixed is not None and not is_pinned)
        self.use.setEnabled(bool(selected and selected.figures) and not self.document.is_locked)
        self.remove.setEnabled(selected is not None)

    def _pin(self) -> None:
        if (figures := self.analysis.figures) and self.analysis.fresh:
            taken = {each.name.partition(":")[0] for each in self._pinned}
            number = next(each for each in itertools.count(1) if str(each) not in taken)
            name = f"{number}: {shortened(figures.spec.title, 24) or method_of(figures.spec.rule).title}"
            self._pinned = [each for each in self._pinned if not _shows(each, figures.spec)]
            self._pinned.append(ComparedPlan(name, figures, self._fixed_n))
            self.document.amend(pinned=(*self.document.plan_file.pinned, Pinned(name, figures.spec)))

    def _is_pinned(self, spec: Spec) -> bool:
        return any(_shows(each, spec) for each in self._pinned)

    def _take_pinned(self, plans: list[ComparedPlan]) -> None:
        self._pinned += plans
        self.refresh()

    def _compare(self) -> None:
        spec, fixed_n = self.document.spec, self._fixed_n
        self._rivals_for = spec.working_model.is_two_sided, spec.model, spec.hypotheses
        self.analysis.jobs.start(
            "rivals", lambda token: design_rivals(spec, fixed_n, token, token.publish), self._take_rivals, "Comparing"
        )

    def _take_rivals(self, plans: list[ComparedPlan]) -> None:
        self._rivals = plans
        self.refresh()

    def _use(self) -> None:
        if (selected := self._selected) and selected.figures:
            spec, current = selected.figures.spec, self.document.spec
            if spec.model.kind == current.model.kind:
                spec = replace(spec, title=current.title, labels=current.labels)
            self.document.remember_region(spec)
            self.document.redesign(spec, "use a compared plan")

    def _remove(self) -> None:
        selected = self._selected
        self._pinned, self._rivals = (
            [each for each in listed if each is not selected] for listed in (self._pinned, self._rivals)
        )
        if selected and selected.figures and not self._is_pinned(selected.figures.spec):
            pinned = self.document.plan_file.pinned
            self.document.amend(pinned=tuple(each for each in pinned if not _shows(selected, each.spec)))
        self.refresh()
