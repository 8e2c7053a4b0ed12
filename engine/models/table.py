"""Two yes/no characteristics on each item."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.hypotheses import Hypotheses
from engine.models.base import Share, check_rate
from engine.models.counting import ExpectedRate
from engine.models.margins import MarginModel
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.sample_space.lattice import TableLattice
from engine.support.arrays import Flags, Floats, Ints

SHARE_WITH_BOTH = Scale("p11", "the share with both (p₁₁)", "percent")


@dataclass(frozen=True)
class TableModel(MarginModel):
    row: float
    column: float

    lattice = TableLattice()
    table_cells = ("Both", "{row} only", "{column} only", "Neither")
    compared_rates = ("{column} without {row}", "{column} with {row}")
    anchors = ("row", "column")
    unbiased: ClassVar[dict[str, Share]] = {
        key: Share(cell, (step,))
        for step, (key, cell) in enumerate(zip(("p11", "p12", "p21", "p22"), table_cells, strict=True))
    }
    default_labels: ClassVar[dict[str, str]] = {
        "null": "No link found",
        "upper": "They go together",
        "lower": "They avoid each other",
        "row": "Defect A",
        "column": "Defect B",
    }

    def __post_init__(self) -> None:
        check_rate(self.row, "The rate of the first characteristic", "model.row")
        check_rate(self.column, "The rate of the second characteristic", "model.column")

    @property
    def recording(self) -> Recording:
        outcomes = ((0, 0), "Neither"), ((1, 0), "{row} only"), ((0, 1), "{column} only"), ((1, 1), "Both")
        return Recording("yes-no", ("{row}", "{column}"), ("{row}", "{column}", "Both"), outcomes=outcomes)

    def entry_values(self, observations: Floats) -> Floats:
        return np.column_stack([observations, observations.prod(axis=1)])

    def possible(self, sizes: Ints, values: Floats) -> Flags:
        return super().possible(sizes, values) & (np.min(self.lattice.counts(sizes, *values.T), axis=0) >= 0)

    def expected_rates(self, hypotheses: Hypotheses) -> list[ExpectedRate]:
        return [
            ExpectedRate(name, rate, rate, "share" if self.unknown_rates else "known")
            for name, rate in (("{row}", self.row), ("{column}", self.column))
        ]

    def moves(self, sizes: Ints, values: Floats) -> Floats:
        return values

    def observed_table(self, n: int, totals: Floats) -> tuple[tuple[int, int], tuple[int, int]]:
        both, row_only, column_only, neither = map(int, self.lattice.counts(n, *totals))
        return (both, row_only), (column_only, neither)

    def rate_counts(self, n: int, totals: Floats) -> Floats:
        row, column, both = totals
        return np.array([column - both, n - row, both, row])

    def outcome_chances(self, p0: Floats, p1: Floats, share: float) -> Floats:
        return np.column_stack([(1 - share) * (1 - p0), share * (1 - p1), (1 - share) * p0, share * p1])
