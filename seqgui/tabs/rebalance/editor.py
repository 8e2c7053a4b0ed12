"""The truncation grid with its commands, the preview of each, and the most profitable moves."""

import numpy as np
from PySide6.QtCore import QItemSelection, QModelIndex, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView, QWidget

from engine.counts.plan import CountPlan
from engine.counts.truncation.last_trial import Move
from engine.hypotheses import Side, meets
from engine.plan import Goal
from engine.sample_space.limits import Cutoffs
from engine.studies.figures import Figures
from engine.support.arrays import Flags
from engine.support.text import plain
from seqgui.presentation.terms import terms
from seqgui.presentation.zones import AT_LEAST
from seqgui.tabs.rebalance.models import MODELS, ShadedGrid
from seqgui.tabs.rebalance.steppers import STEPS, Steppers, effect, signed
from seqgui.tabs.rebalance.table import GridTable
from seqgui.tabs.tab import Tab
from seqgui.widgets.fields import Choice
from seqgui.widgets.layouts import boxed, button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text, tip

_MOVES_LISTED = 30


class GridEditor(QWidget):
    """Edits the last trial's limits. The owner places `moves_panel`, the list of best moves."""

    def __init__(self, tab: Tab) -> None:
        super().__init__()
        self._tab = tab
        self._analysis = tab.analysis
        self._side: Side = "upper"
        self._moves: list[Move] = []
        self._goal_was_chosen = False

        self.table = GridTable()
        self.table.step_asked.connect(self._step)
        self.table.restore_asked.connect(self._restore)
        self.table.selection_moved.connect(self._preview)
        self._caption, self._key = Text(wrap=True), Text(tone="muted", wrap=True)
        self.steppers = Steppers(self._step)
        for text, command in (
            ("Raise the limit\t+", lambda: self._step(1)),
            ("Lower the limit\t−", lambda: self._step(-1)),
            ("Restore the limit\tDel", self._restore),
        ):
            action = QAction(text, self)
            action.triggered.connect(command)
            self.table.addAction(action)
        self.setLayout(column(self._caption, (self.table, 1), self._key, self.steppers, spacing=4))

        self.goal = Choice({"alpha": "Best moves to lower α′", "beta": "Best moves to lower β′"})
        self.goal.chosen.connect(self._choose_goal)
        self.moves = TextTable("Best moves")
        self.moves.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.moves.selectionModel().currentRowChanged.connect(self._point_at_move)
        self.moves.doubleClicked.connect(self._make_move)
        enter = QAction(self.moves, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
        enter.setShortcuts([Qt.Key.Key_Return, Qt.Key.Key_Enter])  # type: ignore[list-item]
        enter.triggered.connect(self._make_move)
        self.moves.addAction(enter)
        self.make_move = button("Make move", self._make_move, "Makes the selected move, or else the best one.")
        self.moves_panel = boxed(column(row((self.goal, 1), self.make_move), self.moves, spacing=4))

    def take_focus(self) -> None:
        self.table.setFocus()

    def show_figures(self, figures: Figures, side: Side) -> None:
        plan = CountPlan.of(figures.plan)
        if not self._goal_was_chosen:
            alpha_is_met = meets(figures.risks[side].alpha, figures.spec.hypotheses.alternatives[side].alpha)
            self.goal.setCurrentIndex(int(alpha_is_met))
        goal: Goal = "alpha" if self.goal.key == "alpha" else "beta"
        self._tab.compute(
            lambda _: (ShadedGrid.of(plan), plan.last_trial().best_moves(plan.cutoffs, side, goal, _MOVES_LISTED)),
            lambda found: self._show_grid(side, *found),
        )

    def _choose_goal(self) -> None:
        self._goal_was_chosen = True
        self._tab.refresh()

    def _show_grid(self, side: Side, shaded: ShadedGrid, moves: list[Move]) -> None:
        plan, grid, side_changed = shaded.plan, self.table.grid, side != self._side
        self._side, self._moves = side, moves
        if grid and grid.shaded.plan.spec.design_key == plan.spec.design_key:
            grid.show(shaded, side)
            if side_changed:
                self.table.centre_on(grid.likeliest())
        else:
            self._new_grid(shaded)
        named, label = terms(plan), plan.spec.label(side)
        if plan.grid.margins:
            axes = (
                f"Rows: {named.row} (n₁.). Columns: {named.column} (n.₁)" if named.column else f"Columns: {named.row}"
            )
            self._caption.setText(f"Decide “{label}” if x {AT_LEAST[side]} the number shown. x: {named.x}. {axes}.")
        else:
            limit = plan.cutoffs[side].item()
            self._caption.setText(f"Columns: {named.x} by then. Decide “{label}” if it is {AT_LEAST[side]} {limit}.")
        self._key.setText("Stronger colour matters more; grey is never reached; a corner marks an edit.")
        self._list_moves(plan)
        self._preview()

    def _new_grid(self, shaded: ShadedGrid) -> None:
        grid = MODELS[shaded.plan.grid.margins](shaded, self._side, self)
        grid.limit_entered.connect(self._enter_limit)
        self.table.set_grid(grid)
        if shaded.plan.grid.margins == 2:
            self.table.setMinimumHeight(100)
            self.table.setMaximumHeight(16_000)
        else:
            self.table.setFixedHeight(self.table.full_height)
        self.table.centre_on(grid.likeliest())

    def _list_moves(self, plan: CountPlan) -> None:
        margins = plan.grid.margins
        rows = [
            [
                *([", ".join(map(str, (move.row, move.column)[:margins]))] if margins else []),
                f"{AT_LEAST[move.side]} {move.limit}",
                *(local(signed(change)) for change in (move.change.alpha, move.change.beta)),
                local(plain(move.ratio, 3)),
            ]
            for move in self._moves
        ]
        conditional = bool(plan.model.unknown_rates)
        self.moves.show_rows(
            [*(["Cell"] if margins else []), "Limit", "α′", "β′", "Evidence" if conditional else "Ratio"], rows
        )
        explanation = "Ranked by the likelihood ratio of the sample whose decision would change."
        self.moves.setToolTip(
            tip(explanation + " That ratio needs no rates; the changes in risk are at the assumed ones." * conditional)
        )
        self.moves.selectionModel().clear()
        self.make_move.setEnabled(bool(rows))

    @property
    def _shaded(self) -> ShadedGrid | None:
        """What the table shows, provided that it is still the document's design."""
        grid, design = self.table.grid, self._analysis.document.spec.design_key
        return grid.shaded if grid and grid.shaded.plan.spec.design_key == design else None

    def _selected(self) -> Flags:
        assert self.table.grid is not None
        return self.table.grid.chosen_cells(self.table.selectionModel().selection())

    def _cutoffs(self, shaded: ShadedGrid) -> Cutoffs:
        """The cut-offs by the document's edits, not the shown plan's, since keys can come faster than figures."""
        return shaded.plan.grid.cutoffs(self._analysis.document.spec.edits)

    def _edit(self, shaded: ShadedGrid, cutoffs: Cutoffs, text: str) -> None:
        document = self._analysis.document
        document.edit(shaded.plan.grid.edits(cutoffs, document.spec.edits), text)

    def _place(self, shaded: ShadedGrid, chosen: Flags, limit: int) -> None:
        grid = shaded.plan.grid
        moved = grid.placed(self._cutoffs(shaded), self._side, chosen, limit)
        self._edit(shaded, moved, "move a limit")

    def _step(self, step: int) -> None:
        if shaded := self._shaded:
            grid, cutoffs = shaded.plan.grid, self._cutoffs(shaded)
            moved = grid.placed(cutoffs, self._side, self._selected(), cutoffs[self._side] + step)
            self._edit(shaded, moved, "raise a limit" if step > 0 else "lower a limit")

    def _restore(self) -> None:
        if shaded := self._shaded:
            restored = shaded.plan.grid.restored(self._cutoffs(shaded), self._selected())
            self._edit(shaded, restored, "restore a limit")

    def _enter_limit(self, index: QModelIndex, limit: int) -> None:
        if (shaded := self._shaded) and (model := self.table.grid):
            self._place(shaded, model.chosen_cells(QItemSelection(index, index)), limit)

    def _point_at_move(self, index: QModelIndex) -> None:
        if self.table.grid and 0 <= index.row() < len(self._moves):
            move = self._moves[index.row()]
            self.table.setCurrentIndex(self.table.grid.index_of(move.row, move.column))

    def _make_move(self) -> None:
        if (shaded := self._shaded) and self._moves:
            move = self._moves[max(0, self.moves.currentIndex().row())]
            chosen = np.zeros(shaded.plan.grid.shape, dtype=bool)
            chosen[move.row, move.column] = True
            self._place(shaded, chosen, move.limit)

    def _preview(self) -> None:
        figures, side = self._analysis.figures, self._side
        if self._shaded is None or figures is None or figures.spec.design_key != self._shaded.plan.spec.design_key:
            return
        plan, chosen, risks = CountPlan.of(figures.plan), self._selected(), figures.risks[side]

        def previews(_: object) -> dict[int, str]:
            texts = {}
            for step in STEPS:
                moved = plan.grid.placed(plan.cutoffs, side, chosen, plan.cutoffs[side] + step)
                change = plan.last_trial().risk_change(plan.cutoffs, moved)[side]
                texts[step] = effect(risks, change) if chosen.any() else "Select cells that are not grey."
            return texts

        self._analysis.jobs.start("preview", previews, self.steppers.show_previews)
