"""Normal measurements, or differences of pairs, with an unknown standard deviation (Wald, 1945, §6.2).

The parameter is δ = (mean − reference) / σ, and x = Σd / √Σd² for the deviations d from the reference: a function of
Student's t that stays finite. L is the log ratio of two noncentral t densities. That is Wald's (6.25) with the weight
dσ/σ in place of dσ, which makes it a true likelihood ratio, so that his bounds on the risks hold.
"""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.baselines.continuous import smallest_test, t_tail
from engine.baselines.fixed_size import FixedSizeTest
from engine.hypotheses import Hypotheses
from engine.models.log_ratio import CurvedRatio, LogRatio
from engine.models.measuring import MeasureModel, RunningStatistics, SimulatedModel
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.models.statistic import Statistic
from engine.support.arrays import Floats, Ints
from engine.support.deferred import gammaln
from engine.support.progress import Progress, checkpoint
from engine.support.text import plain

_STEP = 0.07  # of the trapezoidal rule for J
_AT_A_TIME = 256  # points, so that their nodes stay in the cache
_NODES = np.arange(-4.6, 3.1, _STEP)  # in asinh of widths from the peak; the left tail is the longer


@dataclass(frozen=True)
class TTest(SimulatedModel):
    reference: float

    kind = "t-test"
    title = "The mean of a measurement whose spread is not known"
    story = (
        "{value} is measured on each item, and compared with {_reference}. It is normal; its standard "
        "deviation is not known."
    )
    default_labels: ClassVar[dict[str, str]] = {
        "null": "On target",
        "upper": "Too high",
        "lower": "Too low",
        "value": "Value",
        "paired": "Paired value",
    }

    @property
    def first_look(self) -> int:
        return 2

    @property
    def scales(self) -> tuple[Scale, ...]:
        return (Scale("shift", "the shift in standard deviations", "number"),)

    @property
    def parameter_range(self) -> tuple[float, float]:
        return -100.0, 100.0

    @property
    def recording(self) -> Recording:
        return Recording("number", ("{value}", "{paired}"), optional=1)

    def typical(self, null: float) -> tuple[float, ...]:
        return (self.reference,) if self.reference else ()

    def entry_values(self, observations: Floats) -> Floats:
        return np.pad(observations, ((0, 0), (0, 2 - observations.shape[1])))

    def statistic(self, null: float) -> Statistic:
        name = f"{'Size of t' if self.is_two_sided else 'The t statistic'} against {plain(self.reference, 12)}"
        by_hand = (
            f"With d = value − {plain(self.reference, 12)}, after n items t = Σd · √(n − 1) / √(n·Σd² − (Σd)²). "
            "While all values are equal, go on."
        )
        return Statistic(name, student_t, bounded_t, by_hand, ("Σd", "Σd²"))

    def running_statistics(self, values: Floats, null: float) -> RunningStatistics:
        n, squares = np.arange(1, len(values) + 1), squares_about_the_mean(values[:, 0] - values[:, 1], values)
        total = np.cumsum(values[:, 0] - values[:, 1] - self.reference)
        x, spread = total / np.sqrt(squares + total**2 / n), np.sqrt(squares / np.maximum(n - 1, 1))
        return RunningStatistics(np.abs(x) if self.is_two_sided else x, total / n / spread)

    def remark(self, values: Floats, null: float) -> str:
        if not len(values):
            return ""
        squares = squares_about_the_mean(values[:, 0] - values[:, 1], values)[-1]
        if np.isnan(squares):
            return "While all values are equal there is no t statistic, so nothing can be decided."
        mean, spread = (values[:, 0] - values[:, 1]).mean(), math.sqrt(squares / (len(values) - 1))
        return f"Mean {plain(mean, 8)}, standard deviation {plain(spread, 4)}."

    def attainable_range(self, x: float, more: Ints) -> tuple[Floats, Floats]:
        if math.isnan(x):
            return super().attainable_range(x, more)
        least = np.zeros(more.shape) if self.is_two_sided else -np.sqrt(min(x, 0) ** 2 + more)
        return least, np.sqrt(max(x, 0) ** 2 + more)

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        return CurvedRatio(
            lambda n, x: log_density(alternative, n, x) - log_density(null, n, x),
            lambda n: (-np.sqrt(n), np.sqrt(n)),
            rising=alternative > null,
        )

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_test("t-test", t_tail(hypotheses.null), hypotheses, self.is_two_sided, least_n=2)

    def next_squares(self, squares: Floats, observation: Floats, random: np.random.Generator) -> Floats:
        return squares + observation**2

    def simulated_statistic(self, n: Any, total: Floats, squares: Floats) -> Floats:
        return (np.abs(total) if self.is_two_sided else total) / np.sqrt(squares)

    def mean_estimate(self, values: Floats, shifts: Floats) -> Floats:
        return self.reference + shifts * (values[:, 0] - values[:, 1]).std(ddof=1)

    def two_sided(self) -> MeasureModel:
        return TwoSidedTTest(self.reference)


