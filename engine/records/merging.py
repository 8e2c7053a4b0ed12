"""A three-way merge of two plan files that began as one.

Lots, approvals and the engineer's switches are only ever added to, so they are joined. A question is left only where
both sides changed the plan, or both added to the log of one lot.
"""

import secrets
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from engine.records import present_tree
from engine.records.events import Detail, Event, now
from engine.records.plan_file import Pinned, PlanFile, same_plan
from engine.records.run import HEADING, Run
from engine.schemes.scheme import Scheme

Keep = Literal["ours", "theirs"]

_SET_ASIDE = "It was changed in two places at once, and the other version was kept."


@dataclass(frozen=True)
class Merged:
    """Where there is a conflict, `plan_file` has their side. `lots` holds our side of each lot in conflict."""

    plan_file: PlanFile
    plan_conflicts: bool = False
    lots: tuple[Run, ...] = ()

    @property
    def has_conflicts(self) -> bool:
        return self.plan_conflicts or bool(self.lots)


def merge(base: PlanFile | None, ours: PlanFile, theirs: PlanFile, keep: Keep | None = None) -> Merged:
    """`keep` settles every conflict. The other version of a lot then stays in the file, as a void copy."""
    alike = same_design(ours, theirs)
    we_changed, they_changed = (not (alike or (base and same_design(base, side))) for side in (ours, theirs))
    takes_ours = alike or (we_changed and (keep == "ours" or not they_changed))
    if alike and ours.spec.approved_region is None and theirs.spec.approved_region:
        takes_ours = False
    chosen, other = (ours, theirs) if takes_ours else (theirs, ours)
    runs, conflicts = _merged_runs(base, ours, theirs, keep)
    before = base or PlanFile(ours.spec)
    merged = replace(
        with_design_of(chosen, other),
        runs=runs,
        approvals=(*theirs.approvals, *(a for a in ours.approvals if not any(map(a.is_same_as, theirs.approvals)))),
        switches=(*theirs.switches, *(each for each in ours.switches if each not in theirs.switches)),
        pinned=_merged_pins(before.pinned, ours.pinned, theirs.pinned),
        **{name: _last_changed(name, before, ours, theirs) for name in ("part", "supplier", "costs")},
    )
    return Merged(merged, we_changed and they_changed and keep is None, conflicts)


def same_design(first: PlanFile, second: PlanFile) -> bool:
    """Whether they have the same plan, scheme and today's plan, whichever of the scheme's plans each has drawn."""
    if not same_plan(first.spec, second.spec) or _settings(first.scheme) != _settings(second.scheme):
        return False
    bare = (PlanFile(each.spec, present=each.present) for each in (first, second))
    return first.present is second.present or present_tree.write(next(bare)) == present_tree.write(next(bare))


def with_design_of(source: PlanFile, plan_file: PlanFile) -> PlanFile:
    """The plan of `source`. A scheme with the same settings in both keeps all the plans that either has drawn."""
    scheme = source.scheme
    if scheme and plan_file.scheme and _settings(scheme) == _settings(plan_file.scheme):
        scheme = replace(scheme, kept={**plan_file.scheme.kept, **scheme.kept})
    return replace(plan_file, spec=source.spec, scheme=scheme, present=source.present)


def _settings(scheme: Scheme | None) -> Scheme | None:
    return scheme and scheme.bare


def _last_changed(name: str, base: PlanFile, ours: PlanFile, theirs: PlanFile) -> Any:
    return getattr(theirs if getattr(ours, name) == getattr(base, name) else ours, name)


def _merged_pins(base: tuple[Pinned, ...], ours: tuple[Pinned, ...], theirs: tuple[Pinned, ...]) -> tuple[Pinned, ...]:
    kept = [each for each in theirs if each in ours or each not in base]
    return (*kept, *(each for each in ours if each not in base and each not in kept))


def _merged_runs(
    base: PlanFile | None, ours: PlanFile, theirs: PlanFile, keep: Keep | None
) -> tuple[tuple[Run, ...], tuple[Run, ...]]:
    """Their order stands, and our new lots follow. A lot that their side lacks is put back."""
    merged, conflicts = dict(theirs.runs_by_id), []
    for mine in ours.runs:
        other = merged.setdefault(mine.id, mine)
        if other is mine or _is_earlier(mine, other):
            continue
        if _is_earlier(other, mine):
            merged[mine.id] = mine
        elif base and (before := base.run(mine.id)) and _is_earlier(mine, before):
            continue
        elif keep is None:
            conflicts.append(mine)
        else:
            merged[mine.id], dropped = (mine, other) if keep == "ours" else (other, mine)
            copy = replace(dropped, id=secrets.token_hex(8))
            merged[copy.id] = copy if copy.void else copy.after(Event(now(), "void", reason=_SET_ASIDE))
    return tuple(merged.values()), tuple(conflicts)


def _is_earlier(run: Run, later: Run) -> bool:
    """Whether `later` holds all that `run` does. A closing verdict is no change of its own: it follows from the rest."""
    if _heading(run) != _heading(later):
        return False
    if run.packed_log == later.packed_log:
        return True
    log = run.log
    if log[-1].verdict and len(later.log) >= len(log) and not later.log[len(log) - 1].verdict:
        log = log[:-1]
    return later.log[: len(log)] == log


def _heading(run: Run) -> dict[str, Any]:
    begun = {detail: run.as_begun(detail) for detail in get_args(Detail)}
    return {name: getattr(run, name) for name in HEADING} | begun
