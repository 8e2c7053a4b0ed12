"""A digest of a lot's record, by which a printed page can be checked against the file."""

import hashlib
import json
from typing import get_args

from engine.records.events import Detail
from engine.records.run import Run
from engine.records.run_tree import write_run
from engine.records.spec_tree import fingerprint


def digest(run: Run) -> str:
    """The first 64 bits of a SHA-256 of the plan's fingerprint, the lot's heading as it began, and its log."""
    return digests(run)[-1]


def digests(run: Run) -> list[str]:
    """The digest after each event of the packed log, so that a page printed before a later change is still known."""
    tree = write_run(run)
    log = tree.pop("log")
    tree |= {detail: run.as_begun(detail) for detail in get_args(Detail)}
    tree["plan"] = fingerprint(run.spec) if run.spec.approved_region else run.spec.design_key
    running, found = hashlib.sha256(), []
    for each in (tree, *log):
        running.update(json.dumps(each, sort_keys=True).encode() + b"\n")
        digits = running.hexdigest().upper()
        found.append("-".join(digits[start : start + 4] for start in range(0, 16, 4)))
    return found[1:] or found
