"""Seeded paths of a plan, drawn at a mixture of drifts and weighted to any one of them (importance sampling).

One sample thus gives whole curves, and smooth ones.
"""

import math
from dataclasses import dataclass, fields

import numpy as np

from engine.hypotheses import CONTINUE
from engine.models.measuring import SimulatedModel
from engine.sample_space.limits import Limits
from engine.support.arrays import Floats, Ints, Numbers
from engine.support.progress import Progress, checkpoint


@dataclass(frozen=True)
class Paths:
    """Where each path ended. `decision` is CONTINUE for those that reached the last trial."""

    n: Ints
    decision: Ints
    x: Floats
    total: Floats
    squares: Floats
    log_mixture: Floats

    @classmethod
    def joined(cls, parts: list["Paths"]) -> "Paths":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def weights(self, population: tuple[float, float]) -> Floats:
        """Each path's likelihood for this mean and σ over that under the mixture, scaled to sum to 1."""
        logs = _log_likelihood(population, self.n, self.total, self.squares) - self.log_mixture
        weights = np.exp(np.maximum(logs - logs.max(), -700))
        return weights / weights.sum()


def _log_likelihood(population: tuple[float, float], n: Ints, total: Floats, squares: Floats) -> Floats:
    """Of normal observations, less a constant. Where σ is the same for all, `squares` cancels from every ratio."""
    mean, sigma = population
    return total * (mean / sigma**2) - squares * (0.5 / sigma**2) - n * (mean**2 / 2 / sigma**2 + math.log(sigma))


def simulate(
    model: SimulatedModel,
    limits: Limits,
    last: int,
    drifts: Floats,
    count: int,
    seed: tuple[int, ...],
    progress: Progress,
) -> Paths:
    """About `count` paths, shared equally among the drifts. `limits` apply at each trial before `last`."""
    random = np.random.default_rng(seed)
    mean, sigma = (np.tile(each, -(-count // drifts.size)) for each in model.population(drifts))
    total, squares = np.zeros(mean.size), np.zeros(mean.size)
    ended = []
    for n in range(1, last + 1):
        checkpoint()
        observation = mean + sigma * random.standard_normal(mean.size)
        total, squares = total + observation, model.next_squares(squares, observation, random)
        x, i = model.simulated_statistic(n, total, squares), n - 1
        accepts = (x >= limits.null_from[i]) & (x <= limits.null_to[i])
        stops = accepts | (x >= limits.upper[i]) | (x <= limits.lower[i])
        if n == last:
            ended.append((np.full(mean.size, n), total, squares))
        elif (stopped := stops.nonzero()[0]).size:
            ended.append((np.full(stopped.size, n), total[stopped], squares[stopped]))
            going = ~stops
            mean, sigma, total, squares = mean[going], sigma[going], total[going], squares[going]
            progress(1 - mean.size / max(count, mean.size))
        if not mean.size:
            break
    sizes, total, squares = (np.concatenate(column) for column in zip(*ended, strict=True))
    x = model.simulated_statistic(sizes, total, squares)
    codes = limits.map(lambda limit: limit[sizes - 1]).decide(x)
    decisions = np.where(sizes < last, codes, CONTINUE)
    peak, mixture = np.full(total.size, -np.inf), np.zeros(total.size)
    distinct, repeats = np.unique(drifts, return_counts=True)
    populations = list(zip(*model.population(distinct), strict=True))
    for population in populations:
        checkpoint()
        np.maximum(peak, _log_likelihood(population, sizes, total, squares), out=peak)
    for population, repeat in zip(populations, repeats, strict=True):
        checkpoint()
        mixture += repeat * np.exp(np.maximum(_log_likelihood(population, sizes, total, squares) - peak, -700))
    return Paths(sizes, decisions, x, total, squares, np.log(mixture) + peak)


def mean_and_error(weights: Floats, values: Numbers) -> tuple[float, float]:
    mean = float(weights @ values)
    return mean, float(np.linalg.norm(weights * (values - mean)))
