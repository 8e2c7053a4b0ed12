"""Gauss–Legendre nodes, and a step of a normal random walk on them."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.support.arrays import Floats

REACH = 8.3
"""Standard deviations beyond which a normal density is negligible."""

_ABSCISSAS, _WEIGHTS = np.polynomial.legendre.leggauss(20)
_PANEL_WIDTH = 6.0  # standard deviations that 20 nodes integrate to 1e-13
_MOST_DENSE_SOURCES = 120  # up to here a full matrix is quicker than windows
_LARGEST_SQUARE = 1400  # exp(−700) is still a normal float; smaller ones are slow


@lru_cache(maxsize=64)
def _panels(count: int) -> tuple[Floats, Floats]:
    return ((np.arange(count)[:, None] + (_ABSCISSAS + 1) / 2) / count).ravel(), np.tile(_WEIGHTS / 2 / count, count)


def nodes(intervals: Sequence[tuple[float, float]], unit: float) -> list[tuple[Floats, Floats]]:
    """Each interval's nodes and weights, close enough to integrate a density of width `unit` to about 1e-13."""
    panels = ((low, high - low, *_panels(math.ceil((high - low) / (_PANEL_WIDTH * unit)))) for low, high in intervals)
    return [(low + width * places, width * weights) for low, width, places, weights in panels]


def smoothed(sources: Floats, masses: Floats, centres: Floats, spread: float) -> Floats:
    """Σᵢ masses[..., i] · N(sources[i]; centre, spread²) for each centre. The sources rise; only near ones are summed."""
    if sources.size <= _MOST_DENSE_SOURCES:
        z = (centres[:, None] - sources) / spread
        return masses @ np.exp(-0.5 * np.minimum(z * z, _LARGEST_SQUARE)).T / (spread * math.sqrt(2 * math.pi))
    first, last = (np.searchsorted(sources, centres + way * REACH * spread) for way in (-1, 1))
    width = max(1, int((last - first).max()))
    first = np.minimum(first, sources.size - width)
    kernel = sliding_window_view(sources / spread, width)[first]
    kernel -= (centres / spread)[:, None]
    kernel *= kernel
    np.exp(-0.5 * np.minimum(kernel, _LARGEST_SQUARE), out=kernel)
    near = sliding_window_view(masses, width, axis=-1)[..., first, :]
    return np.einsum("...ij,ij->...i", near, kernel) / (spread * math.sqrt(2 * math.pi))
