"""A plan on a normal sum or its size, evaluated exactly."""

import math
from dataclasses import replace
from typing import Self

import numpy as np

from engine.hypotheses import DECISIONS, LOWER, NULL, UPPER, Decision
from engine.measurements.balancer import CutoffBalancer
from engine.measurements.direct_method import ForwardPass, Interval, distributions, forward_pass, intervals
from engine.measurements.plan import MeasuredPlan
from engine.plan import Balancer
from engine.properties import Properties
from engine.rules.base import Region
from engine.sample_space.limits import Limits
from engine.sample_space.points import add_stops
from engine.spec import Spec
from engine.support.arrays import Floats, Ints
from engine.support.progress import Progress, part, silent
from engine.support.text import percent, plain


class NormalPlan(MeasuredPlan):
    def __init__(self, spec: Spec, region: Region) -> None:
        super().__init__(spec, region)
        self._passes: dict[float | None, ForwardPass] = {}

    def signed(self, limits: Limits) -> Limits:
        """Limits on the sum itself, where the plan's are on its size."""
        return (
            Limits.of(-limits.upper, -limits.null_to, limits.null_to, limits.upper) if self.model.drops_sign else limits
        )

    def pass_until(
        self, n: int, drift_span: tuple[float, float], progress: Progress, split: float | None = None
    ) -> ForwardPass:
        looks = self.spec.looks[self.spec.looks <= n]
        return forward_pass(
            looks, self.signed(self.early_limits().map(lambda limit: limit[looks - 1])), drift_span, progress, split
        )

    def _pass(self, drift: float | None, progress: Progress = silent) -> ForwardPass:
        """The pass that serves the curves, or one for a single drift beyond them."""
        if drift not in self._passes:
            low, high = self.drift_range if drift is None else (drift, drift)
            self._passes[drift] = self.pass_until(self.spec.max_n, (low, high), progress)
        return self._passes[drift]

    def _by_pass(self, values: Floats, progress: Progress = silent) -> list[tuple[ForwardPass, Ints, Floats]]:
        """Each pass that is needed, with the places and drifts of the values that it serves."""
        main, drifts = self._pass(None, progress), self.model.drift(values, self.spec.hypotheses.null)
        low, high = main.drift_span or (-math.inf, math.inf)
        served = (low <= drifts) & (drifts <= high)
        alone = [
            (self._pass(float(drifts[i]), progress), np.array([i]), drifts[i : i + 1]) for i in np.flatnonzero(~served)
        ]
        return [(main, np.flatnonzero(served), drifts[served]), *alone]

    def last_intervals(self) -> list[Interval]:
        limits = self.signed(self.closing(self.cuts()))
        return intervals(*map(float, (limits.lower, limits.null_from, limits.null_to, limits.upper)))

    def _named(self, chances: Floats) -> dict[Decision, Floats]:
        if self.model.drops_sign:
            chances[UPPER] += chances[LOWER]
        return {name: chances[DECISIONS.index(name)] for name in self.spec.decisions}

    def _evaluate(self, values: Floats, progress: Progress) -> Properties:
        accept, dsn = np.zeros((len(DECISIONS), values.size)), np.zeros((self.spec.max_n, values.size))
        for passed, places, drifts in self._by_pass(values, part(progress, 0, 0.8)):
            decided, sizes = np.zeros((len(DECISIONS), drifts.size)), np.zeros((self.spec.max_n, drifts.size))
            add_stops(passed.stops, distributions(drifts), decided, sizes, part(progress, 0.8, 1))
            for continuing, parts, n in (
                (passed.first, passed.first_intervals, passed.first.size),
                (passed.last, self.last_intervals(), self.spec.max_n),
            ):
                chances = continuing.by_decision(parts, drifts)
                decided += chances
                sizes[n - 1] += chances.sum(axis=0)
            accept[:, places], dsn[:, places] = decided, sizes
        return Properties.of(values, self._named(accept), dsn.T)

    def carry_over(self, properties: Properties, source: Self, progress: Progress = silent) -> Properties:
        change = np.zeros((len(DECISIONS), properties.values.size))
        if self.spec.edits != source.spec.edits:
            for passed, places, drifts in self._by_pass(properties.values):
                new, old = (passed.last.by_decision(plan.last_intervals(), drifts) for plan in (self, source))
                change[:, places] = new - old
        moved = self._named(change)
        return replace(
            properties, accept={name: (old + moved[name]).clip(0, 1) for name, old in properties.accept.items()}
        )

    def balancer(self, progress: Progress = silent) -> Balancer:
        return CutoffBalancer(self, progress)

    def last_span(self, progress: Progress = silent) -> tuple[float, float]:
        last = self._pass(None, progress).last
        sums = last.points.counts[0] if len(last.points) else np.nan_to_num(list(self.unedited.values()))
        shifts = last.size * self.drift_range + 5 * math.sqrt(last.size) * np.array([-1, 1])
        low, high = float(sums.min() + shifts[0]), float(sums.max() + shifts[1])
        return max(low, 0.0) if self.model.drops_sign else low, high

    def warnings(self) -> list[str]:
        """A test with σ known watches only the mean, so it cannot tell a centred lot that is too wide from a good one."""
        bad = list(self.spec.hypotheses.values.values())[-1]
        if (widening := self.model.widening_to(bad)) is None:
            return super().warnings()
        text = (
            f"The risks hold only while σ is as stated. A centred lot with {plain(widening, 3)} times that σ also has "
            f"{percent(bad)} outside, and passes {percent(self.accepts_centred(widening), 2)} of the time. "
            "If the spread can grow, take σ as unknown."
        )
        return [*super().warnings(), text]

    def accepts_centred(self, widening: float) -> float:
        """The chance of the null with no drift and σ this many times the stated one, which shrinks the limits alike."""
        looks, none = self.spec.looks, np.zeros(1)
        limits = self.signed(self.limits_by_trial().map(lambda limit: limit[looks - 1] / widening))
        passed = forward_pass(looks, limits, (0, 0), silent)
        last = intervals(*(float(limit[-1]) for limit in vars(limits).values()))
        ends = passed.first.by_decision(passed.first_intervals, none) + passed.last.by_decision(last, none)
        return float(ends[NULL, 0] + distributions(none).total(passed.stops[passed.stops.decision == NULL])[0])
