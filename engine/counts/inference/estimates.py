"""The p-values, interval and median-unbiased estimate after a counting plan has stopped."""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine.counts.inference.finite_lot import restricted_to_lot
from engine.counts.inference.path_counts import first_step_shares
from engine.counts.inference.solving import Link
from engine.counts.inference.tails import (
    Tails,
    stagewise_tails,
    stagewise_tails_with_margins,
    tail_chance,
    tails_by_estimate,
)
from engine.counts.plan import PARAMETER, CountPlan
from engine.hypotheses import SIDES, Side
from engine.inspection.inspector import Estimate, Inference, SamplePath
from engine.models.base import SMALLEST_RATE
from engine.models.counting import CountModel
from engine.sample_space.lattice import MarginLattice
from engine.sample_space.points import Distributions
from engine.spec import RateRange
from engine.support.arrays import Floats
from engine.support.combinatorics import log_choose
from engine.support.deferred import brentq, xlog1py, xlogy
from engine.support.progress import Progress, part
from engine.support.text import percent_range

RATES_MISSED = 0.001
"""The chance that the confidence set for the unknown rates misses them (Berger and Boos, 1994)."""
_MANY_POINTS, _REFINEMENTS = 200_000, 8
"""With more stopping points the grid over the rates is coarser, so that it takes seconds. Eight steps settle it."""
_MOST_WORK, _MOST_WORK_OVER_RATES = 1e8, 2e7
"""Of a long plan's exact pass, with known rates and with a search over them. Ordering by the estimate then takes ten seconds."""


def infer_from_counts(
    plan: CountPlan, point: tuple[int, int, int, int], sample: SamplePath, confidence: float, progress: Progress
) -> Inference:
    model, n = plan.model, sample.n
    observed = np.array(model.lattice.counts(*point))
    events = dict(zip(model.unknown_rates, sample.used.values.sum(axis=0), strict=False))
    missed = min(RATES_MISSED, (1 - confidence) / 10) if events else 0

    def rates(risk: float) -> RateRange:
        return {name: confidence_sequence(int(count), n, risk / len(events)) for name, count in events.items()}

    is_long = _is_too_long_to_order_by_estimate(plan, rates(missed))
    stagewise = not model.lattice.margins and len(plan.spec.decisions) == 2
    naive = model.estimate(observed)
    reach = max(model.curve_reach(plan.spec.hypotheses), 2 * naive + 3 / n) if not model.lattice.margins else math.inf
    wide = plan.covering({**rates(missed), PARAMETER: (0, reach)})
    if stagewise:
        tails = stagewise_tails(wide, n, point[3], part(progress, 0, 0.3))
    elif is_long:
        tails = stagewise_tails_with_margins(wide, point, _extremes(model, rates(missed)), part(progress, 0, 0.3))
    else:
        tails = tails_by_estimate(wide, observed, part(progress, 0, 0.3))
    tail = _TailProbabilities(model, tails, naive, part(progress, 0.3, 0.9))

    null, seen = plan.spec.hypotheses.null, np.arcsin(np.sqrt([(count + 0.5) / (n + 1) for count in events.values()]))
    p_upper, p_lower = (
        min(1, tail.supremum(side, null, rates(RATES_MISSED))[0] + RATES_MISSED * bool(events)) for side in SIDES
    )
    low, high = (tail.confidence_limit(side, (1 - confidence - missed) / 2, rates(missed), seen) for side in SIDES)
    medians = [tail.solve(side, 0.5, rates(missed), seen, tail.start) for side in SIDES]
    median = float(np.mean([each for each in medians if math.isfinite(each)] or [math.inf]))
    if events and (low, high) == tail.link.ends and math.isnan(naive):
        median = math.nan
    estimate = Estimate(median, (low, high), naive)

    method = f"{'Approximate' if sample.approximate else 'Exact'}; results are ordered "
    if events:
        ranges = " and ".join(percent_range(ends, 2) for ends in rates(RATES_MISSED).values())
        method += "by stage, then by the likelihood ratio." if is_long else "by a shrunk odds ratio."
        method += f" The interval and p-values hold at all rates that the data allow: {ranges}."
    elif is_long:
        method += "by stage, then by the likelihood ratio."
    else:
        method += "by stage, then by count." if stagewise else "by their maximum likelihood estimate."
    shares = (
        first_step_shares(plan, point, part(progress, 0.9, 1)) if model.unbiased and not sample.approximate else None
    )
    found = Inference(
        float(p_upper),
        float(p_lower),
        confidence,
        estimate,
        method,
        estimate.on(model.scale("odds_ratio")) if model.table_cells else None,
        model.observed_table(n, sample.used.values.sum(axis=0)),
        {} if shares is None else {key: float(shares[list(each.steps)].sum()) for key, each in model.unbiased.items()},
    )
    if model.drawn_from:
        return restricted_to_lot(found, model.drawn_from, n, point[3])
    if getattr(model, "lot_size", None):
        return replace(found, method=f"{method} The figures are for the process's mean, not for this lot's own count.")
    return found


