"""A run of a plan on one lot, kept as a log that is only ever added to."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np

from engine.inspection.entries import Correction, Entries
from engine.records.provenance import PartDetails, Provenance
from engine.spec import Spec
from engine.support.arrays import Ints
from engine.support.errors import InputError

Action = Literal["add", "correct", "remove", "give-up", "resume"]


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


@dataclass(frozen=True)
class Event:
    """ "add" appends `entries`, "correct" puts one in place of entry `index`, and "remove" drops those from `index` on.

    `source` names the file that entries came from.
    """

    time: str
    action: Action
    entries: Entries | None = None
    index: int = 0
    source: str = ""
    provenance: Provenance | None = None


@dataclass(frozen=True)
class Run:
    """`spec` is the plan as it was at the first entry. For each entry, `added_by` is the place in the log of the event
    that added it, and `made_by` of the one that gave it its value.
    """

    spec: Spec
    lot: str
    inspector: str
    notes: str
    log: tuple[Event, ...]
    entries: Entries
    added_by: Ints
    made_by: Ints
    corrections: tuple[Correction, ...]

    @classmethod
    def begin(cls, spec: Spec, lot: str = "", inspector: str = "", notes: str = "") -> "Run":
        no_places = np.empty(0, dtype=int)
        return cls(spec, lot, inspector, notes, (), Entries.none(spec), no_places, no_places, ())

    def __eq__(self, other: object) -> bool:
        details = ("spec", "lot", "inspector", "notes", "log")
        return isinstance(other, Run) and all(getattr(self, name) == getattr(other, name) for name in details)

    @cached_property
    def given_up(self) -> bool:
        return bool(self.log) and self.log[-1].action == "give-up"

    def time_of(self, index: int) -> str:
        return self.log[self.made_by[index]].time

    def was_corrected(self, index: int) -> bool:
        return self.log[self.made_by[index]].action == "correct"

    def was_imported(self, index: int) -> bool:
        return bool(self.log[self.made_by[index]].source)

    def part(self, index: int) -> PartDetails:
        provenance = self.log[self.added_by[index]].provenance
        first = int(np.searchsorted(self.added_by, self.added_by[index]))
        return provenance.part(index - first) if provenance else PartDetails()

    @cached_property
    def imports(self) -> list[Provenance]:
        """The imports that have not been wholly undone."""
        return [found for place in np.unique(self.added_by).tolist() if (found := self.log[place].provenance)]

    @cached_property
    def known_details(self) -> list[int]:
        """The indices of those fields of `PartDetails` that some entry has."""
        return sorted({place for each in self.imports for place, texts in enumerate(each.details) if texts})

    def after(self, event: Event) -> "Run":
        if self.given_up != (event.action == "resume"):
            raise InputError(f"This run was {'given up. Resume it first' if self.given_up else 'not given up'}.")
        if event.action in ("correct", "remove") and not 0 <= event.index < len(self.entries):
            raise InputError(f"This run has no entry {event.index + 1}.")
        if event.action in ("add", "correct") and not event.entries:
            raise InputError("There is nothing to enter.")
        change = {"add": self._added, "correct": self._corrected, "remove": self._removed}.get(event.action)
        return replace(change(event) if change else self, log=(*self.log, event))

    def _added(self, event: Event) -> "Run":
        assert event.entries is not None
        event.entries.check(self.spec, after=self.entries.observed)
        if event.provenance and {len(texts) for texts in event.provenance.details} - {0, len(event.entries)}:
            raise InputError("The identifiers, times and comments must be as many as the entries.")
        places = np.full(len(event.entries), len(self.log))
        added_by, made_by = (np.concatenate([each, places]) for each in (self.added_by, self.made_by))
        return replace(self, entries=self.entries + event.entries, added_by=added_by, made_by=made_by)

    def _corrected(self, event: Event) -> "Run":
        right, index = event.entries, event.index
        assert right is not None
        if right.sizes.tolist() != [self.entries.sizes[index]]:
            raise InputError("A correction must cover as many observations as the entry that it replaces.")
        right.check(self.spec, after=self.entries[:index].observed)
        made_by = self.made_by.copy()
        made_by[index] = len(self.log)
        text = f"Entry {index + 1} changed from “{self.entries.describe(self.spec, index)}” to “{right.describe(self.spec, 0)}”"
        entries = self.entries[:index] + right + self.entries[index + 1 :]
        return self._amended(event, text, entries, made_by)

    def _removed(self, event: Event) -> "Run":
        index, count = event.index, len(self.entries)
        text = f"Entries {index + 1} to {count} removed"
        if index + 1 == count:
            text = f"Entry {count}, “{self.entries.describe(self.spec, index)}”, removed"
        return self._amended(event, text, self.entries[:index], self.made_by[:index])

    def _amended(self, event: Event, text: str, entries: Entries, made_by: Ints) -> "Run":
        # Entries past the largest sample decide nothing, and an import may have brought a million.
        before, after = (each.first(self.spec.max_n) for each in (self.entries, entries))
        correction = Correction(event.time, text, self.time_of(event.index), before, after)
        added_by, corrections = self.added_by[: len(entries)], (*self.corrections, correction)
        return replace(self, entries=entries, added_by=added_by, made_by=made_by, corrections=corrections)

    def undoing(self) -> Event:
        """The event that removes the last entry, with any others that were added by the same event."""
        added = self.made_by[-1]
        first = len(self.entries) - 1
        if self.log[added].action == "add":
            first = int(np.flatnonzero(self.made_by == added)[0])
        return Event(now(), "remove", index=first)
