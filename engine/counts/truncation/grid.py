"""The last trial's critical values, cell by cell, and edits to them."""

import numpy as np

from engine.hypotheses import Side
from engine.rules.base import Boundary
from engine.sample_space.edits import Edits
from engine.sample_space.lattice import Lattice
from engine.sample_space.limits import Cutoffs, clip_cutoffs, whole_cutoffs
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError


class Grid:
    """Arrays here have one entry for each cell. `least` and `greatest` bound the x that a cell can have."""

    def __init__(self, lattice: Lattice, boundary: Boundary, max_n: int) -> None:
        self.margins = lattice.margins
        self.shape = lattice.shape(max_n)
        cells = lattice.cells(max_n)
        self.least, self.greatest = (
            np.broadcast_to(end, self.shape).astype(np.int32) for end in lattice.support(max_n, *cells)
        )
        self.unedited = whole_cutoffs(boundary.cutoffs(max_n, *cells), self.least, self.greatest)

    def cutoffs(self, edits: Edits) -> Cutoffs:
        cutoffs = dict(self.unedited)
        for side in edits.tables:
            row, column, limit = edits.cells(side)
            cutoffs[side] = cutoffs[side].copy()
            cutoffs[side][row, column] = limit
        if edits and len(cutoffs) == 2 and (cutoffs["lower"] >= cutoffs["upper"]).any():
            raise InputError("An edit gives one count to both alternatives.", "edits")
        return cutoffs

    def edits(self, cutoffs: Cutoffs) -> Edits:
        tables = {}
        for side, cutoff in cutoffs.items():
            cells = np.divmod(np.flatnonzero(cutoff != self.unedited[side]), self.shape[1])
            tables[side] = np.stack([*cells[: self.margins], cutoff[cells]], axis=1)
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
