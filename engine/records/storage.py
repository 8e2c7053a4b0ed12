"""Reading and writing `*.seqplan`."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

from engine.records import json_tree, present_tree, run_tree, spec_tree
from engine.records.atomic import cause, write_atomically
from engine.records.plan_file import PlanFile
from engine.spec import Spec
from engine.support.errors import InputError

FORMAT = 2
SUFFIX = ".seqplan"
_LARGEST_MB = 200
LARGEST_FILE = _LARGEST_MB * 10**6


def read_spec(path: str | os.PathLike[str]) -> Spec:
    """Reads a plan file. Anything wrong with it raises `InputError`, whose message names the file and the place."""
    return read_plan_file(Path(path))[0].spec


def write_spec(spec: Spec, path: str | os.PathLike[str]) -> None:
    """Writes a plan file with no runs, all or nothing. Pass a plan's `spec` to save its resolved region too."""
    write_plan_file(PlanFile(spec), Path(path))


def read_plan_file(path: Path) -> tuple[PlanFile, str]:
    """The plan with its runs, and the SHA-256 of the file."""
    try:
        content = _content(path)
        return decode(content), _digest(content)
    except OSError as error:
        raise InputError(f"Cannot open “{path}”: {cause(error)}.") from error
    except InputError as error:
        place = f" at “{error.field}”" if error.field else ""
        raise InputError(f"Cannot read “{path.name}”{place}. {error}", error.field) from error


def write_plan_file(plan_file: PlanFile, path: Path) -> str:
    """Returns the SHA-256 of what it wrote."""
    content = encode(plan_file)
    if len(content) > LARGEST_FILE:
        raise InputError(f"The plan and its runs come to more than {_LARGEST_MB} MB. Export and delete a run.")
    write_atomically(path, content)
    return _digest(content)


def digest_on_disk(path: Path) -> str | None:
    """Tells whether someone else has written a file. None if there is no file to read."""
    try:
        return _digest(_content(path))
    except OSError:
        return None


def _content(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(min(path.stat().st_size or LARGEST_FILE, LARGEST_FILE) + 1)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def decode(content: bytes) -> PlanFile:
    if len(content) > LARGEST_FILE:
        raise InputError(f"It is larger than {_LARGEST_MB} MB, so it is not a plan file.")
    tree = json_tree.parse(content)
    # A newer file is told so before any of its keys is called unknown.
    if (stated := tree.get("format")) and stated.whole() > FORMAT:
        raise InputError(
            f"It was saved by a newer SeqGUI, in format {stated.whole()}; this one reads up to format {FORMAT}. "
            "Install the newer release to open it."
        )
    tree.allow(["format", *spec_tree.KEYS, *present_tree.KEYS, "revisions", "runs"])
    if tree["format"].whole() < 1:
        raise InputError(f"Formats are numbered from 1, but found {tree['format'].whole()}.", "format")
    revisions = [spec_tree.read(node.allow(spec_tree.KEYS)) for node in tree.get("revisions") or []]
    if tree["format"].whole() == 1:
        revisions = [_as_run_in_format_1(each) for each in revisions]
    spec, runs = spec_tree.read(tree), tuple(run_tree.read_run(node, revisions) for node in tree.get("runs") or [])
    return present_tree.read(tree, PlanFile(spec, runs))


def _as_run_in_format_1(revision: Spec) -> Spec:
    """Format 1 curtailed a table only at the end of a stage, and a run must keep the stop that it had."""
    return replace(revision, curtail_at_stage_ends=True) if revision.curtails_within_stages else revision


def encode(plan_file: PlanFile) -> bytes:
    tree = {"format": FORMAT, **spec_tree.write(plan_file.spec), **present_tree.write(plan_file)}
    if plan_file.runs:
        tree["revisions"] = [spec_tree.write(each) for each in plan_file.revisions]
        tree["runs"] = [run_tree.write_run(run, plan_file.revision_of(run.spec)) for run in plan_file.runs]
    return (json_tree.layout(tree) + "\n").encode(errors="replace")
