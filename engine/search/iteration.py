"""Moving two knobs for each alternative until both risks are just met.

It starts as Causey's (1985, §2) iteration: a limit moves by the log of its risk's ratio to the target. On a lattice that
cycles, so the step shrinks when the error changes sign, the best candidate that met the risks is kept, and a pattern
search then takes up what slack is left.
"""

import itertools
from collections.abc import Callable

import numpy as np

from engine.search.judges import Candidate, Judge, Score
from engine.support.arrays import Floats

_WIDEST = 7.0
"""Limits this much further out stop so rarely in error that the plan is as powerful as a fixed-size test."""


class Iteration:
    """Knobs are in rows like the risks: raising the first lowers α′, and raising the second lowers β′."""

    def __init__(self, judge: Judge, region_for: Callable[[Floats], Candidate], start: Floats) -> None:
        self._judge = judge
        self._region_for = region_for
        self._start = start
        self.best: tuple[Floats, Score] | None = None

    def _try(self, knobs: Floats) -> Score:
        score = self._judge(self._region_for(knobs))
        if score.meets and (self.best is None or score.cost < self.best[1].cost - 1e-12):
            self.best = knobs, score
        return score

    def widest(self) -> float:
        """How nearly the risks can be met with next to no early stopping: above 1 they cannot."""
        knobs = self._start + _WIDEST
        for _ in range(6):
            score = self._try(knobs)
            errors = np.log(np.maximum(score.given, 1e-12))
            if score.meets or score.best is not score.given or errors.min(axis=1).max() > 0:
                break
            knobs = knobs + np.clip(errors - errors[:, ::-1], -2, 2) * 0.6
        return score.hope

    def run(self, polish: bool = True) -> tuple[Floats, Score] | None:
        for _ in range(5):
            self.best = None
            self._converge()
            if self.best is None:
                return None
            if polish:
                self._polish()
            if self._judge.confirm(self.best[1].region):
                return self.best
            self._start = self.best[0]
        return None

    def _converge(self) -> None:
        """Works on the width and the shift of each pair of limits, which act on the risks' level and balance."""
        slack, knobs = self._judge.slack, self._start
        turn = np.array([[0.5, 0.5], [0.5, -0.5]])
        gains, earlier = np.ones(knobs.shape), None
        for count in range(40 if slack < 1e-3 else 14):
            score = self._try(knobs)
            if score.meets and score.best.min() >= 1 - slack:
                return
            errors = (np.log(np.maximum(score.given, 0.05)) + slack / 2) @ turn
            if count == 2 and self.best is None and self.widest() > 1.01:
                return
            if earlier is not None:
                kept = errors / np.where(earlier == 0, 1e-300, earlier)
                gains = np.clip(gains * np.where(np.abs(kept) > 3, 1, 1 / (1 - np.minimum(kept, 0.6))), 0.15, [30, 2])
            step, earlier = np.clip(gains * errors, -1.5, 1.5), errors
            knobs = np.clip(knobs + 2 * step @ turn, 1e-3, self._start + 2 * _WIDEST)
        # The last knobs, a little wider, are nearer to the best than the widest plan is.
        for width in (slack, 0.05, 0.15, 0.4, 1, 2, 4):
            if self._try(knobs + width).meets:
                return
        if self.best is None and self._judge.spare_trials >= 50:
            self._explore()

    def _explore(self) -> None:
        """Where no last cut-off splits the risks finely enough, some uneven pair of limits may."""
        centre, offsets = self._start, np.array([-0.6, -0.3, 0, 0.3, 0.6, 1, 1.5, 2.2, 3.2, _WIDEST])
        for _ in range(4):
            candidates = [np.maximum(centre + pair, 1e-3) for pair in itertools.product(offsets, offsets)]
            centre = min(candidates, key=lambda knobs: self._try(knobs).best.max())
            offsets = np.linspace(-0.3, 0.3, 7) if offsets.size > 7 else offsets / 2.5
            if self.best is not None:
                return

    def _polish(self) -> None:
        moves = [(-1, 0), (0, -1), (-1, -1), (-1, 1), (1, -1), (-2, 1), (1, -2)]
        left, step = self._judge.spare_trials, 0.4
        if left >= 100 and self.best is not None:
            # On a coarse lattice a better plan can lie beyond candidates that miss.
            centre = self.best[0]
            for pair in itertools.product(np.linspace(-0.6, 0.6, 7), repeat=2):
                self._try(np.maximum(centre + pair, 1e-3))
        while left > 0 and step > 2e-3:
            before = self.best
            for row, move in itertools.product(range(len(self._start)), moves):
                assert self.best is not None
                knobs = self.best[0].copy()
                knobs[row] = np.maximum(knobs[row] + step * np.array(move), 1e-3)
                if (left := left - 1) >= 0:
                    self._try(knobs)
            step = step if self.best is not before else step * (0.7 if left > 100 else 0.5)
