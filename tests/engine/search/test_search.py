import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from engine.counts.risk_map import RiskMap
from engine.records.plan_file import PlanFile
from engine.records.storage import decode, encode
from engine.search.optimality import optimality
from engine.search.too_short import TooShort
from tests.effort import long, long_case
from tests.plans import (
    BINOMIAL,
    MINIMAX,
    POISSON,
    TUNED,
    known,
    lot,
    normal,
    pairs,
    plan,
    spec,
    t_test,
    unknown,
    vector,
)

TUNED_TWO = {"kind": "two-sprt", "tune": True}
PROBLEMS = [
    (BINOMIAL, 0.2, 0.5, 0.04),
    (BINOMIAL, 0.9, 0.99, 0.65),
    (lot(60), 0.2, 0.45, 0.05),
    (POISSON, 1.5, 3, 0.6),
    (known(0.4, 0.6), 0.24, 0.37, 0.1),
    (normal(2), 10, 11.5, 8),
]


def test_a_tuned_two_sprt_for_a_small_lot_meets_its_risks():
    """Its last cut-off is on the L of an endless lot, and not on the lot's own."""
    designed = plan(lot(60), 0.2, 0.45, max_n=15, group=4, rule=TUNED_TWO, alpha=0.125, beta=0.125)
    assert designed.spec.hypotheses.are_met_by(designed.risks())


@long
@settings(max_examples=30)
@given(
    st.sampled_from(PROBLEMS),
    st.sampled_from([TUNED, TUNED_TWO, "optimal", MINIMAX]),
    st.sampled_from(["upper", "lower", "both"]),
    st.floats(0.02, 0.2),
    st.floats(0.02, 0.2),
    st.integers(8, 36),
    st.sampled_from([1, 1, 4]),
)
def test_no_tuned_or_optimal_plan_exceeds_a_requested_risk(problem, rule, way, alpha, beta, max_n, group):
    model, null, upper, lower = problem
    if (rule == TUNED_TWO and model["kind"] == "known-margins") or (way == "both" and rule != TUNED_TWO):
        rule = TUNED
    sides = upper if way != "lower" else None, lower if way != "upper" else None
    wanted = spec(model, null, *sides, max_n=max_n, group=group, rule=rule, alpha=alpha, beta=beta)
    try:
        designed = engine.design(wanted)
    except TooShort as short:
        assert short.works_at > max_n
        designed = engine.design(replace(wanted, max_n=short.works_at))
    reopened = engine.design(decode(encode(PlanFile(designed.spec))).spec)
    for risks in reopened.risks().values():
        assert risks.alpha <= alpha
        assert risks.beta <= beta
    if proof := optimality(reopened):
        assert proof.lower_bound <= proof.cost * (1 + 1e-9)


@pytest.mark.parametrize(
    ("arguments", "options", "tight"),
    [
        ((BINOMIAL, 0.01, 0.07), {"max_n": 369, "beta": 0.05}, 0.97),
        ((BINOMIAL, 0.01, 0.07), {"max_n": 369, "alpha": 0.10, "beta": 0.02}, 0.95),  # where Causey's iteration cycles
        ((known(), 0.25, 0.4), {"max_n": 25}, 0.9),
        ((normal(), 0, 0.5, -0.7), {"max_n": 50}, 0.99999),
        ((normal(), 0, 0.5), {"max_n": 60, "rule": {"kind": "mixture", "tune": True}}, 0.995),
        ((t_test(), 0, 0.8), {"max_n": 25}, 0.88),
        long_case((vector(2), 0, 1), {"max_n": 20}, 0.85),
    ],
)
def test_tuning_is_tight(arguments, options, tight):
    designed = plan(*arguments, **{"rule": TUNED} | options)
    for side, risks in designed.risks().items():
        wanted = designed.spec.hypotheses.alternatives[side]
        assert tight * wanted.alpha <= risks.alpha <= wanted.alpha
        assert tight * wanted.beta <= risks.beta <= wanted.beta


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ((unknown(0.4, 0.4), 1, 15), {"max_n": 50}),
        ((pairs(0.3), 1, 5, 0.15), {"max_n": 70, "rate_range": {"baseline": [0.2, 0.7]}}),
        ((pairs(0.3), 1, 5), {"max_n": 70, "rule": {"kind": "untied-pairs", "tune": True}}),
    ],
)
def test_tuning_holds_over_the_range_of_unknown_rates(arguments, options):
    for risks in RiskMap.of(plan(*arguments, **{"rule": TUNED} | options)).worst().values():
        assert 0.045 < risks.alpha <= 0.05
        assert 0.09 < risks.beta <= 0.10


@long
@pytest.mark.parametrize(
    ("model", "null", "upper", "rule"),
    [
        (BINOMIAL, 0.5, 0.8, TUNED),
        (BINOMIAL, 0.5, 0.8, "optimal"),
        (normal(), 0, 0.5, TUNED),
        (normal(), 0, 0.5, "optimal"),
    ],
)
def test_the_size_offered_is_the_smallest_that_works(model, null, upper, rule):
    with pytest.raises(TooShort, match="smallest that works") as refusal:
        plan(model, null, upper, max_n=10, rule=rule)
    size = refusal.value.works_at
    assert size <= plan(model, null, upper, max_n=size, rule=rule).fixed_size().n
    with pytest.raises(TooShort):
        plan(model, null, upper, max_n=size - 1, rule=rule)


def test_the_optimum_is_that_of_an_exhaustive_search():
    """Every plan with two limits at each of five trials."""
    rates, best = np.array([0.2, 0.75]), np.inf

    def extend(n, going, errors, asn):
        nonlocal best
        if not going.any():
            best = min(best, asn.mean())
            return
        arrived = np.pad(going, ((0, 0), (1, 0))) * rates[:, None] + np.pad(going, ((0, 0), (0, 1))) * (
            1 - rates[:, None]
        )
        x, reached = np.arange(n + 2), np.flatnonzero(arrived[0])
        for low, high in itertools.combinations(range(reached[0] - 1, reached[-1] + 2), 2):
            spent = errors + np.array([arrived[0, x >= high].sum(), arrived[1, x <= low].sum()])
            if (spent <= [0.1, 0.15]).all() and (n < 4 or high == low + 1):
                extend(n + 1, arrived * ((low < x) & (x < high)), spent, asn + going.sum(axis=1))

    extend(0, np.ones((2, 1)), np.zeros(2), np.zeros(2))
    proof = optimality(plan(BINOMIAL, 0.2, 0.75, max_n=5, alpha=0.1, beta=0.15, rule="optimal"))
    assert proof.lower_bound <= best == approx(proof.cost)


@pytest.mark.parametrize(
    "arguments", [(normal(), 0, 0.6), long_case((known(0.3, 0.2), 0.06, 0.16)), long_case((POISSON, 2, None, 1))]
)
@pytest.mark.parametrize("rule", ["optimal", MINIMAX])
def test_optimal_plans_come_near_their_bound_and_beat_tuned_ones(arguments, rule):
    proof, tuned = optimality(plan(*arguments, max_n=45, rule=rule)), plan(*arguments, max_n=45, rule=TUNED)
    values = (
        tuned.spec.working_model.curve_values(tuned.spec.hypotheses)
        if rule == MINIMAX
        else list(tuned.spec.hypotheses.values.values())
    )
    rival = (np.max if rule == MINIMAX else np.mean)(tuned.evaluate(values).asn)
    assert proof.lower_bound <= proof.cost <= min(1.03 * proof.lower_bound, 1.003 * rival)
