"""Balancing a plan for measurements, by its last cut-offs."""

import numpy as np

from engine.baselines.fixed_size import first_true
from engine.hypotheses import DIRECTION, Risks, Side
from engine.measurements.plan import Cuts, MeasuredPlan
from engine.plan import GOALS, Balancer, Goal
from engine.sample_space.edits import Edits
from engine.support.arrays import Floats
from engine.support.progress import Progress, checkpoint, silent

_SLIDER_STEPS = 200  # about a pixel each
_BISECTIONS = 44  # places a cut-off within 1e-13 of its span


class CutoffBalancer(Balancer):
    def __init__(self, plan: MeasuredPlan, progress: Progress) -> None:
        self._plan = plan = plan.edited(Edits())
        self._known = plan.at_hypotheses(progress)
        self._span = plan.last_span(progress)

    def _risks(self, cuts: Cuts) -> dict[Side, Risks]:
        edited = self._plan.edited(self._plan.edits_for(cuts))
        return edited.carry_over(self._known, self._plan).risks(self._plan.spec.hypotheses)

    def _cuts(self, goal: Goal) -> Cuts:
        cuts = {}
        for side, alternative in self._plan.spec.hypotheses.alternatives.items():
            safe, risky = self._span[:: -DIRECTION[side] if goal == "alpha" else DIRECTION[side]]
            for _ in range(_BISECTIONS):
                checkpoint()
                middle = (safe + risky) / 2
                risk = getattr(self._risks(self._plan.with_cutoff(self._plan.unedited, side, middle))[side], goal)
                safe, risky = (middle, risky) if risk <= getattr(alternative, goal) - 1e-13 else (safe, middle)
            cuts[side] = safe
        if len(cuts) == 2 and cuts["lower"] > cuts["upper"]:
            return dict.fromkeys(cuts, sum(cuts.values()) / 2)
        return cuts

    def balance(self, goal: Goal, progress: Progress = silent) -> Edits:
        return self._plan.edits_for(self._cuts(goal))

    def meeting_both(self, progress: Progress = silent) -> Goal | None:
        hypotheses = self._plan.spec.hypotheses
        return next((goal for goal in GOALS if hypotheses.are_met_by(self._risks(self._cuts(goal)))), None)

    def _slider_cutoffs(self, side: Side) -> Floats:
        return np.linspace(*self._span, _SLIDER_STEPS + 1)[:: -DIRECTION[side]]

    def slider(self, side: Side, edits: Edits) -> tuple[int, int]:
        cut = np.clip(self._plan.cuts(edits)[side], *self._span)
        return int(np.abs(self._slider_cutoffs(side) - cut).argmin()), _SLIDER_STEPS

    def slide(self, side: Side, step: int, edits: Edits, kept: Edits | None = None) -> Edits:
        cuts, cut = self._plan.cuts(edits), float(self._slider_cutoffs(side).take(step, mode="clip"))
        cut = max(cut, cuts.get("lower", -np.inf)) if side == "upper" else min(cut, cuts.get("upper", np.inf))
        return self._plan.edits_for(cuts | {side: cut})

    def longer(self, progress: Progress = silent) -> int | None:
        spec = self._plan.spec
        horizon = min(spec.model.longest, 20 * spec.max_n + 200)

        def works(max_n: int) -> bool:
            return self._plan.with_max_n(max_n).balancer(progress).meeting_both(progress) is not None

        is_possible = spec.rule.can_be_lengthened and spec.max_n < horizon and works(horizon)
        return first_true(works, spec.max_n + 1, horizon) if is_possible else None
