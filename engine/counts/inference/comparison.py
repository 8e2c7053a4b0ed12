"""The two rates of a 2×2 table, their difference and their ratio, with intervals that allow for the stop.

The method is Chuang and Lai's hybrid resampling. A value is inside the interval unless the signed root of its likelihood
ratio statistic is in a mid-p tail of that root's distribution under the plan, at the likeliest rates that give the value.
"""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from engine.counts.inference.contrasts import CONTRASTS, Contrast, CornerShare
from engine.counts.inference.resampling import SimulatedStops, simulate_stops, thinned
from engine.counts.inference.solving import Link
from engine.counts.plan import CountPlan
from engine.inspection.inspector import Comparison, Estimate, SamplePath
from engine.support.arrays import Floats
from engine.support.deferred import brentq, ndtr, ndtri
from engine.support.progress import Progress, checkpoint, part

_LEAST_TAIL = 0.005
"""The simulation resolves no smaller tail. Beyond it, the stop is taken to shift the root as much as it does there."""
_DRAWN_AT = (-0.3, 0.8)
"""Runs are drawn this far, in standard errors, beyond each limit that ignores the stop. The true limit is near."""
_STEPS = np.arange(-8, 9) / 2
"""Where a limit is looked for, in standard errors around the one that ignores the stop."""
_TIE = 1e-7

_APPROXIMATE = "Approximate: the intervals allow for the stop by a seeded simulation of the plan"


def compare_by_resampling(plan: CountPlan, sample: SamplePath, confidence: float, progress: Progress) -> Comparison:
    model, counts = plan.model, plan.model.rate_counts(sample.n, sample.used.values.sum(axis=0))
    if known := model.known_margins:
        contrasts, share = {"p11": CornerShare.at(*known, model.estimate)}, known[0]
    else:
        contrasts, share = (
            CONTRASTS,
            float(np.clip(counts[3] / (counts[1] + counts[3]), 0.5 / sample.n, 1 - 0.5 / sample.n)),
        )
    tests = {key: _RootTest(contrast, counts) for key, contrast in contrasts.items()}
    z = -float(ndtri((1 - confidence) / 2))
    resolved = min(z, -float(ndtri(_LEAST_TAIL)))
    roots = [0, *(sign * (resolved + beyond) for sign in (1, -1) for beyond in _DRAWN_AT)]
    rates = np.array([test.contrast.fit(counts, test.value_at(root)) for test in tests.values() for root in roots])
    stops = simulate_stops(plan, _looks(plan, sample), rates, share, part(progress, 0, 0.7))
    estimates = {key: test.estimate(stops, resolved, z - resolved) for key, test in tests.items()}
    if known:
        found = compare_at_known_margins(plan, sample, estimates["p11"], confidence, f"{_APPROXIMATE}.")
        return replace(found, approximate=True)
    return Comparison(
        _whole(counts), estimates, confidence, f"{_APPROXIMATE}, at rates estimated from this run.", approximate=True
    )


def compare_at_known_margins(
    plan: CountPlan, sample: SamplePath, p11: Estimate, confidence: float, method: str
) -> Comparison:
    """Every contrast is then a monotone function of p₁₁, so it takes over that one's quantiles."""
    assert plan.model.known_margins is not None
    row, column = plan.model.known_margins
    shares, estimates = np.array([p11.value, p11.naive, *p11.interval]), {}
    rates = ((column - shares) / (1 - row)).clip(0, 1), (shares / row).clip(0, 1)
    for key, contrast in CONTRASTS.items():
        with np.errstate(divide="ignore"):
            value, naive, *ends = contrast.of(*rates).tolist()
        estimates[key] = Estimate(value, (min(ends), max(ends)), naive)
    counts = _whole(plan.model.rate_counts(sample.n, sample.used.values.sum(axis=0)))
    return Comparison(counts, estimates, confidence, method, approximate=False)


def _whole(counts: Floats) -> dict[str, tuple[int, int]]:
    x0, m0, x1, m1 = map(int, counts)
    return {"reference_rate": (x0, m0), "compared_rate": (x1, m1)}


def _looks(plan: CountPlan, sample: SamplePath) -> list[int]:
    """After a stop within a group its looks are left out, as in `overrun.py`. The end of a stage is never thinned out."""
    spec, looks = plan.spec, plan.spec.stopping_trials
    if sample.unordered:
        looks = np.append(looks[looks <= sample.used[: sample.unordered.entry].observed], sample.n)
    stage_ends = np.intersect1d(looks, spec.looks).tolist() if spec.curtails_within_stages else []
    return sorted({*thinned(looks, sample.n), *stage_ends})


class _RootTest:
    """Tests values of one contrast against the observed counts. A value is named by the signed root that it gives them."""

    def __init__(self, contrast: Contrast, counts: Floats) -> None:
        self.contrast, self._counts = contrast, counts
        self._link, self._observed = Link.onto(contrast.ends), float(contrast.observed(counts))

    def value_at(self, root: float) -> float:
        link, start = self._link, np.mean(self.contrast.ends) if math.isnan(self._observed) else self._observed
        value = link.solve(lambda at: ndtr(-self.contrast.root(self._counts, at)), ndtr(-root), True, float(start))
        return min(max(value, link.to_value(link.least)), link.to_value(link.greatest))

    def estimate(self, stops: SimulatedStops, z: float, beyond: float) -> Estimate:
        """The limits have tails of Φ(−z), and are then moved `beyond` that by so many standard errors."""
        observed, (low, high) = self._observed, self.contrast.ends
        if math.isnan(observed):
            return Estimate(math.nan, (low, high), math.nan)
        if observed > low:
            low = self.value_at(self._root_with_tail(stops, z) + beyond)
        if observed < high:
            high = self.value_at(self._root_with_tail(stops, -z) - beyond)
        median = observed if observed in self.contrast.ends else self.value_at(self._root_with_tail(stops, 0))
        low, high = sorted((low, high))
        return Estimate(min(max(median, low), high), (low, high), observed)

    def _root_with_tail(self, stops: SimulatedStops, z: float) -> float:
        """The root whose upper mid-p tail under the plan is Φ(−z). With a fixed sample that would be about z itself."""

        @cache
        def excess(root: float) -> float:
            checkpoint()
            value = self.value_at(root)
            above = self.contrast.root(stops.counts, value) - self.contrast.root(self._counts, value)
            tail = stops.chances(self.contrast.fit(self._counts, value)) @ ((above > _TIE) + (above > -_TIE) * 1.0) / 2
            return float(ndtri(np.clip(tail, 1e-9, 1 - 1e-9))) + z

        # The root at equal rates is a step too, so that the difference and the ratios agree on whether they may be equal.
        at_equal_rates = float(CONTRASTS["odds_ratio"].root(self._counts, 1))
        way, near = (1 if excess(z) > 0 else -1), z
        steps = np.append(z + _STEPS, np.clip(at_equal_rates, z + _STEPS[0], z + _STEPS[-1]))
        for far in sorted(steps[way * steps > way * z].tolist(), reverse=way < 0):
            if way * excess(far) <= 0:
                return float(brentq(excess, near, far, xtol=0.003))
            near = far
        return near
