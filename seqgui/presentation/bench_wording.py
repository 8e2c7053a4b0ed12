"""What the bench says to the inspector."""

from typing import NamedTuple

from engine.inspection.inspector import SamplePath, WayToDecide
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from engine.records.severity import Switching
from engine.records.verdicts import disagreement
from engine.support.text import counted
from seqgui.presentation import run_wording
from seqgui.presentation.distance_to_go import distance_to_go, small_print


class BannerText(NamedTuple):
    """`lead` is the second thing to read, and is set large enough for arm's length too."""

    headline: str
    lead: str = ""
    detail: str = ""
    tone: str = "muted"


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def minute(time: str) -> str:
    return run_wording.clock(time)[: -len(":00")]


def progress(run: Run, sample: SamplePath, ways: list[WayToDecide]) -> BannerText:
    """A verdict that has been given is shown as it was given, whatever `sample` says now."""
    spec, done = run.spec, run_wording.inspected(run.spec, sample)
    if run.void:
        signed = f"Voided by {run.void.by} on {minute(run.void.time)}: {run.void.reason}"
        return BannerText("Void", "This lot stays on record, and counts for nothing.", signed)
    if run.given_up:
        return BannerText("Given up: no decision", f"Given up after {done}.", "The plan's risks do not apply to it.")
    if run.verdict and (differs := disagreement(run, sample)):
        return BannerText(f"Stop: {spec.label(run.verdict.decision)}", "", differs, run.verdict.decision)
    if sample.decision:
        notes = _joined(*run_wording.notes(spec, sample, run.entries))
        return BannerText(f"Stop: {spec.label(sample.decision)}", f"Decided after {done}.", notes, sample.decision)
    if sample.order_matters:
        return BannerText("No decision: the order matters", "", sample.remark, "missed")
    if sample.n >= spec.max_n:
        return BannerText("No decision", "", sample.remark)
    to_go, limit = distance_to_go(spec, ways, sample.n), small_print(spec, ways, sample.n)
    if sample.n:
        return BannerText("Continue", to_go, _joined(f"So far {done}.", limit, sample.remark))
    return BannerText("Ready", to_go, f"Enter the first result, or import a file. {limit}")


def asking_for_lot(lot: str, needs_size: bool, switching: Switching | None, last: Run | None) -> BannerText:
    before = f"{lot_title(last)}: {state(last)}." if last else ""
    if switching and switching.severity == "discontinued":
        lead = "No lot can be started until the engineer resumes it on the Lots tab."
        return BannerText("Inspection is discontinued", lead, before, "missed")
    if not lot:
        return BannerText("Which lot?", "Scan or type its number, and press Enter.", before)
    if needs_size:
        return BannerText("How large is the lot?", "Type its size, and press Enter. The size sets the plan.", before)
    return BannerText(f"Start lot {lot}?", "Press Enter, or scan it again.", before)


def lot_title(run: Run) -> str:
    return f"Lot “{run.lot}”" if run.lot else f"The run of {minute(run.began)}"


def state(run: Run) -> str:
    if run.void:
        return "void"
    if run.verdict:
        return f"“{run.spec.label(run.verdict.decision)}” after {counted(run.verdict.n, run.spec.model.unit)}"
    return f"{'given up' if run.given_up else 'left unfinished'} after {counted(run.entries.observed, run.spec.model.unit)}"


def repeated(earlier: Run) -> str:
    return f"{lot_title(earlier)} is on record already: {state(earlier)}, on {minute(earlier.last_changed)}."


def severity(run: Run, switching: Switching | None) -> str:
    """The severity that applies and why, and for a finished lot any change that follows it."""
    why = f" Reason: {switching.reason}" if switching and switching.changes else ""
    if run.severity is None:
        return f"{switching.severity.capitalize()} inspection.{why}" if switching and not run.id else ""
    own = f"{run.severity.capitalize()} inspection, for a lot of {run.lot_size:,}."
    if switching and run.is_open and switching.severity == run.severity:
        return own + why
    if switching and not run.is_open and switching.severity != run.severity:
        return f"{own} For the next lot, inspection is {switching.severity}.{why}"
    return own


def cautions(plan_file: PlanFile, run: Run, has_file: bool) -> str:
    """What the inspector must know of the lot's standing before acting on its verdict."""
    is_unapproved = bool(plan_file.approvals) and not (run.approval if run.id else plan_file.approval)
    return _joined(
        "This is a resubmitted lot." * run.resubmitted,
        "This lot is not on an approved plan." * is_unapproved,
        "The plan has no file yet, so lots are not saved: press Ctrl+S." * bool(plan_file.approval and not has_file),
    )
