"""One yes/no result on each item."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest
from engine.baselines.single_count import BinomialCount, smallest_count_test
from engine.hypotheses import Hypotheses
from engine.models.base import Share
from engine.models.log_ratio import LATTICE_TIE, CurvedRatio, LogRatio
from engine.models.lot import LotCount, LotDistributions, in_lot, log_sequence
from engine.models.rate import LOT_DECISIONS, RateModel
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.sample_space.lattice import EventLattice
from engine.sample_space.points import Distributions
from engine.support.arrays import Floats, Ints
from engine.support.errors import InputError
from engine.support.progress import Progress
from engine.support.text import counted, percent


@dataclass(frozen=True)
class Binomial(RateModel):
    """With a `lot_size` the items are drawn without replacement, and a rate stands for the nearest whole number of them."""

    kind = "binomial"
    title = "A rate"
    story = "Each item is found {event} or {no_event}."
    unbiased: ClassVar[dict[str, Share]] = {"rate": Share("{event}", (0,))}
    lattice = EventLattice()
    default_labels: ClassVar[dict[str, str]] = LOT_DECISIONS | {"event": "Defective", "no_event": "Good"}

    @property
    def scales(self) -> tuple[Scale, ...]:
        return (Scale("rate", "the rate", "percent"),)

    @property
    def parameter_range(self) -> tuple[float, float]:
        return 0.0, 1.0

    @property
    def recording(self) -> Recording:
        outcomes = ((0,), "{no_event}"), ((1,), "{event}")
        return Recording("yes-no", ("Result",), ("{event}",), ("{no_event}", "{event}"), outcomes)

    def inspected(self, counts: Ints) -> Ints:
        return counts[0] + counts[1]

    @property
    def most_observed(self) -> int:
        return min(self.longest, self.lot_size or self.longest)

    def probabilities(self, values: Floats) -> Floats:
        return np.stack([values, 1 - values], axis=1)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_count_test(LotCount(self.lot_size) if self.lot_size else BinomialCount(), hypotheses)

    def check_design(self, hypotheses: Hypotheses, max_n: int) -> None:
        super().check_design(hypotheses, max_n)
        for side, each in hypotheses.alternatives.items():
            if self.lot_size and (count := in_lot(each.value, self.lot_size)) == in_lot(hypotheses.null, self.lot_size):
                raise InputError(
                    f"In a lot of {self.lot_size:,} this rate and the null value both come to {counted(int(count), 'item')}.",
                    f"hypotheses.{side}.value",
                )

    def warnings(self, hypotheses: Hypotheses) -> list[str]:
        size = self.lot_size
        rounded = [
            f"{percent(value)} is rounded to {counted(int(in_lot(value, size)), 'item')}"
            for value in hypotheses.values.values()
            if size and abs(in_lot(value, size) - value * size) > 1e-6
        ]
        return [f"In a lot of {size:,}, {' and '.join(rounded)}."] if rounded else []

    def left_in_lot(self, values: Floats, accepted: Floats, found: Floats, inspected: Floats) -> Floats:
        assert self.lot_size is not None
        return in_lot(values, self.lot_size) * accepted - found

    @property
    def drawn_from(self) -> int | None:
        return self.lot_size

    def with_replacement(self) -> Self:
        return replace(self, lot_size=None)

    def nearest_possible(self, values: Floats) -> Floats:
        return in_lot(values, self.lot_size) / self.lot_size if self.lot_size else values

    def curve_values(self, hypotheses: Hypotheses, count: int = 101) -> Floats:
        values, marked = super().curve_values(hypotheses, count), self.marked_values(hypotheses)
        possible = self.nearest_possible(values)
        return np.union1d(possible[~np.isin(possible, self.nearest_possible(marked))], marked)

    def distributions(self, values: Floats) -> Distributions:
        if self.lot_size is None:
            return super().distributions(values)
        return LotDistributions(np.stack([in_lot(values, self.lot_size), np.full(values.shape, self.lot_size)], axis=1))

    def scores(self, null: float, alternative: float) -> Floats | None:
        return None if self.lot_size else super().scores(null, alternative)

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        size = self.lot_size
        if size is None:
            return super().log_ratio(null, alternative)
        at_null, at_alternative = in_lot([null, alternative], size)
        return CurvedRatio(
            lambda n, x: log_sequence(at_alternative, size, x, n - x) - log_sequence(at_null, size, x, n - x),
            lambda n: (0, n),
            rising=alternative > null,
            tie=LATTICE_TIE,
        )
