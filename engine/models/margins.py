"""What the models on a lattice with margins share: a plan is limited by its work, which depends on the rates."""

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.hypotheses import Hypotheses
from engine.models.counting import CountModel
from engine.sample_space.lattice import MarginLattice
from engine.support.errors import InputError
from engine.support.text import counted, percent

_MOST_WORK = 12e9  # Points that one exact pass may visit: two or three minutes, with its curves.
_MOST_CELLS = 4_000_000  # In the last trial's grid, which is copied for each edit.
_DEVIATIONS = 8  # A margin strays further from its mean, plus as many counts, with a chance below 1e-13.


@dataclass(frozen=True)
class MarginModel(CountModel):
    lattice: ClassVar[MarginLattice]
    longest = 50_000

    def work(self, hypotheses: Hypotheses, max_n: int) -> float:
        """About how many points an exact pass visits: the likely cells of each trial, times the run of x between
        Wald's limits. Rare events need many trials, but few cells."""
        spans = [min(2 * _stray(max_n, getattr(self, name)), max_n + 1) for name in self.anchors]
        coefficients = self.distributions(np.array(list(hypotheses.values.values()))).coefficients
        at_null, *slopes = coefficients @ self.lattice.counts(0, 0, 0, 1)
        limits = [each.log_limits() for each in hypotheses.alternatives.values()]
        band = sum(
            (each.reject - each.accept) / abs(slope - at_null) for each, slope in zip(limits, slopes, strict=True)
        )
        cells = math.prod(spans) * 2 / len(spans)
        # A step takes a path at most one or two counts beyond each limit.
        return float(max_n * cells / 2 * (min(band, max(spans)) + 3))

    def listed_shape(self, n: int, ranges: Mapping[str, tuple[float, float]]) -> tuple[int, int]:
        """How many rows and columns of trial n are worth listing, at the assumed rates and over the ranges if they fit."""
        whole = self.lattice.shape(n)
        if n <= self.lattice.listed_whole or self.lattice.margins < 2:
            return whole

        def reached(rate: float) -> int:
            return min(int(n * rate + _stray(n, rate)), n) + 1

        assumed = [reached(getattr(self, name)) for name in self.anchors]
        shape = [
            max(own, reached(ranges.get(name, (0, 0))[1])) for name, own in zip(self.anchors, assumed, strict=True)
        ]
        if math.prod(shape) > _MOST_CELLS:
            shape = [max(own, min(wide, math.isqrt(_MOST_CELLS))) for own, wide in zip(assumed, shape, strict=True)]
        return shape[0], shape[1]

    def longest_for(self, hypotheses: Hypotheses) -> int:
        longer = range(self.lattice.listed_whole + 1, self.longest + 1)
        first_refused = longer.start + bisect.bisect(longer, False, key=lambda n: self._is_too_much(hypotheses, n))
        return self.longest if first_refused > self.longest else (first_refused - 1) // 100 * 100

    def _is_too_much(self, hypotheses: Hypotheses, max_n: int) -> bool:
        return self.work(hypotheses, max_n) > _MOST_WORK or math.prod(self.listed_shape(max_n, {})) > _MOST_CELLS

    def check_design(self, hypotheses: Hypotheses, max_n: int) -> None:
        super().check_design(hypotheses, max_n)
        if max_n > self.lattice.listed_whole and max_n > (longest := self.longest_for(hypotheses)):
            rates = [getattr(self, name) for name in self.anchors]
            rarer = " Rates above 50 % allow more if you count the opposite outcome." * (max(rates) > 0.5)
            raise InputError(
                f"At {' and '.join(map(percent, rates))}, a plan of {counted(max_n, self.unit)} is too much work to "
                f"evaluate exactly. Lower the largest sample to {longest:,} or less.{rarer}",
                "max_n",
            )


def _stray(n: int, rate: float) -> float:
    return _DEVIATIONS * (math.sqrt(n * rate * (1 - rate)) + 1)
