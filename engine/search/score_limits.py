"""The limits of the rule `score`: sought on simulated paths, and taken only if their exact risks meet the targets."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from engine.counts.plan import CountPlan
from engine.counts.risk_map import RiskMap
from engine.counts.score_paths import Estimates, ScorePaths
from engine.counts.scorecard import Scoring, scoring
from engine.hypotheses import Side
from engine.models.counting import CountModel
from engine.plan import GOALS, Goal
from engine.rules.score import ScoreLimits, ScoreRegion
from engine.search.too_short import TooShort, smallest_size
from engine.spec import Spec
from engine.support.arrays import Ints
from engine.support.deferred import expit, logit
from engine.support.progress import Progress, checkpoint

_STEP = 0.02
"""Limits move by this much L, which changes a risk by 2 % of itself."""
_WIDEST = 2_000
"""In steps: a limit that no path reaches."""
_FIRST_AIM = 0.975
"""Of each target: room for the simulation's error, so that one exact evaluation is usually enough."""
_NEXT_AIM = 0.99
"""Of a target that was missed, now that the simulation's error is known."""
_EXACT_CHECKS = 6
"""A size that fails this often has no room to spare, and a larger one is tried."""
_ROUNDS = 5
"""Of setting each limit in turn, given the others. They seldom move after the third."""
_FINAL_PLACES = (0.5, 0.25, 0.75, 0.1, 0.9)
"""Where the last cut-off is tried, within the range in which a single look would meet both risks."""
_WIDENINGS = (0, 0.15, 0.3)
"""Early limits on L are scaled by (n / max_n) to such a power. The lowest rates set the risks, and at those an early look
tells little, so narrower limits there cost little risk and save inspection at the other rates."""
_SIZES_TRIED = 8
"""From the smallest that the simulation allows, 3 % apart."""
_WORTH_LENGTHENING = 0.03
"""The share of the ASN that a tenth more of `max_n` must save."""

Aims = dict[tuple[Side, Goal], float]


class Levels(NamedTuple):
    """One alternative's limits on L, in steps."""

    accept: int
    reject: int
    final: int
    widening: float = 0


def tune_score(spec: Spec, progress: Progress) -> ScoreRegion:
    if region := _Search(spec, progress).verified():
        return region
    longer = _shortest(spec, progress)
    found = longer and _first_verified(longer, progress)
    raise TooShort(spec, found.spec.max_n if found else None, is_smallest=False)


def tune_score_and_size(spec: Spec, progress: Progress) -> Spec:
    """The spec with its region. `max_n` is raised where the risks need it, and then for as long as that pays."""
    search = _Search(spec, progress)
    if not (start := search if search.first_choice else _shortest(spec, progress)):
        raise TooShort(spec, None)
    while start.spec.max_n < spec.longest:
        longer = _Search(replace(spec, max_n=min(_rounded_up(1.1 * start.spec.max_n), spec.longest)), progress)
        if longer.asn > (1 - _WORTH_LENGTHENING) * start.asn:
            break
        start = longer
    if not (found := _first_verified(start, progress)):
        raise TooShort(spec, None)
    return found.spec


def _rounded_up(size: float) -> int:
    """To two significant digits."""
    step = 10 ** max(len(str(int(size))) - 2, 0)
    return step * math.ceil(size / step)


