"""The flags of `seqgui run` that name a lot, and the saving of that lot in the plan file."""

import argparse
from dataclasses import dataclass, replace
from pathlib import Path

from engine import InputError, design
from engine.families import inspector_for
from engine.importing.importer import Imported
from engine.inspection.inspector import Inspector, SamplePath
from engine.records.digest import digest
from engine.records.events import Event, now
from engine.records.lots import NewLot, begin_lot
from engine.records.plan_file import PlanFile, same_plan
from engine.records.run import Run
from engine.records.severity import switching
from engine.records.sharing import editing, open_shared
from engine.records.verdicts import verdict_event
from seqgui.commands import data_options
from seqgui.presentation.lot_wording import IN_GAP

_NO_SCHEME = "This plan is not the standard's or its match, so it serves every lot size, with no switching rules."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("keeping a record").add_argument
    add("--record", action="store_true", help="also save the run in PLAN; needs --lot")
    add("--lot", dest="lot_name", metavar="NAME", help="the lot's name or number")
    add("--lot-size", metavar="N", type=int, help="by which a scheme picks the lot's plan")
    add("--inspector", metavar="NAME", default="")
    add("--resubmitted", action="store_true", help="the lot has been inspected before")


@dataclass(frozen=True)
class Inspected:
    """`remarks` say which plan the lot got, and what was saved."""

    lot: NewLot
    inspector: Inspector
    imported: Imported
    sample: SamplePath
    remarks: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        return [*self.lot.warnings, *self.imported.warnings, *self.sample.warnings]


def inspect(options: argparse.Namespace) -> Inspected:
    """The lot is in the file before any verdict is printed."""
    if options.record and not (options.lot_name or "").strip():
        raise InputError("--record needs the lot's name: add --lot NAME.")
    if not options.record and (options.lot_name is not None or options.inspector or options.resubmitted):
        raise InputError("--lot, --inspector and --resubmitted go with --record, without which nothing is saved.")
    origin = open_shared(Path(options.plan))
    assert origin.base is not None
    # The slow work comes before the lock, and is done again only if the lot's plan changes meanwhile.
    designed = design(origin.base.spec).spec
    found = _inspected(replace(origin.base, spec=designed), options)
    if not options.record:
        return found
    with editing(origin) as held:
        plan_file = held.plan_file
        if plan_file.spec.approved_region is None and same_plan(plan_file.spec, designed):
            plan_file = replace(plan_file, spec=designed)
        found = _inspected(plan_file, options, found)
        run = _recorded(found, Path(options.data).name)
        held.plan_file = replace(plan_file, scheme=found.lot.scheme).with_run(run)
    return replace(found, remarks=(*found.remarks, *_after_saving(held.plan_file, run)))


def _inspected(plan_file: PlanFile, options: argparse.Namespace, earlier: Inspected | None = None) -> Inspected:
    lot = _lot(plan_file, options)
    if earlier and same_plan(earlier.lot.run.spec, lot.run.spec):
        found = replace(earlier, lot=lot)
    else:
        inspector = inspector_for(design(lot.run.spec))
        imported = data_options.import_file(Path(options.data), plan_file, inspector, options, lot.run)
        found = Inspected(lot, inspector, imported, inspector.follow(imported.lots[0].entries))
    if found.warnings and options.strict:
        raise InputError(" ".join(found.warnings))
    run = lot.run
    if run.severity:
        return replace(found, remarks=(f"Inspection is {run.severity}, for a lot of {run.lot_size:,}.",))
    has_left_scheme = bool(plan_file.present and plan_file.present.standard and not plan_file.scheme)
    return replace(found, remarks=(_NO_SCHEME,) * has_left_scheme)


def _lot(plan_file: PlanFile, options: argparse.Namespace) -> NewLot:
    if not options.record and options.lot_size is None:
        severity = switching(plan_file).severity if plan_file.scheme else "normal"
        warning = f"This is the normal plan, but after the file's lots inspection is {severity}. Give --lot-size."
        return NewLot(Run.begin(plan_file.spec), plan_file.scheme, (warning,) * (severity != "normal"))
    if not options.resubmitted and (named := plan_file.lots_named(options.lot_name or "")):
        advice = "Finish it in the window, or void it with “seqgui lots --void”."
        raise InputError(
            f"The file has a lot “{named[-1].lot}” already. If it has been submitted again, add --resubmitted."
            + f" It has no verdict yet. {advice}" * named[-1].is_open
        )
    return begin_lot(plan_file, options.lot_name or "", options.inspector, options.lot_size, options.resubmitted)


def _recorded(found: Inspected, source: str) -> Run:
    [lot] = found.imported.lots
    provenance = replace(lot.provenance, warnings=(*found.lot.warnings, *lot.provenance.warnings))
    run = found.lot.run.after(Event(now(), "add", lot.entries, source=source, provenance=provenance))
    verdict = verdict_event(run, found.sample)
    return run.after(verdict) if verdict else run


def _after_saving(plan_file: PlanFile, run: Run) -> list[str]:
    remarks = [f"Lot “{run.lot}” is recorded{', with no verdict yet' * run.is_open}. Its digest is {digest(run)}."]
    remarks += [IN_GAP] * bool(run.verdict and run.verdict.in_gap)
    if plan_file.scheme and (state := switching(plan_file)).severity != run.severity:
        remarks.append(f"Inspection is now {state.severity}. {state.reason}")
    return remarks
