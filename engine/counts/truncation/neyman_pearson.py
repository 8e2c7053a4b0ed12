"""Shares out the last trial's points among the decisions, in order of their likelihood ratio (Neyman and Pearson)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.counts.truncation.last_trial import LastTrial, by_evidence
from engine.hypotheses import DECISIONS, SIDES, Decision, Hypotheses, Risks, Side
from engine.plan import GOALS, Goal
from engine.sample_space.points import Distributions
from engine.support.arrays import Flags, Floats, Ints
from engine.support.progress import Progress

_SLACK = 1e-14  # Rounding must not turn away a point that meets the target exactly.
_FILLERS = 2_000  # Points past the cut that may use up a risk; later ones are poor value.
_LEAST_FILLER = 1e-4  # A share of the risk. Lighter points would add edits to no visible effect.


@dataclass(frozen=True)
class EarlyDecisions:
    """Each hypothesis under one or more settings of the unknown rates, and the decisions' chances before the last trial.

    What the pass has `lost` counts as an error, so a risk is never understated.
    `between` turns chances at the settings, in its first axis, into chances wherever the risks must hold.
    """

    distributions: dict[Decision, Distributions]
    chances: dict[Decision, Floats]
    lost: dict[Decision, Floats]
    between: Callable[[Floats], Floats] = np.asarray

    def error(self, side: Side, goal: Goal) -> Floats:
        code = DECISIONS.index(side)
        if goal == "alpha":
            return self.chances["null"][code] + self.lost["null"]
        return np.delete(self.chances[side], code, axis=0).sum(axis=0) + self.lost[side]

    def worst(self) -> dict[Side, Risks]:
        sides = [side for side in SIDES if side in self.chances]
        return {side: Risks(*(float(self.error(side, goal).max()) for goal in GOALS)) for side in sides}

    def at_setting(self, index: int) -> "EarlyDecisions":
        one = slice(index, index + 1)
        return EarlyDecisions(
            {name: each[one] for name, each in self.distributions.items()},
            {name: each[:, one] for name, each in self.chances.items()},
            {name: each[one] for name, each in self.lost.items()},
        )

    def under(self, side: Side, goal: Goal) -> Distributions:
        return self.distributions["null" if goal == "alpha" else side]


@dataclass(frozen=True)
class Held:
    """For each alternative, the `points` whose decision may not change, and which points it has `taken` so far."""

    points: dict[Side, Flags]
    taken: dict[Side, Flags]


class NeymanPearson:
    def __init__(self, last: LastTrial, early: EarlyDecisions, hypotheses: Hypotheses) -> None:
        self._last = last
        self._early = early
        self._hypotheses = hypotheses
        self.order = {side: by_evidence(evidence, last.weight) for side, evidence in last.evidence.items()}

    def balance(self, goal: Goal, progress: Progress, held: Held | None = None) -> dict[Side, Flags]:
        """The points that each alternative takes."""
        nothing = np.zeros(len(self._last.points), dtype=bool)
        held = held or Held(dict.fromkeys(self.order, nothing), dict.fromkeys(self.order, nothing))
        if len(self.order) == 1:
            return {side: self._take(side, goal, ~nothing, held, progress) for side in self.order}
        # A point that both would take goes to the one with the larger L.
        unclaimed = ~(held.points["upper"] & held.taken["upper"])
        stronger = self._last.evidence["lower"] > self._last.evidence["upper"]
        lower = self._take("lower", goal, stronger & unclaimed, held, progress)
        upper = self._take("upper", goal, ~lower, held, progress)
        return {"upper": upper, "lower": self._take("lower", goal, ~upper, held, progress)}

    def meeting_both(self, progress: Progress) -> Goal | None:
        balances = ((goal, self.balance(goal, progress)) for goal in GOALS)
        return next(
            (goal for goal, taken in balances if self._hypotheses.are_met_by(self.risks(taken, progress))), None
        )

    def risks(self, taken: dict[Side, Flags], progress: Progress) -> dict[Side, Risks]:
        """The worst over the settings."""

        def worst(side: Side, goal: Goal, wrong: Flags) -> float:
            return float(self._early.between(self._total_error(side, goal, wrong, progress)).max())

        return {side: Risks(worst(side, "alpha", each), worst(side, "beta", ~each)) for side, each in taken.items()}

    def _total_error(self, side: Side, goal: Goal, wrong: Flags, progress: Progress) -> Floats:
        late = self._early.under(side, goal).total(self._last.points[wrong], progress)
        return self._early.error(side, goal) + late

    def _take(self, side: Side, goal: Goal, available: Flags, held: Held, progress: Progress) -> Flags:
        """For α, takes the strongest points that its budget allows. For β, gives up the weakest that its own allows."""
        free, fixed = available & ~held.points[side], held.points[side] & held.taken[side]
        order = self.order[side][free[self.order[side]]]
        budget = getattr(self._hypotheses.alternatives[side], goal) + _SLACK
        distributions = self._early.under(side, goal)
        spent = self._total_error(side, goal, fixed if goal == "alpha" else ~(free | fixed), progress)
        if goal == "alpha":
            return fixed | self._within_budget(order, distributions, spent, budget, progress)
        return fixed | (free & ~self._within_budget(order[::-1], distributions, spent, budget, progress))

    def _within_budget(
        self, order: Ints, distributions: Distributions, spent: Floats, budget: float, progress: Progress
    ) -> Flags:
        points, between = self._last.points, self._early.between
        affordable, too_many = 0, order.size + 1
        while too_many - affordable > 1:
            middle = (affordable + too_many) // 2
            cost = spent + distributions.total(points[order[affordable:middle]], progress)
            if between(cost).max() <= budget:
                affordable, spent = middle, cost
            else:
                too_many = middle
        chosen = np.zeros(len(points), dtype=bool)
        chosen[order[:affordable]] = True

        # The next point is too dear, but lighter ones that are next in their own cells may fill what is left.
        following = order[affordable : affordable + _FILLERS]
        fillers = following[np.sort(np.unique(self._last.cell[following], return_index=True)[1])]
        costs = between(distributions.probabilities(points[fillers]))
        left = budget - between(spent)
        for filler in np.flatnonzero(costs.max(axis=0, initial=0) > _LEAST_FILLER * budget):
            if (costs[:, filler] <= left).all():
                left -= costs[:, filler]
                chosen[fillers[filler]] = True
        return chosen
