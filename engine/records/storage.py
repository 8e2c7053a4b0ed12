"""Reading and writing `*.seqplan`."""

import gc
import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from engine.records import json_tree, lots_tree, present_tree, spec_tree
from engine.records.atomic import cause, with_retries, write_atomically
from engine.records.lock import locked
from engine.records.merging import merge
from engine.records.plan_file import PlanFile
from engine.records.verdicts import with_verdicts
from engine.spec import Spec
from engine.support.errors import InputError

FORMAT = 2
SUFFIX = ".seqplan"
_LARGEST_MB = 200
LARGEST_FILE = _LARGEST_MB * 10**6


def read_spec(path: str | os.PathLike[str]) -> Spec:
    """Reads a plan file. Anything wrong with it raises `InputError`, whose message names the file and the place."""
    return _read(Path(path), lambda content: decode(content, adds_verdicts=False))[0].spec


def write_spec(spec: Spec, path: str | os.PathLike[str]) -> None:
    """Writes a plan file, all or nothing. Pass a plan's `spec` to save its resolved region too.

    A file that holds lots keeps them, and all else but its plan: `spec` becomes its next revision.
    """

    def around(old: PlanFile) -> PlanFile:
        return replace(old, spec=spec, scheme=old.scheme and old.scheme.following(spec))

    _write_over(Path(path), PlanFile(spec), around)


def write_plan_file(plan_file: PlanFile, path: Path) -> str:
    """Returns the SHA-256 of what it wrote. Lots that the file holds are kept, but not mixed with another file's."""

    def joined(old: PlanFile) -> PlanFile:
        if plan_file.runs and old.runs_by_id.keys().isdisjoint(plan_file.runs_by_id):
            raise InputError(f"“{path.name}” holds a record of other lots, which is never erased. Choose another name.")
        return merge(None, plan_file, old, keep="ours").plan_file

    return _write_over(path, plan_file, joined)


def _write_over(path: Path, plan_file: PlanFile, keeping_lots: Callable[[PlanFile], PlanFile]) -> str:
    if not path.is_file():
        return replace_file(plan_file, path)
    with locked(path) as lock:
        old = _with_lots(path)
        lock.keeps_file |= bool(old)
        return replace_file(keeping_lots(old) if old else plan_file, path)


def _with_lots(path: Path) -> PlanFile | None:
    """Whatever cannot be read may be replaced, unless it is a damaged or newer file that may hold lots."""
    try:
        found = read_plan_file(path)[0]
    except InputError as error:
        with suppress(OSError):
            if not any('"log"'.encode(encoding) in _content(path) for encoding in ("utf-8", "utf-16-le")):
                return None
        raise InputError(f"{error} It may hold lots, so it has not been replaced.", error.field) from error
    return found if found.runs else None


def replace_file(plan_file: PlanFile, path: Path) -> str:
    """For a caller that holds the lock, and has merged what the file held."""
    content = encode(plan_file)
    if len(content) > LARGEST_FILE:
        raise InputError(
            f"The plan and its lots come to more than {_LARGEST_MB} MB, which a file cannot hold. Go on in a new file."
        )
    write_atomically(path, content)
    return _digest(content)


def read_plan_file(path: Path, known: PlanFile | None = None) -> tuple[PlanFile, str]:
    """The plan with its runs, and the SHA-256 of the file. `known` is an earlier reading, which saves time."""
    return _read(path, lambda content: decode(content, known))


def _read(path: Path, decoder: Callable[[bytes], PlanFile]) -> tuple[PlanFile, str]:
    try:
        content = _content(path)
        with _collector_paused():
            return decoder(content), _digest(content)
    except OSError as error:
        raise InputError(f"Cannot open “{path}”: {cause(error)}.") from error
    except InputError as error:
        place = f" at “{error.field}”" if error.field else ""
        raise InputError(f"Cannot read “{path.name}”{place}. {error}", error.field) from error


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes no cycles, and searching a long history for them again and again would add a third to its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def digest_on_disk(path: Path) -> str | None:
    """Tells whether someone else has written a file. None if there is no file to read."""
    try:
        return _digest(_content(path))
    except OSError:
        return None


def _content(path: Path) -> bytes:
    with with_retries(lambda: path.open("rb")) as stream:
        return stream.read(min(path.stat().st_size or LARGEST_FILE, LARGEST_FILE) + 1)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def decode(content: bytes, known: PlanFile | None = None, adds_verdicts: bool = True) -> PlanFile:
    """Format 1 saved no verdicts, so its runs get theirs here."""
    if len(content) > LARGEST_FILE:
        raise InputError(f"It is larger than {_LARGEST_MB} MB, so it is not a plan file.")
    tree = json_tree.parse(content)
    # A newer file is told so before any of its keys is called unknown.
    if (stated := tree.get("format")) and stated.whole() > FORMAT:
        raise InputError(
            f"It was saved by a newer SeqGUI, in format {stated.whole()}; this one reads up to format {FORMAT}. "
            "Install the newer release to open it."
        )
    tree.allow(["format", *spec_tree.KEYS, *present_tree.KEYS, *lots_tree.KEYS])
    if tree["format"].whole() < 1:
        raise InputError(f"Formats are numbered from 1, but found {tree['format'].whole()}.", "format")
    plan_file = lots_tree.read(tree, present_tree.read(tree, PlanFile(spec_tree.read(tree))), known)
    if tree["format"].whole() == 1 and adds_verdicts:
        return replace(plan_file, runs=with_verdicts(plan_file.runs))
    return plan_file


def encode(plan_file: PlanFile) -> bytes:
    tree = {"format": FORMAT, **spec_tree.write(plan_file.spec)}
    tree |= present_tree.write(plan_file) | lots_tree.write(plan_file)
    return (json_tree.layout(tree) + "\n").encode(errors="replace")
