import gc
import itertools
import weakref
from contextlib import suppress

import numpy as np
import pytest

import engine
from engine.measurements import simulated_plan
from engine.support.progress import checkpoint, watched
from tests import plans

SPECS = {
    "binomial, curtailed": plans.spec(plans.BINOMIAL, 0.1, 0.3, max_n=30, curtail=True),
    "poisson": plans.spec(plans.POISSON, 1, 2, max_n=12),
    "known margins": plans.spec(plans.known(), 0.25, 0.4, 0.1, max_n=14),
    "unknown margins, curtailed": plans.spec(plans.unknown(0.3, 0.4), 1, 6, max_n=10, curtail=True),
    "pairs": plans.spec(plans.pairs(0.2), 2, 5, max_n=70),
    "normal": plans.spec(plans.normal(), 0, 0.5, max_n=20, rule="mixture"),
    "t": plans.spec(plans.t_test(), 0, 1.5, max_n=5),
}


@pytest.fixture(autouse=True)
def small_simulations(monkeypatch):
    monkeypatch.setattr(simulated_plan, "_MOST_IN_A_BATCH", 100)


class Cancelled(Exception):
    pass


def cancelling_after(checks):
    passed = itertools.count()

    def check():
        if next(passed) >= checks:
            raise Cancelled

    return watched(check)


def all_figures(plan):
    found = plan.balanced("alpha").evaluate(list(plan.spec.hypotheses.values.values()))
    return np.r_[found.accept["null"], found.dsn.ravel()]


@pytest.mark.parametrize("name", SPECS)
def test_a_plan_that_was_cancelled_anywhere_gives_the_same_figures(name):
    plan = engine.design(SPECS[name])
    for checks in (int(1.15**step) + step - 1 for step in itertools.count()):
        with suppress(Cancelled), cancelling_after(checks):
            found = all_figures(plan)
            break
    assert checks > 5
    assert np.array_equal(found, all_figures(engine.design(SPECS[name])))


def test_the_last_trials_grid_can_be_cancelled():
    with pytest.raises(Cancelled), cancelling_after(0):
        engine.design(SPECS["pairs"]).limits(70)
    checkpoint()


@pytest.mark.parametrize("name", SPECS)
def test_a_plan_is_freed_without_the_garbage_collector(name):
    gc.disable()
    try:
        plan = engine.design(SPECS[name])
        all_figures(plan)
        held = weakref.ref(plan)
        del plan
        assert held() is None
    finally:
        gc.enable()
