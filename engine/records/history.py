"""The lots of a file, and what they say of the supplier."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Literal

import numpy as np

from engine.designing import design
from engine.records.events import Verdict
from engine.records.plan_file import PlanFile, lot_key
from engine.records.pooling import Pooled, pooled, sample_totals
from engine.records.run import Run
from engine.records.severity import Switching, switching
from engine.records.verdicts import with_verdicts
from engine.schemes.switching import Status
from engine.support.arrays import Floats
from engine.support.progress import Progress, silent

_TREND_POINTS = 200
_FEWEST_IN_TREND = 10  # lots in the moving pool; with fewer its bias shows
_TREND_STRETCHES = 40  # a long history pools more lots, so that about so many stretches fill the chart


@dataclass(frozen=True)
class LotRow:
    run: Run
    remark: str = ""

    @property
    def verdict(self) -> Verdict | None:
        """A void lot keeps the one that it had."""
        return self.run.verdict

    @property
    def status(self) -> Literal["decided", "open", "given-up", "void"]:
        return "void" if self.run.void else "decided" if self.verdict else "given-up" if self.run.given_up else "open"

    @property
    def n(self) -> int:
        return self.verdict.n if self.verdict else self.run.entries.observed

    @property
    def accepted(self) -> bool | None:
        """A lot that is better than required is accepted too."""
        if self.verdict is None:
            return None
        return self.verdict.decision == "null" or (self.verdict.decision == "lower" and self.run.spec.model.judges_lots)

    @property
    def counts(self) -> bool:
        """A resubmitted lot has been sorted or reworked, and says nothing of the supplier's process."""
        return self.status == "decided" and not self.run.resubmitted

    @cached_property
    def totals(self) -> tuple[float, float, float]:
        return sample_totals(self.run.spec, self.run.used)

    @property
    def observed(self) -> float | None:
        """Its own rate or mean, which the stop has biased."""
        return self.totals[1] / self.totals[0] if self.totals[0] else None

    @property
    def events(self) -> int | None:
        return None if self.run.spec.model.recording.kind == "number" else round(self.totals[1])


@dataclass(frozen=True)
class TrendPoint:
    """The pool of the lots that count, up to the one at index `row`."""

    row: int
    time: str
    pooled: Pooled


@dataclass(frozen=True)
class Saving:
    """`approximate`: today's plan has stages, so its figure is its ASN at the pooled rate."""

    lots: int
    inspected: int
    by_present_plan: float
    approximate: bool

    @property
    def saved(self) -> float:
        return self.by_present_plan - self.inspected


@dataclass(frozen=True)
class History:
    plan_file: PlanFile
    rows: list[LotRow]
    switching: Switching | None

    @property
    def next_severity(self) -> Status | None:
        return self.switching.severity if self.switching else None

    def between(self, first_day: date | None, last_day: date | None) -> "History":
        """The lots that began on those days, by the clock where they were inspected."""
        first, last = first_day or date.min, last_day or date.max
        return replace(self, rows=[row for row in self.rows if first <= _day(row.run) <= last])

    @property
    def share_accepted(self) -> tuple[int, int]:
        """The lots accepted, of those that count."""
        counted = [bool(row.accepted) for row in self.rows if row.counts]
        return sum(counted), len(counted)

    @cached_property
    def _poolable(self) -> list[int]:
        """The lots that count, and that recorded what the plan now does."""
        model = self.plan_file.spec.model
        return [index for index, row in enumerate(self.rows) if row.counts and row.run.spec.model.kind == model.kind]

    @cached_property
    def _totals(self) -> Floats:
        return np.array([self.rows[index].totals for index in self._poolable], dtype=float)

    @cached_property
    def pooled(self) -> Pooled | None:
        return pooled(self.plan_file.spec, self._totals) if self._poolable else None

    def trend(self) -> list[TrendPoint]:
        count = len(self._poolable)
        width = max(_FEWEST_IN_TREND, count // _TREND_STRETCHES)
        points = []
        for end in np.linspace(1, count, min(count, _TREND_POINTS)).round().astype(int).tolist():
            row, totals = self._poolable[end - 1], self._totals[max(0, end - width) : end]
            points.append(TrendPoint(row, self.rows[row].run.began, pooled(self.plan_file.spec, totals)))
        return points

    @cached_property
    def defects(self) -> list[tuple[str, int]]:
        """Of first submissions that are not void. An entry counts for as many defectives or defects as it holds."""
        counts, spellings = Counter[str](), dict[str, str]()
        for run in (row.run for row in self.rows if not (row.run.void or row.run.resubmitted)):
            if not (run.redescribed or any(event.provenance and event.provenance.defects for event in run.packed_log)):
                continue
            is_count = run.spec.model.recording.kind != "number"
            for index in range(len(run.entries)):
                if kind := run.part(index).defect:
                    found = int(run.entries.values[index].max()) if is_count else 1
                    counts[spellings.setdefault(lot_key(kind), kind)] += found
        return (+counts).most_common()

    def saving(self) -> Saving | None:
        """Over the decided lots that are not void. Under a scheme, today's plan is the printed one for each lot's size
        and severity. Every sample of today's plan is taken to be inspected whole, unless that plan is curtailed."""
        present = self.plan_file.present
        if present is None:
            return None
        rows = [
            row for row in self.rows if row.status == "decided" and row.run.spec.model.kind == present.spec.model.kind
        ]
        printed = [row.run.printed.n for row in rows if row.run.printed]
        others, each = len(rows) - len(printed), float(present.spec.max_n)
        varies = others > 0 and present.spec.stopping_trials.size > 1
        if varies:
            sizes, sums, _ = np.sum([row.totals for row in rows], axis=0)
            each = float(design(present.spec).evaluate([sums / sizes]).asn[0])
        inspected = sum(row.run.entries.observed for row in rows)
        return Saving(len(rows), inspected, sum(printed) + others * each, varies)


def _day(run: Run) -> date:
    return datetime.fromisoformat(run.began).date()


def history(plan_file: PlanFile, progress: Progress = silent) -> History:
    runs = with_verdicts(plan_file.runs)
    progress(0.5)
    found = switching(plan_file, runs) if plan_file.scheme else None
    rows, names = [], set()
    for index, run in enumerate(runs):
        remarks = [found.remarks.get(index)] if found else []
        if run.lot and not run.void:
            if (name := lot_key(run.lot)) in names and not run.resubmitted:
                remarks.append("An earlier lot has the same number.")
            names.add(name)
        rows.append(LotRow(run, " ".join(filter(None, remarks))))
    return History(plan_file, rows, found)
