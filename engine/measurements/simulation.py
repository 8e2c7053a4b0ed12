"""Seeded paths of a plan, drawn at a mixture of drifts and weighted to any one of them (importance sampling).

One sample thus gives whole curves, and smooth ones.
"""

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
    total: Floats
    squares: Floats
    log_mixture: Floats

    @classmethod
    def joined(cls, parts: list["Paths"]) -> "Paths":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def weights(self, drift: float) -> Floats:
        """Each path's likelihood at this drift over that under the mixture, scaled to sum to 1."""
        logs = drift * self.total - self.n * (drift**2 / 2) - self.log_mixture
        weights = np.exp(np.maximum(logs - logs.max(), -700))
        return weights / weights.sum()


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
    drift = np.tile(drifts, -(-count // drifts.size))
    total, squares = np.zeros(drift.size), np.zeros(drift.size)
    ended = []
    for n in range(1, last + 1):
        checkpoint()
        observation = drift + random.standard_normal(drift.size)
        total, squares = total + observation, model.next_squares(squares, observation, random)
        x, i = model.simulated_statistic(total, squares), n - 1
        accepts = (x >= limits.null_from[i]) & (x <= limits.null_to[i])
        stops = accepts | (x >= limits.upper[i]) | (x <= limits.lower[i])
        if n == last:
            ended.append((np.full(drift.size, n), total, squares))
        elif (stopped := stops.nonzero()[0]).size:
            ended.append((np.full(stopped.size, n), total[stopped], squares[stopped]))
            going = ~stops
            drift, total, squares = drift[going], total[going], squares[going]
            progress(1 - drift.size / max(count, drift.size))
        if not drift.size:
            break
    sizes, total, squares = (np.concatenate(column) for column in zip(*ended, strict=True))
    codes = limits.map(lambda limit: limit[sizes - 1]).decide(model.simulated_statistic(total, squares))
    decisions = np.where(sizes < last, codes, CONTINUE)
    mean, mixture = total / sizes, np.zeros(total.size)
    for each in drifts:
        checkpoint()
        mixture += np.exp(np.maximum(sizes * (mean - each) ** 2 / -2, -700))
    return Paths(sizes, decisions, total, squares, np.log(mixture) + total * mean / 2)


def mean_and_error(weights: Floats, values: Numbers) -> tuple[float, float]:
    mean = float(weights @ values)
    return mean, float(np.linalg.norm(weights * (values - mean)))
