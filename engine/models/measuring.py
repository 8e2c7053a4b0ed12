"""What the models that measure have in common.

Each works on observations standardised to a standard deviation of 1, whose mean is the *drift*.
"""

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
    """After each observation: x, which is NaN where there is none, and the naive estimate of the parameter."""

    x: Floats
    estimate: Floats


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

    def drift(self, values: Any, null: float) -> Any:
        return values

    def attainable_range(self, x: float, more: Ints) -> tuple[Floats, Floats]:
        """The least and greatest statistic that further observations could give."""
        return np.full(more.shape, 0 if self.is_two_sided else -np.inf), np.full(more.shape, np.inf)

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
    """A path's state is two numbers: the sum of its observations, and a sum of squares."""

    @abstractmethod
    def next_squares(self, squares: Floats, observation: Floats, random: np.random.Generator) -> Floats:
        """The sum of squares after one more observation."""

    @abstractmethod
    def simulated_statistic(self, total: Floats, squares: Floats) -> Floats: ...

    @abstractmethod
    def simulated_estimate(self, n: Ints, total: Floats, squares: Floats) -> Floats: ...


def check_sigma(sigma: float, field: str) -> None:
    if not 1e-100 < sigma < 1e100:
        raise InputError(f"A standard deviation must be above 0. You entered {plain(sigma)}.", field)
