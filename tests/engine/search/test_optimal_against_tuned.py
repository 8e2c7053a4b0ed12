from dataclasses import replace

import pytest
from pytest import approx

import engine
from engine.families import plan_with
from engine.hypotheses import meets
from engine.rules import Bayes, Sprt, TwoSprt
from engine.search.optimality import Optimality, cost_of, optimality
from engine.search.rivals import tuned_rivals
from engine.support.progress import silent
from seqgui.presentation import wording
from tests.effort import long, long_case
from tests.plans import BINOMIAL, MINIMAX, POISSON, known, lot, normal, plan, spec


def tuned_plans(wanted):
    rules = (each(tune=True) for each in (Sprt, TwoSprt, Bayes) if wanted.model.kind in each.models)
    return [engine.design(replace(wanted, rule=rule)) for rule in rules]


@long
def test_a_small_lot_whose_best_plan_has_exactly_the_risk_allowed():
    designed = plan(lot(100), 0.01, 0.06, max_n=77, rule="optimal")
    proof, risks = optimality(designed), designed.risks()["upper"]
    assert proof.lower_bound <= proof.cost < 31.62  # the tuned SPRT has 31.63
    assert meets(risks.alpha, 0.05)
    assert meets(risks.beta, 0.10)


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ((normal(), 0, 1.2), {"rule": "optimal"}),
        ((known(0.3, 0.4), 0.12, 0.29), {"rule": "optimal", "curtail": True}),
        long_case((lot(20), 0.5, None, 0.1), {"rule": MINIMAX, "curtail": True}),
    ],
)
def test_an_optimal_plan_is_no_worse_than_any_tuned_one(arguments, options):
    wanted = spec(*arguments, max_n=12, alpha=0.1, beta=0.2, **options)
    proof = optimality(engine.design(wanted))
    least = min(cost_of(each, wanted.rule) for each in tuned_plans(wanted))
    assert proof.lower_bound <= proof.cost <= least * (1 + 1e-9)


@pytest.mark.parametrize("arguments", [(POISSON, 2, None, 0.7), (normal(2), 1, None, -1.5)])
def test_a_tuned_plan_decides_the_same_as_a_schedule(arguments):
    wanted, values = spec(*arguments, max_n=10, group=3, rule="optimal"), [arguments[1], arguments[3]]
    for region, tuned in zip(tuned_rivals(wanted, silent), tuned_plans(wanted), strict=True):
        region.check(wanted.working_model, wanted.hypotheses, wanted.max_n)
        found, expected = plan_with(wanted, region).evaluate(values), tuned.evaluate(values)
        assert found.dsn == approx(expected.dsn, abs=1e-10)
        assert found.accept["null"] == approx(expected.accept["null"], abs=1e-10)


def test_the_bound_for_groups_says_so():
    designed = plan(BINOMIAL, 0.01, 0.06, max_n=165, group=55, rule="optimal")
    claim = "at most 165 items, deciding only after groups of 55, can average below 70.66 over the two hypotheses"
    assert claim in wording.optimality_claim(designed.spec, optimality(designed))


@pytest.mark.parametrize(
    ("model", "options", "conditions"),
    [
        (BINOMIAL, {}, "at most 50 items can keep"),
        (lot(100), {"curtail": True}, "at most 50 items from a lot of 100, curtailed or not, can keep"),
        (POISSON | {"lot_size": 100}, {}, "at most 50 units can keep"),
    ],
)
def test_the_proof_names_the_conditions_that_bear_on_it(model, options, conditions):
    wanted = spec(model, 0.01, 0.2, max_n=50, rule=MINIMAX, **options)
    assert conditions in wording.optimality_claim(wanted, Optimality("max-asn", 20, 21))
