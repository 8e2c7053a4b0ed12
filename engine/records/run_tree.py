"""Runs as the keys of a plan file."""

from datetime import datetime
from typing import Any, get_args

import numpy as np

from engine.inspection.entries import Entries
from engine.records.json_tree import Node, record_tree
from engine.records.provenance import Provenance
from engine.records.run import Action, Event, Run
from engine.spec import Spec
from engine.support.errors import InputError

_DETAILS = ("lot", "inspector", "notes")


def write_run(run: Run, revision: int) -> dict[str, Any]:
    details = {key: getattr(run, key) for key in _DETAILS}
    return {"revision": revision, **details, "log": [write_event(each) for each in run.log]}


def write_event(event: Event) -> dict[str, Any]:
    tree: dict[str, Any] = {"time": event.time, "action": event.action}
    if event.action in ("correct", "remove"):
        tree["entry"] = event.index + 1
    if event.source:
        tree["source"] = event.source
    if (entries := event.entries) is not None:
        if (entries.sizes > 1).any():
            tree["sizes"] = entries.sizes.tolist()
        whole = (entries.values % 1 == 0).all() and np.abs(entries.values).max() < 1e15
        tree["values"] = (entries.values.astype(int) if whole else entries.values).ravel().tolist()
    if event.provenance:
        tree["import"] = record_tree(event.provenance, without=[()])
    return tree


def read_run(tree: Node, revisions: list[Spec]) -> Run:
    tree.allow(["revision", "log", *_DETAILS])
    if not 1 <= (revision := tree["revision"].whole()) <= len(revisions):
        raise InputError(f"The file has no revision {revision}.", tree.path)
    run = Run.begin(revisions[revision - 1], **{key: node.text() for key in _DETAILS if (node := tree.get(key))})
    for node in tree["log"]:
        run = replayed(run, node)
    if not run.log:
        raise InputError("A run must have at least one entry in its log.", tree.path)
    return run


def replayed(run: Run, tree: Node) -> Run:
    tree.allow(["time", "action", "entry", "source", "sizes", "values", "import"])
    action: Action = tree["action"].choice({each: each for each in get_args(Action)})
    time, entries = tree["time"].text(), None
    if action in ("add", "correct"):
        values, width = tree["values"].array(), run.spec.model.recording.width
        sizes = node.array() if (node := tree.get("sizes")) else np.ones(values.size // width)
        if values.size != sizes.size * width or (sizes % 1).any() or (np.abs(sizes) > 1e9).any():
            raise InputError(f"Each entry needs a whole size and {width} values.", tree.path)
        entries = Entries(sizes.astype(int), values.reshape(-1, width))
    index = tree["entry"].whole() - 1 if action in ("correct", "remove") else 0
    source = node.text() if (node := tree.get("source")) else ""
    provenance = node.record(Provenance) if (node := tree.get("import")) else None
    try:
        datetime.fromisoformat(time)
        return run.after(Event(time, action, entries, index, source, provenance))
    except InputError as error:
        raise InputError(str(error), tree.path) from error
    except ValueError as error:
        raise InputError("The time must be written like 2026-01-31T14:05:00+01:00.", tree.path) from error
