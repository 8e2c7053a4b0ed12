"""Seeded paths of a plan, drawn at a mixture of drifts and weighted to any one of them (importance sampling).

One sample thus gives whole curves, and smooth ones.
"""

from dataclasses import dataclass, fields

import numpy as np

from engine.arrays import Floats, Ints, Numbers
from engine.direct.limits import Limits
from engine.hypotheses import CONTINUE
from engine.models.measuring import SimulatedModel
from engine.progress import Progress


@dataclass(frozen=True)
class Paths:
    """Where each path ended. `decision` is CONTINUE for those that reached the last trial."""

    n: Ints
    decision: Ints
    total: Floats
    other: Floats
    log_mixture: Floats

    @classmethod
    def joined(cls, parts: list["Paths"]) -> "Paths":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))

    def weights(self, drift: float) -> Floats:
        """They sum to 1."""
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
    total, other = np.zeros(drift.size), np.zeros(drift.size)
    ended = []
    for n in range(1, last + 1):
        progress(1 - drift.size / max(count, drift.size))
        observation = drift + random.standard_normal(drift.size)
        total, other = total + observation, model.step(other, observation, random)
        codes = limits.map(lambda limit, n=n: limit[n - 1]).decide(model.simulated_statistic(total, other))  # type: ignore[misc]
        if n == last:
            ended.append((np.full(drift.size, n), np.full(drift.size, CONTINUE), total, other))
        elif not (going := codes == CONTINUE).all():
            ended.append((np.full((~going).sum(), n), codes[~going], total[~going], other[~going]))
            drift, total, other = drift[going], total[going], other[going]
        if not drift.size:
            break
    sizes, decisions, total, other = (np.concatenate(column) for column in zip(*ended, strict=True))
    mean, mixture = total / sizes, np.zeros(total.size)
    for each in drifts:
        progress(1)
        mixture += np.exp(np.maximum(sizes * (mean - each) ** 2 / -2, -700))
    return Paths(sizes, decisions, total, other, np.log(mixture) + total * mean / 2)


def mean_and_error(weights: Floats, values: Numbers) -> tuple[float, float]:
    mean = float(weights @ values)
    return mean, float(np.linalg.norm(weights * (values - mean)))
