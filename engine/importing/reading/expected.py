"""What a plan needs from a table."""

from dataclasses import dataclass
from typing import Literal

from engine.importing.tables import column_names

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
    event_names: tuple[str, ...] = ()
    """What a yes counts as, for all columns or for each."""
    has_good_items: bool = False
    """Each item is good or bad, as against having a characteristic or a number of defects."""
    may_be_grouped: bool = False
    usual_size: int | None = 1
    """The size that a row has if the table gives none; None if that varies."""
    is_difference: bool = False
    """A second column is subtracted from the first."""
    expects_pairs: bool = True
    """Where one column would do, two that could measure the same thing are taken as a pair."""

    def event(self, position: int) -> str:
        return self.event_names[min(position, len(self.event_names) - 1)] if self.event_names else "the event"

    @property
    def counts_good_items(self) -> bool:
        return column_names.sense(self.event(0)) == "good"
