"""Normal measurements against one or two specification limits. The parameter p is the fraction of the lot outside.

With σ known, p fixes the mean's distance from the one limit, or from the centre of two. x is the sum of the readings'
distances in σ, or its size, and L is Wald's ratio for two normal means, or for two pairs of mirrored ones.

With σ unknown and one limit this is the WAGR test (Wallis, Arnold, Goldberg and Rushton): L is the log ratio of two
noncentral t densities at t = −Q√n, where Q is the mean's distance inside the limit over s. x is t in the t-test's
bounded form. With two limits Q is the one that would put as much beyond one limit: Φ(−Q) = Φ(−Q_L) + Φ(−Q_U).
The risks then depend a little on how p splits between the sides, so each of `cases` is simulated.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np

from engine.baselines import variables
from engine.baselines.fixed_size import FixedSizeTest
from engine.hypotheses import Hypotheses
from engine.models.assumptions import shape_warning, spread_warning
from engine.models.base import check_rate
from engine.models.log_ratio import CurvedRatio, LogRatio, StraightRatio
from engine.models.measuring import RunningStatistics, SimulatedModel, check_sigma
from engine.models.quality_index import combined_q, quality_statistic
from engine.models.rate import LOT_DECISIONS
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.models.specification import Specification
from engine.models.statistic import Statistic
from engine.models.t_test import bounded_t, log_density, squares_about_the_mean
from engine.support.arrays import Floats, Ints
from engine.support.deferred import ndtr, ndtri
from engine.support.errors import InputError
from engine.support.progress import Progress
from engine.support.text import percent, plain

_SPLITS = {"Split 9 to 1": 0.1, "Centred": 0.5}  # The share of p that lies beyond the farther limit.
_FURTHEST_DRIFT = 7.0  # It leaves 1e-12 of the lot inside, or outside, and stands for none.
_WIDEST_TOLERANCE = 20_000  # In σ. Beyond it the exact figures lose their fourth digit.
_DEEPEST_MEAN = 20  # σ inside a single limit. Readings well beyond that are more likely mistyped.


@dataclass(frozen=True)
class FractionOutside(SimulatedModel):
    lower_limit: float | None = None
    upper_limit: float | None = None
    sigma: float | None = None

    kind = "fraction-outside"
    title = "The fraction outside the specification"
    story = "{value} is measured on each item, and is taken to be normal."
    judges_lots = True
    default_labels: ClassVar[dict[str, str]] = {key: LOT_DECISIONS[key] for key in ("null", "upper")} | {
        "value": "Value"
    }

    def __post_init__(self) -> None:
        limits = self.specification
        for name, limit in (("lower_limit", self.lower_limit), ("upper_limit", self.upper_limit)):
            if limit is not None and not abs(limit) < 1e100:
                raise InputError(f"A limit must be a finite number. You entered {plain(limit)}.", f"model.{name}")
        if not limits.limits:
            raise InputError("Give a lower specification limit, an upper one, or both.", "model.upper_limit")
        if limits.lower >= limits.upper:
            raise InputError(
                f"The upper limit must be above the lower. You entered {limits.text}.", "model.upper_limit"
            )
        if self.sigma is not None:
            check_sigma(self.sigma, "model.sigma")
            if limits.has_both and 2 * self._half_width > _WIDEST_TOLERANCE:
                raise InputError(f"The limits are more than {_WIDEST_TOLERANCE:,} σ apart. Check σ.", "model.sigma")

    @cached_property
    def specification(self) -> Specification:
        return Specification.of(self.lower_limit, self.upper_limit)

    @property
    def _half_width(self) -> float:
        """Half the tolerance in σ. Infinite unless σ and both limits are given."""
        return (self.specification.upper - self.specification.lower) / 2 / self.sigma if self.sigma else math.inf

    @property
    def is_simulated(self) -> bool:
        return self.sigma is None

    @property
    def drops_sign(self) -> bool:
        return self.sigma is not None and self.specification.has_both

    @property
    def first_look(self) -> int:
        return 1 if self.sigma else 2

    @property
    def assumption(self) -> str:
        if self.sigma:
            return f"The standard deviation σ is taken to be {plain(self.sigma, 12)}; the risks hold only while it is."
        return "The standard deviation is estimated from the sample."

    @property
    def recording(self) -> Recording:
        return Recording("number", ("{value}",))

    @property
    def scales(self) -> tuple[Scale, ...]:
        return (Scale("fraction", "the fraction outside", "percent"),)

    @property
    def parameter_range(self) -> tuple[float, float]:
        return float(2 * ndtr(-self._half_width)) if self.drops_sign else 0.0, 1.0

    def parameter(self, stated: float, scale: Scale, field: str, ends: bool = False) -> float:
        least = self.parameter_range[0]
        if self.sigma and 0 < stated < least * (1 + (-1e-12 if ends else 1e-12)):
            raise InputError(
                f"With σ = {plain(self.sigma)} even a centred lot has {percent(least, 3)} outside "
                f"{self.specification.text}, so the process cannot meet {percent(stated)}.",
                field,
            )
        return super().parameter(stated, scale, field, ends)

    def check_design(self, hypotheses: Hypotheses, max_n: int) -> None:
        if hypotheses.lower:
            raise InputError("A lot is accepted or rejected, so give only the “upper” alternative.", "hypotheses.lower")
        check_rate(hypotheses.null, "The acceptable fraction", "hypotheses.null")
        check_rate(hypotheses.values["upper"], "The rejectable fraction", "hypotheses.upper.value")

    def curve_values(self, hypotheses: Hypotheses, count: int = 101) -> Floats:
        """They stop short of 0 and 1, which no finite mean gives."""
        least = max(self.parameter_range[0], float(f"{hypotheses.null / 10:.12g}"))
        return np.unique(super().curve_values(hypotheses, count).clip(least, (1 + hypotheses.values["upper"]) / 2))

    @property
    def drift_limits(self) -> tuple[float, float]:
        if self.is_simulated:
            return -_FURTHEST_DRIFT, _FURTHEST_DRIFT
        return 0 if self.drops_sign else -math.inf, math.inf

    def drift(self, values: Any, null: float) -> Any:
        """The mean in σ: beyond the one limit, which is Φ⁻¹(p), or with σ known from the centre of two."""
        fractions = np.clip(values, 1e-300, 1 - 1e-16)
        if not self.drops_sign:
            return np.clip(ndtri(fractions), *self.drift_limits)
        low, high = (np.maximum(self._half_width + ndtri(fractions / sides), 0) for sides in (2, 1))
        for _ in range(55):
            middle = (low + high) / 2
            is_short = self.parameter_at(middle, null) < fractions
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return low

    def parameter_at(self, drift: Any, null: float) -> Any:
        if self.drops_sign:
            return ndtr(drift - self._half_width) + ndtr(-drift - self._half_width)
        return np.where(np.abs(drift) < _FURTHEST_DRIFT, ndtr(drift), drift > 0)

    def widening_to(self, fraction: float) -> float | None:
        return float(self._half_width / -ndtri(fraction / 2)) if self.drops_sign else None

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        good, bad = self.drift(np.array([null, alternative]), null).tolist()
        cost = (bad - good) * (bad + good) / 2
        if self.is_simulated:
            return CurvedRatio(
                lambda n, x: log_density(bad, n, x) - log_density(good, n, x), lambda n: (-np.sqrt(n), np.sqrt(n))
            )
        if not self.drops_sign:
            return StraightRatio(bad - good, lambda n, rows, columns: -n * cost + 0.0 * rows, tie=0)
        return CurvedRatio(
            lambda n, x: np.logaddexp(bad * x, -bad * x) - np.logaddexp(good * x, -good * x) - n * cost,
            lambda n: (0.0, n * (bad + good) / 2 + 200 / (bad - good)),
        )

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        if self.sigma:
            limit = self._half_width if self.drops_sign else 0
            return variables.known_sigma_plan(hypotheses, cache(lambda p: limit - self.drift(p, 0)), self._half_width)
        if not self.specification.has_both:
            return variables.unknown_sigma_plan(hypotheses)
        return variables.two_limit_plan(hypotheses, [lots.lot_with for lots in _SPLIT_LOTS.values()])

    def statistic(self, null: float) -> Statistic:
        limits, sigma = self.specification, self.sigma
        if sigma is None:
            return quality_statistic(limits)
        origin, decimals = plain(limits.centre, 12), 2 - math.floor(math.log10(sigma))
        d = f"{origin} − value" if list(limits.limits) == ["upper"] else f"value − {origin}"
        unit = sigma if limits.has_both else -sigma
        return Statistic(
            f"{'Size of the sum' if limits.has_both else 'Sum'} of ({d})",
            lambda n, x: x * unit,
            lambda n, shown: shown / unit,
            f"For each value write d = {d}, and add these up{'; then drop the sign' * limits.has_both}.",
            ("d", "Σd") if limits.has_both else ("d",),
            rises=limits.has_both,
            decimals=decimals,
        )

    def running_statistics(self, values: Floats, null: float) -> RunningStatistics:
        limits, n = self.specification, np.arange(1, len(values) + 1)
        if self.sigma:
            total = np.cumsum(values[:, 0] - limits.centre) / self.sigma
            x = np.abs(total) if limits.has_both else total if "upper" in limits.limits else -total
            return RunningStatistics(x, x / n)
        means = values[:1, 0] + np.cumsum(values[:, 0] - values[:1, 0]) / n
        spreads = np.sqrt(squares_about_the_mean(values[:, 0], values) / np.maximum(n - 1, 1))
        near, far = limits.leeways(means)
        # Equal readings give no s. Outside the limits they need none; inside, the gauge may be too coarse to tell.
        q = np.where(np.isnan(spreads) & (near < 0) & (n > 1), -1e100, combined_q(near / spreads, far / spreads))
        return RunningStatistics(bounded_t(n, -q.clip(-1e100, 1e100) * np.sqrt(n)), -q)

    def attainable_range(self, x: float, more: Ints) -> tuple[Floats, Floats]:
        if self.is_simulated and not self.specification.has_both and not math.isnan(x):
            return -np.sqrt(min(x, 0) ** 2 + more), np.sqrt(max(x, 0) ** 2 + more)
        return super().attainable_range(x, more)

    def remark(self, values: Floats, null: float) -> str:
        readings = values[:, 0]
        if readings.size < 2:
            return ""
        if np.ptp(readings) or self.sigma or self.specification.outside(readings[0]):
            return f"Mean {plain(readings.mean(), 6)}, standard deviation {plain(round(readings.std(ddof=1), 12), 3)}."
        return "While all readings are equal their spread is not known, so nothing can be decided. Is the gauge fine enough?"

    def run_warnings(self, values: Floats, hypotheses: Hypotheses) -> list[str]:
        found = spread_warning(values[:, 0], self.sigma) if self.sigma else "", shape_warning(values[:, 0])
        return [each for each in found if each]

    def typical(self, null: float) -> tuple[float, ...]:
        """Good readings may lie anywhere below an upper limit, unless a lower one is near it."""
        lower, upper = self.specification.lower, self.specification.upper
        is_narrow = upper - lower < abs(self.specification.centre)
        return (self.specification.centre,) if is_narrow or (lower > 0 and upper == math.inf) else ()

    def expected_readings(self, hypotheses: Hypotheses) -> list[tuple[float, float, float]]:
        if self.sigma is None:
            return []
        limits, depth = self.specification, _DEEPEST_MEAN * self.sigma
        least, greatest = (
            limits.limits.get("lower", limits.upper - depth),
            limits.limits.get("upper", limits.lower + depth),
        )
        return [(least, greatest, self.sigma)]

    def steady_readings(self, hypotheses: Hypotheses) -> list[tuple[float, ...]]:
        """One well inside, and one on a limit. With σ unknown, equal readings decide nothing."""
        if self.sigma is None:
            return []
        limits = self.specification
        return [(limits.inner_point(self.sigma),), (max(limits.limits.values()),)]

    @property
    def cases(self) -> dict[str, SimulatedModel]:
        if not self.specification.has_both:
            return super().cases
        return {"All on one side": self, **_SPLIT_LOTS}

    def next_squares(self, squares: Floats, observation: Floats, random: np.random.Generator) -> Floats:
        return squares + observation**2

    def simulated_statistic(self, n: Any, total: Floats, squares: Floats) -> Floats:
        """Of readings against a single upper limit at 0."""
        return total / np.sqrt(squares)


@dataclass(frozen=True)
class SplitLots(FractionOutside):
    """Simulated lots between limits at −1 and 0, with `far_share` of their fraction outside beyond the lower one."""

    far_share: float = 0.5

    def population(self, drifts: Any) -> tuple[Any, Any]:
        fractions = ndtr(drifts)
        near, far = -ndtri(fractions * (1 - self.far_share)), -ndtri(fractions * self.far_share)
        return -near / (near + far), 1 / (near + far)

    def lot_with(self, fraction: float) -> tuple[float, float]:
        return self.population(self.drift(fraction, 0))

    def simulated_statistic(self, n: Any, total: Floats, squares: Floats) -> Floats:
        means = total / n
        spreads = np.sqrt(np.maximum(squares - total * means, 1e-100) / np.maximum(n - 1, 1))
        near, far = self.specification.leeways(means)
        return bounded_t(n, -combined_q(near / spreads, far / spreads) * np.sqrt(n))


_SPLIT_LOTS = {name: SplitLots(-1, 0, None, share) for name, share in _SPLITS.items()}
