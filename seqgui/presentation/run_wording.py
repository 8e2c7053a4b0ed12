"""Sentences about a run, which the window, the commands and the documents share."""

from datetime import datetime

from engine.inspection.entries import Entries
from engine.inspection.inspector import Inspector, SamplePath
from engine.records.plan_file import PlanFile, decide_alike
from engine.records.run import Run
from engine.spec import Spec
from engine.support.text import counted, rounded
from seqgui.presentation.distance_to_go import results_counted


def outcome(spec: Spec, sample: SamplePath) -> str:
    after = counted(sample.n, spec.model.unit)
    return (
        f"“{spec.label(sample.decision)}” after {after}" if sample.decision else f"Continue: no decision after {after}"
    )


def notes(spec: Spec, sample: SamplePath, entries: Entries) -> list[str]:
    """What is said after the decision."""
    return [each for each in (sample.remark, _unused(spec, entries[len(entries) - sample.unused :])) if each]


def import_warnings(run: Run) -> list[str]:
    """They stand beside the verdict for as long as the imported entries do."""
    warnings = dict.fromkeys(each for found in run.imports for each in found.warnings)
    corrected = run.entries_corrected if warnings else 0
    since = f" ({counted(corrected, 'result')} corrected since)" * bool(corrected)
    return [f"Warning at import{since}: {each}" for each in warnings]


def inspected(spec: Spec, sample: SamplePath) -> str:
    """Such as "55 items, with 3 defectives"."""
    done = counted(sample.n, spec.model.unit)
    if not spec.model.recording.counts_one_thing:
        return done
    return f"{done}, with {results_counted(spec, 'event', int(sample.used.values.sum()))}"


def _unused(spec: Spec, late: Entries) -> str:
    """A defective among them changes no verdict, but the part must still be set aside."""
    events = int(late.values.sum()) if spec.model.recording.counts_one_thing else 0
    found = f", with {results_counted(spec, 'event', events)}" if events else ""
    if len(late) == 1:
        return f"1 entry came after the decision{found}: it is on record, and does not count."
    return f"{len(late):,} entries came after the decision{found}: they are on record, and do not count." * bool(late)


def clock(time: str, zone: bool = False) -> str:
    """As the clock showed where the entry was made."""
    return datetime.fromisoformat(time).strftime("%Y-%m-%d %H:%M:%S" + " %z" * zone)


def _first_day(run: Run) -> str:
    return clock(run.began).split()[0] if run.packed_log else ""


def entry_headings(run: Run) -> tuple[str, ...]:
    details = (("Identifier", "Inspected", "Comment", "Kind of defect")[place] for place in run.known_details)
    return "No.", "Result", *details, f"Entered {_first_day(run)}".strip(), "Remark"


def entry_row(run: Run, index: int, used: int) -> list[str]:
    """Only a later day is named. An import's time is not when its items were inspected, and says so."""
    limits = run.spec.model.specification
    is_outside = limits is not None and bool(limits.outside(run.entries.values[index, 0]))
    remarks = ["nonconforming"] * is_outside + ["unused"] * (index >= used) + ["corrected"] * run.was_corrected(index)
    entered = clock(run.time_of(index)).removeprefix(f"{_first_day(run)} ") + " (import)" * run.was_imported(index)
    details = (run.part(index)[place] for place in run.known_details)
    return [rounded(index + 1), run.entries.describe(run.spec, index), *details, entered, ", ".join(remarks)]


CORRECTION_HEADINGS = ("Time", "Change", "First entered")


def correction_rows(run: Run, inspector: Inspector) -> list[list[str]]:
    rows = []
    for each in run.corrections:
        withdrawn = inspector.withdrawn_by(each)
        effect = f". This withdrew {outcome(run.spec, withdrawn)}" if withdrawn else ""
        rows.append([clock(each.time), each.text + effect, clock(each.entered)])
    return rows


def plan_difference(plan_file: PlanFile, run: Run) -> tuple[str, str]:
    """How the plan on the left differs from the run's, and in which tone to say it."""
    now, then = plan_file.spec, run.spec
    if run.severity and plan_file.scheme:  # each lot has its own plan, so only an approval tells revisions apart
        approval = plan_file.approval
        is_earlier = run.approval and approval and run.approval.time != approval.time
        return "This lot keeps its plan from an earlier revision." if is_earlier else "", "missed"
    if not decide_alike(now, then):
        keeps = f"This run keeps revision {plan_file.revision_of(then)} of the plan."
        way_on = " If the first was mistyped, void this run and enter it again." * bool(
            run.id and not (run.void or run.approval)
        )
        return f"{keeps} The design now open is another revision.{way_on}", "missed"
    kept = ["names"] * (now.labels != then.labels) + ["assumptions"] * (now.model != then.model)
    text = f"The plan's limits are the same, but this run keeps the {' and '.join(kept)} that it began with."
    return text if kept else "", "muted"
