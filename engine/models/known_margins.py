"""A 2×2 table whose marginal probabilities are known. The parameter is p₁₁."""

from dataclasses import dataclass

from engine import odds
from engine.arrays import Floats
from engine.fixed.base import FixedSizeTest
from engine.fixed.likelihood_ratio import smallest_ratio_test
from engine.fixed.two_rows import RandomRows
from engine.hypotheses import Hypotheses
from engine.models.scale import Scale
from engine.models.table import TableModel
from engine.progress import Progress
from engine.text import percent


@dataclass(frozen=True)
class KnownMargins(TableModel):
    kind = "known-margins"
    title = "Two characteristics whose rates are known"

    @property
    def scales(self) -> tuple[Scale, ...]:
        independent = self.row * self.column
        return (
            Scale("p11", "p₁₁", "percent"),
            Scale(
                "ratio",
                "the ratio to independence",
                "number",
                lambda ratio: ratio * independent,
                lambda p11: p11 / independent,
            ),
            Scale(
                "odds_ratio",
                "the odds ratio",
                "ratio",
                lambda ratio: odds.corner(ratio, self.row, self.column),
                lambda p11: odds.odds_ratio(p11, self.row, self.column),
            ),
        )

    @property
    def parameter_range(self) -> tuple[float, float]:
        return max(0.0, round(self.row + self.column - 1, 15)), min(self.row, self.column)

    @property
    def setting(self) -> str:
        return f"With margins of {percent(self.row)} and {percent(self.column)}"

    def probabilities(self, values: Floats) -> Floats:
        return odds.cells(values, self.row, self.column)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        sampling = RandomRows(self.row, self.column, self.probabilities)
        return smallest_ratio_test(sampling, hypotheses, 5 * self.longest, progress)
