"""Critical values of x: the form in which every counting rule gives its decisions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.hypotheses import CONTINUE, LOWER, NULL, UPPER, Side
from engine.sample_space.lattice import Count
from engine.support.arrays import Flags, Ints, Numbers

FAR = 1 << 29
"""A limit beyond every count."""

Cutoffs = dict[Side, Numbers]
"""The last trial's limits, cell by cell: upper wins at or above its cut-off, and lower at or below its own."""


@dataclass(frozen=True)
class Limits:
    """Decide lower if x ≤ `lower`, upper if x ≥ `upper`, null if `null_from` ≤ x ≤ `null_to`; otherwise go on."""

    lower: Numbers
    null_from: Numbers
    null_to: Numbers
    upper: Numbers

    @classmethod
    def of(cls, lower: Count = -FAR, null_from: Count = -FAR, null_to: Count = FAR, upper: Count = FAR) -> "Limits":
        return cls(*np.broadcast_arrays(lower, null_from, null_to, upper))

    @classmethod
    def never(cls, shape: tuple[int, ...]) -> "Limits":
        return cls.of(null_from=np.full(shape, FAR), null_to=-FAR)

    @classmethod
    def closing(cls, cutoffs: Cutoffs) -> "Limits":
        """The limits of a last trial, which leave nothing undecided."""
        lower, upper = cutoffs.get("lower", -FAR), cutoffs.get("upper", FAR)
        return cls.of(lower, lower + 1, upper - 1, upper)

    def map(self, change: Callable[[Numbers], Numbers]) -> "Limits":
        return Limits(change(self.lower), change(self.null_from), change(self.null_to), change(self.upper))

    def where(self, kept: Flags, otherwise: "Limits") -> "Limits":
        return Limits(*(np.where(kept, limit, getattr(otherwise, name)) for name, limit in vars(self).items()))

    def whole(self) -> "Limits":
        """Rounded to integers, so that every count gets the same decision."""
        return Limits(round_down(self.lower), round_up(self.null_from), round_down(self.null_to), round_up(self.upper))

    def claims(self, x: Count) -> tuple[Flags, Flags, Flags]:
        """Where each decision's limits hold, in the order of `DECISIONS`. They can overlap, which `decide` settles."""
        return (self.null_from <= x) & (x <= self.null_to), x >= self.upper, x <= self.lower

    def decide(self, x: Count) -> Ints:
        null = (self.null_from <= x) & (x <= self.null_to)
        return np.where(x >= self.upper, UPPER, np.where(x <= self.lower, LOWER, np.where(null, NULL, CONTINUE)))


@dataclass(frozen=True)
class LimitTerms:
    """Limits in two steps: `at` gives some terms for each cell of a trial, and `limits` rise with each term.

    Terms that are `smooth` in the trial need not be computed at every trial.
    """

    at: Callable[[int, Count, Count], list[Numbers]]
    limits: Callable[[Numbers], Limits]
    smooth: bool

    @classmethod
    def plain(cls, limits_at: Callable[[int, Count, Count], Limits]) -> "LimitTerms":
        return cls(lambda *cell: list(vars(limits_at(*cell)).values()), lambda terms: Limits(*terms), smooth=False)


def round_up(limit: Numbers) -> Ints:
    return np.ceil(np.clip(limit, -FAR, FAR)).astype(np.int32)


def round_down(limit: Numbers) -> Ints:
    return np.floor(np.clip(limit, -FAR, FAR)).astype(np.int32)


def whole_cutoffs(cutoffs: Cutoffs, least: Count, greatest: Count) -> Cutoffs:
    """Rounds the cut-offs to integers. Where both alternatives claim a count, the upper one has it."""
    whole = {side: (round_up if side == "upper" else round_down)(cutoff) for side, cutoff in cutoffs.items()}
    if len(whole) == 2:
        whole["lower"] = np.minimum(whole["lower"], whole["upper"] - 1)
    return clip_cutoffs(whole, least, greatest)


def clip_cutoffs(cutoffs: Cutoffs, least: Count, greatest: Count) -> Cutoffs:
    """Brings each cut-off to within one step of the possible counts, where moving it by one has an effect."""
    return {
        side: np.clip(cutoff, least - (side == "lower"), greatest + (side == "upper"))
        for side, cutoff in cutoffs.items()
    }
