"""The last trial's critical values, cell by cell, and edits to them."""

import numpy as np

from engine.hypotheses import Side
from engine.rules.base import Boundary
from engine.sample_space.edits import Edits
from engine.sample_space.lattice import Count, Lattice
from engine.sample_space.limits import Cutoffs, clip_cutoffs, whole_cutoffs
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError


class Grid:
    """Arrays here have one entry for each cell of `shape`. `least` and `greatest` bound the x that a cell can have.

    A long plan's grid leaves out the far cells that its rates make negligible. They have limits, and keep their edits.
    """

    def __init__(self, lattice: Lattice, boundary: Boundary, max_n: int, shape: tuple[int, int]) -> None:
        self.margins = lattice.margins
        self.shape = shape
        self._lattice, self._boundary, self._max_n = lattice, boundary, max_n
        self.cells = np.arange(shape[0])[:, None], np.arange(shape[1])[None, :]
        self.least, self.greatest = (
            np.broadcast_to(end, self.shape).astype(np.int32) for end in lattice.support(max_n, *self.cells)
        )
        self.unedited = whole_cutoffs(boundary.cutoffs(max_n, *self.cells), self.least, self.greatest)

    def lists(self, rows: Count, columns: Count) -> Flags:
        return np.less(rows, self.shape[0]) & np.less(columns, self.shape[1])

    def cutoffs(self, edits: Edits) -> Cutoffs:
        cutoffs = dict(self.unedited)
        for side in edits.tables:
            row, column, limit = edits.cells(side)
            listed = self.lists(row, column)
            cutoffs[side] = cutoffs[side].copy()
            cutoffs[side][row[listed], column[listed]] = limit[listed]
        return _checked(cutoffs) if edits else cutoffs

    def cutoffs_anywhere(self, edits: Edits, rows: Count, columns: Count) -> Cutoffs:
        """For a cell, or for a column of rows and a row of columns, listed or not."""
        support = self._lattice.support(self._max_n, rows, columns)
        cutoffs = whole_cutoffs(self._boundary.cutoffs(self._max_n, rows, columns), *support)
        wanted = np.multiply(rows, self._max_n + 1) + columns
        for side in edits.tables:
            row, column, limit = edits.cells(side)
            edited = row * (self._max_n + 1) + column
            place = np.minimum(np.searchsorted(edited, wanted), edited.size - 1)
            cutoffs[side] = np.where(edited[place] == wanted, limit[place], cutoffs[side]).astype(np.int32)
        return _checked(cutoffs)

    def edits(self, cutoffs: Cutoffs, earlier: Edits | None = None) -> Edits:
        """Those that give these cut-offs, and any `earlier` ones in cells that are not listed."""
        tables = {}
        for side, cutoff in cutoffs.items():
            cells = np.divmod(np.flatnonzero(cutoff != self.unedited[side]), self.shape[1])
            tables[side] = np.stack([*cells[: self.margins], cutoff[cells]], axis=1)
            if earlier and side in earlier.tables:
                tables[side] = np.vstack([tables[side], earlier.tables[side][~self.lists(*earlier.cells(side)[:2])]])
        return Edits(tables)

    def placed(self, cutoffs: Cutoffs, side: Side, chosen: Flags, limit: Ints | Floats | int) -> Cutoffs:
        """Sets one alternative's limit in the chosen cells. It pushes the other's limit along where they would cross."""
        moved = np.where(chosen, limit, cutoffs[side]).astype(np.int32)
        placed = cutoffs | clip_cutoffs({side: moved}, self.least, self.greatest)
        if len(placed) == 2 and side == "upper":
            placed["lower"] = np.minimum(placed["lower"], placed["upper"] - 1)
        elif len(placed) == 2:
            placed["upper"] = np.maximum(placed["upper"], placed["lower"] + 1)
        return placed

    def restored(self, cutoffs: Cutoffs, chosen: Flags) -> Cutoffs:
        return {side: np.where(chosen, self.unedited[side], cutoff) for side, cutoff in cutoffs.items()}


def _checked(cutoffs: Cutoffs) -> Cutoffs:
    if len(cutoffs) == 2 and (cutoffs["lower"] >= cutoffs["upper"]).any():
        raise InputError("An edit gives one count to both alternatives.", "edits")
    return cutoffs
