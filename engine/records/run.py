"""A run of a plan on one lot, kept as a log that is only ever added to."""

import secrets
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from engine.baselines.standard import Severity, SinglePlan
from engine.inspection.entries import Correction, Entries
from engine.records.events import Amendment, Detail, Event, Signature, Verdict, now, part_provenance, signed
from engine.records.provenance import PartDetails, Provenance
from engine.spec import Spec
from engine.support.arrays import Ints
from engine.support.errors import InputError

SLIP_TIME = timedelta(minutes=10)
"""For so long the keystroke that decided a lot can be taken back as a slip, with no reason."""

HEADING = ("id", "lot", "inspector", "notes", "lot_size", "severity", "printed", "resubmitted", "approval")
"""The fields that a file holds besides the plan and the log. The rest follow from those."""

_DETAIL_NAMES = {"lot": "The lot's name", "inspector": "The inspector", "notes": "The notes"}
_NO_PLACES = np.empty(0, dtype=int)


@dataclass(frozen=True, eq=False)
class Run:
    """`spec` is the plan as it was at the first entry, and `approval` the one then in force. Under a scheme, `printed`
    is the standard's own plan for the lot. `id` comes with the first event, and names the lot in every window.

    For each entry, `added_by` is the place in `packed_log` of the event that added it, and `made_by` of the one that
    gave it its value. `verdict` is the one that was given, until a change to the entries that it used withdraws it.
    """

    spec: Spec
    lot: str
    inspector: str
    notes: str
    entries: Entries
    id: str = ""
    lot_size: int | None = None
    severity: Severity | None = None
    printed: SinglePlan | None = None
    resubmitted: bool = False
    approval: Signature | None = None

    packed_log: tuple[Event, ...] = ()
    added_by: Ints = field(default_factory=lambda: _NO_PLACES)
    made_by: Ints = field(default_factory=lambda: _NO_PLACES)
    corrections: tuple[Correction, ...] = ()
    redescribed: dict[int, PartDetails] = field(default_factory=dict)
    """By entry, the details that a later event gave."""
    verdict: Verdict | None = None
    given_up: bool = False
    void: Event | None = None
    written: dict[int, str] = field(default_factory=dict, init=False, repr=False)
    """Its text in a file, by revision number, so that a save writes out only the lots that have changed."""

    @classmethod
    def begin(cls, spec: Spec, lot: str = "", inspector: str = "", notes: str = "", **heading: Any) -> "Run":
        return cls(spec, lot, inspector, notes, Entries.none(spec), **heading)

    def __eq__(self, other: object) -> bool:
        compared = (*HEADING, "packed_log", "spec")
        return isinstance(other, Run) and all(getattr(self, name) == getattr(other, name) for name in compared)

    @cached_property
    def log(self) -> tuple[Event, ...]:
        """One event for each keystroke."""
        return tuple(event for packed in self.packed_log for event in packed.unpacked())

    @property
    def began(self) -> str:
        return self.packed_log[0].time

    @property
    def last_changed(self) -> str:
        return self.packed_log[-1].time_of(-1)

    @property
    def is_open(self) -> bool:
        return not (self.verdict or self.given_up or self.void)

    @property
    def used(self) -> Entries:
        """The entries up to the verdict, or all if there is none."""
        if self.verdict is None:
            return self.entries
        return self.entries[: int(self.entries.sizes.cumsum().searchsorted(self.verdict.n)) + 1]

    def as_begun(self, detail: Detail) -> str:
        """The lot's name, its inspector or its notes, before any amendment."""
        amendments = (event.amendment for event in self.packed_log if event.amendment)
        return next((each.was for each in amendments if each.detail == detail), getattr(self, detail))

    def time_of(self, index: int) -> str:
        return self.packed_log[self.made_by[index]].time_of(self._place_in_event(index))

    def was_corrected(self, index: int) -> bool:
        return self.packed_log[self.made_by[index]].action == "correct"

    @property
    def entries_corrected(self) -> int:
        """By the log, since an import may have brought a million entries."""
        return sum(event.action == "correct" and place in self.made_by for place, event in enumerate(self.packed_log))

    def was_imported(self, index: int) -> bool:
        return bool(self.packed_log[self.made_by[index]].source)

    def part(self, index: int) -> PartDetails:
        return self.redescribed.get(index) or self.packed_log[self.added_by[index]].part(self._place_in_event(index))

    def _place_in_event(self, index: int) -> int:
        return index - int(np.searchsorted(self.added_by, self.added_by[index]))

    @cached_property
    def imports(self) -> list[Provenance]:
        """What came with the entries that have not been undone."""
        events = (event for place, event in enumerate(self.packed_log) if event.provenance and place in self.added_by)
        return [event.provenance for event in events if event.provenance]

    @cached_property
    def known_details(self) -> list[int]:
        """The indices of those fields of `PartDetails` that some entry has."""
        given = [*(each.details for each in self.imports), *self.redescribed.values()]
        return sorted({place for details in given for place, texts in enumerate(details) if texts})

    # The events that a person may ask for. Each refuses to be made without the name and reason that it needs.

    @property
    def undo_needs_reason(self) -> bool:
        """Once a lot has had a verdict, only the last keystroke is still a slip."""
        if not any(event.verdict for event in self.packed_log):
            return False
        last = next(event for event in reversed(self.packed_log) if event.action not in ("verdict", "describe"))
        age = datetime.now().astimezone() - datetime.fromisoformat(last.time_of(-1)).astimezone()
        return last.action != "add" or age > SLIP_TIME

    def undoing(self, by: str = "", reason: str = "") -> Event:
        """Removes the last entry, with any others that came in the same import."""
        place, first = self.made_by[-1], len(self.entries) - 1
        if self.packed_log[place].action == "add" and not self.packed_log[place].seconds:
            first = int(np.flatnonzero(self.made_by == place)[0])
        needed_for = "take back a result of a lot that has had its verdict" * self.undo_needs_reason
        return signed(Event(now(), "remove", index=first), by, reason, needed_for)

    def correcting(self, index: int, entries: Entries, by: str, reason: str, defect: str = "") -> Event:
        event = Event(now(), "correct", entries, index, provenance=part_provenance("", defect))
        return signed(event, by, reason, "correct a result")

    def describing_part(
        self, index: int, serial: str | None = None, defect: str | None = None, by: str = "", reason: str = ""
    ) -> Event:
        was = self.part(index)
        serial, defect = was.identifier if serial is None else serial, was.defect if defect is None else defect
        overwrites = was.identifier not in ("", serial.strip()) or was.defect not in ("", defect.strip())
        event = Event(now(), "describe", index=index, provenance=part_provenance(serial, defect))
        return signed(event, by, reason, "change a part's serial number or kind of defect" * overwrites)

    def amending(self, detail: Detail, text: str, by: str = "", reason: str = "") -> Event:
        event = Event(now(), "amend", amendment=Amendment(detail, getattr(self, detail), text.strip()))
        return signed(event, by, reason, "change a lot's name" * (detail == "lot" and self.lot != ""))

    def voiding(self, by: str, reason: str) -> Event:
        return signed(Event(now(), "void"), by, reason, "void a lot")

    def after(self, event: Event) -> "Run":
        """The run with one more event in its log."""
        self._check(event)
        log = self.packed_log
        packed = log[-1].packed_with(event) if log else None
        log = (*log[:-1], packed) if packed else (*log, event)
        return replace(self, id=self.id or secrets.token_hex(8), packed_log=log, **self._changes(event, len(log) - 1))

    def _check(self, event: Event) -> None:
        if self.void:
            raise InputError("This lot is void, and cannot be changed.")
        if event.action not in ("amend", "void") and self.given_up != (event.action == "resume"):
            raise InputError(f"This run was {'given up. Resume it first' if self.given_up else 'not given up'}.")
        if event.action in ("correct", "remove", "describe") and not 0 <= event.index < len(self.entries):
            raise InputError(f"This run has no entry {event.index + 1}.")
        if event.action in ("add", "correct") and not event.entries:
            raise InputError("There is nothing to enter.")
        if event.action in ("verdict", "give-up") and self.verdict:
            raise InputError("This lot has its verdict already. It can be corrected or voided.")
        if (given := event.verdict) and not (
            given.decision in self.spec.decisions and 0 < given.n <= self.entries.observed
        ):
            raise InputError(f"The entries before it cannot give the verdict “{given.decision}” after {given.n:,}.")

    def _changes(self, event: Event, place: int) -> dict[str, Any]:
        match event.action:
            case "add":
                return self._added(event, place)
            case "correct":
                return self._corrected(event, place)
            case "remove":
                return self._removed(event)
            case "describe":
                return self._described(event)
            case "amend":
                return self._amended(event)
            case "verdict":
                return {"verdict": event.verdict}
            case "void":
                return {"void": event} | self._noted(event, "The lot voided", self.began if self.packed_log else "")
        return {"given_up": event.action == "give-up"}

    def _added(self, event: Event, place: int) -> dict[str, Any]:
        assert event.entries is not None
        event.entries.check(self.spec)
        count = len(event.entries)
        if event.provenance and {len(texts) for texts in event.provenance.details} - {0, count}:
            raise InputError("The identifiers, times, comments and defects must be as many as the entries.")
        if len(event.seconds) not in (0, count):
            raise InputError("The seconds must be as many as the entries.")
        places = np.full(count, place)
        if not self.entries:
            return {"entries": event.entries, "added_by": places, "made_by": places}
        added_by, made_by = (np.concatenate([each, places]) for each in (self.added_by, self.made_by))
        return {"entries": self.entries + event.entries, "added_by": added_by, "made_by": made_by}

    def _corrected(self, event: Event, place: int) -> dict[str, Any]:
        right, index = event.entries, event.index
        assert right is not None
        if len(right) != 1:
            raise InputError("A correction replaces one entry with one.")
        right.check(self.spec)
        made_by = self.made_by.copy()
        made_by[index] = place
        text = f"Entry {index + 1} changed from “{self.entries.describe(self.spec, index)}” to “{right.describe(self.spec, 0)}”"
        entries = self.entries[:index] + right + self.entries[index + 1 :]
        redescribed = self.redescribed | {index: self.part(index)._replace(defect=event.part(0).defect)}
        return self._with_entries(event, text, entries) | {"made_by": made_by, "redescribed": redescribed}

    def _removed(self, event: Event) -> dict[str, Any]:
        index, count = event.index, len(self.entries)
        text = f"Entries {index + 1} to {count} removed"
        if index + 1 == count:
            text = f"Entry {count}, “{self.entries.describe(self.spec, index)}”, removed"
        redescribed = {entry: part for entry, part in self.redescribed.items() if entry < index}
        kept = {"added_by": self.added_by[:index], "made_by": self.made_by[:index], "redescribed": redescribed}
        return self._with_entries(event, text, self.entries[:index]) | kept

    def _with_entries(self, event: Event, text: str, entries: Entries) -> dict[str, Any]:
        verdict = self.verdict if event.index >= len(self.used) else None
        return {"entries": entries, "verdict": verdict} | self._noted(event, text, self.time_of(event.index), entries)

    def _described(self, event: Event) -> dict[str, Any]:
        was, given = self.part(event.index), event.part(0)
        pairs = (was.identifier, given.identifier), (was.defect, given.defect)
        changed = " and ".join(f"“{old}” changed to “{new}”" for old, new in pairs if old not in ("", new))
        noted = self._noted(event, f"Entry {event.index + 1}: {changed}", self.time_of(event.index)) if changed else {}
        part = was._replace(identifier=given.identifier, defect=given.defect)
        return noted | {"redescribed": self.redescribed | {event.index: part}}

    def _amended(self, event: Event) -> dict[str, Any]:
        change = event.amendment
        assert change is not None
        text = f"{_DETAIL_NAMES[change.detail]} changed from “{change.was}” to “{change.text}”"
        noted = self._noted(event, text, self.began) if change.was and self.packed_log else {}
        return noted | {change.detail: change.text}

    def _noted(self, event: Event, text: str, entered: str, entries: Entries | None = None) -> dict[str, Any]:
        # Entries past the largest sample decide nothing, and an import may have brought a million.
        before = self.entries.first(self.spec.max_n)
        after = before if entries is None else entries.first(self.spec.max_n)
        text += f" by {event.by}" * bool(event.by) + f": {event.reason}" * bool(event.reason)
        return {"corrections": (*self.corrections, Correction(event.time, text, entered or event.time, before, after))}
