"""The forward pass, one trial at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Protocol

from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits
from engine.sample_space.points import Distributions, PlacedPoints, Stops
from engine.support.arrays import Floats, Ints

LimitsAt = Callable[[Count, Ints, Ints], Limits]
"""A rule's limits at a trial before the last, for a column of rows and a row of columns."""

LOST_MASS = 5e-13
"""The most probability that a whole pass may drop, under any state of nature."""


class Batch(Protocol):
    """The stops of some trials. The totals that they add to have a column for each distribution."""

    @property
    def nbytes(self) -> int: ...

    def listed(self) -> Stops: ...

    def add_chances(self, distributions: Distributions, decided: Floats, dsn: Floats) -> None:
        """Adds their probabilities by decision and by trial."""

    def add_totals(self, hypotheses: Sequence[Distributions], decided: Floats, asn: Floats) -> None:
        """Adds their probabilities by decision, and their part of the ASN. A hypothesis holds one value of the
        parameter, at one or more settings of the unknown rates."""


class Front(ABC):
    """Holds for each point of trial `n` the share φ of the paths to it that have not stopped earlier.

    φ lies in [0, 1] and does not depend on the parameter, so nothing overflows and one pass serves every curve.
    """

    n = 0
    lost = 0.0
    """A bound on the probability dropped so far."""

    @property
    @abstractmethod
    def size(self) -> int:
        """How many points it holds."""

    @property
    def alive(self) -> bool:
        return self.size > 0

    @property
    @abstractmethod
    def has_batch(self) -> bool:
        """Whether enough stops are waiting to be worth taking."""

    @abstractmethod
    def advance(self) -> None:
        """Takes one more observation."""

    @abstractmethod
    def stop(self) -> None:
        """Applies this trial's limits, and sets aside the points that they stop."""

    @abstractmethod
    def take_batches(self) -> list[Batch]:
        """Hands over the points set aside since the last call."""

    @abstractmethod
    def take_stops(self) -> Stops:
        """The same, as one list."""

    @abstractmethod
    def points(self) -> PlacedPoints:
        """Every point that can be reached at this trial."""
