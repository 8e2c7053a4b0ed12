"""Normal measurements with a known standard deviation. x is the sum of (value − null) / σ."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.baselines.continuous import smallest_test, z_tail
from engine.baselines.fixed_size import FixedSizeTest
from engine.baselines.increments import Increments, NormalIncrements
from engine.hypotheses import Hypotheses
from engine.models.log_ratio import CurvedRatio, LogRatio, StraightRatio
from engine.models.measuring import MeasureModel, RunningStatistics, check_sigma, possible_slip
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.models.specification import Specification
from engine.models.statistic import Statistic
from engine.support.arrays import Floats
from engine.support.deferred import ndtr, ndtri
from engine.support.progress import Progress
from engine.support.text import plain

_SUSPICIOUSLY_FAR = 20  # σ between the hypotheses: more likely a slip of units than a design


@dataclass(frozen=True)
class NormalMean(MeasureModel):
    """A specification limit only lets the hypotheses be stated as fractions beyond it."""

    sigma: float
    upper_limit: float | None = None
    lower_limit: float | None = None

    kind = "normal-mean"
    title = "The mean of a measurement"
    story = "{value} is measured on each item. It is normal, with a known standard deviation of {_sigma}."
    default_labels: ClassVar[dict[str, str]] = {
        "null": "On target",
        "upper": "Too high",
        "lower": "Too low",
        "value": "Value",
    }

    def __post_init__(self) -> None:
        check_sigma(self.sigma, "model.sigma")

    def warnings(self, hypotheses: Hypotheses) -> list[str]:
        apart = np.ptp(list(hypotheses.values.values())) / self.sigma
        text = f"The hypotheses are {apart:,.0f} σ apart, so the first item decides. Check them, and σ."
        return [text] * bool(apart > _SUSPICIOUSLY_FAR) + self.ignored_limits(hypotheses)

    @property
    def specification(self) -> Specification | None:
        limits = Specification.of(self.lower_limit, self.upper_limit)
        return limits if limits.limits else None

    def ignored_limits(self, hypotheses: Hypotheses) -> list[str]:
        """A limit is protected if the test tells the null from a mean towards it, before the mean gets there."""
        limits, null, means = self.specification, hypotheses.null, self.marked_values(hypotheses)
        if limits is None:
            return []
        instead = "To judge lots against the limits, use a plan for specification limits (“fraction-outside”)."
        if limits.outside(null):
            return [f"The target, {plain(null, 9)}, lies outside the specification, {limits.text}. {instead}"]
        # The test changes its decision halfway between the null and an alternative.
        turns = {"lower": (null + means.min()) / 2, "upper": (null + means.max()) / 2}
        return [
            f"This test ignores the {side} specification limit, {plain(limit, 12)}: a lot beyond it can pass. {instead}"
            for side, limit in limits.limits.items()
            if turns[side] == null or limits.outside(turns[side])
        ]

    def rule_inputs(self) -> dict[str, Any]:
        return {"kind": self.kind, "sigma": self.sigma}

    @property
    def scales(self) -> tuple[Scale, ...]:
        def beyond(limit: float, way: int, key: str, name: str) -> Scale:
            sigma = way * self.sigma
            return Scale(
                key,
                name,
                "percent",
                lambda p: limit + sigma * ndtri(p),
                lambda mean: ndtr((mean - limit) / sigma),
                way > 0,
            )

        limits = (self.upper_limit, 1, "above"), (self.lower_limit, -1, "below")
        fractions = (
            beyond(at, way, f"fraction_{word}", f"the fraction {word} the limit")
            for at, way, word in limits
            if at is not None
        )
        return Scale("mean", "the mean", "number"), *fractions

    @property
    def parameter_range(self) -> tuple[float, float]:
        return -math.inf, math.inf

    @property
    def recording(self) -> Recording:
        return Recording("number", ("{value}",))

    def typical(self, null: float) -> tuple[float, ...]:
        return (null,) if abs(null) > 3 * self.sigma else ()

    def expected_readings(self, hypotheses: Hypotheses) -> list[tuple[float, float, float]]:
        means = self.marked_values(hypotheses)
        return [(means.min(), means.max(), self.sigma)]

    def steady_readings(self, hypotheses: Hypotheses) -> list[tuple[float, ...]]:
        return [(mean,) for mean in hypotheses.values.values()]

    def drift(self, values: Any, null: float) -> Any:
        return np.clip((values - null) / self.sigma, -1e9, 1e9)

    def parameter_at(self, drift: Any, null: float) -> Any:
        return null + self.sigma * drift

    def statistic(self, null: float) -> Statistic:
        """A null that was worked out from a fraction has endless digits, so the sum is shown about a round number."""
        decimals = -math.floor(math.log10(self.sigma))
        is_round = self.is_two_sided or round(null, decimals + 3) == null
        origin = null if is_round else round(null, decimals)
        d = f"value − {plain(origin, 12)}"
        return Statistic(
            f"{'Size of the sum' if self.is_two_sided else 'Sum'} of ({d})",
            lambda n, x: x * self.sigma + n * (null - origin),
            lambda n, shown: (shown - n * (null - origin)) / self.sigma,
            f"For each value write d = {d}, and add these up{'; then drop the sign' * self.is_two_sided}.",
            ("d",),
        )

    def running_statistics(self, values: Floats, null: float) -> RunningStatistics:
        total = np.cumsum(values[:, 0] - null) / self.sigma
        return RunningStatistics(np.abs(total) if self.is_two_sided else total, total / np.arange(1, total.size + 1))

    def remark(self, values: Floats, null: float) -> str:
        return possible_slip(np.abs(values[:, 0] - null) / self.sigma)

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        shift = float(self.drift(alternative, null))
        return StraightRatio(shift, lambda n, rows, columns: -n * shift**2 / 2 + 0.0 * rows, tie=0)

    def increments(self, null: float, alternative: float, values: Floats) -> Increments | None:
        shift = float(self.drift(alternative, null))
        return NormalIncrements(shift * (self.drift(values, null) - shift / 2), abs(shift))

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        return smallest_test("z-test", z_tail(hypotheses.null, self.sigma), hypotheses, self.is_two_sided)

    def two_sided(self) -> MeasureModel:
        return TwoSidedNormalMean(self.sigma, self.upper_limit, self.lower_limit)


@dataclass(frozen=True)
class TwoSidedNormalMean(NormalMean):
    """Wald's (6.15): half the weight on each side of the null."""

    is_two_sided = True
    default_labels: ClassVar[dict[str, str]] = NormalMean.default_labels | {"upper": "Off target"}

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        shift = float(self.drift(alternative, null))
        return CurvedRatio(
            lambda n, x: np.logaddexp(shift * x, -shift * x) - math.log(2) - n * shift**2 / 2,
            lambda n: (0.0, n * shift / 2 + 200 / shift),
        )

    def increments(self, null: float, alternative: float, values: Floats) -> None:
        return None
