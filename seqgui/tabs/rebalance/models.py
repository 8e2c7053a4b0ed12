"""The last trial as Qt table models. They read NumPy arrays cell by cell, so their size costs nothing."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QItemSelection, QModelIndex, QObject, Qt, Signal

from engine.counts.plan import CountPlan
from engine.hypotheses import DECISIONS, Decision, Side
from engine.sample_space.limits import Limits
from engine.support.arrays import Flags, Floats
from engine.support.text import chance
from seqgui.presentation.terms import terms
from seqgui.presentation.zones import AT_LEAST
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import ROOT, Index
from seqgui.widgets.text import tip


class CellStyle(NamedTuple):
    """`shade` runs from 0 to 1 with how much the cell matters, and is NaN where no path reaches it."""

    text: str
    shade: float
    edited: bool = False
    tone: Decision = "null"


@dataclass(frozen=True, eq=False)
class ShadedGrid:
    """A plan with the mean probability of ending in each cell, or at each count if it has no margins."""

    plan: CountPlan
    weights: Floats
    greatest_weight: float

    @classmethod
    def of(cls, plan: CountPlan) -> "ShadedGrid":
        last = plan.last_trial()
        weights = last.cell_weights if plan.grid.margins else last.weight
        return cls(plan, weights, max(float(np.fmax.reduce(weights, axis=None, initial=0)), 1e-300))


class GridModel(QAbstractTableModel):
    limit_entered = Signal(QModelIndex, int)
    lists_counts = False
    """Whether each column is a count with its decision, which a double click flips, rather than a cell with its limit."""

    def __init__(self, shaded: ShadedGrid, side: Side, parent: QObject) -> None:
        super().__init__(parent)
        self.shaded = shaded
        self.side = side
        self.shape = self._shape()

    def show(self, shaded: ShadedGrid, side: Side) -> None:
        """Shows another plan of the same shape, and repaints only what has changed."""
        shown, same_side = self.shaded, side == self.side
        self.shaded, self.side = shaded, side
        if same_side and shaded.weights is shown.weights and shaded.plan.grid.margins:
            rows, columns = np.nonzero(shaded.plan.cutoffs[side] != shown.plan.cutoffs[side])
            if rows.size:
                self.dataChanged.emit(*(self.index_of(int(end(rows)), int(end(columns))) for end in (np.min, np.max)))
            return
        self.dataChanged.emit(self.index(0, 0), self.index(self.shape[0] - 1, self.shape[1] - 1))
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.shape[0] - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[1]

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.style(index.row(), index.column()).text
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(local(self.explain(index.row(), index.column())))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != _DISPLAY:
            return None
        return str(section) if orientation == _HORIZONTAL else self._row_heading(section)

    def _shape(self) -> tuple[int, int]:
        raise NotImplementedError

    def _row_heading(self, row: int) -> str:
        raise NotImplementedError

    def style(self, row: int, column: int) -> CellStyle:
        raise NotImplementedError

    def explain(self, row: int, column: int) -> str:
        raise NotImplementedError

    def chosen_cells(self, selection: QItemSelection) -> Flags:
        """The grid's cells that a selection stands for."""
        raise NotImplementedError

    def index_of(self, row: int, column: int) -> QModelIndex:
        """Where the limit of one of the grid's cells is shown."""
        raise NotImplementedError

    def flip(self, index: Index) -> None:
        """Where counts are listed, moves the limit just far enough to change this count's decision."""
        taken = self.style(0, index.column()).tone == self.side
        self.limit_entered.emit(index, index.column() + taken * (1 if self.side == "upper" else -1))

    def likeliest(self) -> QModelIndex:
        weights = np.nan_to_num(self.shaded.plan.last_trial().cell_weights, nan=-1)
        return self.index_of(*map(int, np.unravel_index(weights.argmax(), weights.shape)))


_DISPLAY, _HORIZONTAL = int(Qt.ItemDataRole.DisplayRole), Qt.Orientation.Horizontal


