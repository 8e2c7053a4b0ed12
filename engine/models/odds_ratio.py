"""What the tests of an odds ratio share. They are conditional on the margins, so they need no rates."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.hypotheses import Side
from engine.models.margins import MarginModel
from engine.support import odds
from engine.support.arrays import Flags, Floats, Ints
from engine.support.deferred import xlogy

_PRIOR_INFORMATION = 0.5
"""On the log odds ratio: as much as two untied pairs carry."""
_TIE = 1e-7  # above the rounding error of a deviance's square root


@dataclass(frozen=True)
class OddsRatioModel(MarginModel):
    """The estimate is the product of the counts in `numerator` over that of those in `denominator`."""

    numerator: ClassVar[tuple[int, ...]]
    denominator: ClassVar[tuple[int, ...]]

    @property
    def parameter_range(self) -> tuple[float, float]:
        return 1e-6, 1e6

    def scores(self, null: float, alternative: float) -> Floats | None:
        return None

    def estimate(self, counts: Ints) -> float:
        top, bottom = (math.prod(int(counts[i]) for i in cells) for cells in (self.numerator, self.denominator))
        return top / bottom if bottom else math.inf if top else math.nan

    def as_extreme(self, counts: Ints, observed: Ints, null: float) -> dict[Side, Flags]:
        """Orders by the estimate shrunk towards the null, the more so the less the counts say.

        By the bare estimate any table with an empty cell would be the most extreme. At rare rates most tables have
        one, so the worst case over the rates would leave hardly any result significant.
        """
        difference = self._shrunk(counts, null) - self._shrunk(observed[:, None], null)
        return {"upper": difference >= -_TIE, "lower": difference <= _TIE}

    def _shrunk(self, counts: Ints, null: float) -> Floats:
        """The signed root of the deviance over √I stands for ln(estimate/null), and stays finite. I is the information."""
        cells = counts[[*self.numerator, *self.denominator]].astype(float)
        if len(cells) == 2:
            excess = (cells[0] - null * cells[1]) / (1 + null)
        else:
            excess = cells[0] - odds.corner(null, cells[0] + cells[2], cells[0] + cells[3], cells.sum(axis=0))
        fitted = np.maximum(cells - np.repeat([1, -1], len(self.numerator))[:, None] * excess, _TIE)
        information = 1 / (1 / fitted).sum(axis=0)
        deviance = 2 * (xlogy(cells, cells / fitted) - cells + fitted).sum(axis=0)
        return np.sign(excess) * np.sqrt(np.maximum(deviance, 0) * information) / (information + _PRIOR_INFORMATION)
