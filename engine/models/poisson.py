"""A count of nonconformities on each unit. The parameter is their mean number."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest
from engine.baselines.increments import Increments, PoissonIncrements
from engine.baselines.single_count import PoissonCount, smallest_count_test
from engine.hypotheses import Hypotheses
from engine.models.rate import LOT_DECISIONS, RateModel
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.sample_space.lattice import PoissonLattice
from engine.sample_space.points import Distributions
from engine.support.arrays import Flags, Floats, Ints
from engine.support.combinatorics import safe_log
from engine.support.errors import InputError
from engine.support.progress import Progress

_MOST_EXPECTED = 1_000_000  # counts in a sample, which bounds the forward pass's arrays


@dataclass(frozen=True)
class Poisson(RateModel):
    """`lot_size`, in units, serves only the curves for rectifying inspection."""

    kind = "poisson"
    title = "Nonconformities per unit"
    story = "The {event} on each unit are counted."
    unit = "unit"
    lattice = PoissonLattice()
    default_labels: ClassVar[dict[str, str]] = LOT_DECISIONS | {"event": "Defects"}

    def rule_inputs(self) -> dict[str, Any]:
        return {"kind": self.kind}

    def check_design(self, hypotheses: Hypotheses, max_n: int) -> None:
        super().check_design(hypotheses, max_n)
        if max_n * max(hypotheses.values.values()) > _MOST_EXPECTED:
            raise InputError(
                f"The largest sample may hold at most {_MOST_EXPECTED:,} nonconformities on average.", "max_n"
            )

    def longest_for(self, hypotheses: Hypotheses) -> int:
        return int(min(super().longest_for(hypotheses), _MOST_EXPECTED / max(hypotheses.values.values())))

    def left_in_lot(self, values: Floats, accepted: Floats, found: Floats, inspected: Floats) -> Floats:
        assert self.lot_size is not None
        return values * (self.lot_size * accepted - inspected)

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

    def inspected(self, counts: Ints) -> Ints:
        return counts[1]

    def probabilities(self, values: Floats) -> Floats:
        return np.stack([values, np.exp(-values)], axis=1)

    def distributions(self, values: Floats) -> Distributions:
        return Distributions(np.stack([safe_log(values), -values], axis=1))

    def increments(self, null: float, alternative: float, values: Floats) -> Increments:
        return PoissonIncrements(np.log(alternative / null), alternative - null, values)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_count_test(PoissonCount(), hypotheses)
