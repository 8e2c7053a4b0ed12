"""What a plan needs from a table."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["yes-no", "count", "number"]


@dataclass(frozen=True)
class Expected:
    """The form of one observation, and the plan's own words for it."""

    kind: Kind
    count: tuple[int, ...]
    """The numbers of columns that can make one observation."""
    names: tuple[str, ...] = ()
    """Column names to prefer, in the plan's order."""
    event_labels: tuple[str, ...] = ()
    other_labels: tuple[str, ...] = ()
    typical: tuple[float, ...] = ()
    """Roughly how large a measurement is, for all columns or for each. It tells 74,030 from seventy-four thousand."""
