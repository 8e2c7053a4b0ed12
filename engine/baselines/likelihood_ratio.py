"""The most powerful fixed-size test for a 2×2 table with known margins (Neyman and Pearson).

It rejects where the likelihood ratio is above a cut-off. Tables with equal ratios share one decision.
"""

import numpy as np

from engine.baselines.fixed_size import Candidate, FixedSizeTest, smallest_test
from engine.baselines.two_rows import RandomRows, TwoRows
from engine.hypotheses import Hypotheses, Side, meets
from engine.support.arrays import Floats, Ints
from engine.support.progress import Progress, checkpoint

_TIE = 1e-9  # log ratios nearer than this are equal but for rounding


def smallest_ratio_test(
    sampling: RandomRows, hypotheses: Hypotheses, limit: int, progress: Progress
) -> FixedSizeTest | None:
    scores = {
        side: np.diff(np.log(sampling.cells(np.array([hypotheses.null, alternative.value]))), axis=0)[0]
        for side, alternative in hypotheses.alternatives.items()
    }

    def candidate(n: int) -> Candidate:
        at_null = TwoRows(sampling, n, hypotheses.null)
        cuts: dict[Side, float] = {}
        met = met_if_randomised = True
        for side, alternative in hypotheses.alternatives.items():
            loose, cuts[side] = _bracket_cut(at_null, side, scores[side], alternative.alpha)
            at_alternative = TwoRows(sampling, n, alternative.value)
            power, loose_power = (_power(at_alternative, side, scores[side], cut) for cut in (cuts[side], loose))
            size, loose_size = (_power(at_null, side, scores[side], cut) for cut in (cuts[side], loose))
            share_of_ties = (alternative.alpha - size) / max(loose_size - size, 1e-300)
            met &= meets(1 - power, alternative.beta)
            met_if_randomised &= meets(1 - power - share_of_ties * (loose_power - power), alternative.beta)

        def powers(value: float) -> dict[Side, float]:
            rows = TwoRows(sampling, n, value)
            return {side: _power(rows, side, scores[side], cut) for side, cut in cuts.items()}

        return Candidate(FixedSizeTest("most powerful test", n, powers), met, met or met_if_randomised)

    return smallest_test(candidate, limit, progress)


def _y_limit(rows: TwoRows, scores: Floats, cut: float) -> Ints:
    both, row_only, column_only, neither = scores
    without_y = (both - row_only) * rows.x + (row_only * rows.first + neither * rows.second)[:, None]
    return np.floor(np.clip((cut - without_y) / (column_only - neither), -1, rows.second.max() + 1)).astype(int)


def _power(rows: TwoRows, side: Side, scores: Floats, cut: float) -> float:
    return rows.chance(side, _y_limit(rows, scores, cut))


def _bracket_cut(at_null: TwoRows, side: Side, scores: Floats, alpha: float) -> tuple[float, float]:
    """Cut-offs just below and just above the value of L at which the size passes α."""
    n = at_null.first[0] + at_null.second[0]
    # By Markov's inequality the null gives L > ln(1/α) a chance below α.
    loose, strict = n * scores.min() - 1, min(n * scores.max(), -np.log(alpha)) + 1
    while strict - loose > _TIE / 4:
        checkpoint()
        middle = (loose + strict) / 2
        loose, strict = (loose, middle) if meets(_power(at_null, side, scores, middle), alpha) else (middle, strict)
    return loose - _TIE / 2, strict + _TIE / 2
