"""Two yes/no characteristics on each item."""

from dataclasses import dataclass
from typing import ClassVar

from engine.direct.lattice import TableLattice
from engine.models.base import check_rate
from engine.models.counting import CountModel


@dataclass(frozen=True)
class TableModel(CountModel):
    row: float
    column: float

    longest = 1_000
    lattice = TableLattice()
    anchors = ("row", "column")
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
