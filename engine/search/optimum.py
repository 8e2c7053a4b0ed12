"""`optimal`: the plan with the least inspection that meets both risks, and the bound that proves how good it is."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.counts.plan import CountPlan
from engine.evaluator import Candidate
from engine.families import evaluator_for, plan_with
from engine.hypotheses import Hypotheses
from engine.models import Binomial, KnownMargins, NormalMean
from engine.models.counting import CountModel
from engine.plan import Plan
from engine.rules import Optimal, Sprt
from engine.rules.optimal import ScheduleRegion
from engine.search.cures import is_quick_to_search
from engine.search.iteration import Iteration
from engine.search.lattice_induction import Induction, Outcome
from engine.search.line_optimum import Criterion, improve, solve_dual
from engine.search.optimality import cost_of, peak_asn
from engine.search.ratio_induction import Steps, Tilted, induce, least_value_at
from engine.search.rivals import schedule_of, stopping_limits, tuned_rivals
from engine.search.too_short import TooShort, smallest_size
from engine.search.tuning import refusal, tuning
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.progress import Progress

_TABU_WORK = 100_000  # Trials of induction that the tabu search may spend: a few seconds.
_WORTH_RESTARTS = 1.005  # A cost this far over the bound is searched again, from other plans.
_GOOD_ENOUGH_AS_USUAL, _WORTH_RIVALS_AS_USUAL = 0.003, 1.05
"""The usual value is an estimate, and a match should be quick. So `usual-asn` ends this near to its bound, and only
this far over it goes on to restarts and to the tuned plans, which take most of the time."""
_SEARCH_FINENESS, _BOUND_FINENESS = 12, 48  # Grid points to a standard deviation of L's step.


def optimise(spec: Spec, progress: Progress, known: Sequence[ScheduleRegion] = ()) -> ScheduleRegion:
    """The cheapest of the search's own result, the tuned plans, and any regions `known` to meet both risks. Each is
    costed as it will be run, curtailed or not."""
    uncurtailed = replace(spec, curtail=False)
    candidates = list(_candidates(uncurtailed, progress, known))
    if not candidates:
        raise _refusal(uncurtailed, progress)
    return min(candidates, key=lambda region: _cost(spec, region, progress))


def _cost(spec: Spec, region: ScheduleRegion, progress: Progress) -> float:
    return cost_of(plan_with(spec, region), _rule(spec), progress)


def _refusal(spec: Spec, progress: Progress) -> TooShort:
    fixed = spec.working_model.fixed_size(spec.hypotheses, progress)
    if fixed is None or fixed.n > 2 * spec.longest:
        return TooShort(spec, None)
    if not is_quick_to_search(_as_a_rate(spec), fixed.n):
        # Wherever a tuned plan exists, so does an optimal one.
        return refusal(replace(spec, rule=Sprt(tune=True)), progress)
    return TooShort(spec, smallest_size(spec, lambda longer: any(_candidates(longer, progress)), fixed.n))


def _candidates(spec: Spec, progress: Progress, known: Sequence[ScheduleRegion] = ()) -> Iterator[ScheduleRegion]:
    """Regions that meet both risks, each with the bound."""
    reduced = _as_a_rate(spec)
    starts, rivals = itertools.tee(tuned_rivals(spec, progress))
    to_beat = min((_cost(spec, region, progress) for region in known), default=np.inf)
    if isinstance(reduced.model, CountModel) and not reduced.model.lattice.margins:
        own, bound = _on_a_line(reduced, reduced.model, starts, to_beat, progress)
    else:
        own, bound = (_minimax_on_a_grid if _is_minimax(spec) else _on_a_grid)(reduced, progress)
    found = [replace(region, lower_bound=bound) for region in (own, *known) if region]
    yield from found
    if _is_for_usual(spec) and any(_cost(spec, region, progress) < _WORTH_RIVALS_AS_USUAL * bound for region in found):
        return
    if own or bound <= spec.max_n:
        yield from (replace(rival, lower_bound=bound) for rival in rivals)


def _as_a_rate(spec: Spec) -> Spec:
    """With both margins at a half, only the number of concordant items matters, and L is the same."""
    if spec.model != KnownMargins(0.5, 0.5):
        return spec
    doubled = {side: replace(each, value=2 * each.value) for side, each in spec.hypotheses.alternatives.items()}
    rule = _rule(spec)
    rule = replace(rule, usual=rule.usual and 2 * rule.usual)
    return Spec(Binomial(), Hypotheses(2 * spec.hypotheses.null, **doubled), rule, spec.max_n, spec.group)


def _rule(spec: Spec) -> Optimal:
    assert isinstance(spec.rule, Optimal)
    return spec.rule


def _is_minimax(spec: Spec) -> bool:
    return _rule(spec).objective == "max-asn"


def _is_for_usual(spec: Spec) -> bool:
    return _rule(spec).objective == "usual-asn"


def _first_multipliers(spec: Spec) -> Floats:
    """For α and β. Halving a risk costs about ln 2 of evidence, which is a known number of observations."""
    [alternative] = spec.hypotheses.alternatives.values()
    values = np.array([spec.hypotheses.null, alternative.value])
    steps = spec.working_model.with_replacement().increments(values[0], values[1], values)
    assert steps is not None
    return (1 + _is_minimax(spec)) * 0.6 / np.abs(steps.mean[::-1]) / [alternative.alpha, alternative.beta] + 2


def _on_a_line(
    spec: Spec, model: CountModel, rivals: Iterator[ScheduleRegion], to_beat: float, progress: Progress
) -> tuple[ScheduleRegion | None, float]:
    """The best region found, if any meets both risks, and the bound. There is no search if the cost `to_beat` will do."""
    [(side, alternative)] = spec.hypotheses.alternatives.items()
    order = slice(None, None, 1 if side == "upper" else -1)
    values = np.array([spec.hypotheses.null, alternative.value])[order]
    if weighted := _rule(spec).weights(spec.hypotheses):
        values = np.r_[values, [value for value, _ in weighted if value not in values]]
        prior = np.sum([weight * (values == value) for value, weight in weighted], axis=0)
    else:
        between = np.clip(values[0] + np.diff(values) * np.linspace(-0.25, 1.25, 31), *model.parameter_range)
        values, prior = np.r_[values, between], np.eye(33)[17]
    criterion = Criterion(
        np.array([alternative.alpha, alternative.beta])[order],
        prior if weighted else None,
        _GOOD_ENOUGH_AS_USUAL * _is_for_usual(spec),
    )
    start = _first_multipliers(spec)[order]

    half_width = float(np.log(start).max()) + 3
    for _ in range(4):
        induction = Induction(spec, model, values, half_width)
        dual = solve_dual(induction, criterion, start, prior, progress)
        if dual.bound > spec.max_n:
            return None, dual.bound
        # The bound holds for every plan only if the best one has no wish to leave the band.
        if not induction.touches_edge(dual.policy):
            break
        half_width, start = 2 * half_width, dual.multipliers
    if to_beat < dual.bound * (1 + criterion.good_enough):
        return None, float(dual.bound)
    rounds = int(np.clip(_TABU_WORK / (spec.max_n * (1 + induction.width * induction.rises.size / 150)), 24, 600))
    best = improve(induction, criterion, dual, [], rounds // 2, progress)
    worth_more = _WORTH_RIVALS_AS_USUAL if _is_for_usual(spec) else _WORTH_RESTARTS
    if best is None or criterion.cost(best.asn) > worth_more * dual.bound:
        starts = [*filter(None, [best]), *_other_starts(spec, induction, rivals, progress)]
        best = improve(induction, criterion, dual, starts, rounds, progress)
    if best is None:
        return None, float(dual.bound)
    low, high = ((induction.origin + places)[1:] for places in (best.policy.low, best.policy.high))
    return schedule_of(spec, low, high), float(dual.bound)


def _other_starts(
    spec: Spec, induction: Induction, rivals: Iterator[ScheduleRegion], progress: Progress
) -> list[Outcome]:
    """The first tuned plan, and the best single plan, which exists whenever any does."""
    plans = [CountPlan(spec, region) for region in itertools.islice(rivals, 1)]
    fixed = spec.working_model.fixed_size(spec.hypotheses, progress)
    if fixed and fixed.n <= spec.max_n and fixed.n in spec.looks:
        single = replace(spec, rule=Sprt(), max_n=fixed.n, group=fixed.n)
        if found := tuning(single, progress).run():
            plans.append(CountPlan(single, found[1].region))
    starts = []
    for plan in plans:
        pair, padding = stopping_limits(spec, plan.limits_by_trial()), (1, spec.max_n - plan.spec.max_n)
        starts.append(induction.follow(induction.within(*(np.pad(limit, padding, "edge") for limit in pair))))
    return starts


def _steps(spec: Spec, tilt: float = 0) -> Steps:
    """For a normal mean, they reach as far as the hypotheses and the value at `tilt` do."""
    null, alternative = spec.hypotheses.values.values()
    if isinstance(spec.model, NormalMean):
        shift = abs(float(spec.model.drift(alternative, null)))
        z = np.arange(-7.5 - np.clip(-tilt * shift, 0, 25), 7.5 + min(max(tilt, 1) * shift, 25), 0.002)
        return Steps(shift * z - shift**2 / 2, np.exp(-z * z / 2) / np.exp(-z * z / 2).sum())
    assert isinstance(spec.model, CountModel)
    chances = spec.model.probabilities(np.array([null, alternative]))
    return Steps(np.log(chances[1] / chances[0]), chances[0])


def _on_a_grid(spec: Spec, progress: Progress) -> tuple[ScheduleRegion | None, float]:
    """As `_on_a_line`, for a weighted mean of ASNs. Any multipliers give a bound, and those of the best region a close one."""
    rule, (null, alternative) = _rule(spec), spec.hypotheses.values.values()
    tilted = [((value - null) / (alternative - null), weight) for value, weight in rule.weights(spec.hypotheses) or ()]
    steps, evaluator, controls = (
        _steps(spec, tilted[0][0]),
        evaluator_for(spec, progress),
        np.log(_first_multipliers(spec))[None],
    )
    if rule.usual is not None:
        evaluator.cost_of = lambda plan: cost_of(plan, rule, progress)
    found = Iteration(
        evaluator, lambda controls: induce(spec, steps, controls[0], tilted, _SEARCH_FINENESS, progress)[0], controls
    ).run()
    own, log_multipliers = (found[1].region, found[0][0]) if found else (None, controls[0])
    assert own is None or isinstance(own, ScheduleRegion)
    third = rule.usual if rule.usual not in (null, alternative) else None
    return own, _bound(spec, steps, log_multipliers, tilted, third, progress)


def _minimax_on_a_grid(spec: Spec, progress: Progress) -> tuple[ScheduleRegion | None, float]:
    """Minimises the ASN at one value, and moves that value to where the ASN then peaks."""
    null, alternative = spec.hypotheses.values.values()
    steps, evaluator, controls = _steps(spec), evaluator_for(spec, progress), np.log(_first_multipliers(spec))[None]
    tilt, best = 0.5, None
    for _ in range(4):
        near = null + (alternative - null) * np.clip(tilt + np.linspace(-0.1, 0.1, 9), 0, 1)

        def highest_near(plan: Plan, near: Floats = near) -> float:
            return float(plan.evaluate(near, progress).asn.max())

        def region_for(controls: Floats, tilt: float = tilt) -> Candidate:
            return induce(spec, steps, controls[0], [(tilt, 1)], _SEARCH_FINENESS, progress)[0]

        evaluator.cost_of = highest_near
        if (found := Iteration(evaluator, region_for, controls).run()) is None:
            break
        controls, region = found[0], found[1].region
        peak, cost = peak_asn(plan_with(spec, region), progress)
        if best is None or cost < best[0]:
            best = cost, region, controls[0], tilt
        if abs(change := float(np.clip((peak - null) / (alternative - null), 0, 1)) - tilt) < 0.01:
            break
        tilt += 0.7 * change
    _, own, log_multipliers, tilt = best or (0, None, controls[0], tilt)
    assert own is None or isinstance(own, ScheduleRegion)
    return own, _bound(spec, steps, log_multipliers, [(tilt, 1)], null + (alternative - null) * tilt, progress)


def _bound(
    spec: Spec, steps: Steps, log_multipliers: Floats, tilted: Tilted, third: float | None, progress: Progress
) -> float:
    """The Lagrangian dual. `third` is the value at the first tilt, if it is no hypothesis."""
    [alternative] = spec.hypotheses.alternatives.values()
    if third is not None and isinstance(spec.model, CountModel):
        chances = spec.model.probabilities(np.array([spec.hypotheses.null, alternative.value, third]))
        value = least_value_at(spec, chances, log_multipliers, tilted[0][1], progress)
    else:
        value = induce(spec, steps, log_multipliers, tilted, _BOUND_FINENESS, progress)[1]
    return max(value - float(np.exp(log_multipliers) @ [alternative.alpha, alternative.beta]), 1)
