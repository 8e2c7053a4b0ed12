"""Which points a forward pass may drop, and a bound on the probability that is lost with them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.sample_space.lattice import MarginLattice
from engine.sample_space.points import Distributions, PlacedPoints
from engine.support.arrays import Flags, Floats
from engine.support.combinatorics import chernoff_exponent
from engine.support.progress import checkpoint

_TILE = 4  # Rows and columns of cells that are near enough to share their likeliest rates.


@dataclass(frozen=True)
class Pruning(ABC):
    """A whole pass may lose the probability `tolerance`. `anchor_rates` holds the range of each anchor's rate."""

    anchor_rates: Sequence[tuple[float, float]]
    tolerance: float

    @abstractmethod
    def kept(self, lattice: MarginLattice, n: int, points: PlacedPoints, allowance: float) -> Flags:
        """All but some points of trial n whose probabilities add up to less than the allowance."""


@dataclass(frozen=True)
class AtAnyValue(Pruning):
    """Holds at every value of the parameter, since the anchors are binomial whatever it is.

    A point goes if φ·T < ε, where φ is its share of surviving paths and T is Chernoff's bound on an anchor's tail. As
    P(T ≤ u) ≤ 2u, that loses at most E min(1, ε/T) ≤ 2ε(1 − ln ε) for each anchor.
    """

    def kept(self, lattice: MarginLattice, n: int, points: PlacedPoints, allowance: float) -> Flags:
        each = allowance / len(self.anchor_rates)
        log_epsilon = math.log(each / (4 * (1 - math.log(each))))
        room = points.log_weight - lattice.log_paths(n, list(points.counts)) - log_epsilon
        kept = np.ones(len(points), dtype=bool)
        for (least, greatest), rates in zip(
            lattice.anchors(n, points.row, points.column, points.x), self.anchor_rates, strict=True
        ):
            likeliest = np.clip(round(n * sum(rates) / 2), least, greatest)
            kept &= chernoff_exponent(n, *rates).take(likeliest) <= room
        return kept


@dataclass(frozen=True)
class AtHypotheses(Pruning):
    """Holds only for each of `hypotheses` at its own settings of the rates, and so keeps far fewer points.

    The likeliest setting of a point is found roughly, so the user of the pass must measure what was lost.
    """

    hypotheses: Sequence[Distributions]

    def kept(self, lattice: MarginLattice, n: int, points: PlacedPoints, allowance: float) -> Flags:
        log_chances = points.log_weight + self._greatest_log_likelihoods(points)
        # Count powers of e, from the least up, serve as well as a sort.
        floor = math.log(allowance / len(points)) - 1
        power = np.maximum(log_chances - floor, 0).astype(np.intp)
        dropped = np.bincount(power, np.exp(np.maximum(log_chances, floor))).cumsum() <= allowance
        return power >= dropped.sum()

    def _greatest_log_likelihoods(self, points: PlacedPoints) -> Floats:
        """Each hypothesis is taken at the setting that best suits a tile of cells."""
        row, column = ((margin - margin.min()) // _TILE for margin in (points.row, points.column))
        tile = row.astype(np.intp) * (column.max() + 1) + column
        member = np.zeros(tile.max() + 1, dtype=np.intp)
        member[tile] = np.arange(tile.size)
        counts, found = points.counts.astype(float), []
        for each in self.hypotheses:
            checkpoint()
            best = (counts[:, member].T @ each.coefficients.T).argmax(axis=1)
            found.append(np.einsum("ij,ji->i", each.coefficients.take(best.take(tile), axis=0), counts))
        return np.max(found, axis=0)
