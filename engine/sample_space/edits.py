"""Last-trial limits that the user has moved."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from engine.hypotheses import Side
from engine.support.arrays import Floats, Ints
from engine.support.errors import InputError


class Edits:
    """For each alternative, a table with one row for each edited cell: its margins, if any, and then its limit."""

    def __init__(self, tables: Mapping[Side, ArrayLike] | None = None) -> None:
        self.tables: dict[Side, Floats] = {}
        for side, rows in (tables or {}).items():
            table = np.array(rows, dtype=float)
            if not table.size:
                continue
            if table.ndim != 2 or not (np.abs(table) < 1e15).all():
                raise InputError("Each edit must be a list of finite numbers.", f"edits.{side}")
            table = table[np.lexsort(table.T[::-1])]
            if (table[1:, :-1] == table[:-1, :-1]).all(axis=1).any():
                raise InputError("Two edits name the same cell.", f"edits.{side}")
            table.flags.writeable = False
            self.tables[side] = table

    def cells(self, side: Side) -> tuple[Ints, Ints, Floats]:
        """The rows, columns and limits of one alternative's edits."""
        table = self.tables.get(side, np.empty((0, 1)))
        margins = np.zeros((2, len(table)), dtype=int)
        margins[: table.shape[1] - 1] = table[:, :-1].T
        return margins[0], margins[1], table[:, -1]

    def without(self, other: "Edits") -> "Edits":
        """Those that `other` does not have, in the same cell and with the same limit."""
        tables = dict(self.tables)
        for side in tables.keys() & other.tables.keys():
            both = np.vstack([tables[side], other.tables[side]])
            order = np.lexsort(both.T)
            # The sort is stable, so of two equal rows this table's comes first.
            shared = order[:-1][(np.diff(both[order], axis=0) == 0).all(axis=1)]
            tables[side] = np.delete(tables[side], shared, axis=0)
        return Edits(tables)

    def overlaid(self, other: "Edits") -> "Edits":
        """Both sets of edits. In a cell that both name, `other` wins."""
        cells: dict[Side, dict[tuple[float, ...], list[float]]] = {}
        for side, table in (*self.tables.items(), *other.tables.items()):
            cells.setdefault(side, {}).update((tuple(each[:-1]), each) for each in table.tolist())
        return Edits({side: list(rows.values()) for side, rows in cells.items()})

    def __len__(self) -> int:
        return sum(len(table) for table in self.tables.values())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Edits) or self.tables.keys() != other.tables.keys():
            return False
        return all(np.array_equal(table, other.tables[side]) for side, table in self.tables.items())

    def __hash__(self) -> int:
        return len(self)

    def __repr__(self) -> str:
        return f"Edits({ {side: table.tolist() for side, table in self.tables.items()} })"
