"""Starting a lot: its plan, its severity and its approval."""

from dataclasses import dataclass, replace

from engine.designing import design
from engine.records.events import now
from engine.records.plan_file import PlanFile, Switch
from engine.records.run import Run
from engine.records.severity import switching
from engine.schemes.scheme import Scheme
from engine.support.errors import InputError
from engine.support.progress import Progress, silent

_LARGEST_LOT = 10**9


@dataclass(frozen=True)
class NewLot:
    """`run` has no event yet. `scheme` is the file's, with this lot's plan kept."""

    run: Run
    scheme: Scheme | None
    warnings: tuple[str, ...] = ()


def begin_lot(
    plan_file: PlanFile,
    lot: str,
    inspector: str = "",
    lot_size: int | None = None,
    resubmitted: bool = False,
    progress: Progress = silent,
) -> NewLot:
    """A repeated name is for the caller to query, with `PlanFile.lots_named`."""
    if lot_size is not None and not 1 <= lot_size <= _LARGEST_LOT:
        raise InputError(f"A lot's size must lie between 1 and {_LARGEST_LOT:,}. You entered {lot_size:,}.", "lot_size")
    plan_file.check_room()
    scheme, approval, warnings = plan_file.scheme, plan_file.approval, []
    if resubmitted and not plan_file.lots_named(lot):
        warnings.append(f"Lot “{lot}” is marked as resubmitted, but the file has no earlier submission of it.")
    if scheme is None:
        spec, severity, printed = design(plan_file.spec, progress).spec, None, None
        warnings += _size_warnings(plan_file, lot_size)
    else:
        if lot_size is None:
            lot_size = scheme.lot_size
            warnings.append(f"No lot size was given, so the plan is that for the scheme's usual lot of {lot_size:,}.")
        found = switching(plan_file)
        if found.severity == "discontinued":
            raise InputError(
                f"Inspection is discontinued. {found.reason} Once the supplier has taken corrective action, "
                "the responsible engineer can resume it."
            )
        # The standard allows normal or tightened inspection for a resubmitted lot, but not reduced.
        severity = "normal" if resubmitted and found.severity == "reduced" else found.severity
        printed = scheme.printed(lot_size, severity)
        scheme, spec = scheme.plan_for(lot_size, severity, progress)
    run = replace(
        Run.begin(spec, lot.strip(), inspector.strip()),
        lot_size=lot_size,
        severity=severity,
        printed=printed,
        resubmitted=resubmitted,
        approval=approval.signature if approval else None,
    )
    return NewLot(run, scheme, tuple(warnings))


def _size_warnings(plan_file: PlanFile, lot_size: int | None) -> list[str]:
    spec = plan_file.spec
    designed_for = getattr(spec.model, "drawn_from", None)
    if lot_size and designed_for and lot_size != designed_for:
        return [f"The plan's risks hold for lots of {designed_for:,}, but this lot has {lot_size:,}."]
    if lot_size and lot_size < spec.max_n:
        return [f"The plan may ask for up to {spec.max_n:,} {spec.model.unit}s, but this lot has only {lot_size:,}."]
    return []


def without_lots(plan_file: PlanFile) -> PlanFile:
    """For a new file that goes on from a full one. Tightened or discontinued inspection is carried over; its counts
    start afresh, and reduced inspection must be earned again."""
    severity = switching(plan_file).severity if plan_file.scheme else "normal"
    carried = Switch(severity, "", now(), reason=f"The earlier file ended on {severity}.", carried=True)
    return replace(
        plan_file,
        runs=(),
        approvals=(replace(plan_file.approval, after=""),) if plan_file.approval else (),
        switches=(carried,) * (severity in ("tightened", "discontinued")),
    )
