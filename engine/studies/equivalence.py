"""A plan beside today's: how well it protects, and what it saves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from engine.counts.plan import PARAMETER, CountPlan
from engine.designing import design
from engine.hypotheses import meets
from engine.plan import Plan
from engine.schemes.present import PresentPlan
from engine.schemes.protection import protection, rounding
from engine.schemes.scheme import Scheme
from engine.schemes.steady_state import steady_state
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.progress import Progress, part, silent

T = TypeVar("T")

LITTLE_TO_GAIN = 0.10
"""A saving below this share of today's inspection hardly pays for a change of plan."""
_SHOWN, _SEARCHED = 1.5, 3
"""The curves are drawn to so many times the 10 % rate, and their peaks are sought further."""
_REFINEMENTS = 3  # Each narrows the grid around a peak tenfold.


class Pair(NamedTuple, Generic[T]):
    today: T
    new: T


@dataclass(frozen=True)
class Point:
    rate: float
    accept: Pair[float]
    asn: Pair[float]

    @property
    def gap(self) -> float:
        return self.accept.new - self.accept.today


@dataclass(frozen=True)
class Curves:
    rates: Floats
    accept: Pair[Floats]
    asn: Pair[Floats]

    def point(self, index: int) -> Point:
        accept, asn = (Pair(float(each.today[index]), float(each.new[index])) for each in (self.accept, self.asn))
        return Point(float(self.rates[index]), accept, asn)

    def at(self, rate: float) -> Point:
        return self.point(int(np.abs(self.rates - rate).argmin()))

    @property
    def widest(self) -> Point:
        return self.point(int(np.abs(self.accept.new - self.accept.today).argmax()))


@dataclass(frozen=True)
class Equivalence:
    """`good` and `bad` are where today's plan accepts 95 % and 10 % of lots. The OC curves are furthest apart at `widest`,
    and the new one is furthest above today's at `most_lenient`.

    `peak_asn` is each plan's at its own worst rate, and `largest` the most that one lot can take.
    """

    present: PresentPlan
    spec: Spec
    curves: Curves
    good: Point
    bad: Point
    usual: Point
    aql: Point | None
    widest: Point
    most_lenient: Point
    peak_asn: Pair[float]
    largest: Pair[int]

    @property
    def is_todays_plan(self) -> bool:
        return self.present.is_in_use_as(self.spec)

    @property
    def protects(self) -> bool:
        return meets(max(-self.good.gap, self.bad.gap), 2 * rounding(self.present.spec))

    @property
    def saving(self) -> float:
        """Items a lot at the usual rate."""
        return self.usual.asn.today - self.usual.asn.new

    @property
    def gains_little(self) -> bool:
        return self.saving < LITTLE_TO_GAIN * self.usual.asn.today


def equivalence(present: PresentPlan, plan: Plan, progress: Progress = silent) -> Equivalence:
    today = CountPlan.of(design(present.spec, progress))
    good, bad = protection(today, progress).values.values()
    aql = present.standard.aql_rate if present.standard else None
    usual = (aql or good) / 2 if present.matching.usual is None else present.matching.usual
    usual = float(today.model.nearest_possible(np.array(usual)))
    marked, greatest = np.array([good, bad, usual, aql or good]), today.model.parameter_range[1]
    top = min(max(_SEARCHED * bad, marked.max()), greatest)
    plans = Pair(*(CountPlan.of(each).covering({PARAMETER: (0, top)}) for each in (today, plan)))

    def curves(rates: Floats) -> Curves:
        found = [each.evaluate(rates, progress) for each in plans]
        return Curves(rates, Pair(*(each.accept["null"] for each in found)), Pair(*(each.asn for each in found)))

    def grid(low: float, high: float, count: int) -> Floats:
        return np.unique(today.model.nearest_possible(np.linspace(low, high, count)))

    def peak(height: Callable[[Curves], Floats]) -> Point:
        near = whole
        for _ in range(_REFINEMENTS):
            best = int(height(near).argmax())
            near = curves(grid(near.rates[max(best - 1, 0)], near.rates[min(best + 1, near.rates.size - 1)], 21))
        return near.point(int(height(near).argmax()))

    whole, shown = curves(grid(0, top, 121)), curves(np.union1d(grid(0, min(_SHOWN * bad, greatest), 101), marked))
    return Equivalence(
        present,
        plan.spec,
        shown,
        shown.at(good),
        shown.at(bad),
        shown.at(usual),
        shown.at(aql) if aql else None,
        peak(lambda near: np.abs(near.accept.new - near.accept.today)),
        peak(lambda near: near.accept.new - near.accept.today),
        Pair(peak(lambda near: near.asn.today).asn.today, peak(lambda near: near.asn.new).asn.new),
        Pair(*(int(np.flatnonzero(each.evaluate([(good + bad) / 2]).dsn[0])[-1]) + 1 for each in plans)),
    )


def scheme_curves(scheme: Scheme, rates: Floats, with_reduced: bool, progress: Progress) -> Curves:
    """The printed scheme beside this one, each with its switching."""
    _, printed = steady_state(scheme.with_matching(None), rates, with_reduced, part(progress, 0, 0.1))
    _, own = steady_state(scheme, rates, with_reduced, part(progress, 0.1, 1))
    return Curves(rates, Pair(printed.accept, own.accept), Pair(printed.asn, own.asn))
