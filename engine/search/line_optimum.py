"""The best plan on a lattice with no margins.

The Lagrangian dual gives the bound. Its policies leave a gap on a lattice, which a tabu search over single points closes.
"""

from dataclasses import dataclass

import numpy as np

from engine.search.lattice_induction import Induction, Outcome, Policy
from engine.support.arrays import Floats, Ints
from engine.support.deferred import linprog
from engine.support.progress import Progress

_LONGEST_LIST = 260  # Flips whose pairs are all compared in a round, at a cost of its square.
_MOST_CUTS = 90  # A guard: the dual is solved well before.
_DUAL_GAP = 2e-5  # The relative gap at which the dual counts as solved.
_CLOSE_ENOUGH = 2e-4  # A plan this near to the bound is not improved.


@dataclass(frozen=True)
class Criterion:
    """`prior` weighs the ASN at the induction's values; without one the largest counts. The search ends at the first
    plan whose cost is within the share `good_enough` of the bound."""

    targets: Floats
    prior: Floats | None
    good_enough: float = 0

    def cost(self, asn: Floats) -> Floats:
        return asn.max(axis=-1) if self.prior is None else asn @ self.prior

    def is_met(self, outcome: Outcome) -> bool:
        return bool((outcome.errors <= self.targets * (1 - 1e-10)).all())


@dataclass(frozen=True)
class Dual:
    bound: float
    multipliers: Floats
    policy: Policy
    outcomes: list[Outcome]


def solve_dual(
    induction: Induction, criterion: Criterion, start: Floats, start_prior: Floats, progress: Progress
) -> Dual:
    """Kelley's cutting planes: a linear programme mixes the policies found so far, and its duals give the next."""
    outcomes: list[Outcome] = []
    multipliers, prior = start, start_prior
    best: tuple[float, Floats, Policy] | None = None
    for count in range(_MOST_CUTS):
        progress(0)
        policy, value = induction.induce(multipliers, prior)
        outcomes.append(induction.follow(policy))
        bound = value - float(multipliers @ criterion.targets)
        if best is None or bound > best[0]:
            best = bound, multipliers, policy
        if count < 3:
            multipliers = multipliers * np.clip(outcomes[-1].errors / criterion.targets, 0.1, 10)
            continue
        errors = np.array([each.errors / criterion.targets for each in outcomes]).T
        asn = np.array([each.asn if criterion.prior is None else [each.asn @ criterion.prior] for each in outcomes]).T
        # The variables: each policy's weight, the cost, and each error's excess, whose price caps its multiplier.
        found = linprog(
            np.r_[np.zeros(len(outcomes)), 1, 3 * best[1] * criterion.targets + 1e-3],
            np.block([[errors, np.zeros((2, 1)), -np.eye(2)], [asn, -np.ones((len(asn), 1)), np.zeros((len(asn), 2))]]),
            np.r_[1, 1, np.zeros(len(asn))],
            [np.r_[np.ones(len(outcomes)), 0, 0, 0]],
            [1],
        )
        if (
            not found.success
            or best[0] > induction.last
            or (found.fun - best[0] < _DUAL_GAP * found.fun and found.x[-2:].max() < 1e-9)
        ):
            break
        prices = np.maximum(-found.ineqlin.marginals, 0)
        multipliers = np.maximum(prices[:2] / criterion.targets, best[1] / 3)
        prior = prior if criterion.prior is not None else prices[2:] / prices[2:].sum()
    assert best is not None
    return Dual(*best, outcomes)


