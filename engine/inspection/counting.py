"""Applies a counting plan to data."""

from functools import lru_cache

import numpy as np

from engine.count_plan import CountPlan
from engine.hypotheses import CONTINUE, DECISIONS
from engine.inference.counts import infer_from_counts
from engine.inspection.entries import Entries
from engine.inspection.inspector import Course, Inference, Inspector
from engine.progress import Progress, silent

_ESTIMATED = "Approximate: the order within groups was not recorded, so the untied pairs are Wald's estimate."


class CountInspector(Inspector):
    plan: CountPlan

    def __init__(self, plan: CountPlan) -> None:
        super().__init__(plan)
        # A live run is followed afresh after every entry, and a conditional L is dear.
        self._judge = lru_cache(maxsize=20_000)(self._judge_point)

    def follow(self, entries: Entries, progress: Progress = silent) -> Course:
        plan, reachable = self.plan, self._reachable(entries)
        trials = reachable.sizes.cumsum()
        rows, columns, x = plan.model.moves(reachable.sizes, reachable.values).cumsum(axis=0).T
        if plan.model.lattice.margins:
            judged: list[tuple[float, ...]] = []
            for point in zip(trials.tolist(), rows.tolist(), columns.tolist(), x.tolist(), strict=True):
                progress(len(judged) / trials.size)
                judged.append(self._judge(*point))
                if judged[-1][0] != CONTINUE:
                    break
            codes, *ratios = np.array(judged).reshape(-1, 1 + len(plan.ratios)).T
        else:
            codes = plan.limits_by_trial().map(lambda limit: limit[trials - 1]).decide(x)
            ratios = [ratio.at(trials, 0, 0, x.astype(int)) for ratio in plan.ratios.values()]
        stops = np.flatnonzero(codes != CONTINUE)
        used = int(stops[0]) + 1 if stops.size else len(reachable)
        estimated = plan.model.estimates_order and bool((reachable.sizes[:used] > 1).any())
        return Course(
            entries[:used],
            len(entries) - used,
            DECISIONS[int(codes[used - 1])] if stops.size else None,
            trials[:used],
            x[:used],
            {side: ratio[:used] for side, ratio in zip(plan.ratios, ratios, strict=True)},
            estimated,
            _ESTIMATED if estimated else "",
        )

    def _judge_point(self, n: int, row: float, column: float, x: float) -> tuple[float, ...]:
        """The decision's code, then each alternative's L."""
        plan, cell = self.plan, (round(row), round(column))
        if (row, column, x % 1) == (*cell, 0):
            return float(plan.limits_in(n, *cell).decide(x)), *(
                float(each.at(n, *cell, x)) for each in plan.ratios.values()
            )
        # An estimated point lies off the lattice, and only the last trial's cells need it to be on it.
        if n == self.spec.max_n:
            code = plan.limits_in(n, *cell).decide(round(x))
        else:
            code = np.array(CONTINUE) if n % self.spec.group else plan.boundary.limits(n, row, column).decide(x)
        return float(code), *(float(each.at(n, row, column, x)) for each in plan.ratios.values())

    def position(self, course: Course) -> list[int]:
        """The row, column and x at which a course ends."""
        return [round(each) for each in self.plan.model.moves(course.used.sizes, course.used.values).sum(axis=0)]

    def fewest_more(self, course: Course, progress: Progress = silent) -> int:
        """Tries each look in turn on all the points that can be reached by then."""
        lattice, (row, column, x) = self.plan.model.lattice, self.position(course)
        looks = self.spec.looks[self.spec.looks > course.n]
        if not lattice.margins:
            limits = self.plan.limits_by_trial().map(lambda limit: limit[looks - 1])
            least, greatest = lattice.support(looks - course.n, 0, 0)
            return int(looks[limits.stop_any(x + least, x + greatest).argmax()]) - course.n
        for n in looks[:-1].tolist():
            progress((n - course.n) / (self.spec.max_n - course.n))
            rows, columns = lattice.cells(n - course.n)
            least, greatest = lattice.support(n - course.n, rows, columns)
            if self.plan.limits_in(n, row + rows, column + columns).stop_any(x + least, x + greatest).any():
                return n - course.n
        return self.spec.max_n - course.n

    def _infer(self, course: Course, confidence: float, progress: Progress) -> Inference:
        row, column, x = self.position(course)
        return infer_from_counts(self.plan, (course.n, row, column, x), course, confidence, progress)
