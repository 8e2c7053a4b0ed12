"""The stops of a block of trials on a lattice with margins, and sums over them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import chebyshev

from engine.sample_space.lattice import Lattice
from engine.sample_space.points import BLOCK, Distributions, PlacedPoints, Stops
from engine.support.arrays import Floats, Ints, Numbers
from engine.support.deferred import csc_array
from engine.support.progress import checkpoint

_LOG_RANGE = 300
"""Factors within e to this power, either way, can be multiplied in pairs without leaving the range of a float."""
_LOG_NEGLIGIBLE = -25
"""A stop is skipped if its chance is below the pass's tolerance times e to this power: a billion such lose 1 % of that."""
_INTERPOLATION_SHARE = 0.01
"""Of the pass's tolerance: the relative error allowed to a sum over fewer trials."""
_WORTH_A_PRODUCT = 20
"""For fewer settings of the rates than this, an exp for each point and setting is quicker than a matrix product."""


@dataclass(frozen=True)
class StopBlock:
    """The same (row, column, x) gives `decision` at many trials. Its probabilities there differ by a power of ρ, the
    chance of the step that moves none of the three, so a distribution costs one exp for a point, not one for each trial:

    P(stop at `trials`[i] in point j) = `shares`[i, j] · P(`points`[j]) · ρ ^ (`trials`[i] − `end`).

    `points` lie at trial `end`, and their weights count all paths. `tolerance` is that of the pass.
    """

    lattice: Lattice
    end: int
    points: PlacedPoints
    decision: int
    trials: Numbers
    shares: Floats
    tolerance: float

    def __len__(self) -> int:
        return len(self.points)

    @property
    def nbytes(self) -> int:
        return self.shares.nbytes + self.points.nbytes

    def listed(self) -> Stops:
        """Each stop by itself, in order of trial."""
        look, point = np.nonzero(self.shares)
        trial, points = self.trials.astype(np.int32)[look], self.points
        counts = self.lattice.counts(trial, points.row[point], points.column[point], points.x[point])
        log_weight = points.log_weight[point] + np.log(self.shares[look, point])
        return Stops(np.array(counts), log_weight, trial, np.full(trial.size, self.decision, dtype=np.int8))

    def add_chances(self, distributions: Distributions, decided: Floats, dsn: Floats) -> None:
        chances = self._chances(distributions)
        decided[self.decision] += chances.sum(axis=0)
        dsn[self.trials - 1] += chances

    def _chances(self, distributions: Distributions) -> Floats:
        """The chance of stopping here, with a row for each trial and a column for each distribution."""
        growth = np.outer(self.trials - self.end, self._slopes(distributions)[0])
        steep = np.flatnonzero(growth[0] > _LOG_RANGE)
        growth[:, steep] = 0
        coefficients = np.column_stack([distributions.coefficients, np.ones(len(distributions)), growth[0]])
        terms = np.vstack([self.points.counts, self.points.log_weight, np.ones(len(self.points))])
        found, size = np.zeros(growth.shape), max(256, 2 * BLOCK // len(distributions))
        for start in range(0, len(self.points), size):
            checkpoint()
            exponents = coefficients @ terms[:, start : start + size]
            likely = np.flatnonzero(exponents.max(axis=1) > math.log(self.tolerance) + _LOG_NEGLIGIBLE)
            exponents = exponents[likely]
            np.exp(np.maximum(exponents, -_LOG_RANGE, out=exponents), out=exponents)
            found[:, likely] += self.shares[:, start : start + size] @ exponents.T
        found *= np.exp(growth - growth[0])
        if steep.size:
            stops = self.listed()
            look = np.searchsorted(self.trials, stops.trial)
            for place in steep.tolist():
                found[:, place] = np.bincount(look, distributions[place : place + 1].each_point(stops)[0], len(found))
        return found

    def add_totals(self, hypotheses: Sequence[Distributions], decided: Floats, asn: Floats) -> None:
        chance, part_of_asn = self.totals(hypotheses)
        decided[self.decision] += chance
        asn += part_of_asn

    def totals(self, hypotheses: Sequence[Distributions]) -> tuple[Floats, Floats]:
        many = self.lattice.margins == 2 and len(hypotheses[0]) >= _WORTH_A_PRODUCT
        found = self._at_many_rates(hypotheses) if many else None
        trials, chances = found or (self.trials, self._chances(Distributions.joined(hypotheses)))
        return chances.sum(axis=0), trials @ chances

    def chance(self, distributions: Distributions) -> Floats:
        return self._chances(distributions).sum(axis=0)

    def condensed(self, extremes: Distributions, tolerance: float) -> "StopBlock":
        """The same total chance wherever ρ lies between its values at the `extremes`, from fewer trials. Those are not
        whole, and their shares may be negative."""
        per_trial = self._slopes(extremes)[0]
        trials, weights = _fewer_trials(self.trials, np.ptp(per_trial) / 2, tolerance)
        if trials.size == self.trials.size:
            return self
        weights *= np.exp((per_trial.min() + per_trial.max()) / 2 * (self.trials[:, None] - trials))
        return replace(self, trials=trials, shares=weights.T @ self.shares, tolerance=tolerance)

    def _at_many_rates(self, hypotheses: Sequence[Distributions]) -> tuple[Floats, Floats] | None:
        """Fewer trials, not whole, and chances there that give the same sums and the same mean trial."""
        slopes = [self._slopes(each) for each in hypotheses]
        per_trial = np.concatenate([each[0] for each in slopes])
        trials, weights = _fewer_trials(self.trials, np.ptp(per_trial) / 2, self.tolerance)
        centre = (per_trial.min() + per_trial.max()) / 2
        shares = self.shares.T @ (weights * np.exp(centre * (self.trials[:, None] - trials)))
        found = [chances for each in slopes if (chances := self._by_margins(each, trials, shares)) is not None]
        return (trials, np.hstack(found)) if len(found) == len(slopes) else None

    def _slopes(self, distributions: Distributions) -> Floats:
        """The log likelihood is linear in (n, row, column, x). Gives its four slopes under each distribution."""
        return (distributions.coefficients @ np.array(self.lattice.counts(*np.eye(4)))).T

    def _by_margins(self, slopes: Floats, trials: Floats, shares: Floats) -> Floats | None:
        """With one odds ratio the slope of x is the same at all rates. So x is summed out first, and what is left is
        uᵀ·M·v for a matrix M over the margins. None if the rates lie too far apart to share one scaling of M."""
        checkpoint()
        points, (per_trial, per_row, per_column, per_x) = self.points, slopes
        row, column = (margin - margin.min() for margin in (points.row, points.column))
        shape = int(row.max()) + 1, int(column.max()) + 1
        logs = points.log_weight + per_x[0] * points.x + per_column.mean() * points.column
        factors, log_scale = [], per_trial * self.end
        for place, margin, per_count in (
            (row, points.row, per_row),
            (column, points.column, per_column - per_column.mean()),
        ):
            size = place.max() + 1
            greatest = np.full(size, -np.inf)
            np.maximum.at(greatest, place, logs)
            logs = logs - greatest.take(place)
            exponents = greatest + np.outer(per_count, margin.min() + np.arange(size))
            peaks = exponents.max(axis=1)
            factors.append(np.exp(np.maximum(exponents - peaks[:, None], -_LOG_RANGE)))
            log_scale = log_scale + peaks
        log_scale = log_scale + np.outer(trials - self.end, per_trial)
        if log_scale.max() + math.log(np.abs(shares).max() + 1) > _LOG_RANGE / 2:
            return None
        cell, starts = row * shape[1] + column, np.arange(row.size + 1, dtype=np.int32)
        summing = csc_array((np.exp(np.maximum(logs, -_LOG_RANGE)), cell, starts), shape=(math.prod(shape), cell.size))
        checkpoint()
        # Under independence the settings share a few slopes of the row.
        _, distinct, alike = np.unique(per_row.round(12), return_index=True, return_inverse=True)
        by_cell = (summing @ shares).reshape(shape[0], -1)
        by_column = (factors[0][distinct] @ by_cell).reshape(distinct.size, shape[1], -1)
        return (factors[1][:, None] @ by_column[alike])[:, 0].T * np.exp(log_scale)


def _fewer_trials(trials: Ints, slope: float, tolerance: float) -> tuple[Floats, Floats]:
    """Chebyshev nodes, and the weights that interpolate e^(s·n) at the trials from its values there, for |s| ≤ `slope`.

    With z = s times half the trials' span, m nodes leave a relative error of about 2·e^z·(z/2)ᵐ/m!.
    """
    middle, half = (trials[0] + trials[-1]) / 2, (trials[-1] - trials[0]) / 2
    z = slope * half
    for count in range(3, trials.size):
        if math.log(2 / (_INTERPOLATION_SHARE * tolerance)) + z + count * math.log(max(z / 2, 1e-9)) < math.lgamma(
            count + 1
        ):
            nodes = chebyshev.chebpts1(count)
            basis = chebyshev.chebvander((trials - middle) / half, count - 1)
            return middle + half * nodes, basis @ np.linalg.inv(chebyshev.chebvander(nodes, count - 1))
    return trials.astype(float), np.eye(trials.size)
