"""Stopping as soon as the final decision is certain. Every path gets the decision that it would have had."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from engine.sample_space.lattice import Lattice, MarginLattice
from engine.sample_space.limits import FAR, Limits
from engine.support.arrays import Ints
from engine.support.progress import checkpoint

CELLS_CURTAILED = 20_000_000
"""Counted back from the last trial. Saved plans depend on this number."""


def curtailed_limits(
    lattice: Lattice, limits_at: Callable[[int, Ints, Ints], Limits], looks: Ints
) -> dict[int, Limits]:
    """New limits for the looks near the end. A point is certain when all its successors have, or are certain of, one decision."""
    found, is_look, cells = {}, set(looks.tolist()), 0
    # Only a long plan's first rows and columns are curtailed. Which they are must not depend on the assumed rates.
    listed = lattice.listed_whole if isinstance(lattice, MarginLattice) else 0
    later = limits_at(int(looks[-1]), *lattice.cells(min(int(looks[-1]), listed)))
    for n in range(int(looks[-1]) - 1, 0, -1):
        shape = lattice.shape(min(n, listed))
        if (cells := cells + shape[0] * shape[1]) > CELLS_CURTAILED:
            break
        if lattice.margins and n >= listed:
            later = _widened(later, Limits.never(lattice.shape(listed + 1)))
        later = Limits(
            _a_trial_earlier(lattice, shape, later.lower, np.minimum),
            _a_trial_earlier(lattice, shape, later.null_from, np.maximum),
            _a_trial_earlier(lattice, shape, later.null_to, np.minimum),
            _a_trial_earlier(lattice, shape, later.upper, np.maximum),
        )
        if n in is_look:
            checkpoint()
            own = limits_at(n, *lattice.cells(min(n, listed)))
            checkpoint()
            found[n] = later = _merged(own, later)
    return found


def _widened(limits: Limits, around: Limits) -> Limits:
    """`around`, with `limits` in its first rows and columns."""
    wide = around.map(np.array)
    for name, limit in vars(limits).items():
        getattr(wide, name)[: limit.shape[0], : limit.shape[1]] = limit
    return wide


def _a_trial_earlier(lattice: Lattice, shape: tuple[int, int], limit: Ints, strictest: np.ufunc) -> Ints:
    """The limit that holds whatever the next outcome is."""
    checkpoint()
    rows, columns = shape
    moved = (limit[down : down + rows, right : right + columns] - rise for down, right, rise in lattice.steps)
    found = reduce(strictest, moved)
    return np.where(np.abs(found) > FAR // 2, np.sign(found) * FAR, found).astype(np.int32)


def _merged(own: Limits, certain: Limits) -> Limits:
    """A look's own stops stand; what is certain fills in among the points that it lets go on."""
    has_null = own.null_from <= own.null_to
    upper = np.minimum(
        own.upper, np.maximum(certain.upper, np.maximum(own.lower, np.where(has_null, own.null_to, -FAR)) + 1)
    )
    lower = np.maximum(
        own.lower, np.minimum(certain.lower, np.minimum(own.upper, np.where(has_null, own.null_from, FAR)) - 1)
    )
    is_certain = certain.null_from <= certain.null_to
    joins = is_certain & (certain.null_from <= own.null_to + 1) & (own.null_from <= certain.null_to + 1)
    null_from = np.where(
        has_null, np.where(joins, np.minimum(own.null_from, certain.null_from), own.null_from), certain.null_from
    )
    null_to = np.where(
        has_null, np.where(joins, np.maximum(own.null_to, certain.null_to), own.null_to), certain.null_to
    )
    return Limits(lower, np.maximum(null_from, lower + 1), np.minimum(null_to, upper - 1), upper)
