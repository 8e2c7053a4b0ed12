"""Sentences about a run, which the window, the commands and the documents share."""

import math
from datetime import datetime

from engine.inspection.inspector import Course, Inference
from engine.inspection.run import Run
from engine.spec import Spec
from engine.text import chance, counted, percent, rounded


def outcome(spec: Spec, course: Course) -> str:
    after = counted(course.n, spec.model.unit)
    return (
        f"“{spec.label(course.decision)}” after {after}" if course.decision else f"Continue: no decision after {after}"
    )


def notes(spec: Spec, course: Course) -> list[str]:
    """What is said after the decision."""
    return [each for each in (_count_so_far(spec, course), course.remark, unused(course.unused)) if each]


def _count_so_far(spec: Spec, course: Course) -> str:
    is_one_count = spec.model.recording.total_names and spec.model.recording.width == 1
    return f"Count of “{spec.label('event')}”: {course.used.values.sum():,.0f}." if is_one_count else ""


def unused(count: int) -> str:
    return f"{count:,} later {'entry is' if count == 1 else 'entries are'} kept, but not used." if count else ""


_UNBIASED = {
    "p11": "Both",
    "p12": "{row} only",
    "p21": "{column} only",
    "p22": "Neither",
    "a": "Rate of {a}",
    "b": "Rate of {b}",
}


def findings(spec: Spec, found: Inference) -> list[tuple[str, str]]:
    """What is known after the stop, as captions and values."""
    own, lines = spec.model.scales[0], []
    estimates = {own: found.estimate} | (
        {spec.model.scale("odds_ratio"): found.odds_ratio} if found.odds_ratio and own.key != "odds_ratio" else {}
    )
    for scale, estimate in estimates.items():
        width = estimate.interval[1] - estimate.interval[0]
        digits = 3 + (
            max(0, math.ceil(math.log10(abs(estimate.value) / width)))
            if 0 < width < abs(estimate.value) < math.inf
            else 0
        )
        value, naive, low, high = (
            "undefined" if math.isnan(each) else scale.show(each, digits)
            for each in (estimate.value, estimate.naive, *estimate.interval)
        )
        lines.append((scale.heading, f"{value} (median-unbiased; naive: {naive})"))
        lines.append((f"{percent(found.confidence)} interval", f"{low} to {high}"))
    null = own.show(spec.hypotheses.null)
    lines.append((f"p-value against {null}", f"{chance(found.p_upper)} for higher, {chance(found.p_lower)} for lower"))
    if found.table:
        counts = [count for line in found.table for count in line]
        cells = spec.model.table_cells
        lines.append(
            ("Observed", "; ".join(f"“{spec.worded(cell)}” {count}" for cell, count in zip(cells, counts, strict=True)))
        )
    if len(found.unbiased) == 1:
        lines.append(("Mean-unbiased", percent(found.unbiased["rate"], 3)))
    elif found.unbiased:
        lines.append(
            (
                "Unbiased",
                "; ".join(f"“{spec.worded(_UNBIASED[key])}” {percent(p, 3)}" for key, p in found.unbiased.items()),
            )
        )
    return lines


def clock(time: str, zone: bool = False) -> str:
    """As the clock showed where the entry was made."""
    return datetime.fromisoformat(time).strftime("%Y-%m-%d %H:%M:%S" + " %z" * zone)


ENTRY_HEADINGS = ("No.", "Result", "Time", "Remark")


def entry_row(run: Run, index: int, used: int) -> list[str]:
    remarks = ["unused"] * (index >= used) + ["corrected"] * run.was_corrected(index)
    return [rounded(index + 1), run.entries.describe(run.spec, index), clock(run.time_of(index)), ", ".join(remarks)]
