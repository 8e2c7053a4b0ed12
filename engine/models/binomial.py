"""One yes/no result on each item."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.arrays import Floats
from engine.direct.lattice import EventLattice
from engine.fixed.base import FixedSizeTest
from engine.fixed.single_count import BinomialCount, smallest_count_test
from engine.hypotheses import Hypotheses
from engine.models.counting import CountModel
from engine.models.scale import Scale
from engine.progress import Progress


@dataclass(frozen=True)
class Binomial(CountModel):
    kind = "binomial"
    title = "A rate"
    longest = 100_000
    judges_lots = True
    lattice = EventLattice()
    default_labels: ClassVar[dict[str, str]] = {
        "null": "Accept the lot",
        "upper": "Reject the lot",
        "lower": "Better than required",
        "event": "Defective",
        "no_event": "Good",
    }

    @property
    def scales(self) -> tuple[Scale, ...]:
        return (Scale("rate", "the rate", "percent"),)

    @property
    def parameter_range(self) -> tuple[float, float]:
        return 0.0, 1.0

    def probabilities(self, values: Floats) -> Floats:
        return np.stack([values, 1 - values], axis=1)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_count_test(BinomialCount(), hypotheses, progress)
