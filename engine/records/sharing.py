"""Saving to a plan file that other windows and commands add to as well."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from engine.records import storage
from engine.records.atomic import remove_old_drafts
from engine.records.lock import locked
from engine.records.merging import Keep, Merged, merge, same_design, with_design_of
from engine.records.plan_file import PlanFile


@dataclass(frozen=True)
class Origin:
    """The file that a document came from. `base` is what both last had in common, for a three-way merge.

    `digest` is that of the file when it held exactly `base`, and otherwise empty.
    """

    path: Path
    digest: str
    base: PlanFile | None = None


@dataclass(frozen=True)
class Saved:
    """`origin.base` is the file as it now is. `merged` says what could not go into it."""

    origin: Origin
    merged: Merged


def open_shared(path: Path) -> Origin:
    plan_file, digest = storage.read_plan_file(path)
    return Origin(path.resolve(), digest, plan_file)


def refreshed(origin: Origin) -> Origin:
    """The file as it now is. Only the lots that have changed are read afresh."""
    if origin.base and origin.digest and storage.digest_on_disk(origin.path) == origin.digest:
        return origin
    plan_file, digest = storage.read_plan_file(origin.path, known=origin.base)
    return Origin(origin.path, digest, plan_file)


@contextmanager
def _held(origin: Origin, has_lots: bool) -> Iterator[PlanFile | None]:
    """Locks the file, and gives what it holds, if it is there."""
    with locked(origin.path) as lock:
        lock.keeps_file |= has_lots
        yield refreshed(origin).base if origin.path.exists() else None
        remove_old_drafts(origin.path)


def save(origin: Origin, ours: PlanFile, with_plan: bool = True, keep: Keep | None = None) -> Saved:
    """Merges and writes all that is not in conflict. Without `with_plan`, our changes to the plan stay out."""
    if not with_plan and origin.base and not same_design(ours, origin.base):
        ours = with_design_of(origin.base, ours)
    with _held(origin, bool(ours.runs)) as theirs:
        base = origin.base or (theirs if origin.digest == storage.digest_on_disk(origin.path) else None)
        merged = merge(base, ours, theirs, keep) if theirs else Merged(ours)
        return Saved(Origin(origin.path, storage.replace_file(merged.plan_file, origin.path), merged.plan_file), merged)


def save_as(path: Path, ours: PlanFile) -> Saved:
    """An earlier copy of the same record may have lots of its own, which then join ours."""
    storage.write_plan_file(ours, path)
    plan_file, digest = storage.read_plan_file(path, known=ours)
    return Saved(Origin(path, digest, plan_file), Merged(plan_file))


@dataclass
class Editing:
    plan_file: PlanFile


@contextmanager
def editing(origin: Origin) -> Iterator[Editing]:
    """Gives the file as it now is, and writes back what the block makes of it. Nobody else writes in between."""
    with _held(origin, True) as current:
        held = Editing(current or storage.read_plan_file(origin.path)[0])
        yield held
        storage.replace_file(held.plan_file, origin.path)


@dataclass(frozen=True)
class Update:
    """A document after the file's contents have been merged into it. Its own side of a conflict stays in it."""

    plan_file: PlanFile
    origin: Origin
    takes_their_plan: bool


def updated(document: PlanFile, old: Origin, new: Origin, may_take_plan: bool = True) -> Update:
    assert new.base is not None
    merged = merge(old.base, document, new.base)
    in_conflict = {run.id: run for run in merged.lots}
    plan_file = replace(merged.plan_file, runs=tuple(in_conflict.get(run.id, run) for run in merged.plan_file.runs))
    takes_plan = not same_design(plan_file, document)
    if takes_plan and (merged.plan_conflicts or not may_take_plan):
        # The base keeps the old plan, so that the next save still sees that both sides have changed it.
        base = old.base and with_design_of(old.base, new.base)
        return Update(with_design_of(document, plan_file), Origin(new.path, "", base), False)
    return Update(plan_file, new, takes_plan)