def _is_too_long_to_order_by_estimate(plan: CountPlan, rates: RateRange) -> bool:
    """That order needs every stop of the whole plan. A plan whose every cell is listed always has it."""
    model, spec = plan.model, plan.spec
    if not isinstance(model.lattice, MarginLattice) or spec.max_n <= model.lattice.listed_whole:
        return False
    nearest_half: dict[str, Any] = {name: min(max(0.5, low), high) for name, (low, high) in rates.items()}
    widest = replace(model, **nearest_half)
    return widest.work(spec.hypotheses, spec.max_n) > (_MOST_WORK_OVER_RATES if rates else _MOST_WORK)


def _extremes(model: CountModel, rates: RateRange) -> Distributions:
    """At the corners of the rates and the ends of the parameter."""
    corners = (replace(model, **dict(zip(rates, each, strict=True))) for each in itertools.product(*rates.values()))
    return Distributions.joined([each.distributions(np.array(model.parameter_range)) for each in corners])


def confidence_sequence(events: int, n: int, risk: float) -> tuple[float, float]:
    """The rates p with (n + 1)·C(n, k)·pᵏ(1 − p)ⁿ⁻ᵏ ≥ risk, which hold at any stopping time (Robbins, 1970)."""
    log_orders = log_choose(n, events)

    def log_margin(rate: float) -> float:
        log_pmf = log_orders + xlogy(events, rate) + xlog1py(n - events, -rate)
        return float(log_pmf + math.log((n + 1) / risk))

    low, high = (
        end if log_margin(end) >= 0 else brentq(log_margin, end, events / n)
        for end in (SMALLEST_RATE, 1 - SMALLEST_RATE)
    )
    return low, high


class _TailProbabilities:
    def __init__(self, model: CountModel, tails: Tails, start: float, progress: Progress) -> None:
        self.link = Link.of(model)
        self._model, self._tails, self._progress = model, tails, progress
        self.start = 1 if math.isnan(start) else start
        self._columns_done = 0

    def supremum(self, side: Side, value: float, rates: RateRange) -> tuple[float, Floats]:
        """The largest tail chance over the rates, and where it is: the best point of a grid, then a search around it.

        Rates are taken as angles, arcsin √p, which stabilises their variance.
        """
        low, high = np.arcsin(np.sqrt(np.reshape(list(rates.values()), (-1, 2)))).T
        few_points = sum(map(len, self._tails[side])) < _MANY_POINTS
        count = {0: 2, 1: 41, 2: 11 if few_points else 5}[len(rates)]
        angles = np.array(list(itertools.product(*np.linspace(low, high, count).T)))
        chances = self.chances(side, value, rates, angles)
        best, where, step = chances.max(), angles[chances.argmax()], (high - low) / (count - 1)
        for _ in range(_REFINEMENTS if rates else 0):
            step = step / 2
            angles = where + np.vstack([np.diag(step), -np.diag(step)])
            angles = angles[((low <= angles) & (angles <= high)).all(axis=1)]
            chances = self.chances(side, value, rates, angles)
            if chances.max() > best:
                best, where = chances.max(), angles[chances.argmax()]
        return float(best), where

    def chances(self, side: Side, value: float, rates: RateRange, angles: Floats) -> Floats:
        settings = (np.sin(angles) ** 2).clip(SMALLEST_RATE, 1 - SMALLEST_RATE).tolist()
        models = [replace(self._model, **dict(zip(rates, each, strict=True))) for each in settings]
        distributions = Distributions.joined([model.distributions(np.array([value])) for model in models])
        self._columns_done += len(models)
        self._progress(1 - math.exp(-self._columns_done / 200))
        return tail_chance(self._tails[side], distributions)

    def solve(self, side: Side, target: float, rates: RateRange, where: Floats, start: float) -> float:
        return self.link.solve(lambda at: self.chances(side, at, rates, where[None])[0], target, side == "upper", start)

    def confidence_limit(self, side: Side, target: float, rates: RateRange, where: Floats) -> float:
        """Where the largest tail chance equals the target: solves at one setting of the rates, then looks for a worse."""
        furthest = self.link.to_value(self.link.least if side == "upper" else self.link.greatest)
        # A shrunk estimate need not keep rising with the parameter, so a tail can dip under the target and come back.
        if rates and self.chances(side, furthest, rates, where[None])[0] >= target:
            return self.link.ends[side == "lower"]
        value = self.solve(side, target, rates, where, self.start)
        for _ in range(_REFINEMENTS if rates else 0):
            if value == self.link.ends[side == "lower"]:
                break
            inside = min(max(value, self.link.to_value(self.link.least)), self.link.to_value(self.link.greatest))
            chance, where = self.supremum(side, inside, rates)
            if chance <= target * (1 + 1e-5):
                break
            value = self.solve(side, target, rates, where, value)
        return value
