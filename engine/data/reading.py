"""Observations, with an account of how they were read."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.arrays import Floats
from engine.data.table import Table


@dataclass(frozen=True)
class LabelCount:
    """One label as first written, standing for all its spellings."""

    label: str
    is_event: bool
    count: int


@dataclass(frozen=True)
class Explanation:
    """How one column was read. `text` says it in a sentence; `labels` is empty for numbers."""

    column: int
    name: str
    text: str
    labels: tuple[LabelCount, ...] = ()

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, eq=False)
class Reading:
    """`values` has a row for each observation and a column for each of `columns`; the event is 1.0."""

    values: Floats
    columns: tuple[int, ...]
    explanations: tuple[Explanation, ...]
    table: Table
    """The table as finally read: what the plan expects can settle a doubt about its header or its commas."""

    @property
    def row_numbers(self) -> Sequence[int]:
        return self.table.row_numbers
