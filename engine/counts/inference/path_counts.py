"""Unbiased estimates of the outcomes' probabilities (Girshick, Mosteller and Savage, 1946).

An outcome's estimate is the share of the paths to the stopping point that begin with it.
"""

import numpy as np

from engine.counts.plan import CountPlan
from engine.hypotheses import CONTINUE
from engine.support.arrays import Floats, Ints
from engine.support.progress import Progress

_NEGLIGIBLE = 1e-18
"""As a share of a trial's largest path count: below the rounding of their sum."""
_LONG_RUN, _NEGLIGIBLE_IF_LONG = 1_000, 1e-9
"""A longer table's shares are good to about six digits, for a quarter of the work."""


def first_step_shares(plan: CountPlan, point: tuple[int, int, int, int], progress: Progress) -> Floats:
    """Walks back from the point, dropping the paths that would have stopped. Gives one share for each lattice step."""
    lattice = plan.model.lattice
    steps = np.array(lattice.steps)
    reach = steps.max(axis=0)
    last, corner, mass = point[0], np.array(point[1:]), np.ones((1, 1, 1))
    negligible = _NEGLIGIBLE_IF_LONG if last > _LONG_RUN and lattice.margins == 2 else _NEGLIGIBLE
    for n in range(last, 1, -1):
        progress(1 - n / last)
        row, column, x = _coordinates(corner, mass)
        weights, _ = lattice.step_weights(n, lattice.counts(n, row + 0.0, column + 0.0, x + 0.0))
        earlier = np.zeros(mass.shape + reach)
        for step, weight in zip(steps, weights, strict=True):
            earlier[tuple(map(slice, reach - step, reach - step + mass.shape))] += weight * mass
        corner, mass = _cropped(corner - reach, earlier, negligible)
        row, column, x = _coordinates(corner, mass)
        limits = plan.limits_in(n - 1, row[..., 0], column[..., 0]).map(lambda limit: limit[..., None])
        mass = mass * (limits.decide(x) == CONTINUE)
        corner, mass = _cropped(corner, mass / mass.max(), negligible)
    places = steps - corner
    inside = ((places >= 0) & (places < mass.shape)).all(axis=1)
    shares = np.where(inside, mass[tuple((places * inside[:, None]).T)], 0)
    return shares / shares.sum()


def _coordinates(corner: Ints, mass: Floats) -> tuple[Ints, ...]:
    return np.ix_(*(start + np.arange(size) for start, size in zip(corner, mass.shape, strict=True)))


def _cropped(corner: Ints, mass: Floats, negligible: float) -> tuple[Ints, Floats]:
    held = mass > negligible * mass.max()
    spans = [np.flatnonzero(held.any(axis=others)) for others in ((1, 2), (0, 2), (0, 1))]
    return corner + np.array([span[0] for span in spans]), mass[tuple(slice(span[0], span[-1] + 1) for span in spans)]
