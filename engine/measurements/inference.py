"""The p-values, interval and median-unbiased estimate after a plan for measurements has stopped."""

import math
from collections.abc import Callable

import numpy as np

from engine.hypotheses import CONTINUE, LOWER, UPPER
from engine.inspection.inspector import Estimate, Inference
from engine.measurements.direct_method import distributions
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.plan import MeasuredPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.measurements.simulation import mean_and_error, simulate
from engine.support.deferred import brentq
from engine.support.progress import Progress, checkpoint
from engine.support.text import plain

_STAGEWISE = "results are ordered by stage, then by the statistic."
_BY_ESTIMATE = "results are ordered by their maximum likelihood estimate."
_INFERENCE_SEED = 2  # 0 gives the reported figures, and 1 serves the search


def _is_stagewise(plan: MeasuredPlan) -> bool:
    """Siegmund's (1978) ordering needs two decisions, and a statistic that keeps the parameter's sign."""
    return len(plan.spec.decisions) == 2 and not (plan.model.is_two_sided and plan.model.parameter_range[0] < 0)


def _is_high(plan: MeasuredPlan, decision: np.ndarray) -> np.ndarray:
    return decision == UPPER if plan.spec.hypotheses.upper else decision != LOWER


def _solve(as_high: Callable[[float], float], confidence: float, low: float, high: float) -> list[float]:
    """The interval's ends with the median between them. Glaz and Kenyon's (2.12) to (2.15)."""
    at_low, at_high = as_high(low), as_high(high)
    return [
        low if at_low >= p else high if at_high <= p else brentq(lambda at, p=p: as_high(at) - p, low, high, xtol=1e-12)
        for p in ((1 - confidence) / 2, 0.5, (1 + confidence) / 2)
    ]


def infer_normal_mean(plan: NormalPlan, n: int, mean: float, confidence: float, progress: Progress) -> Inference:
    null = plan.spec.hypotheses.null
    seen, stagewise = float(plan.model.drift(mean, null)), _is_stagewise(plan)
    # Stagewise, a wild last value moves the estimate little, so the answer may lie anywhere towards the hypotheses.
    margin = 8 / math.sqrt(plan.spec.looks[0])
    drift_span = min(seen, plan.drift_range[0]) - margin, max(seen, plan.drift_range[1]) + margin
    passed = plan.pass_until(n if stagewise else plan.spec.max_n, drift_span, progress, None if stagewise else seen)
    stops = passed.stops
    high = _is_high(plan, stops.decision) if stagewise else stops.counts[0] > seen * stops.trial
    final = n if stagewise else plan.spec.max_n

    def tail(drift: float, upwards: bool) -> float:
        checkpoint()
        drifts = np.array([drift])

        def beyond(level: float) -> tuple[float, float]:
            return (level, math.inf) if upwards else (-math.inf, level)

        if stagewise:
            first = passed.first.by_decision(passed.first_intervals, drifts)[_is_high(plan, np.arange(3)) == upwards]
        else:
            first = passed.first.by_decision(passed.first_intervals, drifts, beyond(seen * passed.first.size))
        last = passed.last.by_decision([(-math.inf, math.inf, UPPER)], drifts, beyond(seen * final))
        return float(first.sum() + distributions(drifts).total(stops[high == upwards])[0] + last.sum())

    low, median, top = (
        null + plan.model.sigma * each for each in _solve(lambda drift: tail(drift, True), confidence, *drift_span)
    )
    method = f"Exact; {_STAGEWISE if stagewise else _BY_ESTIMATE}"
    p_upper, p_lower = min(tail(0, True), 1), min(tail(0, False), 1)
    return Inference(p_upper, p_lower, confidence, Estimate(median, (low, top), mean), method)


def infer_by_simulation(
    plan: SimulatedPlan, n: int, x: float, naive: float, confidence: float, progress: Progress
) -> Inference:
    model, stagewise = plan.model, _is_stagewise(plan)
    least, greatest = model.parameter_range
    centre = min(max(naive, least), greatest)
    margin = 6 * math.sqrt((1 + centre**2 / 2) / n)
    low = max(min(centre - margin, plan.drift_range[0]), least)
    high = min(max(centre + margin, plan.drift_range[1]), greatest)
    near = np.linspace(max(centre - margin, least), min(centre + margin, greatest), 25)
    drifts = np.r_[plan.proposal, near, np.linspace(low, high, int(np.clip(2 * (high - low) * math.sqrt(n), 5, 300)))]
    last = n if stagewise else plan.spec.max_n
    paths = simulate(model, plan.early_limits(), last, drifts, 12 * plan.batch_size, (_INFERENCE_SEED,), progress)
    if stagewise:
        ends_higher = model.simulated_statistic(paths.total, paths.squares) >= x
        as_high = np.where(paths.decision == CONTINUE, ends_higher, _is_high(plan, paths.decision))
    else:
        as_high = model.simulated_estimate(paths.n, paths.total, paths.squares) >= naive

    def tail(value: float) -> float:
        checkpoint()
        return float(paths.weights(value) @ as_high)

    bottom, median, top = _solve(tail, confidence, low, high)
    p_upper, error = mean_and_error(paths.weights(plan.spec.hypotheses.null), as_high)
    ordering = _STAGEWISE if stagewise else _BY_ESTIMATE
    method = f"Simulated from {paths.n.size:,} paths (p-value ± {plain(2 * error, 1)}); {ordering}"
    interval = -math.inf if bottom == least < 0 else bottom, math.inf if top == greatest else top
    return Inference(min(p_upper, 1), max(1 - p_upper, 0), confidence, Estimate(median, interval, naive), method)
