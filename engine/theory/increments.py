"""The distribution of z, what one observation adds to L, at each of several values of the parameter."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats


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
        # (E exp(hz) − 1) / h rises with h. Where z cannot take one sign, the bisection ends at its far bound.
        scores = self.scores / np.abs(self.scores).max()
        low = np.full(len(self.probabilities), -20.0)
        high = 1.01 * -low
        for _ in range(70):
            middle = (low + high) / 2
            h = np.sinh(middle)[:, None]
            below = (self.probabilities * np.expm1(np.minimum(h * scores, 600))).sum(axis=1) * np.sign(middle) < 0
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return np.sinh(low) / np.abs(self.scores).max()
