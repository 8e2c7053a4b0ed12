"""Fisher's exact test against any null odds ratio, with its exact unconditional power."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.baselines.fixed_size import Candidate, FixedSizeTest, smallest_test
from engine.baselines.two_rows import Sampling, TwoRows
from engine.hypotheses import DIRECTION, ROUNDING, Hypotheses, Side, meets
from engine.support.arrays import Floats, Ints
from engine.support.combinatorics import log_choose
from engine.support.odds import corner
from engine.support.progress import Progress, checkpoint


@dataclass(frozen=True)
class _Critical:
    """For each size of the first row and each total: the x nearest to the null that is rejected, and the chance with
    which a randomised test would also reject the next x."""

    side: Side
    totals: Ints
    x: Ints
    chance_of_next: Floats

    def power(self, rows: TwoRows) -> float:
        # The critical x never falls as the total grows, so each x is rejected for a run of totals.
        passed = [np.searchsorted(each, rows.x, side="right" if self.side == "upper" else "left") for each in self.x]
        return rows.chance(self.side, self.totals[0] + np.array(passed) - 1 - rows.x)

    def gain_if_randomised(self, rows: TwoRows) -> float:
        x = self.x - DIRECTION[self.side]
        return float((self.chance_of_next * rows.chances_at(x, self.totals - x)).sum())


def smallest_fisher_test(
    sampling: Sampling, hypotheses: Hypotheses, limit: int, progress: Progress
) -> FixedSizeTest | None:
    def candidate(n: int) -> Candidate:
        met = met_if_randomised = True
        for side, alternative in hypotheses.alternatives.items():
            totals = sampling.totals(n, alternative.value)
            critical = _critical(sampling, n, totals, hypotheses.null, side, alternative.alpha)
            rows = TwoRows(sampling, n, alternative.value)
            beta = 1 - critical.power(rows)
            met &= meets(beta, alternative.beta)
            met_if_randomised &= meets(beta - critical.gain_if_randomised(rows), alternative.beta)
        return Candidate(fisher_test(sampling, hypotheses, n), met, met_if_randomised)

    return smallest_test(candidate, limit, progress)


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
    x, chance_of_next = np.stack(found, axis=1)
    return _Critical(side, totals, x.astype(int), chance_of_next)


def _critical_row(first: int, second: int, totals: Ints, null: float, side: Side, alpha: float) -> Floats:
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

    allowed = (alpha + ROUNDING) * tails[:, -1]
    each, kept = np.arange(totals.size), (tails <= allowed[:, None]).sum(axis=1)
    chance_of_next = (allowed - tails[each, kept]) / weights[each, kept] + 1
    return np.stack([x[each, kept] + direction, chance_of_next])
