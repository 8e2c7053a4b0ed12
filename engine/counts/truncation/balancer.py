"""Balancing a counting plan, and the search for a `max_n` at which that meets both risks."""

from dataclasses import replace
from functools import cached_property
from typing import Protocol

import numpy as np

from engine.counts.forward_pass.front import Front
from engine.counts.forward_pass.stopping import trials
from engine.counts.truncation.few_edits import FewEdits
from engine.counts.truncation.grid import Grid
from engine.counts.truncation.last_trial import LastTrial
from engine.counts.truncation.neyman_pearson import EarlyDecisions, Held, NeymanPearson
from engine.hypotheses import DECISIONS, Side
from engine.plan import Balancer, Goal
from engine.sample_space.edits import Edits
from engine.sample_space.limits import Cutoffs
from engine.sample_space.points import PlacedPoints
from engine.spec import Spec
from engine.support.arrays import Flags, Floats, Ints
from engine.support.progress import Progress, silent

_SLIDER_STEPS = 200  # About one for each pixel or two.
_FEW_POINTS = 20_000  # With fewer at a trial, `longer` tries sizes 0.2 % apart; with more, 2.5 % apart.


class Truncatable(Protocol):
    spec: Spec

    @property
    def grid(self) -> Grid: ...

    def new_front(self, horizon: int) -> Front: ...

    def trial_at(self, n: int, points: PlacedPoints) -> LastTrial: ...


class CountBalancer(Balancer):
    def __init__(self, plan: Truncatable, last: LastTrial, early: EarlyDecisions) -> None:
        self._plan = plan
        self._last = last
        self._early = early
        self._ranking = NeymanPearson(last, early, plan.spec.hypotheses)
        self._few_edits = FewEdits(last, early, self._ranking, plan.spec.hypotheses)

    def balance(self, goal: Goal, progress: Progress = silent) -> Edits:
        return self._edits(self._ranking.balance(goal, progress), self._plan.grid.unedited)

    def balance_around(self, kept: Edits, goal: Goal, progress: Progress = silent) -> Edits:
        if not self._plan.grid.margins:
            return self.balance(goal, progress)
        start = self._with_kept(self._plan.grid.unedited, kept)
        taken = self._few_edits.balance(goal, self._held(start, kept), progress)
        return self._edits(taken, start, kept)

    def meeting_both(self, progress: Progress = silent) -> Goal | None:
        return self._ranking.meeting_both(progress)

    def slider(self, side: Side, edits: Edits) -> tuple[int, int]:
        _, weights = self._steps[side]
        taken = self._last.weight[self._last.taken(self._plan.grid.cutoffs(edits), side)].sum()
        return int(np.abs(weights - taken).argmin()), weights.size - 1

    def slide(self, side: Side, step: int, edits: Edits, kept: Edits | None = None) -> Edits:
        grid = self._plan.grid
        kept, cutoffs = kept if kept and grid.margins else Edits(), grid.cutoffs(edits)
        held = self._held(self._with_kept(grid.unedited, kept), kept)
        taken = np.zeros(len(self._last.points), dtype=bool)
        taken[self._ranking.order[side][: self._steps[side][0].take(step, mode="clip")]] = True
        taken = np.where(held.points[side], held.taken[side], taken)
        if grid.margins:
            taken = self._few_edits.without_trifles(side, taken, held.taken[side])
        for other in cutoffs.keys() - {side}:
            taken &= ~self._last.taken(cutoffs, other)
        return self._edits({side: taken}, cutoffs, kept)

    @cached_property
    def _steps(self) -> dict[Side, tuple[Ints, Floats]]:
        """How many points each step of the slider takes, and their weight. Steps are about equal in weight."""
        steps = {}
        for side, order in self._ranking.order.items():
            weights = np.concatenate([[0], np.cumsum(self._last.weight[order])])
            counts = np.unique(np.searchsorted(weights, np.linspace(0, weights[-1], _SLIDER_STEPS + 1)))
            steps[side] = counts, weights[counts]
        return steps

    def _cells_of(self, kept: Edits, side: Side) -> tuple[Flags, Ints]:
        """The grid's cells that one alternative's edits name, and the limits there."""
        shape, (row, column, limit) = self._plan.grid.shape, kept.cells(side)
        listed, named, limits = (row < shape[0]) & (column < shape[1]), np.zeros(shape, bool), np.zeros(shape, int)
        named[row[listed], column[listed]], limits[row[listed], column[listed]] = True, limit[listed]
        return named, limits

    def _with_kept(self, cutoffs: Cutoffs, kept: Edits) -> Cutoffs:
        for side in kept.tables:
            cutoffs = self._plan.grid.placed(cutoffs, side, *self._cells_of(kept, side))
        return cutoffs

    def _held(self, cutoffs: Cutoffs, kept: Edits) -> Held:
        points = {side: self._cells_of(kept, side)[0].ravel()[self._last.cell] for side in cutoffs}
        return Held(points, {side: self._last.taken(cutoffs, side) for side in cutoffs})

    def _edits(self, taken: dict[Side, Flags], others: Cutoffs, kept: Edits | None = None) -> Edits:
        grid = self._plan.grid
        cutoffs = others | {side: self._last.cutoffs_taking(side, taken[side], grid.unedited[side]) for side in taken}
        if len(cutoffs) == 2:
            # They can cross only at counts that no path reaches.
            cutoffs["lower"] = np.minimum(cutoffs["lower"], cutoffs["upper"] - 1)
        return grid.edits(self._with_kept(cutoffs, kept)).overlaid(kept) if kept else grid.edits(cutoffs)

    def longer(self, progress: Progress = silent) -> int | None:
        """One pass serves every candidate, since a plan's early trials do not depend on where it ends."""
        spec, distributions = self._plan.spec, self._early.distributions
        if not spec.rule.can_be_lengthened or spec.max_n >= spec.longest:
            return None
        hypotheses = list(distributions.values())
        decided = np.zeros((len(DECISIONS), sum(map(len, hypotheses))))
        early = replace(self._early, chances=dict(zip(distributions, np.hsplit(decided, len(hypotheses)), strict=True)))
        # Most candidates already fail where the test is slowest to decide, which is quick to see.
        slowest = int(np.sum(list(self._early.chances.values()), axis=(0, 1)).argmin())
        checks = [early.at_setting(slowest), early] if len(distributions["null"]) > 1 else [early]
        horizon = min(spec.longest, 20 * spec.max_n + 2_000)
        front = self._plan.new_front(horizon)
        candidate = spec.max_n + 1
        for n in trials(front, horizon, spec.group, silent):
            progress(n / (n + spec.max_n))
            due = n == horizon or (n >= candidate and n % spec.group == 0)
            for batch in front.take_batches() if due or front.has_batch else ():
                batch.add_totals(hypotheses, decided, np.zeros(decided.shape[1]))
            if not due:
                continue
            if not spec.hypotheses.are_met_by(early.worst()):
                return None
            last = self._plan.trial_at(n, front.points())
            if all(NeymanPearson(last, each, spec.hypotheses).meeting_both(silent) for each in checks):
                return n
            candidate = n + 1 + n // (500 if len(last.points) < _FEW_POINTS else 40)
        return None
