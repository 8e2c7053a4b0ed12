"""Seeded runs of a 2×2 plan, which can be weighted to any rates near those at which they were drawn."""

from dataclasses import dataclass

import numpy as np

from engine.counts.orders import decisions_at
from engine.counts.plan import CountPlan
from engine.hypotheses import CONTINUE
from engine.support.arrays import Floats, Ints
from engine.support.progress import Progress, checkpoint

_RUNS = 30_000
"""Puts a 5 % tail within about 0.3 points, which is less than the discreteness of the counts does."""
_LOOKS_PER_LENGTH = 100
"""A long plan is looked at once in a hundredth of the run so far. The statistic moves little in between."""
_OUTCOMES = np.array([(0, 0), (1, 0), (0, 1), (1, 1)], dtype=float)


@dataclass(frozen=True)
class SimulatedStops:
    """The distinct tables (x₀, m₀, x₁, m₁) at which the runs stopped, and ln(runs there / their mixture likelihood)."""

    counts: Floats
    log_weight: Floats

    def chances(self, rates: Floats) -> Floats:
        """Each table's probability at the rates (p₀, p₁), by self-normalised importance sampling."""
        logs = self.log_weight + _log_likelihoods(rates, self.counts)
        weights = np.exp(logs - logs.max())
        return weights / weights.sum()


def _log_likelihoods(rates: Floats, counts: Floats) -> Floats:
    return np.log(rates) @ counts[::2] + np.log1p(-rates) @ (counts[1::2] - counts[::2])


def thinned(looks: Ints, observed: int) -> list[int]:
    """The looks that the simulation takes, given the length of the observed run. The last is always one."""
    kept = [0]
    for n in looks[:-1].tolist():
        if n - kept[-1] >= max(n, observed) // _LOOKS_PER_LENGTH:
            kept.append(n)
    return [*kept[1:], int(looks[-1])]


def simulate_stops(
    plan: CountPlan, looks: list[int], rates: Floats, share: float, progress: Progress
) -> SimulatedStops:
    """Draws equally many runs at each row (p₀, p₁) of `rates`. Every run ends by the last of the `looks`."""
    model, random, each = plan.model, np.random.default_rng(0), _RUNS // len(rates)
    outcome_totals = model.entry_values(_OUTCOMES)
    moves = model.moves(np.ones(len(_OUTCOMES), dtype=int), outcome_totals)
    chances = np.repeat(model.outcome_chances(rates[:, 0], rates[:, 1], share), each, axis=0)
    outcomes, tables = np.zeros(chances.shape), []
    for earlier, n in zip([0, *looks], looks, strict=False):
        checkpoint()
        progress(1 - len(outcomes) / _RUNS)
        outcomes += random.multinomial(n - earlier, chances)
        stopped = np.full(len(outcomes), True)
        if n < looks[-1]:
            stopped = decisions_at(plan, n, (outcomes @ moves).T.astype(int)) != CONTINUE
        if stopped.any():
            tables.append(model.rate_counts(n, (outcomes[stopped] @ outcome_totals).T))
            outcomes, chances = outcomes[~stopped], chances[~stopped]
        if not len(outcomes):
            break
    counts, runs = np.unique(np.concatenate(tables, axis=1), axis=1, return_counts=True)
    return SimulatedStops(counts, np.log(runs) - np.logaddexp.reduce(_log_likelihoods(rates, counts), axis=0))
