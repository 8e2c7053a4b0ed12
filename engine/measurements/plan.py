"""What plans for measurements have in common: real limits, and one cut-off for each alternative at the last trial."""

from abc import abstractmethod
from dataclasses import replace
from functools import cache
from typing import Self

import numpy as np

from engine.hypotheses import Side
from engine.models.measuring import MeasureModel
from engine.plan import Plan
from engine.properties import Properties
from engine.rules.base import Region
from engine.sample_space.edits import Edits
from engine.sample_space.limits import Limits
from engine.spec import Spec
from engine.support.arrays import Floats, Numbers
from engine.support.errors import InputError
from engine.support.progress import Progress, silent

Cuts = dict[Side, float]


class MeasuredPlan(Plan):
    def __init__(self, spec: Spec, region: Region) -> None:
        super().__init__(spec, region)
        assert isinstance(spec.working_model, MeasureModel)
        self.model = spec.working_model
        self.ratios = self.model.log_ratios(spec.hypotheses)
        boundary = region.boundary(self.model, spec.hypotheses)
        # Edited copies of this plan share what these two remember.
        self.early_limits = cache(lambda: _at_looks(boundary.limits(np.arange(1, spec.max_n + 1), 0, 0), spec))
        self._unedited = cache(lambda: {side: float(cut) for side, cut in boundary.cutoffs(spec.max_n, 0, 0).items()})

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

    def with_cutoff(self, cuts: Cuts, side: Side, cut: float) -> Cuts:
        """Moves one cut-off, and pushes the other along where they would cross."""
        pushed = min if side == "upper" else max
        return {other: cut if other == side else pushed(old, cut) for other, old in cuts.items()}

    def closing(self, cuts: Cuts) -> Limits:
        lower, upper = cuts.get("lower", -np.inf), cuts.get("upper", np.inf)
        return Limits.of(lower, lower, upper, upper)

    def limits_by_trial(self) -> Limits:
        """The limits on the statistic at every trial."""
        return self.early_limits().where(np.arange(1, self.spec.max_n + 1) < self.spec.max_n, self.closing(self.cuts()))

    def limits(self, n: int) -> Limits:
        return self.limits_by_trial().map(lambda limit: limit[n - 1])

    def shown_limits(self, n: int | None = None) -> tuple[Limits, Numbers, Numbers]:
        trials = np.arange(1, self.spec.max_n + 1) if n is None else np.array([[n]])
        statistic = self.model.statistic(self.spec.hypotheses.null)
        shown = self.limits_by_trial().map(lambda limit: statistic.shown(trials, limit[trials - 1]))
        if not statistic.rises:
            shown = Limits(shown.upper, shown.null_to, shown.null_from, shown.lower)
        return shown, np.array(0 if self.model.drops_sign else -np.inf), np.array(np.inf)

    def edited_limits(self, side: Side) -> Numbers:
        cuts = np.array([[self.unedited[side], self.cuts()[side]]])
        return self.model.statistic(self.spec.hypotheses.null).shown(self.spec.max_n, cuts)

    def at_hypotheses(self, progress: Progress) -> Properties:
        return self.evaluate(list(self.spec.hypotheses.values.values()), progress)

    @abstractmethod
    def last_span(self, progress: Progress = silent) -> tuple[float, float]:
        """The statistic's range at the last trial, as far as it matters."""

    def with_max_n(self, max_n: int) -> Self:
        return type(self)(replace(self.spec, max_n=max_n, edits=Edits()), self.region)

    @property
    def drift_range(self) -> Floats:
        """The drifts at the ends of the curves."""
        return self.model.drift(self.model.curve_values(self.spec.hypotheses)[[0, -1]], self.spec.hypotheses.null)


def _at_looks(limits: Limits, spec: Spec) -> Limits:
    trials = np.arange(1, spec.max_n + 1)
    is_look = (trials % spec.group == 0) & (trials >= spec.working_model.first_look)
    return limits.where(is_look, Limits.of(-np.inf, np.inf, -np.inf, np.inf))
