"""Sentences about the lots of a file, which the window, the commands and the documents share."""

from engine.records.events import Verdict
from engine.records.history import History, LotRow
from engine.records.plan_file import PlanFile, lot_key
from engine.records.pooling import CONFIDENCE, Pooled
from engine.records.run import Run
from engine.spec import Spec
from engine.support.text import counted, percent, plain, rounded
from seqgui.presentation.run_wording import clock

LOT_HEADINGS = ("Lot", "Began", "Verdict", "Inspected", "Found", "Lot size", "Severity", "Inspector", "Remark")
IN_GAP = "Accepted between Ac and Re, which ends reduced inspection."

_WITHOUT_VERDICT = {"open": "Open", "given-up": "Given up", "void": "Void"}


def given(spec: Spec, verdict: Verdict) -> str:
    return f"“{spec.label(verdict.decision)}” after {counted(verdict.n, spec.model.unit)}"


def verdict_text(row: LotRow) -> str:
    if row.verdict is None or row.status == "void":
        return _WITHOUT_VERDICT[row.status]
    return row.run.spec.label(row.verdict.decision)


def void_text(run: Run) -> str:
    if (void := run.void) is None:
        return ""
    text = f"Voided on {clock(void.time)}{f' by {void.by}' * bool(void.by)}: {void.reason.rstrip('.')}."
    return f"{text} It had {given(run.spec, run.verdict)}." if run.verdict else text


def lot_facts(run: Run) -> list[tuple[str, str]]:
    """Captions and values, of which some may be empty."""
    plan, approval = run.printed, run.approval
    printed = (
        f". The standard's plan is {plan.letter}: n = {plan.n:,}, Ac {plan.accept}, Re {plan.reject}" if plan else ""
    )
    return [
        ("Lot", run.lot + " (resubmitted)" * run.resubmitted),
        ("Lot size", rounded(run.lot_size) if run.lot_size else ""),
        ("Severity", f"{run.severity.capitalize()}{printed}" if run.severity else ""),
        ("Plan approved", f"by {approval.by}, {clock(approval.time, zone=True)}" if approval else ""),
        ("Inspector", run.inspector),
        ("Notes", run.notes),
    ]


def namesakes(plan_file: PlanFile, run: Run) -> str:
    """Other runs of the same lot, which a record must not hide: a voided rejection, or an earlier submission."""
    others = [
        each for each in plan_file.runs if run.lot and each.id != run.id and lot_key(each.lot) == lot_key(run.lot)
    ]
    return " ".join(
        void_text(each)
        or f"Begun on {clock(each.began)}: {given(each.spec, each.verdict) if each.verdict else 'no verdict'}."
        for each in others
    )


def remark(row: LotRow) -> str:
    run = row.run
    remarks = [void_text(run)]
    remarks += ["Resubmitted."] * run.resubmitted + [IN_GAP] * bool(run.verdict and run.verdict.in_gap)
    earlier = {event.verdict.decision for event in run.packed_log if event.verdict}
    if withdrawn := sorted(earlier - {run.verdict.decision if run.verdict else None}):
        remarks += [f"A correction withdrew “{run.spec.label(each)}”." for each in withdrawn]
    return " ".join(filter(None, [*remarks, row.remark]))


def lot_cells(row: LotRow) -> list[str]:
    run = row.run
    return [
        run.lot,
        clock(run.began),
        verdict_text(row),
        rounded(row.n),
        "" if row.events is None else rounded(row.events),
        rounded(run.lot_size) if run.lot_size else "",
        run.severity or "",
        run.inspector,
        remark(row),
    ]


def pooled_text(found: Pooled) -> str:
    low, high = found.interval
    digits = 3 if found.style == "percent" or low < high / 2 else 6
    value, least, most = (
        (percent if found.style == "percent" else plain)(each, digits) for each in (found.value, low, high)
    )
    return f"{value} ({percent(CONFIDENCE)} interval {least} to {most}), pooled over {counted(found.lots, 'lot')}"


def summary(found: History) -> list[tuple[str, str]]:
    """Captions and values."""
    lines = [("Part", found.plan_file.part), ("Supplier", found.plan_file.supplier)]
    accepted, decided = found.share_accepted
    if decided and found.plan_file.spec.model.judges_lots:
        lines.append(("Accepted", f"{accepted:,} of {counted(decided, 'first submission')}"))
    if found.pooled:
        lines += [(found.pooled.name, pooled_text(found.pooled)), ("Note", found.pooled.caveat)]
    lines.append(("Kinds of defect", ", ".join(f"{kind} {count:,}" for kind, count in found.defects)))
    if (saving := found.saving()) and saving.lots:
        today = "about " * saving.approximate + rounded(saving.by_present_plan)
        lines.append(("Inspected", f"{saving.inspected:,}, where today's plan takes {today}"))
    if state := found.switching:
        offer = (
            " The record allows reduced inspection, if production is steady and the engineer agrees." * state.may_reduce
        )
        lines.append(("Next lot", f"{state.severity.capitalize()}. {state.reason}{offer}"))
    return [line for line in lines if line[1]]