@dataclass(frozen=True)
class TwoSidedTTest(TTest):
    is_two_sided = True
    null_is_zero = True
    default_labels: ClassVar[dict[str, str]] = TTest.default_labels | {"upper": "Off target"}

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        return CurvedRatio(
            lambda n, x: np.logaddexp(log_density(alternative, n, x), log_density(-alternative, n, x)) - math.log(2),
            lambda n: (0.0, np.sqrt(n)),
        )


def student_t(n: Any, x: Any) -> Any:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(x * x >= n, np.sign(x) * np.inf, x * np.sqrt((n - 1) / (n - x * x)))


def bounded_t(n: Any, t: Any) -> Any:
    """x, the inverse of `student_t`."""
    return t * np.sqrt(n / (n - 1 + t * t))


def squares_about_the_mean(measured: Floats, values: Floats) -> Floats:
    """Their sum after each observation, or NaN while all are equal. `values` are the rows that were recorded."""
    n, about_first = np.arange(1, measured.size + 1), measured - measured[:1]
    squares = np.cumsum(about_first**2) - np.cumsum(about_first) ** 2 / n
    # Equal differences can come out unequal in their last bits.
    varied = np.maximum.accumulate(np.abs(about_first)) > 1e-14 * np.maximum.accumulate(np.abs(values).max(axis=1))
    return np.where(varied & (squares > 0), squares, np.nan)


def log_density(shift: float, n: Any, x: Any) -> Floats:
    """ln of x's density at this shift over that at 0: exp(−nδ²/2) · J(δx) / J(0), J(z) = ∫ vⁿ⁻¹ exp(zv − v²/2) dv."""
    n, z = np.broadcast_arrays(np.asarray(n, dtype=float), shift * np.asarray(x))
    found = np.zeros(z.size)
    for start in range(0, z.size if shift else 0, _AT_A_TIME):
        checkpoint()
        chosen = slice(start, start + _AT_A_TIME)
        found[chosen] = _log_integral_ratio(n.flat[chosen][:, None], z.flat[chosen][:, None])[:, 0]
    return found.reshape(z.shape) - n * shift**2 / 2


def _log_integral_ratio(n: Floats, z: Floats) -> Floats:
    """J is summed in ln v about its peak, on nodes that spread out towards the tails, so it is finite for any n and z."""
    peak = np.sqrt(n) * np.exp(np.arcsinh(z / (2 * np.sqrt(n))))
    width = 1 / np.sqrt(peak**2 + n)
    away = width * np.sinh(_NODES)
    growth = peak * np.expm1(away)
    terms = np.exp(np.maximum(n * away + growth * (z - peak - growth / 2), -700)) * np.cosh(_NODES)
    log_j = n * np.log(peak) + peak * (z - peak / 2) + np.log(_STEP * width * terms.sum(axis=-1, keepdims=True))
    return log_j - gammaln(n / 2) - (n / 2 - 1) * math.log(2)
