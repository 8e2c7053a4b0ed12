"""What the lots of a period show together, for the window and the supplier report."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from engine.records.history import History
from engine.records.pooling import CONFIDENCE, Pooled
from engine.support.text import Shown, counted, percent, plain, rounded
from seqgui.presentation.charts.chart import Chart
from seqgui.presentation.charts.history import history_chart
from seqgui.presentation.dates import Period
from seqgui.presentation.run_wording import clock

DEFECT_HEADINGS = ("Kind of defect", "Count", "Share")
CHANGE_HEADINGS = ("Date", "After lot", "To", "Why")
POOLING = (
    "All the lots' samples are pooled, since a mean of their own rates would be biased: a sequential sample tends to "
    "stop on an extreme result."
)
NO_KIND = "No kind given"


class Figure(NamedTuple):
    caption: str
    value: str
    remark: str
    explanation: str


@dataclass(frozen=True)
class HistorySummary:
    accepted: Figure | None
    pooled: Figure | None
    inspected: Figure | None
    left_out: str
    caveat: str
    chart: Chart | None
    defects: list[list[str]]
    changes: list[list[str]]

    @classmethod
    def of(cls, found: History, period: Period) -> "HistorySummary":
        return cls(
            _accepted(found),
            _pooled(found.pooled) if found.pooled else None,
            _inspected(found),
            _left_out(found),
            found.pooled.caveat if found.pooled else "",
            history_chart(found),
            _defect_rows(found),
            _change_rows(found, period),
        )


def share(part: float, whole: float) -> str:
    """In whole percent, unless that would read as all or none."""
    value = part / whole
    decimals = next((each for each in range(4) if 0 < round(abs(100 * value), each) != 100), 0)
    return Shown(f"{100 * value:.{decimals}f} %", value)


def _accepted(found: History) -> Figure | None:
    accepted, decided = found.share_accepted
    if not decided:
        return None
    spec = found.plan_file.spec
    caption = "Lots accepted" if spec.model.judges_lots else f"“{spec.label('null')}”"
    meaning = "Of the first submissions that have a verdict. Void lots do not count."
    return Figure(caption, share(accepted, decided), f"{accepted:,} of {counted(decided, 'lot')}", meaning)


def _pooled(found: Pooled) -> Figure:
    """With as many digits as the interval's width bears."""
    low, high = found.interval
    digits = next((each for each in range(2, 9) if abs(found.value) < (high - low) * 10 ** (each - 2) * 2), 6)
    value, least, most = (
        (percent if found.style == "percent" else plain)(each, digits) for each in (found.value, low, high)
    )
    interval = f"{least} to {most}".replace(" ", "\N{NO-BREAK SPACE}")
    meaning = f"From {found.n:,} results in {counted(found.lots, 'lot')}. {POOLING}"
    return Figure(found.name, value, f"{percent(CONFIDENCE)} interval {interval}", meaning)


def _inspected(found: History) -> Figure | None:
    units, saving = f"{found.plan_file.spec.model.unit.capitalize()}s", found.saving()
    if saving and saving.lots:
        today = "about " * saving.approximate + rounded(saving.by_present_plan)
        caption = f"{units} saved" if round(saving.saved) >= 0 else f"Extra {units.lower()}"
        remark = f"{share(abs(saving.saved), saving.by_present_plan)} of {today} by today's plan"
        meaning = (
            f"{saving.inspected:,} were inspected in {counted(saving.lots, 'lot')}, where today's plan takes {today}."
        )
        return Figure(caption, rounded(abs(saving.saved)), remark, meaning)
    decided = [row for row in found.rows if row.status == "decided"]
    if not decided:
        return None
    total = sum(row.run.entries.observed for row in decided)
    late = total - sum(row.n for row in decided)
    remark = f"{total / len(decided):,.1f} a lot" + f"; {late:,} came after a verdict" * (late > 0)
    meaning = "In the lots that have a verdict. The file names no earlier plan to count a saving against."
    return Figure(f"{units} inspected", rounded(total), remark, meaning)


def _left_out(found: History) -> str:
    reasons = Counter(
        "resubmitted" if row.status == "decided" else row.status.replace("-", " ")
        for row in found.rows
        if not row.counts
    )
    listed = ", ".join(f"{count:,} {reason}" for reason, count in reasons.most_common())
    sentences = [f"Not counted: {listed}."] * bool(reasons)
    if others := found.share_accepted[1] - (found.pooled.lots if found.pooled else 0):
        sentences.append(f"Not pooled: {counted(others, 'lot')} with another kind of result.")
    return " ".join(sentences)


def _defect_rows(found: History) -> list[list[str]]:
    """Defects without a kind have a row too, or the shares would be of an unknown part of them."""
    if not (kinds := list(found.defects)):
        return []
    first_submissions = (row.run for row in found.rows if not (row.run.void or row.run.resubmitted))
    total = sum(
        int(run.entries.values.max(axis=1).sum())
        for run in first_submissions
        if run.spec.model.recording.kind != "number"
    )
    named = sum(count for _, count in kinds)
    kinds += [(NO_KIND, total - named)] * (total > named)
    return [[kind, rounded(count), share(count, max(total, named))] for kind, count in kinds]


def _change_rows(found: History, period: Period) -> list[list[str]]:
    runs = found.plan_file.runs
    return [
        [
            clock(change.time)[:10],
            (runs[change.after_row].lot or f"No. {change.after_row + 1}") if change.after_row >= 0 else "",
            change.severity.capitalize(),
            change.reason,
        ]
        for change in (found.switching.changes if found.switching else ())
        if period.holds(datetime.fromisoformat(change.time).date())
    ]