class MarginGridModel(GridModel):
    """One critical value for each pair of margins."""

    def _shape(self) -> tuple[int, int]:
        return self.shaded.plan.grid.shape

    def _row_heading(self, row: int) -> str:
        return str(row)

    def cell(self, row: int, column: int) -> tuple[int, int]:
        return row, column

    def index_of(self, row: int, column: int) -> QModelIndex:
        return self.index(row, column)

    def style(self, row: int, column: int) -> CellStyle:
        plan, cell = self.shaded.plan, self.cell(row, column)
        limit = plan.cutoffs[self.side].item(cell)
        shade = (self.shaded.weights.item(cell) / self.shaded.greatest_weight) ** 0.5
        return CellStyle(str(limit), shade, limit != plan.grid.unedited[self.side].item(cell))

    def explain(self, row: int, column: int) -> str:
        plan, cell = self.shaded.plan, self.cell(row, column)
        named, weight = terms(plan), self.shaded.weights[cell]
        margins = [f"{name}: {count}." for name, count in zip((named.row, named.column), cell, strict=True) if name]
        limit, unedited = plan.cutoffs[self.side][cell], plan.grid.unedited[self.side][cell]
        support = f"Here x can be {plan.grid.least[cell]} to {plan.grid.greatest[cell]}."
        edited = "" if limit == unedited else f" (edited from {unedited})"
        rule = f"Decide “{plan.spec.label(self.side)}” if x {AT_LEAST[self.side]} {limit}{edited}."
        reach = "The test does not end here." if np.isnan(weight) else f"Mean chance of ending here: {chance(weight)}."
        return " ".join([*margins, support, rule, reach])

    def flags(self, index: Index) -> Qt.ItemFlag:
        reached = index.isValid() and not math.isnan(self.shaded.weights.item(self.cell(index.row(), index.column())))
        return _EDITABLE if reached else _SELECTABLE

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        self.limit_entered.emit(index, int(value))
        return True

    def chosen_cells(self, selection: QItemSelection) -> Flags:
        chosen = np.zeros(self.shaded.weights.shape, dtype=bool)
        for part in (selection.at(index) for index in range(selection.count())):
            (top, left), (bottom, right) = self.cell(part.top(), part.left()), self.cell(part.bottom(), part.right())
            chosen[top : bottom + 1, left : right + 1] = True
        return chosen & ~np.isnan(self.shaded.weights)


_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable


class MarginRowModel(MarginGridModel):
    """A single margin, laid out as a row."""

    def _shape(self) -> tuple[int, int]:
        return 1, self.shaded.plan.grid.shape[0]

    def _row_heading(self, row: int) -> str:
        return f"x {AT_LEAST[self.side]}"

    def cell(self, row: int, column: int) -> tuple[int, int]:
        return column, 0

    def index_of(self, row: int, column: int) -> QModelIndex:
        return self.index(0, row)


class CountRowModel(GridModel):
    """The decision for each count, over its chance under each hypothesis."""

    lists_counts = True

    def _shape(self) -> tuple[int, int]:
        plan = self.shaded.plan
        furthest = max(plan.last_trial().points.x.max(initial=0), *(cut.item() for cut in plan.grid.unedited.values()))
        greatest = min(plan.grid.greatest.item(), max(plan.spec.max_n, int(furthest) + 10))
        return 1 + len(plan.spec.decisions), greatest + 1

    def _row_heading(self, row: int) -> str:
        spec = self.shaded.plan.spec
        values = list(spec.hypotheses.values.values())
        return local(f"Chance at {spec.scale.show_parameter(values[row - 1])}") if row else "Decision"

    def index_of(self, row: int, column: int) -> QModelIndex:
        return self.index(0, min(max(self.shaded.plan.cutoffs[self.side].item(), 0), self.shape[1] - 1))

    def style(self, row: int, column: int) -> CellStyle:
        plan, last = self.shaded.plan, self.shaded.plan.last_trial()
        point = int(np.searchsorted(last.points.x, column))
        reached = point < len(last.points) and last.points.x[point] == column
        shade = (self.shaded.weights[point] / self.shaded.greatest_weight) ** 0.5 if reached else np.nan
        decision, unedited = (
            DECISIONS[Limits.closing(each).decide(column).item()] for each in (plan.cutoffs, plan.grid.unedited)
        )
        if row == 0:
            return CellStyle(plan.spec.label(decision), shade, decision != unedited, decision)
        text = chance(last.chances[plan.spec.decisions[row - 1]][point]) if reached else "–"
        return CellStyle(local(text), shade / 3, tone=decision)

    def explain(self, row: int, column: int) -> str:
        style = self.style(0, column)
        reach = (
            "The test always ends before it can get here." if np.isnan(style.shade) else "Double-click to change it."
        )
        return f"{terms(self.shaded.plan).x} at the end: {column}. The decision is “{style.text}”. {reach}"

    def chosen_cells(self, selection: QItemSelection) -> Flags:
        return np.ones((1, 1), dtype=bool)


MODELS: dict[int, type[GridModel]] = {0: CountRowModel, 1: MarginRowModel, 2: MarginGridModel}
