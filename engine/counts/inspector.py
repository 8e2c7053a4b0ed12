"""Applies a counting plan to data."""

import math
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from engine.counts.curtailed_plan import CurtailedPlan
from engine.counts.inference.comparison import compare_at_known_margins, compare_by_resampling
from engine.counts.inference.estimates import infer_from_counts
from engine.counts.orders import GroupOutcomes, Point, outcomes_with_margins, outcomes_without_margins
from engine.counts.overrun import infer_after_overrun
from engine.counts.plan import CountPlan
from engine.counts.ways_to_decide import ways_on_a_line, ways_with_margins
from engine.hypotheses import CONTINUE, DECISIONS, Decision, Side
from engine.inspection.entries import Entries
from engine.inspection.inspector import (
    Comparison,
    Inference,
    Inspector,
    SamplePath,
    Unordered,
    WayToDecide,
    check_confidence,
)
from engine.sample_space.limits import Limits
from engine.support.arrays import Floats, Ints
from engine.support.progress import Progress, silent

_ESTIMATED = "Approximate: the order within groups was not recorded, so the untied pairs are Wald's estimate."
_CACHED_POINTS = 60_000
"""A live run is followed afresh after every entry, and a conditional L is dear. This holds a long run."""
_QUICKLY_EXACT = 200
"""Up to so many items, the exact interval at known margins takes a second or two."""


