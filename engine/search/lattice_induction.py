"""Backward induction on a lattice with no margins, within a band of x around the hypotheses.

Everything is in terms of the low and the high hypothesis, whichever is the null. A policy stops for the low one where the
place in the band is at most `low`[n], and for the high one where it is at least `high`[n].
"""

from dataclasses import dataclass

import numpy as np

from engine.models.counting import CountModel
from engine.sample_space.lattice import LineLattice
from engine.sample_space.points import Points
from engine.spec import Spec
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError

_MOST_NUMBERS = 60_000_000  # Floats held at once: about half a gigabyte.


@dataclass(frozen=True, eq=False)
class Policy:
    low: Ints
    high: Ints


@dataclass(frozen=True, eq=False)
class Outcome:
    """`errors`: the chance of deciding high at the low hypothesis, and low at the high one. `asn` is at each value."""

    policy: Policy
    errors: Floats
    asn: Floats
    reach: Floats


class Induction:
    """`values` starts with the low and the high hypothesis. Paths that leave |L| < `half_width` are made to stop."""

    def __init__(self, spec: Spec, model: CountModel, values: Floats, half_width: float) -> None:
        lattice = model.lattice
        assert isinstance(lattice, LineLattice)
        trials = np.arange(spec.max_n + 1)
        self.rises = rises = lattice.likely_rises(1, values.max())
        least, greatest = lattice.support(trials, 0, 0)
        edges = model.log_ratio(values[0], values[1]).crossings([-half_width, half_width], trials, 0, 0)
        # Between looks nothing can stop, so the band must hold all that a group can do.
        slack = lattice.likely_rises(spec.group, values.max()).size
        ceiling = np.minimum(greatest, lattice.likely_rises(spec.max_n, values.max())[-1] + spec.group)
        self.origin = np.maximum.accumulate(
            np.clip(np.floor(edges[0][np.maximum(trials - spec.group, 0)]) - 1, least, ceiling)
        ).astype(int)
        self.origin[0] = 0
        top = np.clip(np.ceil(edges[1]) + 1, self.origin, ceiling + 1).astype(int)
        self.width = width = int((top - self.origin).max()) + slack + rises.size
        if (spec.max_n + 1) * width * (values.size + 2 * rises.size + 6) > _MOST_NUMBERS:
            raise InputError(
                "This plan is too large to optimise. Lower its largest sample, or use a tuned rule.", "max_n"
            )

        self.x = x = self.origin[:, None] + np.arange(width)
        n = np.broadcast_to(trials[:, None], x.shape)
        possible = x <= np.broadcast_to(greatest, trials.shape)[:, None]
        counts = np.array(lattice.counts(n[possible], 0, 0, x[possible]))
        self.chances = np.zeros((values.size, *x.shape))
        points = Points(counts, lattice.log_paths(n[possible], list(counts)))
        for index in range(values.size):
            self.chances[index][possible] = model.distributions(values[index : index + 1]).probabilities(points)[0]

        places = np.arange(width) + rises[:, None] - np.diff(self.origin)[:, None, None]
        self._next = np.clip(places, 0, width - 1)
        self._shares = (
            lattice.rise_shares(trials[1:, None, None], x[:-1, None, :], rises[:, None])
            * (places == self._next)
            * possible[:-1, None]
        )
        self.is_look = np.isin(trials, spec.looks)
        following = spec.looks[np.minimum(np.searchsorted(spec.looks, trials, side="right"), spec.looks.size - 1)]
        self.lowest = np.where(self.is_look, self.origin[following] - self.origin - 1, -1)
        self.highest = np.where(self.is_look, np.maximum(top - self.origin, self.lowest + 1), width)

    @property
    def last(self) -> int:
        return self.origin.size - 1

    def induce(self, multipliers: Floats, prior: Floats) -> tuple[Policy, float]:
        """The policy that minimises the Lagrangian prior·ASN + multipliers·errors, and that minimum."""
        stop_high, stop_low = multipliers[0] * self.chances[0], multipliers[1] * self.chances[1]
        stopping = np.where(self.is_look[:, None], np.minimum(stop_high, stop_low), np.inf)
        used = np.flatnonzero(prior)
        going = np.tensordot(prior[used], self.chances[used], 1)
        places = np.arange(self.width)
        going[(places <= self.lowest[:, None]) | (places >= self.highest[:, None])] = np.inf
        going[-1] = np.inf
        value = stopping[-1]
        for n in range(self.last - 1, -1, -1):
            row = going[n]
            row += (self._shares[n] * value[self._next[n]]).sum(axis=0)
            value = np.minimum(row, stopping[n])
        goes = going < stopping
        # With no place going on, the two limits meet where the weighted errors do.
        meet = np.where(stop_low < stop_high, places + 1, 0).max(axis=1)
        low = np.where(goes.any(axis=1), goes.argmax(axis=1), meet) - 1
        high = np.where(goes.any(axis=1), self.width - goes[:, ::-1].argmax(axis=1), meet)
        return Policy(low, high), float(value[0])

    def touches_edge(self, policy: Policy) -> bool:
        """Whether the policy goes on at the band's edge, with more than a negligible chance."""
        n = np.flatnonzero(self.is_look & (policy.high > policy.low + 1))
        at_bottom = n[(policy.low[n] == self.lowest[n]) & (self.origin[n] + self.lowest[n] >= 0)]
        at_top = n[policy.high[n] == self.highest[n]]
        beyond = np.r_[
            self.chances[:2, at_bottom, policy.low[at_bottom] + 1].min(axis=0),
            self.chances[:2, at_top, policy.high[at_top]].min(axis=0),
        ]
        return bool((beyond > 1e-14).any())

    def within(self, low: Ints, high: Ints) -> Policy:
        """The policy with these limits on x, as far as the band and the looks allow."""
        low = np.where(self.is_look, np.clip(low - self.origin, self.lowest, self.highest - 1), -1)
        return Policy(low, np.where(self.is_look, np.clip(high - self.origin, low + 1, self.highest), self.width))

    def follow(self, policy: Policy) -> Outcome:
        reach = np.zeros(self.x.shape)
        reach[0, 0] = 1
        for n, (low, high) in enumerate(zip(policy.low[:-1].tolist(), policy.high.tolist(), strict=False)):
            going = slice(low + 1, high)
            reach[n + 1] = np.bincount(
                self._next[n, :, going].ravel(), (self._shares[n, :, going] * reach[n, going]).ravel(), self.width
            )
        low, high = self._zones(policy)
        errors = np.array([np.vdot(self.chances[0], reach * high), np.vdot(self.chances[1], reach * low)])
        return Outcome(
            policy, errors, self.chances.reshape(len(self.chances), -1) @ (reach * ~(low | high)).ravel(), reach
        )

    def _zones(self, policy: Policy) -> tuple[Flags, Flags]:
        places = np.arange(self.width)
        return places <= policy.low[:, None], places >= policy.high[:, None]

    def continuation_values(self, policy: Policy, watched: Ints) -> Floats:
        """What going on from each point, and then following the policy, adds to each error and each watched ASN."""
        low, high = self._zones(policy)
        going = np.zeros((self.last + 1, 2 + watched.size, self.width))
        going[:, 2:] = self.chances[watched].swapaxes(0, 1)
        stopped = np.zeros(going.shape)
        stopped[:, 0], stopped[:, 1] = self.chances[0] * high, self.chances[1] * low
        goes, value = ~(low | high), stopped[-1]
        for n in range(self.last - 1, -1, -1):
            row = going[n]
            row += (self._shares[n] * value[:, self._next[n]]).sum(axis=1)
            value = row * goes[n] + stopped[n]
        return going
