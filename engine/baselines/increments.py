"""The distribution of z, what one observation adds to L, at each of several values of the parameter."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.support.arrays import Floats
from engine.support.deferred import erfcx, log_ndtr


class Increments(ABC):
    @property
    @abstractmethod
    def mean(self) -> Floats: ...

    @property
    @abstractmethod
    def variance(self) -> Floats: ...

    @property
    @abstractmethod
    def root(self) -> Floats:
        """Wald's h: the root other than 0 of E exp(hz) = 1."""

    @property
    @abstractmethod
    def log_overshoot_factors(self) -> tuple[Floats, Floats]:
        """ln η and ln δ of his §3.4: bounds on what the overshoot does to exp(hL)."""

    @property
    @abstractmethod
    def mean_overshoots(self) -> tuple[Floats, Floats]:
        """His ξ′ and ξ: the greatest mean excess of L below, and above, a limit."""


@dataclass(frozen=True)
class DiscreteIncrements(Increments):
    """z is `scores`[j] with the chance `probabilities`[value, j]."""

    scores: Floats
    probabilities: Floats

    @property
    def mean(self) -> Floats:
        return self.probabilities @ self.scores

    @property
    def variance(self) -> Floats:
        return (self.probabilities * (self.scores - self.mean[:, None]) ** 2).sum(axis=1)

    @property
    def root(self) -> Floats:
        def excess(h: Floats) -> Floats:
            return (self.probabilities * np.expm1(np.minimum(h[:, None] * self.scores, 600))).sum(axis=1)

        return _other_root(excess, len(self.probabilities), np.abs(self.scores).max())

    @property
    def log_overshoot_factors(self) -> tuple[Floats, Floats]:
        tilted = self.root[:, None] * self.scores
        return tilted.min(axis=1), tilted.max(axis=1)

    @property
    def mean_overshoots(self) -> tuple[Floats, Floats]:
        each = np.ones(len(self.probabilities))
        return each * self.scores.min(), each * self.scores.max()


@dataclass(frozen=True)
class NormalIncrements(Increments):
    means: Floats
    spread: float

    @property
    def mean(self) -> Floats:
        return self.means

    @property
    def variance(self) -> Floats:
        return np.full(self.means.shape, self.spread**2)

    @property
    def root(self) -> Floats:
        return -2 * self.means / self.spread**2

    @property
    def log_overshoot_factors(self) -> tuple[Floats, Floats]:
        """(3.65) and (3.77)."""
        drift = np.abs(self.means) / self.spread
        log_delta = log_ndtr(drift) - log_ndtr(-drift)
        return -log_delta, log_delta

    @property
    def mean_overshoots(self) -> tuple[Floats, Floats]:
        """(4.24) and (4.20)."""

        def excess(drift: Floats) -> Floats:
            return self.spread * (drift + np.sqrt(2 / np.pi) / erfcx(np.maximum(-drift / np.sqrt(2), -25)))

        return -excess(-self.means / self.spread), excess(self.means / self.spread)


@dataclass(frozen=True)
class PoissonIncrements(Increments):
    """z = `score` · count − `cost`. Wald gives no bounds on its overshoot, so those are NaN."""

    score: float
    cost: float
    rates: Floats

    @property
    def mean(self) -> Floats:
        return self.score * self.rates - self.cost

    @property
    def variance(self) -> Floats:
        return self.score**2 * self.rates

    @property
    def root(self) -> Floats:
        def excess(h: Floats) -> Floats:
            return self.rates * np.expm1(np.minimum(h * self.score, 600)) - h * self.cost

        return _other_root(excess, self.rates.size, abs(self.score))

    @property
    def log_overshoot_factors(self) -> tuple[Floats, Floats]:
        return self.rates * np.nan, self.rates * np.nan

    @property
    def mean_overshoots(self) -> tuple[Floats, Floats]:
        return self.log_overshoot_factors


def _other_root(excess: Callable[[Floats], Floats], count: int, scale: float) -> Floats:
    """The non-zero root of E exp(hz) − 1, by bisection in asinh h. If z has only one sign, the bracket's end."""
    low, high = np.full(count, -20.0), np.full(count, 20.2)
    for _ in range(70):
        middle = (low + high) / 2
        below = excess(np.sinh(middle) / scale) * np.sign(middle) < 0
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.sinh(low) / scale
