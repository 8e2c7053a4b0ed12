"""The p-values, interval and median-unbiased estimate after a plan for measurements has stopped."""

import math
from collections.abc import Callable

import numpy as np

from engine.hypotheses import CONTINUE, DECISIONS, LOWER, NULL, UPPER
from engine.inspection.inspector import Estimate, Inference
from engine.measurements.direct_method import distributions
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.plan import MeasuredPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.measurements.simulation import mean_and_error, simulate
from engine.models.measuring import SimulatedModel
from engine.support.deferred import brentq
from engine.support.progress import Progress, checkpoint, part
from engine.support.text import plain

_STAGEWISE = "results are ordered by stage, then by the statistic."
_BY_ESTIMATE = "results are ordered by their maximum likelihood estimate."
_INFERENCE_SEED = 2  # 0 gives the reported figures, and 1 serves the search
_INFERENCE_BATCHES = 12  # which put a p-value's standard error near 0.002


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


def _estimate(plan: MeasuredPlan, *drifts: float) -> Estimate:
    low, median, high, naive = (float(plan.model.parameter_at(each, plan.spec.hypotheses.null)) for each in drifts)
    return Estimate(median, (low, high), naive)


def infer_exactly(plan: NormalPlan, n: int, naive: float, confidence: float, progress: Progress) -> Inference:
    """After a normal sum. `naive` is the observed drift."""
    model, null, stagewise = plan.model, plan.spec.hypotheses.null, _is_stagewise(plan)
    seen, by_size = min(max(naive, -1e9), 1e9), stagewise and model.drops_sign
    # Stagewise, a wild last value moves the estimate little, so the answer may lie anywhere towards the hypotheses.
    margin = 8 / math.sqrt(plan.spec.looks[0])
    low, high = (
        max(min(seen, plan.drift_range[0]) - margin, model.drift_limits[0]),
        max(seen, plan.drift_range[1]) + margin,
    )
    final = n if stagewise else plan.spec.max_n
    passed = plan.pass_until(final, (low, high), progress, None if stagewise else seen)
    stops = passed.stops
    is_high = np.arange(len(DECISIONS)) != NULL if by_size else _is_high(plan, np.arange(len(DECISIONS)))
    stops_high = is_high[stops.decision] if stagewise else stops.counts[0] > seen * stops.trial

    def tail(drift: float, upwards: bool) -> float:
        checkpoint()
        drifts = np.array([drift])

        def beyond(level: float) -> list[tuple[float, float]]:
            if upwards:
                return [(level, math.inf)] + [(-math.inf, -level)] * by_size
            return [(-level if by_size else -math.inf, level)]

        if stagewise:
            first = passed.first.by_decision(passed.first_intervals, drifts)[is_high == upwards]
        else:
            first = passed.first.by_decision(passed.first_intervals, drifts, *beyond(seen * passed.first.size))
        anywhere = [(-math.inf, math.inf, UPPER)]
        last = sum(passed.last.by_decision(anywhere, drifts, sums).sum() for sums in beyond(seen * final))
        return float(first.sum() + distributions(drifts).total(stops[stops_high == upwards])[0] + last)

    estimate = _estimate(plan, *_solve(lambda drift: tail(drift, True), confidence, low, high), naive)
    p_upper, p_lower = (min(tail(float(model.drift(null, null)), upwards), 1) for upwards in (True, False))
    return Inference(p_upper, p_lower, confidence, estimate, f"Exact; {_STAGEWISE if stagewise else _BY_ESTIMATE}")


def infer_by_simulation(
    plan: SimulatedPlan, n: int, x: float, naive: float, confidence: float, progress: Progress
) -> Inference:
    """`naive` is the observed drift. Where the model has several cases, the interval and the p-values hold for all."""
    model, null, stagewise = plan.model, plan.spec.hypotheses.null, _is_stagewise(plan)
    least, greatest = model.drift_limits
    centre = min(max(naive, least), greatest)
    margin = 6 * math.sqrt((1 + centre**2 / 2) / n)
    low = max(min(centre - margin, plan.drift_range[0]), least)
    high = min(max(centre + margin, plan.drift_range[1]), greatest)
    near = np.linspace(max(centre - margin, least), min(centre + margin, greatest), 25)
    drifts = np.r_[plan.proposal, near, np.linspace(low, high, int(np.clip(2 * (high - low) * math.sqrt(n), 5, 300)))]
    last, count = n if stagewise else plan.spec.max_n, _INFERENCE_BATCHES * plan.batch_size

    def infer(case: SimulatedModel, progress: Progress) -> tuple[float, ...]:
        paths = simulate(case, plan.early_limits(), last, drifts, count, (_INFERENCE_SEED,), progress)
        if stagewise:
            as_high = np.where(paths.decision == CONTINUE, paths.x >= x, _is_high(plan, paths.decision))
        else:
            as_high = case.simulated_estimate(paths.n, paths.total, paths.squares) >= naive

        def tail(drift: float) -> float:
            checkpoint()
            return float(paths.weights(case.population(drift)) @ as_high)

        at_null = mean_and_error(paths.weights(case.population(model.drift(null, null))), as_high)
        return *_solve(tail, confidence, low, high), *at_null, paths.n.size

    cases = list(model.cases.values())
    bottoms, medians, tops, p_values, errors, sizes = zip(
        *(infer(case, part(progress, i / len(cases), (i + 1) / len(cases))) for i, case in enumerate(cases)),
        strict=True,
    )
    bottom, top = (
        -math.inf if min(bottoms) == least < 0 else min(bottoms),
        math.inf if max(tops) == greatest else max(tops),
    )
    estimate = _estimate(plan, bottom, float(np.median(medians)), top, naive)
    method = f"Simulated from {sum(sizes):,} paths (p-value ± {plain(2 * max(errors), 1)}); "
    method += (_STAGEWISE if stagewise else _BY_ESTIMATE) + " It holds however the fraction splits." * (len(cases) > 1)
    return Inference(min(max(p_values), 1), max(1 - min(p_values), 0), confidence, estimate, method)
