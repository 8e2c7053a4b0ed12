import numpy as np
import pytest

import engine
from tests import plans


def test_a_run_takes_numbers_or_rows_and_stops_at_the_decision():
    lot = plans.plan(plans.BINOMIAL, 0.01, 0.06, max_n=100)
    found = [engine.run(lot, seen) for seen in ([], [0] * 5, [False] * 99, np.ones((9, 1)))]
    assert [(each.decision, each.n) for each in found] == [("continue", 0), ("continue", 5), ("null", 44), ("upper", 2)]
    assert found[3].inference().p_upper == pytest.approx(0.01**2)
    with pytest.raises(engine.InputError, match="no estimate"):
        found[1].inference()
    assert engine.run(plans.example(), [(1, 1), (0, 0)] * 10).decision == "upper"
    paired = plans.plan(plans.t_test(), 0, 1, max_n=9)
    assert engine.run(paired, [(5, 4), (7, 5.9), (3, 2.2)] * 3) == engine.run(paired, [1, 1.1, 0.8] * 3)


@pytest.mark.parametrize(
    ("seen", "message"),
    [
        ([0, 2], "Row 2"),
        ([0, None], "Row 2: a value is missing"),
        ([(0, 1)], "one number"),
        (["a"], "one number"),
        (1, "one"),
    ],
)
def test_what_cannot_have_been_observed_is_refused(seen, message):
    with pytest.raises(engine.InputError, match=message):
        engine.run(plans.plan(plans.BINOMIAL, 0.01, 0.06, max_n=100), seen)
