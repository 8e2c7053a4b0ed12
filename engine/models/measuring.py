"""What the models that measure have in common.

Each works on normal observations standardised to a standard deviation of 1, whose mean is the *drift*.
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.hypotheses import Hypotheses
from engine.models.base import Model
from engine.sample_space.edits import Edits
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError
from engine.support.text import plain

LIKELY_A_SLIP = 10
"""Standard deviations: beyond any shift that a process makes in ordinary use."""


@dataclass(frozen=True)
class RunningStatistics:
    """After each observation: x, which is NaN where there is none, and the naive estimate of the drift."""

    x: Floats
    drift: Floats


def possible_slip(distances: Floats) -> str:
    """One mistyped value can decide a run. `distances` are from the target, in standard deviations."""
    if not distances.size or distances.max() < LIKELY_A_SLIP:
        return ""
    return f"Entry {distances.argmax() + 1:,} is {distances.max():,.0f} σ off target: check that it was typed right."


@dataclass(frozen=True)
class MeasureModel(Model):
    longest = 10_000

    @abstractmethod
    def running_statistics(self, values: Floats, null: float) -> RunningStatistics: ...

    @abstractmethod
    def remark(self, values: Floats, null: float) -> str:
        """A sentence shown beside the run, such as a doubt about a value."""

    def expected_readings(self, hypotheses: Hypotheses) -> list[tuple[float, float, float]]:
        """For each column, the least and greatest mean under the hypotheses, and σ. Empty where σ is not known."""
        return []

    def steady_readings(self, hypotheses: Hypotheses) -> list[tuple[float, ...]]:
        """The reading that stands for each hypothesis, where one does: the bench says how many of them would decide."""
        return []

    @property
    def is_simulated(self) -> bool:
        """Otherwise x is a normal sum, or its size, and the figures are exact."""
        return False

    @property
    def drops_sign(self) -> bool:
        """Whether x is a size, and so never negative."""
        return self.is_two_sided

    def drift(self, values: Any, null: float) -> Any:
        return values

    def parameter_at(self, drift: Any, null: float) -> Any:
        """The inverse of `drift`."""
        return drift

    @property
    def drift_limits(self) -> tuple[float, float]:
        """The range within which an estimate of the drift is sought."""
        return self.parameter_range if self.is_simulated else (-math.inf, math.inf)

    def widening_to(self, fraction: float) -> float | None:
        """The factor on a known σ that puts this fraction of a centred lot outside two limits, where that applies."""
        return None

    def mean_estimate(self, values: Floats, shifts: Floats) -> Floats | None:
        """Estimates of the parameter as means in the user's units, where the parameter is a shift in an unknown σ."""
        return None

    def attainable_range(self, x: float, more: Ints) -> tuple[Floats, Floats]:
        """The least and greatest statistic that further observations could give."""
        return np.full(more.shape, 0 if self.drops_sign else -np.inf), np.full(more.shape, np.inf)

    def possible(self, sizes: Ints, values: Floats) -> Flags:
        return sizes == 1

    def check_edits(self, edits: Edits, max_n: int) -> None:
        for side, table in edits.tables.items():
            if table.shape != (1, 1):
                raise InputError(
                    "A plan for measurements has one last-trial cut-off, written as [[x]].", f"edits.{side}"
                )

    def marked_values(self, hypotheses: Hypotheses) -> Floats:
        marked = super().marked_values(hypotheses)
        has_mirror = self.is_two_sided and hypotheses.null != self.parameter_range[0]
        return np.r_[marked, 2 * marked[0] - marked[1]] if has_mirror else marked


@dataclass(frozen=True)
class SimulatedModel(MeasureModel):
    """Its observations are simulated as normal. A path's state is two numbers: their sum, and a sum of squares."""

    @property
    def is_simulated(self) -> bool:
        return True

    @property
    def cases(self) -> dict[str, "SimulatedModel"]:
        """By name, the kinds of lot that share each value of the parameter. The figures are the worst of theirs."""
        return {"": self}

    def population(self, drifts: Any) -> tuple[Any, Any]:
        """The mean and standard deviation of the simulated observations."""
        return drifts, np.ones_like(drifts, dtype=float)

    @abstractmethod
    def next_squares(self, squares: Floats, observation: Floats, random: np.random.Generator) -> Floats:
        """The sum of squares after one more observation."""

    @abstractmethod
    def simulated_statistic(self, n: Any, total: Floats, squares: Floats) -> Floats: ...

    def simulated_estimate(self, n: Ints, total: Floats, squares: Floats) -> Floats:
        """The naive estimate of the drift, for plans whose results cannot be ordered by stage."""
        return total / n / np.sqrt(np.maximum(squares - total**2 / n, 1e-300) / (n - 1))


def check_sigma(sigma: float, field: str) -> None:
    if not 1e-100 < sigma < 1e100:
        raise InputError(f"A standard deviation must be above 0. You entered {plain(sigma)}.", field)
