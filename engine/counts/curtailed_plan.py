"""A counting plan that stops as soon as its final decision is certain."""

from dataclasses import replace
from typing import Self

import numpy as np

from engine.counts.curtailing import curtailed_limits
from engine.counts.plan import CountPlan
from engine.properties import Properties
from engine.rules.base import Region
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits
from engine.spec import RateRange, Spec
from engine.support.progress import Progress, checkpoint, silent


class CurtailedPlan(CountPlan):
    """Its OC is that of `uncurtailed`, on which the last trial is edited. Its ASN depends on those edits."""

    def __init__(self, spec: Spec, region: Region, covering: RateRange | None = None) -> None:
        super().__init__(spec, region, covering)
        self._whole = CountPlan(replace(spec, curtail=False), region, covering)
        self._curtailed: dict[int, Limits] | None = None
        self._by_trial: Limits | None = None

    @property
    def uncurtailed(self) -> CountPlan:
        return self._whole

    def restated(self, spec: Spec) -> Self:
        plan = (
            super().restated(spec) if spec.edits == self.spec.edits else type(self)(spec, self.region, self._covering)
        )
        plan._pruning = self._pruning
        plan._whole = self._whole.restated(replace(spec, curtail=False))
        return plan

    def _prepare(self) -> dict[int, Limits]:
        if self._curtailed is None:
            whole, lattice = self._whole, self.model.lattice
            if lattice.margins:
                self._curtailed = curtailed_limits(lattice, whole.limits_in, self.spec.stopping_trials)
                return self._curtailed
            own = whole.limits_by_trial().map(np.array)
            found = curtailed_limits(
                lattice, lambda n, *_: own.map(lambda limit: limit[n - 1].reshape(1, 1)), self.spec.stopping_trials
            )
            for n, limits in found.items():
                checkpoint()
                for name, limit in vars(limits).items():
                    getattr(own, name)[n - 1] = limit.item()
            self._by_trial, self._curtailed = own, {}
        return self._curtailed

    def _keeps_the_rule(self, n: int) -> bool:
        return n < min(self._prepare(), default=n + 1)

    def _early_limits(self, n: Count, rows: Count, columns: Count) -> Limits:
        curtailed = self._prepare()
        if self._by_trial is not None:
            return self._by_trial.map(lambda limit: limit[n - 1])
        if n not in curtailed:
            return super()._early_limits(n, rows, columns)
        height, width = curtailed[n].upper.shape
        found = curtailed[n].map(lambda limit: limit[np.minimum(rows, height - 1), np.minimum(columns, width - 1)])
        inside = np.less(rows, height) & np.less(columns, width)
        return found if inside.all() else found.where(inside, super()._early_limits(n, rows, columns))

    def carry_over(self, properties: Properties, source: Self, progress: Progress = silent) -> Properties:
        return properties if self.spec.edits == source.spec.edits else self._evaluate(properties.values, progress)
