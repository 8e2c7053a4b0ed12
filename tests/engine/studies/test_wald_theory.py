import numpy as np
import pytest
from pytest import approx

from engine.studies.wald import classical_test, wald_curves
from tests.plans import BINOMIAL, known, pairs, plan, unknown

A, B = 0.9 / 0.05, 0.1 / 0.95
H = np.array([-3, -1, -0.2, 0.5, 1, 4])


def curves(designed, values):
    return wald_curves(*classical_test(designed, np.array(values, dtype=float)))


def by_walds_formulas(p0, p1):
    up, down = p1 / p0, (1 - p1) / (1 - p0)
    p = (1 - down**H) / (up**H - down**H)
    accept = (A**H - 1) / (A**H - B**H)
    return p, accept, (accept * np.log(B) + (1 - accept) * np.log(A)) / (p * np.log(up) + (1 - p) * np.log(down))


@pytest.mark.parametrize("rates", [(0.01, 0.1, None), (0.3, None, 0.1)])
def test_binomial_curves_follow_5_11_and_5_14(rates):
    p, accept, asn = by_walds_formulas(rates[0], rates[1] or rates[2])
    found = curves(plan(BINOMIAL, *rates, max_n=50), p)
    assert found.accept_null == approx(accept)
    assert found.asn == approx(asn)


def test_untied_pairs_follow_5_23_and_5_25_counted_in_all_pairs():
    p, accept, untied = by_walds_formulas(0.5, 0.75)
    u = p / (1 - p)
    b = 0.2 * u / (0.8 + 0.2 * u)
    found = curves(plan(pairs(0.2), 1, 3, max_n=50, rule="untied-pairs"), u)
    assert found.accept_null == approx(accept)
    assert found.asn == approx(untied / (0.2 * (1 - b) + 0.8 * b))


def test_the_curves_hold_at_the_ends_and_where_the_drift_is_zero():
    up, down = np.log(10), np.log(0.9 / 0.99)
    found = curves(plan(BINOMIAL, 0.01, 0.1, max_n=50), [0, down / (down - up), 1])
    assert found.accept_null == approx([1, np.log(A) / np.log(A / B), 0])
    assert found.asn == approx([np.log(B) / down, np.log(A) * np.log(B) / (up * down), np.log(A) / up])


def test_small_steps_make_the_approximation_good():
    designed = plan(BINOMIAL, 0.5, 0.52, max_n=60_000)
    exact, found = designed.evaluate([0.5, 0.51]), curves(designed, [0.5, 0.51])
    assert found.accept_null == approx(exact.accept["null"], abs=0.003)
    assert found.asn == approx(exact.asn, rel=0.02)


def test_they_do_not_apply_to_conditional_or_three_decision_tests():
    for designed in (
        plan(unknown(), 1, 3, max_n=9),
        plan(pairs(0.2), 1, 3, max_n=9),
        plan(known(), 0.25, 0.4, 0.1, max_n=9),
    ):
        assert classical_test(designed, np.array([0.3])) is None
