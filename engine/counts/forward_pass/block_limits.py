"""A rule's limits over a block of trials and a window of cells."""

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev

from engine.hypotheses import DECISIONS, LOWER, NULL, UPPER
from engine.sample_space.lattice import Lattice
from engine.sample_space.limits import Limits, LimitTerms
from engine.sample_space.points import BLOCK
from engine.support.arrays import Flags, Floats, Ints, Numbers
from engine.support.progress import checkpoint

_NODES = 7  # Looks at which smooth terms are computed. Over a twentieth of the trials, that reaches rounding error.
_ROUGH_NODES, _ROUGH = 5, 1e-5  # For a pass whose tolerance is at least this.
_LAST_COEFFICIENT = 1e-8  # In counts. An interpolant whose last Chebyshev coefficient is smaller errs by about 1e-10.
_OVERSHOOT = 1 / 8  # Of their range: how far it may pass its values at the nodes. A parabola passes by 0.07.


class BlockLimits:
    """`loosest` stops what every one of the looks stops, and `tightest` what any of them does.

    Smooth terms are interpolated between a few looks, unless that could misplace a limit by more than `tolerance`.
    Cells are numbered row by row.
    """

    def __init__(
        self, terms: LimitTerms, lattice: Lattice, looks: Ints, rows: Ints, columns: Ints, tolerance: float
    ) -> None:
        def at(n: int) -> Numbers:
            checkpoint()
            # No path has yet reached a cell beyond the trial's own.
            most_rows, most_columns = lattice.shape(n)
            found = terms.at(n, np.minimum(rows, most_rows - 1)[:, None], np.minimum(columns, most_columns - 1)[None])
            return np.array([np.broadcast_to(each, (rows.size, columns.size)).ravel() for each in found])

        self._terms = terms
        self._weights: Floats | None = None
        known, count = {}, _ROUGH_NODES if tolerance >= _ROUGH else _NODES
        if terms.smooth and looks.size > count + 2:
            nodes, weights, last_coefficient = _interpolation(tuple((looks - looks[0]).tolist()), count)
            self._values = np.array([at(n) for n in looks[nodes].tolist()])
            known = dict(zip(looks[nodes].tolist(), self._values, strict=True))
            last = np.abs(last_coefficient @ self._values.reshape(count, -1)).max()
            if last < max(_LAST_COEFFICIENT, tolerance):
                self._weights = weights
        if self._weights is None:
            self._values = np.array([known[n] if n in known else at(n) for n in looks.tolist()])
        least, greatest = self._values.min(axis=0), self._values.max(axis=0)
        margin = 0 if self._weights is None else _OVERSHOOT * (greatest - least) + _LAST_COEFFICIENT
        low, high = (
            terms.limits(each)
            .whole()
            .map(lambda limit: np.broadcast_to(limit, rows.size * columns.size).reshape(rows.size, -1))
            for each in (least - margin, greatest + margin)
        )
        self.loosest = Limits(low.lower, high.null_from, low.null_to, high.upper)
        self.tightest = Limits(high.lower, low.null_from, high.null_to, low.upper)
        self._looks = looks.size

    def decisions(self, cell: Ints, x: Ints) -> Flags:
        """Whether each decision is taken, at each look, in each of these points."""
        found, size = np.empty((len(DECISIONS), self._looks, x.size), dtype=bool), BLOCK // self._looks
        for start in range(0, x.size, size):
            checkpoint()
            chosen = slice(start, start + size)
            values = self._values.take(cell[chosen], axis=2).swapaxes(0, 1)
            limits = self._terms.limits(values if self._weights is None else self._weights @ values)
            found[NULL, :, chosen], found[UPPER, :, chosen], found[LOWER, :, chosen] = limits.claims(x[chosen] + 0.0)
        found[LOWER] &= ~found[UPPER]
        found[NULL] &= ~(found[UPPER] | found[LOWER])
        return found


@lru_cache(maxsize=256)
def _interpolation(looks: tuple[int, ...], count: int) -> tuple[Ints, Floats, Floats]:
    """The looks nearest to Chebyshev's points, and what turns values there into those at every look and into the last
    coefficient of the interpolant."""
    nodes = np.rint((chebyshev.chebpts2(count) + 1) / 2 * (len(looks) - 1)).astype(int)
    basis = chebyshev.chebvander(np.array(looks) * 2 / looks[-1] - 1, count - 1)
    coefficients = np.linalg.inv(basis[nodes])
    return nodes, basis @ coefficients, coefficients[-1]
