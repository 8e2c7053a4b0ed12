"""Moving two controls for each alternative (limits on L, or logs of multipliers) until both risks are just met.

It starts as Causey's (1985, §2) iteration: a limit moves by the log of its risk's ratio to the target. On a lattice that
cycles, so the step shrinks when the error changes sign, the best candidate that met the risks is kept, and a pattern
search then takes up what slack is left.
"""

import itertools
from collections.abc import Callable

import numpy as np

from engine.evaluator import Candidate, Evaluation, Evaluator
from engine.support.arrays import Floats

_WIDEST = 7.0  # Limits this much further out err so rarely that the plan is as powerful as a fixed-size test.
_WIDE, _WIDE_COST = 2.5, 1.04  # Limits this much further out cost half the work, and raise the risks by at most that.
_ROOM, _SURELY = 1.0, 0.995  # If limits so much wider bring the risks so far under their targets, a search succeeds.
_FAR_OFF = 1.2  # A first candidate's risks this far over their targets point to too short a plan.
_NEAREST = 1e-3  # The least control: a limit must stay on its own side of L = 0.
_LONGEST_STEP = 1.5  # Beyond this the log of a risk is no longer near linear in its limit.
_GAINS = 0.15, (30, 2)  # The secant's least and greatest gains. Under tight truncation the width acts weakly.
_INFEASIBLE = 1.01  # With the widest limits a risk this far over its target ends the search.


class Iteration:
    """Controls are in rows like the risks: raising the first lowers α′, and raising the second lowers β′."""

    def __init__(self, evaluator: Evaluator, region_for: Callable[[Floats], Candidate], start: Floats) -> None:
        self._evaluator = evaluator
        self._region_for = region_for
        self._start = start
        self.best: tuple[Floats, Evaluation] | None = None

    def _try(self, controls: Floats) -> Evaluation:
        found = self._evaluator(self._region_for(controls))
        if found.meets and (self.best is None or found.cost < self.best[1].cost - 1e-12):
            self.best = controls, found
        return found

    def widest(self, width: float = _WIDEST) -> float:
        """The randomised excess with next to no early stopping: above 1, no limits can meet both risks."""
        controls = self._start + width
        for _ in range(6):
            found = self._try(controls)
            errors = np.log(np.maximum(found.given, 1e-12))
            if found.meets or found.best is not found.given or errors.min(axis=1).max() > 0:
                break
            controls = controls + np.clip(errors - errors[:, ::-1], -2, 2) * 0.6
        return found.randomised_excess

    def would_succeed(self) -> bool:
        """A plan that is dear to evaluate has so fine a lattice that one candidate can tell."""
        return self.widest(_ROOM) <= _SURELY if self._evaluator.is_dear else self.run(polish=False) is not None

    def run(self, polish: bool = True) -> tuple[Floats, Evaluation] | None:
        for _ in range(5):
            self.best = None
            self._converge()
            if self.best is None:
                return None
            if polish:
                self._polish()
            if self._evaluator.confirm(self.best[1].region):
                return self.best
            self._start = self.best[0]
        return None

    def _converge(self) -> None:
        """A secant method on the sum and difference of each pair of controls, which set the risks' level and balance."""
        slack, controls = self._evaluator.slack, self._start
        turn = np.array([[0.5, 0.5], [0.5, -0.5]])
        gains, earlier = np.ones(controls.shape), None
        for count in range(40 if slack < 1e-3 else 14):
            found = self._try(controls)
            if found.meets and found.best.min() >= 1 - slack:
                return
            errors = (np.log(np.maximum(found.given, 0.05)) + slack / 2) @ turn
            if self.best is None and self._is_infeasible(count, found):
                return
            if earlier is not None:
                kept = errors / np.where(earlier == 0, 1e-300, earlier)
                gains = np.clip(gains * np.where(np.abs(kept) > 3, 1, 1 / (1 - np.minimum(kept, 0.6))), *_GAINS)
            step, earlier = np.clip(gains * errors, -_LONGEST_STEP, _LONGEST_STEP), errors
            controls = np.clip(controls + 2 * step @ turn, _NEAREST, self._start + 2 * _WIDEST)
        # The last controls, a little wider, are nearer to the best than the widest plan is.
        for width in (slack, 0.05, 0.15, 0.4, 1, 2, 4):
            if self._try(controls + width).meets:
                return
        if self.best is None and self._evaluator.spare_candidates >= 50:
            self._explore()

    def _is_infeasible(self, count: int, latest: Evaluation) -> bool:
        """Asked of the third candidate. Where they are dear, it is asked sooner or not at all, and more cheaply."""
        if not self._evaluator.is_dear:
            return count == 2 and self.widest() > _INFEASIBLE
        if latest.randomised_excess <= {0: _FAR_OFF, 2: _INFEASIBLE}.get(count, np.inf):
            return False
        return (excess := self.widest(_WIDE)) > _WIDE_COST or (excess > 1 and self.widest() > 1)

    def _explore(self) -> None:
        """A grid search. Where no final cut-off splits the risks finely enough, some uneven pair of limits may."""
        centre, offsets = self._start, np.array([-0.6, -0.3, 0, 0.3, 0.6, 1, 1.5, 2.2, 3.2, _WIDEST])
        for _ in range(4):
            candidates = [np.maximum(centre + pair, _NEAREST) for pair in itertools.product(offsets, offsets)]
            centre = min(candidates, key=lambda controls: self._try(controls).best.max())
            offsets = np.linspace(-0.3, 0.3, 7) if offsets.size > 7 else offsets / 2.5
            if self.best is not None:
                return

    def _polish(self) -> None:
        """Hooke and Jeeves's (1961) pattern search for a lower cost, with a step that shrinks when no move helps."""
        moves = [(-1, 0), (0, -1), (-1, -1), (-1, 1), (1, -1), (-2, 1), (1, -2)]
        left, step = self._evaluator.spare_candidates, 0.4
        if left >= 100 and self.best is not None:
            # On a coarse lattice a better plan can lie beyond candidates that miss.
            centre = self.best[0]
            for pair in itertools.product(np.linspace(-0.6, 0.6, 7), repeat=2):
                self._try(np.maximum(centre + pair, _NEAREST))
        while left > 0 and step > 2e-3:
            before = self.best
            for row, move in itertools.product(range(len(self._start)), moves):
                assert self.best is not None
                controls = self.best[0].copy()
                controls[row] = np.maximum(controls[row] + step * np.array(move), _NEAREST)
                if (left := left - 1) >= 0:
                    self._try(controls)
            step = step if self.best is not before else step * (0.7 if left > 100 else 0.5)
