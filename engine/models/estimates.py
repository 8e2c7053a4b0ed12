"""Estimates that are ratios of counts, and the order of results that inference after the stop takes from them."""

import math
from typing import ClassVar

import numpy as np

from engine import odds
from engine.arrays import Flags, Floats, Ints
from engine.deferred import xlogy
from engine.direct.lattice import Whole
from engine.hypotheses import Side

_PRIOR_INFORMATION = 0.5
"""On the log odds ratio: as much as two untied pairs carry."""
_TIE = 1e-7


def _ratio(over: int, under: int) -> float:
    return over / under if under else math.inf if over else math.nan


class RateEstimate:
    def terms(self, counts: Ints) -> tuple[Whole, Whole]:
        """The events, and the trials."""
        raise NotImplementedError

    def estimate(self, counts: Ints) -> float:
        return _ratio(*map(int, self.terms(counts)))

    def as_extreme(self, counts: Ints, observed: Ints, null: float) -> dict[Side, Flags]:
        (over, under), (seen_over, seen_under) = self.terms(counts.astype(np.int64)), self.terms(observed)
        difference = over * seen_under - under * seen_over
        return {"upper": difference >= 0, "lower": difference <= 0}


class OddsRatioEstimate:
    """The product of the counts at the places `over`, divided by that of those `under`."""

    over: ClassVar[tuple[int, ...]]
    under: ClassVar[tuple[int, ...]]

    def estimate(self, counts: Ints) -> float:
        return _ratio(*(math.prod(int(counts[place]) for place in places) for places in (self.over, self.under)))

    def as_extreme(self, counts: Ints, observed: Ints, null: float) -> dict[Side, Flags]:
        """Orders by the estimate shrunk towards the null, the more so the less the counts say.

        By the bare estimate any table with an empty cell would be the most extreme. At rare rates most tables have
        one, so the worst case over the rates would leave hardly any result significant.
        """
        difference = self._shrunk(counts, null) - self._shrunk(observed[:, None], null)
        return {"upper": difference >= -_TIE, "lower": difference <= _TIE}

    def _shrunk(self, counts: Ints, null: float) -> Floats:
        """The signed root of the deviance over √I stands for ln(estimate/null), and stays finite. I is the information."""
        cells = counts[[*self.over, *self.under]].astype(float)
        if len(cells) == 2:
            excess = (cells[0] - null * cells[1]) / (1 + null)
        else:
            excess = cells[0] - odds.corner(null, cells[0] + cells[2], cells[0] + cells[3], cells.sum(axis=0))
        fitted = np.maximum(cells - np.repeat([1, -1], len(self.over))[:, None] * excess, _TIE)
        information = 1 / (1 / fitted).sum(axis=0)
        deviance = 2 * (xlogy(cells, cells / fitted) - cells + fitted).sum(axis=0)
        return np.sign(excess) * np.sqrt(np.maximum(deviance, 0) * information) / (information + _PRIOR_INFORMATION)