class CountInspector(Inspector):
    plan: CountPlan

    def __init__(self, plan: CountPlan) -> None:
        super().__init__(plan)
        self._decision = lru_cache(_CACHED_POINTS)(self._decision_at)
        self._ratios = lru_cache(_CACHED_POINTS)(self._ratios_at)
        self._group_outcomes = lru_cache(_CACHED_POINTS)(self._follow_orders)

    def follow(self, entries: Entries, progress: Progress = silent) -> SamplePath:
        plan, reachable = self.plan, self._reachable(entries)
        hiding = np.flatnonzero(reachable.spans_a_look(self.spec))
        ordered = reachable[: int(hiding[0])] if hiding.size else reachable
        codes = self._codes_at_ends(ordered, progress)
        stops = np.flatnonzero(codes != CONTINUE)
        count, unordered = int(stops[0]) + 1 if stops.size else len(ordered), None
        decision = DECISIONS[int(codes[count - 1])] if stops.size else None
        estimated = plan.model.estimates_order and bool((reachable.sizes[:count] > 1).any())
        if decision is None and hiding.size:
            count, decision, unordered = self._follow_groups(reachable, count, progress)
            estimated |= self._first_unpaired(reachable[:count]) is not None
        elif decision and self.spec.curtails_within_stages and reachable.sizes[count - 1] > 1:
            # Curtailing may have stopped the plan between its looks. That never changes the decision.
            unordered = self._follow_groups(reachable[:count], count - 1, progress)[2]
        used = entries[:count]
        trials, rows, columns, x = self._path(used)
        remarks = [self._order_remark(unordered, decision) if unordered else "", _ESTIMATED if estimated else ""]
        return SamplePath(
            used,
            len(entries) - count,
            decision,
            trials,
            x,
            self._log_ratios(trials, rows, columns, x),
            estimated,
            " ".join(filter(None, remarks)),
            unordered,
        )

    def _path(self, entries: Entries) -> tuple[Ints, Floats, Floats, Floats]:
        """The trial, row, column and x after each entry."""
        rows, columns, x = self.plan.model.moves(entries.sizes, entries.values).cumsum(axis=0).T
        return entries.sizes.cumsum(), rows, columns, x

    def _codes_at_ends(self, entries: Entries, progress: Progress) -> Ints:
        """The decision's code after each entry, at least up to the first stop."""
        trials, rows, columns, x = self._path(entries)
        if not self.plan.model.lattice.margins:
            return self._limits_by_trial.map(lambda limit: limit[trials - 1]).decide(x)
        codes: list[int] = []
        for point in zip(trials.tolist(), rows.tolist(), columns.tolist(), x.tolist(), strict=True):
            progress(len(codes) / trials.size)
            codes.append(self._decision(*point))
            if codes[-1] != CONTINUE:
                break
        return np.array(codes, dtype=int)

    def _log_ratios(self, trials: Ints, rows: Floats, columns: Floats, x: Floats) -> dict[Side, Floats]:
        ratios = self.plan.ratios
        if not self.plan.model.lattice.margins:
            return {side: ratio.at(trials, 0, 0, x.astype(int)) for side, ratio in ratios.items()}
        points = zip(trials.tolist(), rows.tolist(), columns.tolist(), x.tolist(), strict=True)
        found = np.array([self._ratios(*point) for point in points]).reshape(-1, len(ratios))
        return dict(zip(ratios, found.T, strict=True))

    def _follow_groups(
        self, entries: Entries, first: int, progress: Progress
    ) -> tuple[int, Decision | None, Unordered | None]:
        """Follows every order from entry `first` on. Gives the number of entries used, and their decision if any.

        Where only some orders have stopped, later entries can still bring all the others to the same decision.
        """
        model, n, count = self.plan.model, entries[:first].observed, first
        found, first_stop = GroupOutcomes(continuing=self._possible_ends(entries[:first])), None
        rest, most_per_trial = entries[first:], model.lattice.steps[0][2]
        for size, totals in zip(rest.sizes.tolist(), rest.values.astype(int).tolist(), strict=True):
            progress(count / len(entries))
            starts, found.continuing = found.continuing, set()
            for start in starts:
                if model.lattice.margins:
                    found.include(self._group_outcomes(n, start, size, tuple(totals)))
                else:
                    found.include(outcomes_without_margins(self._limits, most_per_trial, n, start[2], size, *totals))
            if found.stops and first_stop is None:
                first_stop = count
            n, count = n + size, count + 1
            if found.conflict or not found.continuing:
                break
        if first_stop is None:
            return count, None, None
        stops = {DECISIONS[code]: trials for code, trials in sorted(found.stops.items(), key=lambda each: each[1])}
        if not found.open:
            [(decision, trials)] = stops.items()
            return count, decision, None if trials == (n, n) else Unordered(first_stop, stops, False)
        unpaired = self._first_unpaired(entries[:first_stop])
        return count, None, Unordered(first_stop if unpaired is None else unpaired, stops, bool(found.continuing))

    @cached_property
    def _limits_by_trial(self) -> Limits:
        return self.plan.limits_by_trial()

    @cached_property
    def _limits(self) -> list[list[int]]:
        limits = self._limits_by_trial
        return np.column_stack([limits.lower, limits.null_from, limits.null_to, limits.upper]).astype(int).tolist()

    def _follow_orders(self, n: int, start: Point, size: int, totals: tuple[int, ...]) -> GroupOutcomes:
        moves = self.plan.model.possible_moves(np.array([size]), np.array([totals]))
        return outcomes_with_margins(self.plan, n, start, size, moves)

    def _possible_ends(self, entries: Entries) -> set[Point]:
        moves = self.plan.model.possible_moves(entries.sizes, entries.values)
        return {(row, column, x) for row, column, x in moves.tolist()}

    def _first_unpaired(self, entries: Entries) -> int | None:
        """The first group whose totals do not say how many of its pairs are untied, if the plan counts those."""
        mixed = ((entries.values > 0) & (entries.values < entries.sizes[:, None])).all(axis=1)
        return int(mixed.argmax()) if self.plan.model.estimates_order and mixed.any() else None

    def _order_remark(self, unordered: Unordered, decision: Decision | None) -> str:
        unit = self.spec.model.unit
        if decision is None:
            return (
                f"The order within entry {unordered.entry + 1:,} matters. {self._disagreement(unordered)} "
                f"Undo back to it, and enter its {unit}s one by one."
            )
        first, last = unordered.stops[decision]
        place = f"at {unit} {first:,}" if first == last else f"between {unit}s {first:,} and {last:,}"
        return f"The plan stopped within a group, {place}; every order of the {unit}s gives this decision."

    def _decision_at(self, n: int, row: float, column: float, x: float) -> int:
        plan, cell = self.plan, (round(row), round(column))
        # An estimated point lies off the lattice, and only the last trial's cells need it to be on it.
        if (row, column, x % 1) == (*cell, 0) or n == self.spec.max_n:
            return int(plan.limits_in(n, *cell).decide(round(x)))
        return CONTINUE if n % self.spec.group else int(plan.boundary.limits(n, row, column).decide(x))

    def _ratios_at(self, n: int, row: float, column: float, x: float) -> list[float]:
        """Each alternative's L. Far past the longest plan a conditional one is too dear."""
        if row % 1 == 0:
            row, column = round(row), round(column)
        too_far = n > self.plan.most_observed
        return [math.nan if too_far else float(each.at(n, row, column, x)) for each in self.plan.ratios.values()]

    def position(self, sample: SamplePath) -> list[int]:
        return [round(each) for each in self.plan.model.moves(sample.used.sizes, sample.used.values).sum(axis=0)]

    def ways_to_decide(self, sample: SamplePath, progress: Progress = silent) -> list[WayToDecide]:
        if sample.n >= self.spec.max_n or sample.order_matters:
            return []
        if self.plan.model.lattice.margins:
            return ways_with_margins(self.plan, sample.n, self.position(sample), progress)
        return ways_on_a_line(self.plan, sample.n, self.position(sample)[2])

    def compare(self, sample: SamplePath, confidence: float, progress: Progress = silent) -> Comparison | None:
        check_confidence(confidence)
        if not self.plan.model.compared_rates:
            return None
        if self.plan.model.known_margins and max(self.spec.max_n, sample.n) <= _QUICKLY_EXACT:
            found = self.infer(sample, confidence, progress)
            exact = compare_at_known_margins(self.plan, sample, found.estimate, confidence, found.method)
            low, high = exact.estimates["odds_ratio"].interval
            if not sample.unordered and (0 < low <= high < math.inf or not np.all(found.table)):
                return exact
        return compare_by_resampling(self.plan, sample, confidence, progress)

    def _infer(self, sample: SamplePath, confidence: float, progress: Progress) -> Inference:
        row, column, x = self.position(sample)
        plan, infer = self.plan, infer_after_overrun if sample.unordered else infer_from_counts
        by_stages = sample.n > len(sample.used) and np.array_equal(sample.trials, self.spec.looks[: len(sample.used)])
        if self.spec.curtails_within_stages and by_stages:
            # Each stage was counted whole, so none was cut short, and the figures for that are exact.
            plan, infer = CurtailedPlan(replace(self.spec, curtail_at_stage_ends=True), plan.region), infer_from_counts
        return infer(plan, (sample.n, row, column, x), sample, confidence, progress)