def improve(
    induction: Induction, criterion: Criterion, dual: Dual, starts: list[Outcome], rounds: int, progress: Progress
) -> Outcome | None:
    """The cheapest outcome found that meets both targets."""

    def merit(outcome: Outcome) -> float:
        return float(
            criterion.cost(outcome.asn) + 1.5 * np.maximum(outcome.errors - criterion.targets, 0) @ dual.multipliers
        )

    distinct = {round(merit(each), 10): each for each in dual.outcomes}
    starts = [*(distinct[key] for key in sorted(distinct)[: 1 + rounds // 60]), *starts]
    met = [each for each in (*dual.outcomes, *starts) if criterion.is_met(each)]
    for start in starts:
        if met and min(criterion.cost(each.asn) for each in met) < dual.bound * (
            1 + max(_CLOSE_ENOUGH, criterion.good_enough)
        ):
            break
        met += _tabu_search(induction, criterion, dual, start, rounds // len(starts), progress)
    return min(met, key=lambda each: float(criterion.cost(each.asn)), default=None)


def _tabu_search(
    induction: Induction, criterion: Criterion, dual: Dual, outcome: Outcome, rounds: int, progress: Progress
) -> list[Outcome]:
    """Takes the best one or two flips each round. The penalty on a missed risk rises while it is missed, else falls."""
    best: list[Outcome] = []
    penalty, frozen = np.full(2, 1.5), np.zeros(induction.x.shape, dtype=int)
    for count in range(1, rounds + 1):
        progress(0)
        watched = np.argsort(-outcome.asn)[:3] if criterion.prior is None else np.flatnonzero(criterion.prior)
        moves, effects = _flips(induction, outcome, watched)
        free = frozen[moves[:, 0], moves[:, 1]] < count
        weights = np.full(watched.size, 1 / watched.size) if criterion.prior is None else criterion.prior[watched]
        regret = effects[:, :2] @ dual.multipliers + effects[:, 2:] @ weights
        size = np.abs(effects[:, :2]) @ dual.multipliers
        worthwhile = np.flatnonzero(free & (size > 1e-6 * dual.bound))
        listed = worthwhile[np.argsort(regret[worthwhile] / size[worthwhile] ** 0.5)[:_LONGEST_LIST]]
        if not listed.size:
            break
        moves, effects = moves[listed], effects[listed]
        present = np.r_[outcome.errors, outcome.asn[watched]]
        pairs = present + effects[:, None] + effects * (1 - np.eye(listed.size))[:, :, None]
        cost = pairs[..., 2:].max(axis=2) if criterion.prior is None else pairs[..., 2:] @ weights
        excess = np.maximum(pairs[..., :2] - criterion.targets * (1 - 1e-9), 0)
        scores = cost + excess @ (penalty * dual.multipliers)
        if best and (record := (excess.max(axis=2) == 0) & (cost < criterion.cost(best[0].asn) - 1e-9)).any():
            scores = np.where(record, cost, np.inf)
        scores[(moves[:, 0, None] == moves[:, 0]) & ~np.eye(listed.size, dtype=bool)] = np.inf

        low, high = outcome.policy.low.copy(), outcome.policy.high.copy()
        for n, place, new_low, new_high in moves[list(np.unravel_index(scores.argmin(), scores.shape))]:
            low[n], high[n], frozen[n, place] = new_low, new_high, count + 4 + count % 7
        outcome = induction.follow(Policy(low, high))
        penalty = np.clip(penalty * np.where(outcome.errors > criterion.targets, 1.5, 0.85), 1.02, 1e4)
        if criterion.is_met(outcome) and not (best and criterion.cost(best[0].asn) <= criterion.cost(outcome.asn)):
            best = [outcome]
            if criterion.cost(outcome.asn) < dual.bound * (1 + criterion.good_enough):
                break
    return best


def _flips(induction: Induction, outcome: Outcome, watched: Ints) -> tuple[Ints, Floats]:
    """Each way to change the action at a point next to a limit, as (n, place, low, high), and exactly what it does."""
    n, low, high = np.arange(induction.last + 1), outcome.policy.low, outcome.policy.high
    going = induction.continuation_values(outcome.policy, watched)
    for_low, for_high = np.zeros((2, *going.shape))
    for_low[:, 1], for_high[:, 0] = induction.chances[1], induction.chances[0]
    is_open, may_open = high > low + 1, n < induction.last
    moves, effects = [], []
    for allowed, place, new_low, new_high, before, after in (
        (is_open, low + 1, low + 1, high, going, for_low),
        (is_open, high - 1, low, high - 1, going, for_high),
        (may_open & (low > induction.lowest), low, low - 1, high, for_low, going),
        (may_open & (high < induction.highest), high, low, high + 1, for_high, going),
        (~is_open, low, low - 1, low, for_low, for_high),
        (~is_open, high, high, high + 1, for_high, for_low),
    ):
        rows = np.flatnonzero(allowed & induction.is_look & (place >= 0) & (place < induction.width))
        moves.append(np.stack([n, place, new_low, new_high], axis=1)[rows])
        effects.append(
            (after[rows, :, place[rows]] - before[rows, :, place[rows]]) * outcome.reach[rows, place[rows], None]
        )
    return np.concatenate(moves), np.concatenate(effects)
