"""What the user has said about how a table is to be read."""

from dataclasses import dataclass
from typing import Literal

ALL_VALUES = "*"
"""In a condition: the column does not split the rows into lots or characteristics."""
NO_COLUMN = "none"


@dataclass(frozen=True)
class KnownLabel:
    """A label that the user has confirmed, in the chosen column at `position`."""

    position: int
    label: str
    is_event: bool = False


@dataclass(frozen=True)
class Answers:
    """What is left unset is detected, or asked. A column is given by its name, or by its number from 1."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: str | None = None
    """"yes", "no", or the header's row number."""
    decimal: str | None = None
    empty: str | None = None
    """"no" for a check sheet."""

    columns: tuple[str, ...] = ()
    events: tuple[str | None, ...] = ()
    """The label that counts as yes, for all columns or for each."""
    known_labels: tuple[KnownLabel, ...] = ()
    counts: bool = False
    """Each row holds the totals of one group."""
    sizes: str | None = None
    several: Literal["across", "any"] | None = None
    """The columns are successive observations, or checks of which any makes the event."""

    where: tuple[str, ...] = ()
    """Conditions such as "Lot=A". Those on one column are alternatives."""
    hidden: Literal["read", "skip"] | None = None
    skip: tuple[str, ...] = ()
    """Rows by number, by range as in "12-30", or by the text of their first cell."""
    keep: tuple[str, ...] = ()

    lot: str | None = None
    """The column whose every value is a run of its own."""
    identifier: str | None = None
    time: str | None = None
    comment: str | None = None

    @property
    def form(self) -> "Answers":
        """The answers that are needed to turn a file into a table of cells."""
        return Answers(self.sheet, self.encoding, self.delimiter, self.header)
