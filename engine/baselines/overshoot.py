"""The correction of a normal SPRT's limits for the overshoot (Glaz and Kenyon, §4; after Woodroofe and Siegmund)."""

import math

import numpy as np

from engine.hypotheses import LogLimits
from engine.support.deferred import ndtr

_MEAN_OVERSHOOT = 0.5825971579  # Siegmund's ρ = −ζ(½)/√(2π)


def overshoot_factor(shift: float) -> float:
    """ν = (2/δ²) · exp(−2 Σₖ Φ(−δ√k/2)/k). For a small δ the series is long, and exp(−0.583 δ) is right to δ³."""
    if shift < 0.02:
        return math.exp(-_MEAN_OVERSHOOT * shift)
    k = np.arange(1, (17 / shift) ** 2 + 2)
    return 2 / shift**2 * math.exp(-2 * (ndtr(-shift * np.sqrt(k) / 2) / k).sum())


def corrected_limits(alpha: float, beta: float, shift: float) -> LogLimits:
    """ln(ν/α) and −ln(ν/β). Where one observation nearly decides they would cross, and are held just apart."""
    factor = overshoot_factor(abs(shift))
    accept, reject = min(-math.log(factor / beta), -1e-3), max(math.log(factor / alpha), 1e-3)
    return LogLimits(accept, reject, (accept + reject) / 2)
