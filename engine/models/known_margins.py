"""A 2×2 table whose marginal probabilities are known. The parameter is p₁₁."""

from dataclasses import dataclass, replace

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest
from engine.baselines.likelihood_ratio import smallest_ratio_test
from engine.baselines.two_rows import RandomRows
from engine.hypotheses import Hypotheses, Side
from engine.models.scale import ODDS_RATIO, Scale
from engine.models.table import SHARE_WITH_BOTH, TableModel
from engine.support import odds
from engine.support.arrays import Flags, Floats, Ints
from engine.support.progress import Progress
from engine.support.text import percent


@dataclass(frozen=True)
class KnownMargins(TableModel):
    kind = "known-margins"
    title = "Two characteristics whose rates are known"
    story = "Each item is checked for {row} and for {column}, whose rates are known to be {_row} and {_column}."

    @property
    def scales(self) -> tuple[Scale, ...]:
        independent = self.row * self.column
        return (
            SHARE_WITH_BOTH,
            Scale("ratio", "the ratio to independence", "number", lambda r: r * independent, lambda p: p / independent),
            replace(
                ODDS_RATIO,
                to_parameter=lambda ratio: odds.corner(ratio, self.row, self.column),
                from_parameter=lambda p11: odds.odds_ratio(p11, self.row, self.column),
            ),
        )

    @property
    def parameter_range(self) -> tuple[float, float]:
        return max(0.0, round(self.row + self.column - 1, 15)), min(self.row, self.column)

    @property
    def known_margins(self) -> tuple[float, float]:
        return self.row, self.column

    @property
    def setting(self) -> str:
        return f"With margins of {percent(self.row)} and {percent(self.column)}"

    def probabilities(self, values: Floats) -> Floats:
        return odds.cells(values, self.row, self.column)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        sampling = RandomRows(self.row, self.column, self.probabilities)
        limit = max(5 * self.lattice.listed_whole, self.longest_for(hypotheses))
        return smallest_ratio_test(sampling, hypotheses, limit, progress)

    def estimate(self, counts: Ints) -> float:
        """The likelihood is concave, so the root of its score is found by bisection."""
        low, high = self.parameter_range
        for _ in range(100):
            middle = (low + high) / 2
            low, high = (middle, high) if self._score_terms(middle) @ counts > 0 else (low, middle)
        return next((end for end in self.parameter_range if abs(low - end) < 1e-12 * self._width), low)

    def as_extreme(self, counts: Ints, observed: Ints, null: float) -> dict[Side, Flags]:
        """A point's estimate is above the observed one where its likelihood still rises there."""
        estimate, (low, high) = self.estimate(observed), self.parameter_range
        slopes = self._score_terms(estimate)
        slope, tie = slopes @ counts, 1e-9 * (np.abs(slopes) @ counts)
        return {"upper": (slope >= -tie) | (estimate == low), "lower": (slope <= tie) | (estimate == high)}

    @property
    def _width(self) -> float:
        return self.parameter_range[1] - self.parameter_range[0]

    def _score_terms(self, p11: float) -> Floats:
        return np.array([1, -1, -1, 1]) / np.maximum(odds.cells(p11, self.row, self.column), 1e-100)
