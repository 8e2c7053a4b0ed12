"""The last trial's cut-off of a plan for measurements."""

from PySide6.QtWidgets import QWidget

from engine import InputError
from engine.hypotheses import Risks, Side
from engine.measurements.plan import MeasuredPlan
from engine.studies.figures import Figures
from engine.support.text import counted, plain
from seqgui.presentation.zones import AT_LEAST
from seqgui.state.jobs import ProgressToken
from seqgui.tabs.rebalance.steppers import STEPS, Steppers, effect
from seqgui.tabs.tab import Tab
from seqgui.widgets.fields import NumberField
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text

_STEPS_ACROSS = 100
"""Steps across the statistic's likely range: each then shows in the third decimal of a risk."""


class CutoffEditor(QWidget):
    def __init__(self, tab: Tab) -> None:
        super().__init__()
        self._tab = tab
        self._analysis = analysis = tab.analysis
        self._plan: MeasuredPlan | None = None
        self._side: Side = "upper"
        self._span = 0.0, 0.0
        self._caption, self._remark = Text(wrap=True), Text(wrap=True)
        self.cutoff = NumberField("number")
        self.cutoff.setAccessibleName("Final limit")
        self.cutoff.setMaximumWidth(150)
        self.cutoff.editingFinished.connect(self._enter)
        analysis.document.about_to_read.connect(self._enter)
        self.steppers = Steppers(self._step)
        self.setLayout(column(self._caption, row(self.cutoff, (self._remark, 1)), self.steppers, spacing=4))

    def take_focus(self) -> None:
        self.cutoff.setFocus()

    def show_figures(self, figures: Figures, side: Side) -> None:
        plan, spec = MeasuredPlan.of(figures.plan), figures.spec
        self._plan, self._side = plan, side
        statistic = plan.model.statistic(spec.hypotheses.null)
        now, unedited = (float(statistic.shown(spec.max_n, cuts[side])) for cuts in (plan.cuts(), plan.unedited))
        sign = AT_LEAST[side] if statistic.rises else "≤"
        after = counted(spec.max_n, spec.model.unit)
        self._caption.setText(f"{statistic.name}: after {after}, decide “{spec.label(side)}” if it is {sign}")
        self.cutoff.set_value(float(f"{now:.7g}"))
        self._remark.say(local(f"edited from {plain(unedited, 7)}") if side in spec.edits.tables else "", "muted")
        self._tab.compute(lambda token: _previews(plan, side, token), self._take_previews)

    def _take_previews(self, found: tuple[tuple[float, float], dict[int, str]]) -> None:
        self._span = found[0]
        self.steppers.show_previews(found[1])

    def _current(self) -> MeasuredPlan | None:
        plan = self._plan
        return plan if plan and plan.spec.design_key == self._analysis.document.spec.design_key else None

    def _move(self, plan: MeasuredPlan, cut: float) -> None:
        document = self._analysis.document
        document.edit(
            plan.edits_for(plan.with_cutoff(plan.cuts(document.spec.edits), self._side, cut)), "move the cut-off"
        )

    def _enter(self) -> None:
        if (plan := self._current()) and self.cutoff.touched:
            try:
                shown = self.cutoff.value()
                self.cutoff.set_value(shown)
                statistic = plan.model.statistic(plan.spec.hypotheses.null)
                self._move(plan, float(statistic.from_shown(plan.spec.max_n, shown)))
            except InputError as error:
                self._remark.say(local(str(error)), "missed")

    def _step(self, way: int) -> None:
        if plan := self._current():
            self._move(plan, _stepped(plan.cuts(self._analysis.document.spec.edits)[self._side], way, self._span))


def _stepped(cut: float, way: int, span: tuple[float, float]) -> float:
    return min(max(cut, span[0]), span[1]) + way * (span[1] - span[0]) / _STEPS_ACROSS


def _previews(plan: MeasuredPlan, side: Side, token: ProgressToken) -> tuple[tuple[float, float], dict[int, str]]:
    span, known, texts = plan.last_span(token), plan.at_hypotheses(token), {}
    before = known.risks(plan.spec.hypotheses)[side]
    for way in STEPS:
        moved = plan.edited(plan.edits_for(plan.with_cutoff(plan.cuts(), side, _stepped(plan.cuts()[side], way, span))))
        after = moved.carry_over(known, plan, token).risks(plan.spec.hypotheses)[side]
        texts[way] = effect(before, Risks(after.alpha - before.alpha, after.beta - before.beta))
    return span, texts
