"""Balancing the risks at the last trial, with the OC curve in view."""

from functools import partial
from typing import cast

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QBoxLayout

from engine.hypotheses import Side
from engine.plan import GOALS
from engine.sample_space.edits import Edits
from engine.support.text import counted
from seqgui.charts.pane import ChartPane
from seqgui.presentation.charts.curves import oc_chart
from seqgui.presentation.wording import SYMBOLS, at_no_cost
from seqgui.state.analysis import Analysis
from seqgui.tabs.rebalance.consent import balance_with_consent
from seqgui.tabs.rebalance.cutoff_editor import CutoffEditor
from seqgui.tabs.rebalance.editor import GridEditor
from seqgui.tabs.tab import Tab
from seqgui.widgets.fields import Choice
from seqgui.widgets.layouts import button, check_box, column, row, slider
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, shortened

_ACROSS, _DOWN = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom


class TruncationTab(Tab):
    title = "Rebalance"
    help_page = "rebalance"

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed, analysis.fixed_changed, analysis.advice_changed)
        self.side = Choice()
        self.side.hide()  # until there are figures
        self.side.setAccessibleName("The limit to edit")
        self.side.chosen.connect(self.refresh)
        self.balance = {
            goal: button(
                f"Balance to {SYMBOLS[goal]}",
                partial(balance_with_consent, self, analysis, goal),
                f"Sets every final limit so that {SYMBOLS[goal]}′ just meets its target and the other risk is least. "
                "It asks before it replaces an edit of yours.",
            )
            for goal in GOALS
        }
        self.reset = button("Reset", self.document.reset_edits, "Removes every edit.")
        self.slider = slider("Trade α′ against β′", self._slide)
        self.slider.sliderReleased.connect(self.document.end_gesture)
        self.at_worst = check_box(
            "Worst case",
            analysis.aim_at_worst,
            analysis.aims_at_worst,
            "Balance so that the risks hold over the whole range of the unknown rates.",
        )
        self.editor, self.cutoff_editor = GridEditor(self), CutoffEditor(self)
        self.cutoff_editor.hide()
        self._purpose = Text(wrap=True)
        self.oc = ChartPane("OC curve")

        controls = row(
            self.side,
            *self.balance.values(),
            self.at_worst,
            Text("  lower α′", tone="muted"),
            (self.slider, 1),
            Text("lower β′  ", tone="muted"),
            self.reset,
        )
        self._aside = column((self.oc, 3), (self.editor.moves_panel, 2))
        self._body = row(self.editor, self._aside)
        self._body.insertWidget(1, self.cutoff_editor)
        self.setLayout(column(self._purpose, controls, (self._body, 1), margin=6))

    @property
    def _side(self) -> Side:
        return cast(Side, self.side.key)

    def take_focus(self) -> None:
        (self.cutoff_editor if self.editor.isHidden() else self.editor).take_focus()

    def refresh(self) -> None:
        analysis = self.analysis
        figures, advice = analysis.figures, analysis.advice
        for control in (*self.balance.values(), self.slider):
            control.setEnabled(advice is not None)
        if figures is None or not analysis.fresh:
            return
        spec, alternatives = figures.spec, figures.spec.hypotheses.alternatives
        kept = len(analysis.hand_edits.current) * bool(spec.working_model.margin_names)
        self._purpose.setText(
            local(
                f"After {counted(spec.max_n, spec.model.unit)} the plan must decide. "
                f"Moving that final limit trades one risk for the other{at_no_cost(spec)}."
                + f" The slider keeps your {counted(kept, 'edited cell')}; Reset frees all."
                * bool(kept)
            )
        )
        self.side.offer(
            {side: f"{side.capitalize()} limit: {shortened(spec.label(side), 22)}" for side in alternatives}
        )
        self.side.setVisible(len(alternatives) > 1)
        self.at_worst.setVisible(bool(spec.model.unknown_rates))
        self.reset.setEnabled(bool(spec.edits))
        counts = figures.plan.has_grid
        for widget in (self.editor, self.editor.moves_panel):
            widget.setVisible(counts)
        self.cutoff_editor.setVisible(not counts)
        self._arrange(square=len(spec.working_model.margin_names) == 2)
        self.oc.show_chart(oc_chart(figures, analysis.fixed))
        side = self._side
        (self.editor if counts else self.cutoff_editor).show_figures(figures, side)
        if advice is not None:
            analysis.jobs.start("slider", lambda _: advice.balancer.slider(side, spec.edits), self._place_slider)

    def _arrange(self, square: bool) -> None:
        """A grid wants height, and a single row wants width."""
        self._body.setDirection(_ACROSS if square else _DOWN)
        self._aside.setDirection(_DOWN if square else _ACROSS)
        self._body.setStretch(0, 3 if square else 0)
        self._body.setStretch(2, 2)

    def _place_slider(self, place: tuple[int, int]) -> None:
        if not self.slider.isSliderDown() and not self.analysis.jobs.running("slide"):
            with QSignalBlocker(self.slider):
                self.slider.setMaximum(place[1])
                self.slider.setValue(place[0])

    def _slide(self, step: int) -> None:
        if advice := self.analysis.advice:
            side, spec = self._side, self.document.spec
            kept = self.analysis.hand_edits.current
            if not spec.working_model.margin_names:  # The slider is then this side's one limit.
                kept = Edits({other: table for other, table in kept.tables.items() if other != side})

            def take(edits: Edits) -> None:
                if self.analysis.advice and self.analysis.advice.balancer is advice.balancer:
                    self.analysis.take_balance(edits, kept, "slide along the trade-off", gesture="slide")

            self.analysis.jobs.start("slide", lambda _: advice.balancer.slide(side, step, spec.edits, kept), take)
