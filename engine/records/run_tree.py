"""Runs as the keys of a plan file."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain, groupby
from typing import Any, get_args

import numpy as np

from engine.baselines.standard import Severity, SinglePlan
from engine.inspection.entries import Entries
from engine.records.events import Action, Amendment, Event, Signature, Verdict, seconds_after_first
from engine.records.json_tree import Node, one_line, record_tree
from engine.records.provenance import Provenance
from engine.records.run import HEADING, Run
from engine.spec import Spec
from engine.support.errors import InputError

_ACTIONS: dict[str, Action] = {each: each for each in get_args(Action)}
_HAS_INDEX = ("correct", "remove", "describe")
_TEXTS = ("source", "by", "reason")
_COMMON_KEYS = ("time", "action", "by", "reason")
_ENTRY_KEYS = (*_COMMON_KEYS, "entry", "source", "sizes", "values", "seconds", "import", "parts")
_LONGEST_LOT = 10**9  # seconds, thirty years


@dataclass(frozen=True)
class _Heading:
    """The types of the keys in `HEADING`."""

    id: str = ""
    lot: str = ""
    inspector: str = ""
    notes: str = ""
    lot_size: int | None = None
    severity: Severity | None = None
    printed: SinglePlan | None = None
    resubmitted: bool = False
    approval: Signature | None = None


def run_text(run: Run, revision: int) -> str:
    if revision not in run.written:
        run.written[revision] = lay_out({"revision": revision} | write_run(run))
    return run.written[revision]


def lay_out(tree: dict[str, Any]) -> str:
    """A line for the heading, and one for each event."""
    heading = one_line({key: value for key, value in tree.items() if key != "log"})
    return f'{heading[:-1]}, "log": [\n      ' + ",\n      ".join(map(one_line, tree["log"])) + "\n    ]}"


def write_run(run: Run) -> dict[str, Any]:
    heading = {key: value for key in HEADING if (value := getattr(run, key))}
    heading |= {key: record_tree(heading[key]) for key in ("printed", "approval") if key in heading}
    return heading | {"log": [write_event(each) for each in run.packed_log]}


def write_event(event: Event) -> dict[str, Any]:
    tree: dict[str, Any] = {"time": event.time, "action": event.action}
    if event.action in _HAS_INDEX:
        tree["entry"] = event.index + 1
    if record := event.verdict or event.amendment:
        tree |= record_tree(record)
    tree |= {key: text for key in _TEXTS if (text := getattr(event, key))}
    if (entries := event.entries) is not None:
        if (entries.sizes > 1).any():
            tree["sizes"] = entries.sizes.tolist()
        whole = (entries.values % 1 == 0).all() and np.abs(entries.values).max() < 1e15
        tree["values"] = (entries.values.astype(int) if whole else entries.values).ravel().tolist()
    if event.seconds:
        tree["seconds"] = event.seconds
    if event.provenance:
        tree["import" if event.source else "parts"] = record_tree(
            event.provenance, without=[(), *[""] * (not event.source)]
        )
    return tree


def revision_named(tree: Node, revisions: list[Spec]) -> Spec:
    if not 1 <= (revision := tree["revision"].whole()) <= len(revisions):
        raise InputError(f"The file has no revision {revision}.", tree.path)
    return revisions[revision - 1]


def read_run(tree: Node, revisions: list[Spec], taken_ids: set[str]) -> Run:
    """A run with no id, or with one that is taken, gets one from its first event: the same in every window."""
    heading, spec = tree.record(_Heading, besides=["revision", "log"]), revision_named(tree, revisions)
    log = tree["log"]
    first = next(iter(log), None)
    if first is None:
        raise InputError("A run must have at least one entry in its log.", tree.path)
    name = heading.id
    while not name or name in taken_ids:
        name = hashlib.sha256(json.dumps([name, first.value]).encode()).hexdigest()[:16]
    taken_ids.add(name)
    begun = Run.begin(spec, **vars(heading) | {"id": name})
    if not heading.id:
        # If the quick way finds fault, the plain way names the very event.
        with suppress(InputError, ValueError, TypeError, KeyError):
            return _replayed_all(begun, Node(_packed(log.value, spec.model.recording.width), log.path))
    return _replayed_all(begun, log)


def _packed(log: list[Any], width: int) -> list[Any]:
    """Format 1 has an event for each keystroke. This joins each row of them, as format 2 does."""

    def is_keyed(event: Any) -> bool:
        return len(event) == 3 and event["action"] == "add" and len(event["values"]) == width

    packed: list[Any] = []
    for keyed, group in groupby(log, is_keyed):
        events = list(group)
        if keyed and len(events) > 1 and (seconds := seconds_after_first([each["time"] for each in events])):
            values = list(chain.from_iterable([each["values"] for each in events]))
            events = [events[0] | {"values": values, "seconds": seconds}]
        packed += events
    return packed


def _replayed_all(run: Run, log: Node) -> Run:
    for node in log:
        run = replayed(run, node)
    return run


def replayed(run: Run, tree: Node) -> Run:
    event = _read_event(tree, run.spec.model.recording.width)
    try:
        return run.after(event)
    except InputError as error:
        raise InputError(str(error), tree.path) from error


def read_time(tree: Node) -> str:
    time = tree["time"].text()
    try:
        if 1900 < datetime.fromisoformat(time).year < 9000:
            return time
    except ValueError:
        pass
    raise InputError("The time must be written like 2026-01-31T14:05:00+01:00.", tree.path)


def _read_event(tree: Node, width: int) -> Event:
    action = tree["action"].choice(_ACTIONS)
    given: dict[str, Any] = {}
    if action == "verdict":
        given["verdict"] = tree.record(Verdict, besides=_COMMON_KEYS)
    elif action == "amend":
        given["amendment"] = tree.record(Amendment, besides=_COMMON_KEYS)
    else:
        tree.allow(_ENTRY_KEYS)
    given |= {key: node.text() for key in _TEXTS if key in tree.value and (node := tree.get(key))}
    if action in _HAS_INDEX:
        given["index"] = tree["entry"].whole() - 1
    if action in ("add", "correct"):
        given["entries"] = _read_entries(tree, width)
    if action == "add" and (node := tree.get("seconds")):
        seconds = node.array()
        whole = seconds.clip(-_LONGEST_LOT, _LONGEST_LOT).astype(int)
        if (whole != seconds).any() or whole[:1].any():
            raise InputError("The seconds must be whole numbers, counted from the first entry.", node.path)
        given["seconds"] = tuple(whole.tolist()) if whole.size > 1 else ()
    event = Event(read_time(tree), action, **given)
    node = tree.get("import") or tree.get("parts")
    return replace(event, provenance=node.record(Provenance)) if node else event


def _read_entries(tree: Node, width: int) -> Entries:
    values, node = tree["values"].array(), tree.get("sizes")
    sizes = node.array() if node else np.ones(values.size // width, dtype=int)
    if values.size != sizes.size * width or (node and ((sizes % 1).any() or (np.abs(sizes) > 1e9).any())):
        raise InputError(f"Each entry needs a whole size and {width} values.", tree.path)
    return Entries(sizes.astype(int), values.reshape(-1, width))
