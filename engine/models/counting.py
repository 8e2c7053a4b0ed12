"""What the models that count have in common."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from engine.baselines.increments import DiscreteIncrements, Increments
from engine.hypotheses import Hypotheses, Side
from engine.models.base import Model
from engine.models.log_ratio import LogRatio, StraightRatio
from engine.models.statistic import Statistic
from engine.sample_space.edits import Edits
from engine.sample_space.lattice import Count, Lattice
from engine.sample_space.points import Distributions
from engine.support.arrays import Flags, Floats, Ints
from engine.support.combinatorics import safe_log
from engine.support.errors import InputError


class ExpectedRate(NamedTuple):
    """The range that the hypotheses give one column of the entries: a share, a known share, or a mean per unit."""

    name: str
    least: float
    greatest: float
    kind: Literal["share", "known", "mean"] = "share"


@dataclass(frozen=True)
class CountModel(Model):
    can_curtail = True
    lattice: ClassVar[Lattice]
    anchors: ClassVar[tuple[str, ...]] = ()
    """The fields that hold the rates of the lattice's anchors."""

    estimates_order: ClassVar[bool] = False
    """Whether the statistic needs the order within a group, and estimates it from the group's totals."""

    @abstractmethod
    def probabilities(self, values: Floats) -> Floats:
        """For each value of the parameter, a row of the probabilities that the lattice's counts are exponents of."""

    def statistic(self, null: float) -> Statistic:
        return Statistic(self.lattice.count_name, lambda n, x: x, lambda n, shown: shown, "", ())

    @property
    def margin_names(self) -> tuple[str, ...]:
        return self.lattice.margin_names

    def distributions(self, values: Floats) -> Distributions:
        return Distributions(safe_log(self.probabilities(values)))

    def scores(self, null: float, alternative: float) -> Floats | None:
        """What each outcome adds to L, where L is such a sum."""
        at_null, at_alternative = self.distributions(np.array([null, alternative])).coefficients
        return at_alternative - at_null

    def increments(self, null: float, alternative: float, values: Floats) -> Increments | None:
        scores = self.scores(null, alternative)
        return None if scores is None else DiscreteIncrements(scores, self.probabilities(values))

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        scores = self.scores(null, alternative)
        assert scores is not None, "a model whose L is not a sum of scores overrides this"

        def total(*point: Count) -> Count:
            return sum(score * count for score, count in zip(scores, self.lattice.counts(*point), strict=True))

        return StraightRatio(float(total(0, 0, 0, 1)), lambda n, rows, columns: total(n, rows, columns, 0))

    def possible(self, sizes: Ints, values: Floats) -> Flags:
        return ((values >= 0) & (values <= sizes[:, None]) & (values % 1 == 0)).all(axis=1)

    @abstractmethod
    def expected_rates(self, hypotheses: Hypotheses) -> list[ExpectedRate]:
        """For each column of a single observation."""

    @abstractmethod
    def moves(self, sizes: Ints, values: Floats) -> Floats:
        """What each entry adds to the lattice's (row, column, x)."""

    def possible_moves(self, sizes: Ints, values: Floats) -> Ints:
        """A row for each (row, column, x) that the entries together may have added. Most totals leave only one."""
        return self.moves(sizes, values).sum(axis=0, keepdims=True).astype(int)

    @property
    def most_observed(self) -> int:
        """The most observations from which an estimate is made."""
        return self.longest

    @abstractmethod
    def estimate(self, counts: Ints) -> float:
        """The maximum likelihood estimate at one point, or NaN if the point says nothing of the parameter."""

    @abstractmethod
    def as_extreme(self, counts: Ints, observed: Ints, null: float) -> dict[Side, Flags]:
        """The points that are at least as high as the observed one, and those at least as low."""

    def work(self, hypotheses: Hypotheses, max_n: int) -> float:
        """About how many points an exact pass visits."""
        return max_n

    def listed_shape(self, n: int, ranges: Mapping[str, tuple[float, float]]) -> tuple[int, int]:
        """How many rows and columns of trial n are worth listing, with the unknown rates in these ranges."""
        return self.lattice.shape(n)

    def curve_reach(self, hypotheses: Hypotheses) -> float:
        """The greatest value that one forward pass serves."""
        greatest = self.parameter_range[1]
        return greatest if math.isfinite(greatest) else float(self.curve_values(hypotheses)[-1])

    def nearest_possible(self, values: Floats) -> Floats:
        return values

    def observed_table(self, n: int, totals: Floats) -> tuple[tuple[int, int], tuple[int, int]] | None:
        return None

    @property
    def known_margins(self) -> tuple[float, float] | None:
        return None

    def rate_counts(self, n: int, totals: Floats) -> Floats:
        """The events and the size behind each of the `compared_rates`, (x₀, m₀, x₁, m₁), from the entries' totals."""
        raise NotImplementedError

    def outcome_chances(self, p0: Floats, p1: Floats, share: float) -> Floats:
        """Rows of P(0, 0), P(1, 0), P(0, 1) and P(1, 1). Where it is random, `share` of the items come under p₁."""
        raise NotImplementedError

    def check_edits(self, edits: Edits, max_n: int) -> None:
        for side, table in edits.tables.items():
            field = f"edits.{side}"
            if table.shape[1] != self.lattice.margins + 1 or (table != np.round(table)).any():
                raise InputError(f"Each edit must be a list of {self.lattice.margins + 1} whole numbers.", field)
            row, column, limit = edits.cells(side)
            rows, columns = self.lattice.shape(max_n)
            least, greatest = self.lattice.support(max_n, row, column)
            wrong = (row < 0) | (row >= rows) | (column < 0) | (column >= columns)
            wrong |= (limit < least - (side == "lower")) | (limit > greatest + (side == "upper"))
            if wrong.any():
                edit = [int(number) for number in table[wrong.argmax()]]
                raise InputError(f"The edit {edit} is outside the counts that trial {max_n} can have.", field)
