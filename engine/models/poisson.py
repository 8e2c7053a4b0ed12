"""A count of nonconformities on each unit. The parameter is their mean number."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.arrays import Flags, Floats, Ints
from engine.combinatorics import safe_log
from engine.direct.lattice import PoissonLattice
from engine.direct.points import Natures
from engine.errors import InputError
from engine.fixed.base import FixedSizeTest
from engine.fixed.single_count import PoissonCount, smallest_count_test
from engine.hypotheses import Hypotheses
from engine.models.base import check_lot_size
from engine.models.counting import CountModel
from engine.models.estimates import RateEstimate
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.progress import Progress
from engine.theory.increments import Increments, PoissonIncrements

_MOST_EXPECTED = 1_000_000


@dataclass(frozen=True)
class Poisson(RateEstimate, CountModel):
    """`lot_size`, in units, serves only the curves for rectifying inspection."""

    lot_size: int | None = None

    kind = "poisson"
    title = "Nonconformities per unit"
    story = "The {event} on each unit are counted."
    longest = 100_000
    unit = "unit"
    judges_lots = True
    lattice = PoissonLattice()
    default_labels: ClassVar[dict[str, str]] = {
        "null": "Accept the lot",
        "upper": "Reject the lot",
        "lower": "Better than required",
        "event": "Defects",
    }

    def rule_inputs(self) -> dict[str, Any]:
        return {"kind": self.kind}

    def check_design(self, hypotheses: Hypotheses, max_n: int) -> None:
        check_lot_size(self.lot_size, max_n)
        if max_n * max(hypotheses.values.values()) > _MOST_EXPECTED:
            raise InputError(
                f"The largest sample may hold at most {_MOST_EXPECTED:,} nonconformities on average.", "max_n"
            )

    def longest_for(self, hypotheses: Hypotheses) -> int:
        return int(min(self.longest, self.lot_size or self.longest, _MOST_EXPECTED / max(hypotheses.values.values())))

    @property
    def scales(self) -> tuple[Scale, ...]:
        return (Scale("mean", "the mean count per unit", "number"),)

    @property
    def parameter_range(self) -> tuple[float, float]:
        return 0.0, np.inf

    @property
    def recording(self) -> Recording:
        outcomes = tuple(((count,), f"{count} {{event}}") for count in range(4))
        return Recording("count", ("{event}",), ("{event}",), outcomes=outcomes)

    def possible(self, sizes: Ints, values: Floats) -> Flags:
        return ((values >= 0) & (values <= _MOST_EXPECTED) & (values % 1 == 0)).all(axis=1)

    def moves(self, sizes: Ints, values: Floats) -> Floats:
        return np.pad(values, ((0, 0), (2, 0)))

    def terms(self, counts: Ints) -> tuple[Ints, Ints]:
        return counts[0], counts[1]

    def probabilities(self, values: Floats) -> Floats:
        return np.stack([values, np.exp(-values)], axis=1)

    def natures(self, values: Floats) -> Natures:
        return Natures(np.stack([safe_log(values), -values], axis=1))

    def increments(self, null: float, alternative: float, values: Floats) -> Increments:
        return PoissonIncrements(np.log(alternative / null), alternative - null, values)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_count_test(PoissonCount(), hypotheses, progress)
