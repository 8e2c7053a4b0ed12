"""The forward pass, one trial at a time."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits
from engine.sample_space.points import PlacedPoints, Stops
from engine.support.arrays import Ints

LimitsAt = Callable[[Count, Ints, Ints], Limits]
"""A rule's limits at a trial before the last, for a column of rows and a row of columns."""

LOST_MASS = 5e-13
"""The most probability that a whole pass may drop, under any state of nature."""


class Front(ABC):
    """Holds φ at trial `n`: for each point, the share of the paths to it that have not stopped earlier.

    φ lies in [0, 1] and does not depend on the parameter, so nothing overflows and one pass serves every curve.
    """

    n = 0
    lost = 0.0
    """A bound on the probability dropped so far."""
    waiting = 0
    """How many stops `take_stops` would return."""

    @property
    @abstractmethod
    def size(self) -> int:
        """How many points it holds."""

    @property
    def alive(self) -> bool:
        return self.size > 0

    @abstractmethod
    def advance(self) -> None:
        """Takes one more observation."""

    @abstractmethod
    def stop(self) -> None:
        """Applies this trial's limits, and sets aside the points that they stop."""

    @abstractmethod
    def take_stops(self) -> Stops:
        """Hands over the points set aside since the last call."""

    @abstractmethod
    def points(self) -> PlacedPoints:
        """Every point that can be reached at this trial."""