def _shortest(spec: Spec, progress: Progress) -> "_Search | None":
    size = smallest_size(spec, lambda longer: _Search(longer, progress).has_room(), spec.max_n + spec.max_n // 8)
    return _Search(replace(spec, max_n=size), progress) if size else None


def _first_verified(search: "_Search", progress: Progress) -> CountPlan | None:
    for _ in range(_SIZES_TRIED):
        spec = search.spec
        if region := search.verified():
            return CountPlan(spec, region)
        if spec.max_n >= spec.longest:
            break
        search = _Search(replace(spec, max_n=min(math.ceil(1.03 * spec.max_n), spec.longest)), progress)
    return None


def _settings(spec: Spec) -> list[CountModel]:
    """The middle of the range of rates, and its corners. The assumed rates are no part of a design, so are not used."""
    model, span = spec.working_model, spec.worst_case_range
    assert isinstance(model, CountModel)
    middle = [float(expit(logit(ends).mean())) for ends in span.values()]
    places = [middle, *itertools.product(*span.values())] if span else [middle]
    return [replace(model, **dict(zip(span, place, strict=True))) for place in places]


class _Search:
    def __init__(self, spec: Spec, progress: Progress) -> None:
        self.spec, self._progress = spec, progress
        hypotheses, settings = spec.hypotheses, _settings(spec)
        self._scorings = {
            side: scoring(settings[0], hypotheses.null, each.value, side)
            for side, each in hypotheses.alternatives.items()
        }
        weights = {side: each.weights for side, each in self._scorings.items()}
        self._paths = ScorePaths(settings, hypotheses, spec.looks, weights)
        self._targets: Aims = {
            (side, goal): getattr(each, goal) for side, each in hypotheses.alternatives.items() for goal in GOALS
        }
        self._first_aims = {risk: _FIRST_AIM * target for risk, target in self._targets.items()}
        self._tried: dict[ScoreRegion, Estimates] = {}

    @cached_property
    def first_choice(self) -> ScoreRegion | None:
        return self._cheapest(self._first_aims)

    @property
    def asn(self) -> float:
        return self._tried[self.first_choice].asn if self.first_choice else math.inf

    def has_room(self) -> bool:
        return all(self._finals(side, self._first_aims) for side in self._scorings)

    def verified(self) -> ScoreRegion | None:
        """Where an exact risk is above its target, aims lower by the ratio in which the simulation fell short."""
        aims, region, spec = dict(self._first_aims), self.first_choice, replace(self.spec, curtail=False)
        for _ in range(_EXACT_CHECKS):
            if region is None:
                break
            plan = CountPlan(spec, region)
            exact = RiskMap.of(plan, self._progress).worst() if spec.model.unknown_rates else plan.risks(self._progress)
            if spec.hypotheses.are_met_by(exact):
                return region
            for (side, goal), target in self._targets.items():
                if (risk := getattr(exact[side], goal)) > target:
                    aims[side, goal] = _NEXT_AIM * self._tried[region].risks[side, goal] * target / risk
            region = self._cheapest(aims)
        return None

    def _estimate(self, levels: dict[Side, Levels]) -> Estimates:
        checkpoint()
        self._progress(0)
        sides: dict[str, ScoreLimits] = {
            side: _printed(self._scorings[side], each, self.spec.looks) for side, each in levels.items()
        }
        region = ScoreRegion(tuple(self.spec.looks.tolist()), **sides)
        if region not in self._tried:
            self._tried[region] = self._paths.estimate(region)
        return self._tried[region]

    def _tightest(self, levels: dict[Side, Levels], side: Side, name: str, goal: Goal, aims: Aims) -> int:
        """The lowest value of one level that keeps α within its aim, or the highest that keeps β."""
        way = 1 if goal == "alpha" else -1

        def holds(level: int) -> bool:
            moved = levels | {side: levels[side]._replace(**{name: way * level})}
            return self._estimate(moved).risks[side, goal] <= aims[side, goal]

        return way * _least(holds, way * getattr(levels[side], name), -_WIDEST if name == "final" else 1)

    def _finals(self, side: Side, aims: Aims) -> range:
        """The last cut-offs with which a single look would meet both aims."""
        single = dict.fromkeys(self._scorings, Levels(-_WIDEST, _WIDEST, 0))
        low, high = (self._tightest(single, side, "final", goal, aims) for goal in GOALS)
        # A sample with no events scores 0, and should not reject.
        return range(max(low, 1) if self.spec.model.unknown_rates and high >= 1 else low, high + 1)

    def _cheapest(self, aims: Aims) -> ScoreRegion | None:
        finals = {side: self._finals(side, aims) for side in self._scorings}
        if not all(finals.values()):
            return None
        walds = {side: each.log_limits() for side, each in self.spec.hypotheses.alternatives.items()}
        levels = {
            side: Levels(round(each.accept / _STEP), round(each.reject / _STEP), 0) for side, each in walds.items()
        }
        widenings = _WIDENINGS if self.spec.model.unknown_rates else _WIDENINGS[:1]
        for widening, place in itertools.product(widenings, _FINAL_PLACES):
            for side, each in finals.items():
                levels[side] = levels[side]._replace(final=each[int(place * len(each))], widening=widening)
            for _ in range(_ROUNDS):
                before = dict(levels)
                for (name, goal), side in itertools.product(zip(("reject", "accept"), GOALS, strict=True), finals):
                    levels[side] = levels[side]._replace(**{name: self._tightest(levels, side, name, goal, aims)})
                if levels == before:
                    break
        met = (region for region, found in self._tried.items() if all(found.risks[key] <= aims[key] for key in aims))
        return min(met, key=lambda region: self._tried[region].asn, default=None)


def _least(holds: Callable[[int], bool], guess: int, lowest: int) -> int:
    """The least level from `lowest` on at which a condition holds, or the widest. Strides double from the guess."""
    fails, works, stride = lowest - 1, _WIDEST, 1
    while works - fails > 1:
        if not fails < guess < works:
            guess, stride = (fails + works) // 2, 0
        if holds(guess):
            works, guess = guess, guess - stride
        else:
            fails, guess = guess, guess + stride
        stride *= 2
    return works


def _printed(scores: Scoring, levels: Levels, looks: Ints) -> ScoreLimits:
    """Limits that grow with n² are cut to two significant digits, and the last to three."""
    step = _STEP * (looks / looks[-1]) ** levels.widening
    accept, reject, final = (scores.at(step * level, looks).tolist() for level in levels[:3])
    if scores.is_quadratic:
        accept, reject, final = _significant(accept, 2), _significant(reject, 2), _significant(final, 3)
    last = math.ceil(final[-1])
    return ScoreLimits(scores.weights, (*map(math.floor, accept[:-1]), last - 1), (*map(math.ceil, reject[:-1]), last))


def _significant(limits: list[float], digits: int) -> list[float]:
    return [float(f"{each:.{digits}g}") for each in limits]
