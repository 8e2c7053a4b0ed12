"""Whether readings contradict what a plan for measurements takes for granted: their σ, and that they are normal."""

import math

import numpy as np

from engine.support.arrays import Floats
from engine.support.deferred import gammainc, ndtr, ndtri
from engine.support.text import plain

_WIDER_LEVEL = 0.005  # A wider spread lets bad lots pass, so less evidence is asked for it than for other doubts.
_LEVEL = 0.001
_WIDER, _NARROWER = 1.2, 0.5  # Ratios s/σ. Among many readings a harmless difference is significant too.
_FEWEST = 8  # Fewer readings say next to nothing of the shape, and a coarse gauge often makes them all equal.
_MOST = 5_000  # The range of Royston's approximation.
_STRAIGHT = 0.95  # Above this W′ a probability plot looks straight, however significant its bend.


def spread_warning(readings: Floats, sigma: float) -> str:
    """The chi-squared test of (n − 1)s²/σ²."""
    n = readings.size
    spread = float(readings.std(ddof=1)) if n > 1 else sigma
    ratio = min(spread / sigma, 1e6)
    as_low = gammainc(max(n - 1, 1) / 2, (n - 1) * ratio**2 / 2)
    found = f"The {n:,} readings have a standard deviation of {plain(spread, 3)}, which contradicts σ = {plain(sigma)}."
    if ratio > _WIDER and 1 - as_low < _WIDER_LEVEL:
        return f"{found} A bad lot can then pass: do not rely on this plan's decision, and use a plan with σ unknown."
    if ratio < _NARROWER and as_low < _LEVEL and n >= _FEWEST:
        return f"{found} A good lot can then be rejected. Check σ and the gauge."
    return ""


def shape_warning(readings: Floats) -> str:
    if readings.size < _FEWEST or not np.ptp(readings[:_MOST]):
        return ""
    straightness, p_value = shapiro_francia(_unrounded(readings[:_MOST]))
    if straightness > _STRAIGHT or p_value > _LEVEL:
        return ""
    return (
        "The readings are plainly not normal, so the plan's risks and estimate may not hold. Look for a wrong value, "
        "mixed batches or a coarse gauge, or else count good and bad parts."
    )


def shapiro_francia(readings: Floats) -> tuple[float, float]:
    """W′, the squared correlation with Blom's normal scores, and its p-value by Royston's (1993) approximation."""
    n = readings.size
    scores = ndtri((np.arange(1, n + 1) - 3 / 8) / (n + 1 / 4))
    straightness = float(np.corrcoef(np.sort(readings), scores)[0, 1] ** 2)
    u, v = math.log(n), math.log(math.log(n))
    mean, deviation = -1.2725 + 1.0521 * (v - u), 1.0308 - 0.26758 * (v + 2 / u)
    return straightness, float(ndtr((mean - math.log(max(1 - straightness, 1e-300))) / deviation))


def _unrounded(readings: Floats) -> Floats:
    """Spreads equal readings evenly over the gauge's step, so that rounding is not taken for a shape."""
    scaled = (readings - readings.min()) / np.ptp(readings)
    values, counts = np.unique(scaled, return_counts=True)
    step = min(np.diff(values).min(), 2 * scaled.std())
    ranks = np.arange(scaled.size) - np.repeat(counts.cumsum() - counts, counts)
    return np.repeat(values, counts) + step * ((ranks + 0.5) / np.repeat(counts, counts) - 0.5)
