"""Fisher's exact test against any null odds ratio, with its exact unconditional power."""

import itertools
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest, first_true
from engine.baselines.two_rows import Sampling, TwoRows
from engine.hypotheses import DIRECTION, ROUNDING, Hypotheses, Side, meets
from engine.support.arrays import Ints
from engine.support.combinatorics import log_choose
from engine.support.deferred import ndtri
from engine.support.odds import corner
from engine.support.progress import Progress, checkpoint

_EVERY_SIZE_UP_TO = 40  # In smaller tables the power jumps too much for a normal approximation.


@dataclass(frozen=True)
class _Critical:
    """For each size of the first row and each total: the x nearest to the null that is rejected."""

    side: Side
    totals: Ints
    x: Ints

    def power(self, rows: TwoRows) -> float:
        # The critical x never falls as the total grows, so each x is rejected for a run of totals.
        passed = [np.searchsorted(each, rows.x, side="right" if self.side == "upper" else "left") for each in self.x]
        return rows.chance(self.side, self.totals[0] + np.array(passed) - 1 - rows.x)


def smallest_fisher_test(
    sampling: Sampling, hypotheses: Hypotheses, limit: int, progress: Progress
) -> FixedSizeTest | None:
    """The exact power costs a triple sum, so most sizes are skipped: each attempt predicts the size that is needed."""
    tried = itertools.count(1)

    @cache
    def needed(n: int) -> float:
        """0 if n meets the risks. Otherwise more than n: z_α + z_β grows about as √n."""
        progress(1 - math.exp(-next(tried) / 20))
        sizes = [0.0]
        for side, each in hypotheses.alternatives.items():
            critical = _critical(sampling, n, sampling.totals(n, each.value), hypotheses.null, side, each.alpha)
            if not meets(beta := 1 - critical.power(TwoRows(sampling, n, each.value)), each.beta):
                wanted, reached = -ndtri(each.alpha) - ndtri(np.clip([each.beta, beta], 0, 1))
                sizes.append(n * (wanted / max(reached, wanted / 2)) ** 2)
        return max(sizes)

    failed, n = 0, 1
    while needed(n):
        if n == limit:
            return None
        skipped = int(sampling.safe_stride * (needed(n) - n)) if n >= _EVERY_SIZE_UP_TO else 1
        failed, n = n, min(n + max(skipped, 1), limit)
    if n - failed > 1 and not needed(n - 1):
        n = first_true(lambda size: not needed(size), failed + 1, n) or n
    return fisher_test(sampling, hypotheses, n)


def fisher_test(sampling: Sampling, hypotheses: Hypotheses, n: int) -> FixedSizeTest:
    @cache
    def criticals() -> list[_Critical]:
        return [
            _critical(sampling, n, sampling.totals(n, None), hypotheses.null, side, alternative.alpha)
            for side, alternative in hypotheses.alternatives.items()
        ]

    def powers(value: float) -> dict[Side, float]:
        rows = TwoRows(sampling, n, value)
        return {critical.side: critical.power(rows) for critical in criticals()}

    return FixedSizeTest("Fisher's exact test", n, powers)


def _critical(sampling: Sampling, n: int, listed: range, null: float, side: Side, alpha: float) -> _Critical:
    totals = np.array(listed)
    pieces = np.array_split(totals, math.ceil(totals.size / 512))
    found = []
    for first, second in zip(*sampling.rows(n)[:2], strict=True):
        checkpoint()
        found.append(np.hstack([_critical_row(first, second, piece, null, side, alpha) for piece in pieces]))
    return _Critical(side, totals, np.array(found))


def _critical_row(first: int, second: int, totals: Ints, null: float, side: Side, alpha: float) -> Ints:
    """Sums each conditional distribution inwards from the alternative's end, over the band that holds its mass."""
    centre = corner(null, first, totals, first + second)
    expected = np.stack([centre, first - centre, totals - centre, second - totals + centre])
    spread = (1 / np.maximum(expected, 1e-9)).sum(axis=0).min() ** -0.5
    half_width = min(math.ceil(7.5 * spread) + 9, min(first, second, totals[-1]) + 1)
    direction = DIRECTION[side]
    x = np.rint(centre).astype(int)[:, None] + direction * np.arange(half_width, -half_width - 1, -1)

    x_values = np.arange(x.min(), x.max() + 1)
    y = totals[:, None] - x
    y_values = np.arange(y.min(), y.max() + 1)
    log_weights = (log_choose(first, x_values) + x_values * math.log(null))[x - x_values[0]]
    log_weights += log_choose(second, y_values)[y - y_values[0]]
    weights = np.exp(np.maximum(log_weights - log_weights.max(axis=1, keepdims=True), -700))
    tails = np.cumsum(weights, axis=1)

    kept = (tails <= (alpha + ROUNDING) * tails[:, -1:]).sum(axis=1)
    return x[np.arange(totals.size), kept] + direction
