"""Simulated scores at a few looks, on which limits can be tried in a millisecond. They guide a search, and are never shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.hypotheses import Hypotheses, Side
from engine.models.counting import CountModel
from engine.plan import Goal
from engine.rules.score import ScoreRegion, score_of
from engine.support import odds
from engine.support.arrays import Floats, Ints
from engine.support.combinatorics import safe_log
from engine.support.progress import checkpoint

_PATHS = 5_000
"""For each hypothesis and setting. A risk is then known to about 2 % of itself."""
_SMALL_RISK = 0.01
"""Below it, too few paths err unless some are drawn towards the error."""
_SEED = 1959


@dataclass(frozen=True)
class Estimates:
    """Each risk at its worst setting, and the mean ASN of the hypotheses at the first."""

    risks: dict[tuple[Side, Goal], float]
    asn: float


class ScorePaths:
    """Arrays have a row for each look and a column for each path.

    The paths of all hypotheses are pooled, and weighted by the likelihood ratio against that mixture at their stop
    (importance sampling), so that small risks are estimated about as well as large ones.
    """

    def __init__(
        self, settings: Sequence[CountModel], hypotheses: Hypotheses, looks: Ints, weights: dict[Side, tuple[int, ...]]
    ) -> None:
        self._looks, self._settings = looks, len(settings)
        generator, values = np.random.default_rng(_SEED), np.array(list(hypotheses.values.values()))
        is_strict = any(min(each.alpha, each.beta) < _SMALL_RISK for each in hypotheses.alternatives.values())
        scores, shares = [], []
        for model in settings:
            chances = model.probabilities(values)
            if is_strict and model.unit == "pair":
                chances = np.vstack([chances, *_with_swapped_odds_ratios(chances)])
            counts = np.concatenate([_draw(generator, looks, each) for each in chances], axis=2)
            scores.append([score_of(model, each, list(counts)) for each in weights.values()])
            log_likelihoods = np.tensordot(safe_log(chances), counts, 1)
            likelihoods = np.exp(log_likelihoods - log_likelihoods.max(axis=0))
            shares.append(likelihoods[: values.size] / likelihoods.sum(axis=0) / _PATHS)
        self._scores = dict(zip(weights, np.concatenate(scores, axis=2), strict=True))
        self._shares = dict(zip(hypotheses.values, np.concatenate(shares, axis=2), strict=True))

    def estimate(self, region: ScoreRegion) -> Estimates:
        chosen, ruled_out = {}, []
        for side, limits in region.sides.items():
            chosen[side] = self._scores[side] >= np.array(limits.reject)[:, None]
            ruled_out.append(self._scores[side] <= np.array(limits.accept)[:, None])
        goes_on = ~np.logical_or.reduce([np.logical_and.reduce(ruled_out), *chosen.values()])
        paths = goes_on.shape[1]
        going, stop = np.ones(paths, dtype=bool), np.zeros(paths, dtype=np.int8)
        for row in goes_on:
            going &= row
            stop += going
        ends = stop.astype(np.intp) * paths + np.arange(paths)
        shares = {name: each.take(ends) for name, each in self._shares.items()}
        risks: dict[tuple[Side, Goal], float] = {}
        taken = np.zeros(paths, dtype=bool)
        for side, each in chosen.items():
            decided = each.take(ends) & ~taken
            taken |= decided
            risks[side, "alpha"] = float((shares["null"] * decided).reshape(self._settings, -1).sum(axis=1).max())
            risks[side, "beta"] = float((shares[side] * ~decided).reshape(self._settings, -1).sum(axis=1).max())
        return Estimates(risks, float(self._looks[stop[: len(shares) * _PATHS]].mean()))


def _with_swapped_odds_ratios(chances: Floats) -> Iterator[Floats]:
    """Two processes' hypotheses differ in their total rate too. A run errs with its own total, and the other's odds ratio."""
    for alternative in chances[1:]:
        for own, (a, b, c, d) in ((chances[0], alternative), (alternative, chances[0])):
            total_rate = (own[0] + own[2]) / 2
            yield 2 * odds.cells(odds.corner(a * d / (b * c), 0.5, total_rate), 0.5, total_rate)


def _draw(generator: np.random.Generator, looks: Ints, chances: Floats) -> Ints:
    """Each cell's count so far, by look and path. A pair is two draws, each with two of the cells."""
    checkpoint()
    draws = chances.reshape(round(chances.sum()), -1)
    sizes = np.diff(looks, prepend=0)[:, None, None]
    counts = generator.multinomial(sizes, draws / draws.sum(axis=1, keepdims=True), (looks.size, _PATHS, len(draws)))
    return np.moveaxis(counts.reshape(looks.size, _PATHS, -1).cumsum(axis=0), 2, 0)
