"""One yes/no result on each item."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.arrays import Floats, Ints
from engine.direct.lattice import EventLattice
from engine.fixed.base import FixedSizeTest
from engine.fixed.single_count import BinomialCount, smallest_count_test
from engine.hypotheses import Hypotheses
from engine.models.counting import CountModel, RatioEstimate
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.progress import Progress


@dataclass(frozen=True)
class Binomial(RatioEstimate, CountModel):
    kind = "binomial"
    title = "A rate"
    longest = 100_000
    judges_lots = True
    unbiased_keys: ClassVar[dict[str, tuple[int, ...]]] = {"rate": (0,)}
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

    @property
    def recording(self) -> Recording:
        outcomes = ((0,), "{no_event}"), ((1,), "{event}")
        return Recording("yes-no", ("Result",), ("{event}",), ("{no_event}", "{event}"), outcomes)

    def moves(self, sizes: Ints, values: Floats) -> Floats:
        return np.pad(values, ((0, 0), (2, 0)))

    def terms(self, counts: Ints) -> tuple[Ints, Ints]:
        return counts[0], counts[0] + counts[1]

    def probabilities(self, values: Floats) -> Floats:
        return np.stack([values, 1 - values], axis=1)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_count_test(BinomialCount(), hypotheses, progress)
