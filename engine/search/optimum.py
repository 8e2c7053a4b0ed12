"""`optimal`: the plan with the least inspection that meets both risks, and the bound that proves how good it is."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.count_plan import CountPlan
from engine.hypotheses import Hypotheses
from engine.models import Binomial, KnownMargins, NormalMean
from engine.models.counting import CountModel
from engine.plans import plan_with
from engine.progress import Progress
from engine.rules import Optimal, Sprt
from engine.rules.optimal import ScheduleRegion
from engine.search.iteration import Iteration
from engine.search.judges import Candidate, judge_for
from engine.search.ladder import Ladder, Outcome, Policy
from engine.search.line_optimum import Goal, improve, solve_dual
from engine.search.optimality import peak_asn
from engine.search.ratio_induction import Steps, induce, least_value_at
from engine.search.too_short import TooShort, smallest_size
from engine.search.tuning import tuning
from engine.spec import Spec


def optimise(spec: Spec, progress: Progress) -> ScheduleRegion:
    found = _optimum(spec, progress)
    if found is None:
        fixed = spec.view.fixed_size(spec.hypotheses, progress)
        reachable = fixed is not None and fixed.n <= 2 * spec.longest
        size = (
            smallest_size(spec, lambda longer: _optimum(longer, progress) is not None, fixed.n)
            if fixed and reachable
            else None
        )
        raise TooShort(spec, size)
    return found


def _optimum(spec: Spec, progress: Progress) -> ScheduleRegion | None:
    spec = _as_a_rate(spec)
    if isinstance(spec.model, CountModel) and not spec.model.lattice.margins:
        return _on_a_line(spec, spec.model, progress)
    return _on_a_grid(spec, progress)


def _as_a_rate(spec: Spec) -> Spec:
    """With both margins at a half, only the number of concordant items matters, and L is the same."""
    if spec.model != KnownMargins(0.5, 0.5):
        return spec
    doubled = {side: replace(each, value=2 * each.value) for side, each in spec.hypotheses.alternatives.items()}
    return Spec(Binomial(), Hypotheses(2 * spec.hypotheses.null, **doubled), spec.rule, spec.max_n, spec.group)


def _is_minimax(spec: Spec) -> bool:
    return isinstance(spec.rule, Optimal) and spec.rule.objective == "max-asn"


def _first_multipliers(spec: Spec) -> Floats:
    """For α and β. Halving a risk costs about ln 2 of evidence, which is a known number of observations."""
    [alternative] = spec.hypotheses.alternatives.values()
    values = np.array([spec.hypotheses.null, alternative.value])
    steps = spec.view.with_replacement().increments(values[0], values[1], values)
    assert steps is not None
    return (1 + _is_minimax(spec)) * 0.6 / np.abs(steps.mean[::-1]) / [alternative.alpha, alternative.beta] + 2


def _on_a_line(spec: Spec, model: CountModel, progress: Progress) -> ScheduleRegion | None:
    [(side, alternative)] = spec.hypotheses.alternatives.items()
    order = slice(None, None, 1 if side == "upper" else -1)
    values = np.array([spec.hypotheses.null, alternative.value])[order]
    prior = np.array([0.5, 0.5])
    if _is_minimax(spec):
        between = np.clip(values[0] + np.diff(values) * np.linspace(-0.25, 1.25, 31), *model.parameter_range)
        values, prior = np.r_[values, between], np.eye(33)[17]
    goal = Goal(np.array([alternative.alpha, alternative.beta])[order], None if _is_minimax(spec) else prior)
    start = _first_multipliers(spec)[order]

    half_width = float(np.log(start).max()) + 3
    for _ in range(4):
        ladder = Ladder(spec, model, values, half_width)
        dual = solve_dual(ladder, goal, start, prior, progress)
        if dual.bound > spec.max_n:
            return None
        # The bound holds for every plan only if the best one has no wish to leave the band.
        if not ladder.is_cramped(dual.policy):
            break
        half_width, start = 2 * half_width, dual.multipliers
    rounds = int(np.clip(100_000 / (spec.max_n * (1 + ladder.width * ladder.rises.size / 150)), 24, 600))
    best = improve(ladder, goal, dual, [], rounds // 2, progress)
    if best is None or goal.cost(best.asn) > 1.005 * dual.bound:
        best = improve(
            ladder, goal, dual, [*filter(None, [best]), *_other_starts(spec, ladder, progress)], rounds, progress
        )
    return None if best is None else _as_schedule(spec, ladder, best.policy, dual.bound)


def _other_starts(spec: Spec, ladder: Ladder, progress: Progress) -> list[Outcome]:
    """The tuned SPRT, so that the optimum is never worse, and the best single plan, which exists whenever any does."""
    specs = [replace(spec, rule=Sprt())]
    fixed = spec.view.fixed_size(spec.hypotheses, progress)
    if fixed and fixed.n <= spec.max_n and fixed.n in spec.looks:
        specs.append(replace(specs[0], max_n=fixed.n, group=fixed.n))
    starts = []
    for each in specs:
        if found := tuning(each, progress).run():
            limits = CountPlan(each, found[1].region).limits_by_trial()
            pair = (limits.null_to, limits.upper) if spec.hypotheses.upper else (limits.lower, limits.null_from)
            starts.append(
                ladder.follow(ladder.within(*(np.pad(limit, (1, spec.max_n - each.max_n), "edge") for limit in pair)))
            )
    return starts


def _as_schedule(spec: Spec, ladder: Ladder, policy: Policy, bound: float) -> ScheduleRegion:
    """Each limit on x becomes the L halfway to the next count."""
    [(side, ratio)] = spec.view.log_ratios(spec.hypotheses).items()
    assert isinstance(spec.view, CountModel)
    n = np.arange(1, spec.max_n + 1)
    least, greatest = spec.view.lattice.support(n, 0, 0)

    def just_above(place: Ints) -> Floats:
        x = ladder.origin[1:] + place[1:]
        pair = [ratio.at(n, 0, 0, np.clip(each, least, greatest)) for each in (x, x + 1)]
        beyond = (x >= greatest).astype(int) - (x < least)
        return (pair[0] + pair[1]) / 2 + beyond * (1 if side == "upper" else -1)

    accept, reject = [just_above(policy.low), just_above(policy.high - 1)][:: 1 if side == "upper" else -1]
    return ScheduleRegion(tuple(accept[:-1].tolist()), tuple(reject[:-1].tolist()), float(accept[-1]), float(bound))


def _steps(spec: Spec) -> Steps:
    null, alternative = spec.hypotheses.values.values()
    if isinstance(spec.model, NormalMean):
        shift = abs(float(spec.model.drift(alternative, null)))
        z = np.arange(-7.5, 7.5 + min(shift, 25), 0.002)
        return Steps(shift * z - shift**2 / 2, np.exp(-z * z / 2) / np.exp(-z * z / 2).sum())
    assert isinstance(spec.model, CountModel)
    chances = spec.model.probabilities(np.array([null, alternative]))
    return Steps(np.log(chances[1] / chances[0]), chances[0])


def _on_a_grid(spec: Spec, progress: Progress) -> ScheduleRegion | None:
    null, alternative = spec.hypotheses.values.values()
    steps, judge, knobs = _steps(spec), judge_for(spec, progress), np.log(_first_multipliers(spec))[None]
    tilt, best = 0.5 if _is_minimax(spec) else None, None
    for _ in range(4 if _is_minimax(spec) else 1):
        if tilt is not None:
            judge.cost_at = null + (alternative - null) * np.clip(tilt + np.linspace(-0.1, 0.1, 9), 0, 1)

        def region_for(knobs: Floats, tilt: float | None = tilt) -> Candidate:
            return induce(spec, steps, knobs[0], tilt, 12, progress)[0]

        if (found := Iteration(judge, region_for, knobs).run()) is None:
            break
        knobs, region = found[0], found[1].region
        peak, cost = peak_asn(plan_with(spec, region), progress) if tilt is not None else (0, found[1].cost)
        if best is None or cost < best[0]:
            best = cost, region, knobs[0], tilt
        if tilt is None or abs(change := float(np.clip((peak - null) / (alternative - null), 0, 1)) - tilt) < 0.01:
            break
        tilt += 0.7 * change
    if best is None:
        return None
    cost, region, log_multipliers, tilt = best
    assert isinstance(region, ScheduleRegion)
    if tilt is not None and isinstance(spec.model, CountModel):
        chances = spec.model.probabilities(np.array([null, alternative, null + (alternative - null) * tilt]))
        value = least_value_at(spec, chances, log_multipliers, progress)
    else:
        value = induce(spec, steps, log_multipliers, tilt, 48, progress)[1]
    return replace(region, lower_bound=max(value - float(np.exp(log_multipliers) @ judge.targets[0]), 1))
