"""A fixed-size test, and the search for the smallest one."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.hypotheses import Decision, Hypotheses, Risks, Side
from engine.support.arrays import Floats
from engine.support.progress import Progress, checkpoint, silent


@dataclass(frozen=True)
class FixedSizeTest:
    """Inspects `n` items whatever they show. `powers` gives each alternative's chance at one value of the parameter."""

    name: str
    n: int
    powers: Callable[[float], dict[Side, float]]
    k: float | None = None
    """The acceptability constant of a plan by variables."""
    by_counting: "FixedSizeTest | None" = None
    """The test with the same risks that only counts good and bad items, where this one measures them."""

    def accept(self, values: ArrayLike, progress: Progress = silent) -> dict[Decision, Floats]:
        """The chance of each decision at each value."""
        listed = np.atleast_1d(np.asarray(values, dtype=float))
        powers = []
        for index, value in enumerate(listed):
            checkpoint()
            progress(index / listed.size)
            powers.append(self.powers(float(value)))
        chances: dict[Decision, Floats] = {side: np.clip([each[side] for each in powers], 0, 1) for side in powers[0]}
        return {"null": np.clip(1 - sum(chances.values()), 0, 1), **chances}

    def risks(self, hypotheses: Hypotheses) -> dict[Side, Risks]:
        at_null = self.powers(hypotheses.null)
        return {
            side: Risks(at_null[side], 1 - self.powers(alternative.value)[side])
            for side, alternative in hypotheses.alternatives.items()
        }


def first_true(holds: Callable[[int], bool], start: int, limit: int) -> int | None:
    """The least whole number from `start` to `limit` at which a condition holds, given that it holds from there on."""
    below, stride = start - 1, 1
    while not holds(above := min(below + stride, limit)):
        if above >= limit:
            return None
        below, stride = above, 2 * stride
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (below, middle) if holds(middle) else (middle, above)
    return above


@dataclass(frozen=True)
class Candidate:
    """The best test of some size. A randomised test would have the greater power, which never falls as n grows."""

    test: FixedSizeTest
    meets_risks: bool
    would_if_randomised: bool


def smallest_test(candidate: Callable[[int], Candidate], limit: int, progress: Progress) -> FixedSizeTest | None:
    """A discrete test's power is not monotone in n, so bisect for the randomised test's least n, then count up."""
    tried = 0

    def tested(n: int) -> Candidate:
        nonlocal tried
        tried += 1
        progress(1 - math.exp(-tried / 40))
        return candidate(n)

    least = first_true(lambda n: tested(n).would_if_randomised, 1, limit)
    if least is None:
        return None
    return next((found.test for n in range(least, limit + 1) if (found := tested(n)).meets_risks), None)
