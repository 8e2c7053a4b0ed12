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


class Look(NamedTuple):
    """`shade` runs from 0 to 1 with how much the cell matters, and is NaN where no path reaches it."""

    text: str
    shade: float
    edited: bool = False
    tone: Decision = "null"


@dataclass(frozen=True, eq=False)
class Sheet:
    """A plan's last trial, with what the table needs worked out in advance."""

    plan: CountPlan
    weights: Floats
    heaviest: float

    @classmethod
    def of(cls, plan: CountPlan) -> "Sheet":
        last = plan.last_trial()
        weights = last.cell_weights if plan.grid.margins else last.weight
        return cls(plan, weights, max(float(np.fmax.reduce(weights, axis=None, initial=0)), 1e-300))


class GridModel(QAbstractTableModel):
    limit_entered = Signal(QModelIndex, int)

    def __init__(self, sheet: Sheet, side: Side, parent: QObject) -> None:
        super().__init__(parent)
        self.sheet = sheet
        self.side = side
        self.shape = self._shape()

    def show(self, sheet: Sheet, side: Side) -> None:
        """For a sheet of the same shape."""
        shown, same_side = self.sheet, side == self.side
        self.sheet, self.side = sheet, side
        if same_side and sheet.weights is shown.weights and sheet.plan.grid.margins:
            rows, columns = np.nonzero(sheet.plan.cutoffs[side] != shown.plan.cutoffs[side])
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
            return self.look(index.row(), index.column()).text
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

    def look(self, row: int, column: int) -> Look:
        raise NotImplementedError

    def explain(self, row: int, column: int) -> str:
        raise NotImplementedError

    def chosen_cells(self, selection: QItemSelection) -> Flags:
        """The grid's cells that a selection stands for."""
        raise NotImplementedError

    def index_of(self, row: int, column: int) -> QModelIndex:
        """Where the limit of one of the grid's cells is shown."""
        raise NotImplementedError

    def weightiest(self) -> QModelIndex:
        weights = np.nan_to_num(self.sheet.plan.last_trial().cell_weights, nan=-1)
        return self.index_of(*map(int, np.unravel_index(weights.argmax(), weights.shape)))


_DISPLAY, _HORIZONTAL = int(Qt.ItemDataRole.DisplayRole), Qt.Orientation.Horizontal


class MarginGridModel(GridModel):
    """One critical value for each pair of margins."""

    def _shape(self) -> tuple[int, int]:
        return self.sheet.plan.grid.shape

    def _row_heading(self, row: int) -> str:
        return str(row)

    def cell(self, row: int, column: int) -> tuple[int, int]:
        return row, column

    def index_of(self, row: int, column: int) -> QModelIndex:
        return self.index(row, column)

    def look(self, row: int, column: int) -> Look:
        plan, cell = self.sheet.plan, self.cell(row, column)
        limit = plan.cutoffs[self.side].item(cell)
        shade = (self.sheet.weights.item(cell) / self.sheet.heaviest) ** 0.5
        return Look(str(limit), shade, limit != plan.grid.unedited[self.side].item(cell))

    def explain(self, row: int, column: int) -> str:
        plan, cell = self.sheet.plan, self.cell(row, column)
        named, weight = terms(plan), self.sheet.weights[cell]
        margins = [f"{name}: {count}." for name, count in zip((named.row, named.column), cell, strict=True) if name]
        limit, unedited = plan.cutoffs[self.side][cell], plan.grid.unedited[self.side][cell]
        return " ".join(
            [
                *margins,
                f"Here x can be {plan.grid.least[cell]} to {plan.grid.greatest[cell]}.",
                f"Decide “{plan.spec.label(self.side)}” if x {AT_LEAST[self.side]} {limit}"
                + ("." if limit == unedited else f" (edited from {unedited})."),
                "The test does not end here." if np.isnan(weight) else f"Mean chance of ending here: {chance(weight)}.",
            ]
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        reached = index.isValid() and not math.isnan(self.sheet.weights.item(self.cell(index.row(), index.column())))
        return _EDITABLE if reached else _SELECTABLE

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        self.limit_entered.emit(index, int(value))
        return True

    def chosen_cells(self, selection: QItemSelection) -> Flags:
        chosen = np.zeros(self.sheet.weights.shape, dtype=bool)
        for part in (selection.at(index) for index in range(selection.count())):
            (top, left), (bottom, right) = self.cell(part.top(), part.left()), self.cell(part.bottom(), part.right())
            chosen[top : bottom + 1, left : right + 1] = True
        return chosen & ~np.isnan(self.sheet.weights)


_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsEditable


class MarginRowModel(MarginGridModel):
    """A single margin, laid out as a row."""

    def _shape(self) -> tuple[int, int]:
        return 1, self.sheet.plan.grid.shape[0]

    def _row_heading(self, row: int) -> str:
        return f"x {AT_LEAST[self.side]}"

    def cell(self, row: int, column: int) -> tuple[int, int]:
        return column, 0

    def index_of(self, row: int, column: int) -> QModelIndex:
        return self.index(0, row)


class CountRowModel(GridModel):
    """The decision for each count, over its chance under each hypothesis."""

    def _shape(self) -> tuple[int, int]:
        plan = self.sheet.plan
        furthest = max(plan.last_trial().points.x.max(initial=0), *(cut.item() for cut in plan.grid.unedited.values()))
        return 1 + len(plan.spec.decisions), min(
            plan.grid.greatest.item(), max(plan.spec.max_n, int(furthest) + 10)
        ) + 1

    def _row_heading(self, row: int) -> str:
        spec = self.sheet.plan.spec
        values = list(spec.hypotheses.values.values())
        return local(f"Chance at {spec.scale.show_parameter(values[row - 1])}") if row else "Decision"

    def index_of(self, row: int, column: int) -> QModelIndex:
        return self.index(0, min(max(self.sheet.plan.cutoffs[self.side].item(), 0), self.shape[1] - 1))

    def look(self, row: int, column: int) -> Look:
        plan, last = self.sheet.plan, self.sheet.plan.last_trial()
        point = int(np.searchsorted(last.points.x, column))
        reached = point < len(last.points) and last.points.x[point] == column
        shade = (self.sheet.weights[point] / self.sheet.heaviest) ** 0.5 if reached else np.nan
        decision, unedited = (
            DECISIONS[Limits.closing(each).decide(column).item()] for each in (plan.cutoffs, plan.grid.unedited)
        )
        if row == 0:
            return Look(plan.spec.label(decision), shade, decision != unedited, decision)
        text = chance(last.chances[plan.spec.decisions[row - 1]][point]) if reached else "–"
        return Look(local(text), shade / 3, tone=decision)

    def explain(self, row: int, column: int) -> str:
        look = self.look(0, column)
        reach = "The test always ends before it can get here." if np.isnan(look.shade) else "Double-click to change it."
        return f"{terms(self.sheet.plan).x} at the end: {column}. The decision is “{look.text}”. {reach}"

    def chosen_cells(self, selection: QItemSelection) -> Flags:
        return np.ones((1, 1), dtype=bool)

    def flip(self, index: Index) -> None:
        """Moves the limit just far enough to change this count's decision."""
        taken = self.look(0, index.column()).tone == self.side
        self.limit_entered.emit(index, index.column() + taken * (1 if self.side == "upper" else -1))


MODELS: dict[int, type[GridModel]] = {0: CountRowModel, 1: MarginRowModel, 2: MarginGridModel}
