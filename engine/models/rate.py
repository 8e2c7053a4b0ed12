"""What the models of one rate share: one count for each entry, and lots to accept or reject."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from engine.hypotheses import Hypotheses, Side
from engine.models.counting import CountModel, ExpectedRate
from engine.sample_space.lattice import Count
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError

LOT_DECISIONS = {"null": "Accept the lot", "upper": "Reject the lot", "lower": "Better than required"}


@dataclass(frozen=True)
class RateModel(CountModel):
    lot_size: int | None = None

    longest = 100_000
    judges_lots = True

    @abstractmethod
    def inspected(self, counts: Ints) -> Count:
        """The trial at which a point lies. Its events are its first count."""

    @abstractmethod
    def left_in_lot(self, values: Floats, accepted: Floats, found: Floats, inspected: Floats) -> Floats:
        """The mean number of events that leave with a lot, from the chance, events and size of accepted samples."""

    def expected_rates(self, hypotheses: Hypotheses) -> list[ExpectedRate]:
        values = hypotheses.values.values()
        return [
            ExpectedRate("{event}", min(values), max(values), "mean" if self.recording.kind == "count" else "share")
        ]

    def moves(self, sizes: Ints, values: Floats) -> Floats:
        return np.pad(values, ((0, 0), (2, 0)))

    def estimate(self, counts: Ints) -> float:
        return int(counts[0]) / int(self.inspected(counts))

    def as_extreme(self, counts: Ints, observed: Ints, null: float) -> dict[Side, Flags]:
        wide = counts.astype(np.int64)
        difference = wide[0] * self.inspected(observed) - self.inspected(wide) * observed[0]
        return {"upper": difference >= 0, "lower": difference <= 0}

    def longest_for(self, hypotheses: Hypotheses) -> int:
        return min(self.longest, self.lot_size or self.longest)

    def check_design(self, hypotheses: Hypotheses, max_n: int) -> None:
        size = self.lot_size
        if size is not None and not 2 <= size <= 10**9:
            raise InputError(
                f"The lot size must lie between 2 and 1,000,000,000. You entered {size:,}.", "model.lot_size"
            )
        if size is not None and max_n > size:
            raise InputError(
                f"The largest sample cannot be more than the lot, {size:,}. You entered {max_n:,}.", "max_n"
            )
