"""k independent normal characteristics with known standard deviations (Wald, 1945, §6.1).

The parameter is the standardised distance d of their means from the targets, and x the length of the standardised sum.
With the weight spread evenly over the sphere, L = ln ₀F₁(k/2; (dx)²/4) − nd²/2.
"""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.baselines.continuous import chi_squared_tail, smallest_test
from engine.baselines.fixed_size import FixedSizeTest
from engine.hypotheses import Hypotheses
from engine.models.log_ratio import CurvedRatio, LogRatio
from engine.models.measuring import RunningStatistics, SimulatedModel, check_sigma, possible_slip
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.models.statistic import Statistic
from engine.support.arrays import Floats, Ints
from engine.support.deferred import gammaln, ive
from engine.support.errors import InputError
from engine.support.progress import Progress
from engine.support.text import counted, plain

MOST_CHARACTERISTICS = 24


@dataclass(frozen=True)
class MeanVector(SimulatedModel):
    targets: tuple[float, ...]
    sigmas: tuple[float, ...]

    kind = "mean-vector"
    title = "The means of several measurements"
    story = (
        "Independent normal characteristics are measured on each item. Their targets are {_targets}, and "
        "their standard deviations {_sigmas}."
    )
    is_two_sided = True
    null_is_zero = True
    default_labels: ClassVar[dict[str, str]] = {"null": "On target", "upper": "Off target", "value": "Value"}

    def __post_init__(self) -> None:
        if not 1 <= len(self.targets) <= MOST_CHARACTERISTICS:
            raise InputError(f"Give between 1 and {MOST_CHARACTERISTICS} targets.", "model.targets")
        if len(self.sigmas) != len(self.targets):
            raise InputError(
                f"Give {counted(len(self.targets), 'standard deviation')}, one for each target.", "model.sigmas"
            )
        for sigma in self.sigmas:
            check_sigma(sigma, "model.sigmas")

    @property
    def scales(self) -> tuple[Scale, ...]:
        return (Scale("distance", "the distance from the targets", "number"),)

    @property
    def parameter_range(self) -> tuple[float, float]:
        return 0.0, 100.0

    @property
    def recording(self) -> Recording:
        return Recording("number", tuple(f"{{value}} {index + 1}" for index in range(len(self.targets))))

    def typical(self, null: float) -> tuple[float, ...]:
        return self.targets

    def steady_readings(self, hypotheses: Hypotheses) -> list[tuple[float, ...]]:
        return [self.targets]

    def expected_readings(self, hypotheses: Hypotheses) -> list[tuple[float, float, float]]:
        distance = max(hypotheses.values.values())
        return [
            (target - distance * sigma, target + distance * sigma, sigma)
            for target, sigma in zip(self.targets, self.sigmas, strict=True)
        ]

    def statistic(self, null: float) -> Statistic:
        sums = tuple(f"S{index + 1}" for index in range(len(self.targets)))
        by_hand = "For each characteristic keep S, the sum of (value − target) / σ. Then x = √ΣS²."
        scales = (
            f"{name}: target {plain(t, 12)}, σ {plain(s, 12)}."
            for name, t, s in zip(sums, self.targets, self.sigmas, strict=True)
        )
        return Statistic(
            "Length of the summed shifts, in σ",
            lambda n, x: x,
            lambda n, shown: shown,
            " ".join([by_hand, *scales]),
            sums,
        )

    def running_statistics(self, values: Floats, null: float) -> RunningStatistics:
        x = np.linalg.norm(np.cumsum(self._deviations(values), axis=0).clip(-1e100, 1e100), axis=1)
        return RunningStatistics(x, x / np.arange(1, x.size + 1))

    def remark(self, values: Floats, null: float) -> str:
        return possible_slip(np.abs(self._deviations(values)).max(axis=1))

    def _deviations(self, values: Floats) -> Floats:
        return (values - self.targets) / self.sigmas

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        k = len(self.targets)
        return CurvedRatio(
            lambda n, x: log_sphere_mean(k, alternative * np.asarray(x)) - n * alternative**2 / 2,
            lambda n: (0.0, n * alternative + (200 + 10 * k) / alternative),
        )

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_test("chi-squared test", chi_squared_tail(len(self.targets)), hypotheses, two_sided=False)

    def next_squares(self, squares: Floats, observation: Floats, random: np.random.Generator) -> Floats:
        """The drift is taken along the first axis; `squares` is the squared length in the remaining ones."""
        return random.noncentral_chisquare(len(self.targets) - 1, squares) if len(self.targets) > 1 else squares

    def simulated_statistic(self, n: Any, total: Floats, squares: Floats) -> Floats:
        return np.sqrt(total**2 + squares)

    def simulated_estimate(self, n: Ints, total: Floats, squares: Floats) -> Floats:
        return self.simulated_statistic(n, total, squares) / n


def log_sphere_mean(k: int, z: Any) -> Floats:
    """ln of the mean of exp(z · cos angle) over the sphere in k dimensions."""
    order, held = k / 2 - 1, np.clip(z, 1e-4, 1e8)
    # Beyond 1e8 the scaled Bessel function falls as 1/√z.
    bessel = np.log(ive(order, held)) - np.log(np.maximum(z, held) / held) / 2
    large = gammaln(k / 2) - order * (np.log(np.maximum(z, held)) - math.log(2)) + bessel + z
    return np.where(z < 1e-4, np.minimum(z, 1) ** 2 / (2 * k), large)
