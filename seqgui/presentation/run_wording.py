"""Sentences about a run, which the window, the commands and the documents share."""

import math
from datetime import datetime

from engine.inspection.inspector import Inference, Inspector, SamplePath
from engine.models.scale import Scale
from engine.records.plan_file import PlanFile, decide_alike
from engine.records.run import Run
from engine.spec import Spec
from engine.support.text import chance, counted, percent, rounded
from seqgui.presentation.distance_to_go import results_counted


def outcome(spec: Spec, sample: SamplePath) -> str:
    after = counted(sample.n, spec.model.unit)
    return (
        f"“{spec.label(sample.decision)}” after {after}" if sample.decision else f"Continue: no decision after {after}"
    )


def notes(sample: SamplePath) -> list[str]:
    """What is said after the decision."""
    return [each for each in (sample.remark, _unused(sample.unused)) if each]


def import_warnings(run: Run) -> list[str]:
    """They stand beside the verdict for as long as the imported entries do."""
    return [f"Warning at import: {each}" for each in dict.fromkeys(w for found in run.imports for w in found.warnings)]


def inspected(spec: Spec, sample: SamplePath) -> str:
    """Such as "55 items, with 3 defectives"."""
    done, recording = counted(sample.n, spec.model.unit), spec.model.recording
    if not (recording.total_names and recording.width == 1):
        return done
    return f"{done}, with {results_counted(spec, 'event', int(sample.used.values.sum()))}"


def _unused(count: int) -> str:
    if count == 1:
        return "1 entry came after the decision: it is on record, and does not count."
    return f"{count:,} entries came after the decision: they are on record, and do not count." if count else ""


ESTIMATES = (
    "A sequential test tends to stop on an extreme result, so what was observed (the naive estimate) is biased. The estimate "
    "that allows for the stop is median-unbiased: as likely to be too high as too low. The mean-unbiased one is for "
    "averaging over many runs."
)


def findings(spec: Spec, sample: SamplePath, found: Inference) -> list[tuple[str, str]]:
    """What is known after the stop, as captions and values."""
    model, own = spec.model, spec.model.scales[0]
    # An odds ratio says little to most, so what it means at the assumed rates is always given.
    scales = [
        each for each in model.scales if model.unknown_rates or each.key in (own.key, spec.scale.key, "odds_ratio")
    ]
    lines = [line for scale in scales for line in _estimate_lines(spec, spec.named(scale), found)]
    null = own.show(spec.hypotheses.null)
    low, high = found.estimate.interval
    if sample.decision != "null" and low <= spec.hypotheses.null <= high:
        lines.append(
            ("Note", f"The interval is a stricter test than the plan, and includes {null}. The decision stands.")
        )
    lines.append(("p-value", f"{chance(found.p_upper)} for above {null}, {chance(found.p_lower)} for below"))
    if found.table:
        counts = zip(model.table_cells, (count for line in found.table for count in line), strict=True)
        lines.append(("Counts", "; ".join(f"“{spec.worded(cell)}” {count}" for cell, count in counts)))
    if found.unbiased:
        shares = (
            f"“{spec.worded(model.unbiased[key].name)}” " * (len(found.unbiased) > 1) + percent(share, 3)
            for key, share in found.unbiased.items()
        )
        lines.append(("Mean-unbiased", "; ".join(shares)))
    return lines


def _estimate_lines(spec: Spec, scale: Scale, found: Inference) -> list[tuple[str, str]]:
    estimate = found.estimate.on(scale)
    width = estimate.interval[1] - estimate.interval[0]
    is_narrow = 0 < width < abs(estimate.value) < math.inf
    digits = 3 + (round(math.log10(abs(estimate.value) / width)) if is_narrow else 0)
    value, naive, low, high = (
        "undefined" if math.isnan(each) else scale.show(each, digits)
        for each in (estimate.value, estimate.naive, *estimate.interval)
    )
    if spec.model.unknown_rates and scale.key != spec.model.scales[0].key:
        rates = spec.model.unknown_rates
        assumed = " and ".join(f"{spec.rate_name(name)} is {percent(getattr(spec.model, name))}" for name in rates)
        return [("In other words", f"if {assumed}, {scale.name} is {value} ({low} to {high})")]
    return [
        (scale.heading, f"{naive} observed; {value} allowing for the stop"),
        (f"{percent(found.confidence)} interval", f"{low} to {high}"),
    ]


def clock(time: str, zone: bool = False) -> str:
    """As the clock showed where the entry was made."""
    return datetime.fromisoformat(time).strftime("%Y-%m-%d %H:%M:%S" + " %z" * zone)


def _first_day(run: Run) -> str:
    return clock(run.log[0].time).split()[0] if run.log else ""


def entry_headings(run: Run) -> tuple[str, ...]:
    details = (("Part", "Inspected", "Comment")[place] for place in run.known_details)
    return "No.", "Result", *details, f"Entered {_first_day(run)}".strip(), "Remark"


def entry_row(run: Run, index: int, used: int) -> list[str]:
    """Only a later day is named. An import's time is not when its items were inspected, and says so."""
    remarks = ["unused"] * (index >= used) + ["corrected"] * run.was_corrected(index)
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
    if not decide_alike(now, then):
        keeps = f"This run keeps revision {plan_file.revision_of(then)} of the plan."
        return f"{keeps} The figures above are those of another revision.", "missed"
    kept = ["names"] * (now.labels != then.labels) + ["assumptions"] * (now.model != then.model)
    text = f"The plan's limits are the same, but this run keeps the {' and '.join(kept)} that it began with."
    return text if kept else "", "muted"
