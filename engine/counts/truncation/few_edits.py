"""Balancing with no more edits than make a visible difference.

Deciding every point by its likelihood ratio moves the limit in hundreds of cells that a run hardly ever reaches.
"""

import numpy as np

from engine.counts.truncation.last_trial import LastTrial
from engine.counts.truncation.neyman_pearson import EarlyDecisions, Held, NeymanPearson
from engine.hypotheses import Hypotheses, Risks, Side, meets
from engine.plan import GOALS, Goal
from engine.support.arrays import Flags, Floats, Ints
from engine.support.progress import Progress

_UNSEEN = 1e-3
"""As a share of a risk's target. At 5 % it is half of the last digit shown."""


class FewEdits:
    def __init__(self, last: LastTrial, early: EarlyDecisions, ranking: NeymanPearson, hypotheses: Hypotheses) -> None:
        self._last, self._early, self._ranking, self._hypotheses = last, early, ranking, hypotheses

    def balance(self, goal: Goal, held: Held, progress: Progress) -> dict[Side, Flags]:
        """Balances in full, and then again within the fewest of the changed cells, weightiest first, that do as well."""
        best = self._ranking.balance(goal, progress, held)
        risks = self._ranking.risks(best, progress)
        changes = [self._changes(side, best[side] != held.taken[side]) for side in best]
        cells, effects = (
            np.concatenate([each[0] for each in changes]),
            np.concatenate([each[1].max(axis=0) for each in changes]),
        )
        cells = cells[np.argsort(-effects, kind="stable")]
        too_few, enough = -1, cells.size
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            elsewhere = ~np.isin(self._last.cell, cells[:middle])
            narrowed = Held({side: points | elsewhere for side, points in held.points.items()}, held.taken)
            taken = self._ranking.balance(goal, progress, narrowed)
            if self._does_as_well(self._ranking.risks(taken, progress), risks):
                best, enough = taken, middle
            else:
                too_few = middle
        return best

    def without_trifles(self, side: Side, taken: Flags, before: Flags) -> Flags:
        """Takes back the changes in the lightest cells, for as long as their joint effect cannot be seen."""
        cells, effects = self._changes(side, taken != before)
        order = np.argsort(effects.max(axis=0))
        unseen = effects[:, order].cumsum(axis=1).max(axis=0) <= _UNSEEN
        return np.where(np.isin(self._last.cell, cells[order[unseen]]), before, taken)

    def _changes(self, side: Side, flipped: Flags) -> tuple[Ints, Floats]:
        """The cells with flipped points, and their effects as shares of the targets: a row for each risk and setting."""
        cells, starts = np.unique(self._last.cell[flipped], return_index=True)
        points, targets = self._last.points[flipped], self._hypotheses.alternatives[side]
        effects = [self._early.under(side, goal).each_point(points) / getattr(targets, goal) for goal in GOALS]
        return cells, np.add.reduceat(np.vstack(effects), starts, axis=1)

    def _does_as_well(self, risks: dict[Side, Risks], best: dict[Side, Risks]) -> bool:
        """No risk is visibly above the best balance's, and none misses a target which that one meets."""
        for side, targets in self._hypotheses.alternatives.items():
            for goal in GOALS:
                risk, least, target = (getattr(each, goal) for each in (risks[side], best[side], targets))
                if risk > least + _UNSEEN * target or (meets(least, target) and not meets(risk, target)):
                    return False
        return True
