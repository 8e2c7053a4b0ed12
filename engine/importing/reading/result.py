"""Observations, with an account of how they were read."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.importing.reading.account import Account
from engine.importing.tables.table import Table
from engine.support.arrays import Floats, Ints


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
    text: str
    labels: tuple[LabelCount, ...] = ()
    doubt: str = ""


@dataclass(frozen=True, eq=False)
class Reading:
    """`values` has a row for each observation or group; the event is 1.0. `rows` holds its index in `parts`."""

    values: Floats
    rows: Ints
    explanations: tuple[Explanation, ...]
    parts: Table
    account: Account
    sizes: Ints | None = None

    @property
    def row_numbers(self) -> Sequence[int]:
        return tuple(map(self.parts.row_numbers.__getitem__, self.rows.tolist()))
