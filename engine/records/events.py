"""What a lot's log is made of."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal

from engine.hypotheses import Decision
from engine.inspection.entries import Entries
from engine.records.provenance import PartDetails, Provenance
from engine.support.errors import InputError

Action = Literal["add", "correct", "remove", "describe", "amend", "verdict", "give-up", "resume", "void"]
Detail = Literal["lot", "inspector", "notes"]

_TIME_LENGTH = len("2026-01-31T14:05:00+01:00")
_ZONE = slice(-len("+01:00"), None)


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


@dataclass(frozen=True)
class Signature:
    by: str
    time: str


@dataclass(frozen=True)
class Verdict:
    """The decision after `n` observations. `in_gap`: a reduced plan accepted the lot between Ac and Re."""

    decision: Decision
    n: int
    in_gap: bool = False


@dataclass(frozen=True)
class Amendment:
    detail: Detail
    was: str
    text: str


@dataclass(frozen=True)
class Event:
    """ "add" appends `entries`, "correct" puts one in place of entry `index`, and "remove" drops those from `index` on.
    "describe" gives entry `index` the serial number and kind of defect in `provenance`.

    `source` names the file that entries came from. An event with `seconds` stands for a row of keyed entries, each
    made that long after `time`. That makes a file a fifth of the size, and far quicker to open.
    """

    time: str
    action: Action
    entries: Entries | None = None
    index: int = 0
    source: str = ""
    provenance: Provenance | None = None
    by: str = ""
    reason: str = ""
    amendment: Amendment | None = None
    verdict: Verdict | None = None
    seconds: tuple[int, ...] = ()

    def time_of(self, place: int) -> str:
        """When its entry at this place was made."""
        if not self.seconds:
            return self.time
        return (datetime.fromisoformat(self.time) + timedelta(seconds=self.seconds[place])).isoformat()

    def part(self, place: int) -> PartDetails:
        return self.provenance.part(place) if self.provenance else PartDetails()

    def unpacked(self) -> list["Event"]:
        """One event for each keystroke."""
        if not self.seconds or self.entries is None:
            return [self]
        return [
            Event(self.time_of(place), "add", self.entries[place : place + 1], provenance=_of_parts([self.part(place)]))
            for place in range(len(self.seconds))
        ]

    def packed_with(self, later: "Event") -> "Event | None":
        """Both as one, if both are keyed entries and `unpacked` would give them back exactly."""
        if not (self._is_keyed and later._is_keyed and self.entries and later.entries):
            return None
        if not (apart := seconds_after_first([self.time, later.time])):
            return None
        parts = []
        if self.provenance or later.provenance:
            parts = [each.part(place) for each in (self, later) for place in range(len(each.seconds) or 1)]
        seconds = (*(self.seconds or (0,)), *(apart[1] + each for each in later.seconds or (0,)))
        return replace(self, entries=self.entries + later.entries, provenance=_of_parts(parts), seconds=seconds)

    @property
    def _is_keyed(self) -> bool:
        if self.action != "add" or self.source or self.by or self.reason or self.entries is None:
            return False
        if len(self.entries) != (len(self.seconds) or 1):
            return False
        found = self.provenance
        return found is None or found == Provenance(identifiers=found.identifiers, defects=found.defects)


def seconds_after_first(times: list[str]) -> list[int] | None:
    """None unless all are whole seconds in one time zone, so that the first and these give each of them back."""
    if set(map(len, times)) != {_TIME_LENGTH} or len({time[_ZONE] for time in times}) > 1:
        return None
    clocks = [datetime.fromisoformat(time[: _ZONE.start]) for time in times]
    return [int((clock - clocks[0]).total_seconds()) for clock in clocks] if times[0][_ZONE][0] in "+-" else None


def keyed(entries: Entries, serial: str = "", defect: str = "") -> Event:
    """The event for a result that has just been keyed, scanned or sent by a gauge."""
    return Event(now(), "add", entries, provenance=part_provenance(serial, defect))


def part_provenance(serial: str, defect: str) -> Provenance | None:
    return _of_parts([PartDetails(serial.strip(), defect=defect.strip())])


def _of_parts(parts: list[PartDetails]) -> Provenance | None:
    serials, defects = tuple(each.identifier for each in parts), tuple(each.defect for each in parts)
    found = Provenance(identifiers=serials * any(serials), defects=defects * any(defects))
    return found if any(found.details) else None


def signed(event: Event, by: str, reason: str, needed_for: str = "") -> Event:
    """With who made the change and why. `needed_for` names a change that is not taken without both."""
    by, reason = by.strip(), reason.strip()
    if needed_for and not (by and reason):
        missing = " and ".join(["your name"] * (not by) + ["a reason"] * (not reason))
        raise InputError(f"To {needed_for}, give {missing}.", "reason" if by else "by")
    return replace(event, by=by, reason=reason)
