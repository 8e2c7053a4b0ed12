"""What a run keeps besides its entries: the parts' details, and how a table was imported."""

from dataclasses import dataclass
from typing import NamedTuple

from engine.records.answers import Answers


class PartDetails(NamedTuple):
    """What the inspector or an imported table says of one part, as text."""

    identifier: str = ""
    time: str = ""
    comment: str = ""
    defect: str = ""


@dataclass(frozen=True)
class Provenance:
    """`identifiers`, `times`, `comments` and `defects` have one text for each entry, or none at all."""

    layout: str = ""
    """A digest of the table's columns, under which `answers` are offered again."""
    answers: Answers | None = None
    warnings: tuple[str, ...] = ()
    identifiers: tuple[str, ...] = ()
    times: tuple[str, ...] = ()
    comments: tuple[str, ...] = ()
    defects: tuple[str, ...] = ()

    @property
    def details(self) -> tuple[tuple[str, ...], ...]:
        return self.identifiers, self.times, self.comments, self.defects

    def part(self, index: int) -> PartDetails:
        return PartDetails(*(texts[index] if texts else "" for texts in self.details))
