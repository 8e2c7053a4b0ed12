"""What plans for measurements have in common: real limits, and one cut-off for each alternative at the last trial."""

from abc import abstractmethod
from dataclasses import replace
from functools import cache
from typing import Self

import numpy as np

from engine.arrays import Floats
from engine.direct.limits import Limits
from engine.edits import Edits
from engine.errors import InputError
from engine.fixed.base import first_true
from engine.hypotheses import DIRECTION, Risks, Side
from engine.models.measuring import MeasureModel
from engine.plan import GOALS, Balancer, Goal, Plan
from engine.progress import Progress, silent
from engine.properties import Properties
from engine.rules.base import Region
from engine.spec import Spec

Cuts = dict[Side, float]
_SLIDER_STEPS = 200
_TRIALS_IN_A_BLOCK = 200


class MeasuredPlan(Plan):
    def __init__(self, spec: Spec, region: Region) -> None:
        super().__init__(spec, region)
        assert isinstance(spec.view, MeasureModel)
        self.model = spec.view
        self.ratios = self.model.log_ratios(spec.hypotheses)
        self._boundary = boundary = region.boundary(self.model, spec.hypotheses)
        # Edited copies of this plan share what these two remember.
        self._early_limits: list[Limits] = []
        self._unedited = cache(lambda: {side: float(cut) for side, cut in boundary.cutoffs(spec.max_n, 0, 0).items()})

    def early_limits(self, progress: Progress = silent) -> Limits:
        """In blocks, since each trial of a curved limit has to be solved for."""
        if not self._early_limits:
            trials, blocks = np.arange(1, self.spec.max_n + 1), []
            for block in np.array_split(trials, 1 + trials.size // _TRIALS_IN_A_BLOCK):
                progress(0)
                found = self._boundary.limits(block, 0, 0)
                blocks.append(np.broadcast_arrays(found.lower, found.null_from, found.null_to, found.upper, block)[:4])
            self._early_limits.append(_at_looks(Limits(*np.hstack(blocks)), self.spec))
        return self._early_limits[0]

    @property
    def unedited(self) -> Cuts:
        return self._unedited()

    def cuts(self, edits: Edits | None = None) -> Cuts:
        tables = (self.spec.edits if edits is None else edits).tables
        cuts = self.unedited | {side: table.item() for side, table in tables.items()}
        if cuts.get("lower", -np.inf) > cuts.get("upper", np.inf):
            raise InputError("The last trial's lower cut-off must not be above the upper one.", "edits")
        return cuts

    def edits_for(self, cuts: Cuts) -> Edits:
        return Edits({side: [[cut]] for side, cut in cuts.items() if cut != self.unedited[side]})

    def placed(self, cuts: Cuts, side: Side, cut: float) -> Cuts:
        """Moves one cut-off, and pushes the other along where they would cross."""
        return {
            other: cut if other == side else (min if side == "upper" else max)(old, cut) for other, old in cuts.items()
        }

    def closing(self, cuts: Cuts) -> Limits:
        lower, upper = cuts.get("lower", -np.inf), cuts.get("upper", np.inf)
        return Limits.of(lower, lower, upper, upper)

    def limits_by_trial(self) -> Limits:
        """The limits on the statistic at every trial."""
        return self.early_limits().where(np.arange(1, self.spec.max_n + 1) < self.spec.max_n, self.closing(self.cuts()))

    def limits(self, n: int) -> Limits:
        return self.limits_by_trial().map(lambda limit: limit[n - 1])

    def at_hypotheses(self, progress: Progress) -> Properties:
        return self.evaluate(list(self.spec.hypotheses.values.values()), progress)

    @abstractmethod
    def last_span(self, progress: Progress = silent) -> tuple[float, float]:
        """The statistic's range at the last trial, as far as it matters."""

    def balancer(self, progress: Progress = silent) -> Balancer:
        return CutoffBalancer(self.edited(Edits()), progress)

    def lasting(self, max_n: int) -> Self:
        return type(self)(replace(self.spec, max_n=max_n, edits=Edits()), self.region)

    @property
    def drift_range(self) -> Floats:
        """The drifts at the ends of the curves."""
        return self.model.drift(self.model.curve_values(self.spec.hypotheses)[[0, -1]], self.spec.hypotheses.null)


def _at_looks(limits: Limits, spec: Spec) -> Limits:
    trials = np.arange(1, spec.max_n + 1)
    assert isinstance(spec.view, MeasureModel)
    return limits.where(
        (trials % spec.group == 0) & (trials >= spec.view.first_look), Limits.of(-np.inf, np.inf, -np.inf, np.inf)
    )


class CutoffBalancer(Balancer):
    def __init__(self, plan: MeasuredPlan, progress: Progress) -> None:
        self._plan = plan
        self._known = plan.at_hypotheses(progress)
        self._span = plan.last_span(progress)

    def _risks(self, cuts: Cuts) -> dict[Side, Risks]:
        edited = self._plan.edited(self._plan.edits_for(cuts))
        return edited.carry_over(self._known, self._plan).risks(self._plan.spec.hypotheses)

    def _cuts(self, goal: Goal, progress: Progress) -> Cuts:
        cuts = {}
        for side, alternative in self._plan.spec.hypotheses.alternatives.items():
            safe, rash = self._span[:: -DIRECTION[side] if goal == "alpha" else DIRECTION[side]]
            for _ in range(44):
                progress(0)
                middle = (safe + rash) / 2
                risk = getattr(self._risks(self._plan.placed(self._plan.unedited, side, middle))[side], goal)
                safe, rash = (middle, rash) if risk <= getattr(alternative, goal) - 1e-13 else (safe, middle)
            cuts[side] = safe
        if len(cuts) == 2 and cuts["lower"] > cuts["upper"]:
            return dict.fromkeys(cuts, sum(cuts.values()) / 2)
        return cuts

    def balance(self, goal: Goal, progress: Progress = silent) -> Edits:
        return self._plan.edits_for(self._cuts(goal, progress))

    def meeting_both(self, progress: Progress = silent) -> Goal | None:
        return next(
            (goal for goal in GOALS if self._plan.spec.hypotheses.are_met_by(self._risks(self._cuts(goal, progress)))),
            None,
        )

    def _stops(self, side: Side) -> Floats:
        return np.linspace(*self._span, _SLIDER_STEPS + 1)[:: -DIRECTION[side]]

    def slider(self, side: Side, edits: Edits) -> tuple[int, int]:
        return int(
            np.abs(self._stops(side) - np.clip(self._plan.cuts(edits)[side], *self._span)).argmin()
        ), _SLIDER_STEPS

    def slide(self, side: Side, step: int, edits: Edits) -> Edits:
        cuts, cut = self._plan.cuts(edits), float(self._stops(side).take(step, mode="clip"))
        cut = max(cut, cuts.get("lower", -np.inf)) if side == "upper" else min(cut, cuts.get("upper", np.inf))
        return self._plan.edits_for(cuts | {side: cut})

    def longer(self, progress: Progress = silent) -> int | None:
        spec = self._plan.spec
        horizon = min(spec.model.longest, 20 * spec.max_n + 200)

        def works(max_n: int) -> bool:
            return self._plan.lasting(max_n).balancer(progress).meeting_both(progress) is not None

        return (
            first_true(works, spec.max_n + 1, horizon)
            if spec.rule.can_be_lengthened and spec.max_n < horizon and works(horizon)
            else None
        )
