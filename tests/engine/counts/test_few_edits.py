"""Balancing around edits that are kept, and with few of its own."""

import numpy as np
import pytest

from engine.plan import GOALS
from engine.sample_space.edits import Edits
from tests import plans


@pytest.mark.parametrize("goal", GOALS)
def test_half_of_the_edits_do_as_well(goal):
    plan = plans.plan(plans.pairs(0.1), 1, 3, max_n=250)
    balancer = plan.balancer()
    few, full = balancer.balance_around(Edits(), goal), balancer.balance(goal)
    assert len(few) < len(full) / 2
    risks, best = (plan.edited(edits).risks()["upper"] for edits in (few, full))
    assert risks.alpha <= min(best.alpha + 5e-5, 0.05)
    assert risks.beta <= min(best.beta + 1e-4, 0.1)


@pytest.mark.parametrize("seed", range(4))
def test_kept_edits_survive_every_balance_and_step(seed):
    plan, random = plans.plan(plans.known(), 0.25, 0.4, 0.1, max_n=25), np.random.default_rng(seed)
    grid, balancer, cutoffs = plan.grid, plan.balancer(), plan.cutoffs
    for side in ("upper", "lower"):
        moved = cutoffs[side] + random.integers(-4, 5, grid.shape)
        cutoffs = grid.placed(cutoffs, side, random.random(grid.shape) < 0.02, moved)
    kept = grid.edits(cutoffs)
    for goal in GOALS:
        edits = balancer.balance_around(kept, goal)
        assert not kept.without(edits)
        target = getattr(plan.spec.hypotheses.upper, goal)
        assert all(getattr(each, goal) <= target + 1e-12 for each in plan.edited(edits).risks().values())
        for side, step in (("upper", 0), ("upper", 200), ("lower", 200)):
            slid = balancer.slide(side, step, edits, kept)
            assert not kept.without(slid)
            assert plan.edited(slid).risks()[side].alpha > 0
