"""Pairs of items, one from process A and one from B. The parameter is t, B's odds over A's."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.baselines.fisher import smallest_fisher_test
from engine.baselines.fixed_size import FixedSizeTest
from engine.baselines.two_rows import PairedRows
from engine.hypotheses import Hypotheses
from engine.models.base import Share, check_rate
from engine.models.counting import CountModel, ExpectedRate
from engine.models.log_ratio import LogRatio, StraightRatio
from engine.models.odds_ratio import OddsRatioModel
from engine.models.recording import Recording
from engine.models.scale import ODDS_RATIO, Scale
from engine.sample_space.lattice import Count, MarginLattice, PairLattice, UntiedLattice
from engine.support.arrays import Floats, Ints
from engine.support.odds import scaled_rate
from engine.support.progress import Progress, checkpoint


@dataclass(frozen=True)
class TwoProportions(OddsRatioModel):
    """Conditional on the total r, so L = x·ln(t₁/t₀) − ln F(t₁) + ln F(t₀), where F(t) = Σⱼ C(n, j)·C(n, r−j)·tʲ."""

    baseline: float

    kind = "two-proportions"
    title = "Two processes compared"
    story = (
        "Each pair has one item from {a} (A) and one from {b} (B), found {event} or {no_event}. The test does"
        " not need their rates; the figures assume {_baseline} for A."
    )
    unit = "pair"
    lattice: ClassVar[MarginLattice] = PairLattice()
    table_cells = ("{a} {event}", "{a} {no_event}", "{b} {event}", "{b} {no_event}")
    compared_rates = ("{a}, {event}", "{b}, {event}")
    anchors = ("baseline",)
    numerator: ClassVar[tuple[int, ...]] = (1, 2)
    denominator: ClassVar[tuple[int, ...]] = (0, 3)
    unbiased: ClassVar[dict[str, Share]] = {"a": Share("{a}", (0, 1)), "b": Share("{b}", (0, 2))}
    unknown_rates: ClassVar[dict[str, str]] = {"baseline": "Rate of {a}"}
    default_labels: ClassVar[dict[str, str]] = {
        "null": "No difference found",
        "upper": "{b} has the higher rate",
        "lower": "{b} has the lower rate",
        "a": "Process A",
        "b": "Process B",
        "event": "Defective",
        "no_event": "Good",
    }

    def __post_init__(self) -> None:
        check_rate(self.baseline, "The rate of process A", "model.baseline")

    @property
    def scales(self) -> tuple[Scale, ...]:
        baseline = self.baseline
        return (
            ODDS_RATIO,
            Scale(
                "rate",
                "the rate of B",
                "percent",
                lambda rate: rate * (1 - baseline) / (baseline * (1 - rate)),
                lambda ratio: scaled_rate(baseline, ratio),
                labelled="the rate of {b}",
            ),
        )

    @property
    def recording(self) -> Recording:
        captions = "Both {no_event}", "Only {a} {event}", "Only {b} {event}", "Both {event}"
        outcomes = tuple(zip(((0, 0), (1, 0), (0, 1), (1, 1)), captions, strict=True))
        return Recording("yes-no", ("{a}", "{b}"), ("{a}", "{b}"), ("{no_event}", "{event}"), outcomes)

    def expected_rates(self, hypotheses: Hypotheses) -> list[ExpectedRate]:
        of_b = [scaled_rate(self.baseline, ratio) for ratio in hypotheses.values.values()]
        return [
            ExpectedRate("{a} {event}", self.baseline, self.baseline),
            ExpectedRate("{b} {event}", min(of_b), max(of_b)),
        ]

    def moves(self, sizes: Ints, values: Floats) -> Floats:
        a, b = values.T
        return np.column_stack([a + b, 0 * a, b])

    def observed_table(self, n: int, totals: Floats) -> tuple[tuple[int, int], tuple[int, int]]:
        a, b = map(int, totals)
        return (a, n - a), (b, n - b)

    def rate_counts(self, n: int, totals: Floats) -> Floats:
        return np.array(np.broadcast_arrays(totals[0], n, totals[1], n))

    def outcome_chances(self, p0: Floats, p1: Floats, share: float) -> Floats:
        return np.column_stack([(1 - p0) * (1 - p1), p0 * (1 - p1), (1 - p0) * p1, p0 * p1])

    def probabilities(self, values: Floats) -> Floats:
        a = np.full(values.shape, self.baseline)
        return np.stack([a, 1 - a, scaled_rate(a, values), scaled_rate(1 - a, 1 / values)], axis=1)

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        def offset(n: int, rows: Count, _: Count) -> Floats:
            return log_mean_power(null, n, rows) - log_mean_power(alternative, n, rows)

        return StraightRatio(math.log(alternative / null), offset)

    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        limit = max(4 * self.lattice.listed_whole, self.longest_for(hypotheses))
        return smallest_fisher_test(PairedRows(self.baseline), hypotheses, limit, progress)


@dataclass(frozen=True)
class UntiedPairs(TwoProportions):
    """The same pairs as Wald (1945, §5.3) sees them: in an untied pair the event is B's with probability t/(1+t)."""

    lattice = UntiedLattice()
    estimates_order = True
    numerator, denominator = (0,), (1,)
    unbiased: ClassVar[dict[str, Share]] = {}

    def moves(self, sizes: Ints, values: Floats) -> Floats:
        """Exact for a single pair. For a group it is Wald's estimate (§5.3.7), the mean over all its orders."""
        a, b = values.T
        both = a * b / sizes
        return np.column_stack([a + b - 2 * both, 0 * a, b - both])

    def possible_moves(self, sizes: Ints, values: Floats) -> Ints:
        """One for each number of pairs in which both may have had the event."""
        a, b = values.T.astype(int)
        both = np.arange(np.maximum(a + b - sizes, 0).sum(), np.minimum(a, b).sum() + 1)
        return np.column_stack([a.sum() + b.sum() - 2 * both, 0 * both, b.sum() - both])

    def probabilities(self, values: Floats) -> Floats:
        a, not_a, b, not_b = super().probabilities(values).T
        return np.stack([not_a * b, a * not_b, a * b + not_a * not_b], axis=1)

    def scores(self, null: float, alternative: float) -> Floats:
        a_only = math.log1p(null) - math.log1p(alternative)
        return np.array([a_only + math.log(alternative / null), a_only, 0])

    def log_ratio(self, null: float, alternative: float) -> LogRatio:
        return CountModel.log_ratio(self, null, alternative)


def log_mean_power(t: float, n: int, totals: Count) -> Floats:
    """ln F(t)/F(1) for each total r. F(t) is the coefficient Fᵣ of zʳ in ((1 + z)(1 + tz))ⁿ, whose derivative gives

    (r + 1)·Fᵣ₊₁ = (1 + t)(n − r)·Fᵣ + t(2n − r + 1)·Fᵣ₋₁.

    The terms are positive up to r = n, and F₂ₙ₋ᵣ = tⁿ⁻ʳ·Fᵣ gives the rest.
    """
    if t == 1:
        return np.zeros(np.shape(totals))
    mirrored = np.minimum(totals, 2 * n - totals)
    checkpoint()
    r = np.arange(np.max(mirrored))
    ratio, ratios = math.inf, []
    for near, far in zip(((1 + t) * (n - r) / (r + 1)).tolist(), (t * (2 * n - r + 1) / (r + 1)).tolist(), strict=True):
        ratio = near + far / ratio
        ratios.append(ratio)
    logs = np.zeros(r.size + 1)
    np.log(np.array(ratios) * (r + 1) / (2 * n - r)).cumsum(out=logs[1:])
    return logs[mirrored] + (totals - mirrored) / 2 * math.log(t)
