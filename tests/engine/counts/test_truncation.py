import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from engine.counts.risk_map import RiskMap
from engine.sample_space.edits import Edits
from tests import oracle
from tests.plans import BINOMIAL, example, known, pairs, plan, spec_of, unknown


@settings(max_examples=60)
@given(oracle.small_plans(), st.integers(0, 1000))
def test_edited_plans_agree_with_an_enumeration(case, seed):
    written, value = case
    designed, random = engine.design(spec_of(written)), np.random.default_rng(seed)
    cutoffs, grid = designed.cutoffs, designed.grid
    for side in cutoffs:
        cutoffs = grid.placed(cutoffs, side, random.random(grid.shape) < 0.7, cutoffs[side] + random.integers(-2, 3))
    edited = designed.edited(grid.edits(cutoffs))

    def by_the_grid(written, seen):
        if len(seen) < written["max_n"]:
            return oracle.decide(written, seen)
        margins, x = oracle.position(written, seen)
        limits = {side: cutoff[(*margins, 0, 0)[:2]] for side, cutoff in cutoffs.items()}
        return "upper" if x >= limits.get("upper", 99) else "lower" if x <= limits.get("lower", -1) else "null"

    accept, _ = oracle.properties(written, value, by_the_grid)
    for found in (edited.evaluate([value]), edited.carry_over(designed.evaluate([value]), designed)):
        assert [chances[0] for chances in found.accept.values()] == approx([accept[k] for k in found.accept], abs=1e-12)
    for side, change in designed.last_trial().risk_change(designed.cutoffs, cutoffs).items():
        before, after = designed.risks()[side], edited.risks()[side]
        assert (after.alpha - before.alpha, after.beta - before.beta) == approx((change.alpha, change.beta), abs=1e-12)


def test_balancing_the_example_comes_to_the_bound():
    balanced = example().balanced("alpha")
    risks = balanced.risks()["upper"]
    assert risks.alpha <= 0.05
    assert 0.10208 <= risks.beta < 0.10210
    assert balanced.evaluate([0.25, 0.40]).asn == approx([10.101823, 13.394100], abs=1e-6)
    assert 0.0999 < example().balanced("beta").risks()["upper"].beta <= 0.10


@settings(max_examples=80)
@given(oracle.small_plans(), st.sampled_from(["alpha", "beta"]))
def test_a_balance_meets_its_goal_whenever_any_last_trial_could(case, goal):
    designed = engine.design(spec_of(case[0]))
    found, grid = designed.balanced(goal).risks(), designed.grid
    for side, alternative in designed.spec.hypotheses.alternatives.items():
        if goal == "alpha" or len(found) == 1:
            nothing = (side == "upper") == (goal == "alpha")
            extreme = grid.placed(designed.cutoffs, side, np.True_, 99 if nothing else -99)
            best = getattr(designed.edited(grid.edits(extreme)).risks()[side], goal)
            assert getattr(found[side], goal) <= max(best, getattr(alternative, goal)) + 1e-12


def test_a_binomial_balance_is_the_best_of_all_cut_offs():
    designed = plan(BINOMIAL, 0.3, 0.5, 0.12, max_n=45)
    options = [
        designed.edited(Edits({"lower": [[low]], "upper": [[high]]})).risks()
        for low, high in itertools.product(range(3, 13), range(14, 25))
    ]
    for side, risks in designed.balanced("alpha").risks().items():
        assert risks.beta == approx(min(each[side].beta for each in options if each[side].alpha <= 0.05), abs=1e-12)


@pytest.mark.parametrize(
    "designed",
    [example(), plan(known(), 0.25, 0.4, 0.1, max_n=15), plan(BINOMIAL, 0.01, 0.06, max_n=50, group=10)],
)
def test_the_offered_max_n_is_the_first_that_can_meet_both_risks(designed):
    spec, balancer = designed.spec, designed.balancer()
    assert balancer.meeting_both() is None
    offered = balancer.longer()
    longer = engine.design(replace(spec, max_n=offered))
    assert spec.hypotheses.are_met_by(longer.balanced(longer.balancer().meeting_both()).risks())
    for max_n in range(spec.max_n, offered, spec.group):
        assert engine.design(replace(spec, max_n=max_n)).balancer().meeting_both() is None


def test_no_max_n_is_offered_when_the_early_trials_spend_the_risk():
    assert example(limits={"reject": 1.0}).balancer().longer() is None


@pytest.mark.parametrize("side", ["upper", "lower"])
def test_the_slider_runs_along_the_trade_off(side):
    designed = plan(known(0.4, 0.5), 0.2, 0.33, 0.08, max_n=16)
    balancer = designed.balancer()
    _, last_step = balancer.slider(side, Edits())
    risks = [designed.edited(balancer.slide(side, step, Edits())).risks() for step in range(0, last_step + 1, 5)]
    assert (np.diff([each[side].alpha for each in risks]) >= 0).all()
    assert (np.diff([each[side].beta for each in risks]) <= 0).all()
    assert risks[-1][side].alpha > risks[0][side].alpha + 0.1
    other = "lower" if side == "upper" else "upper"
    assert [each[other].alpha for each in risks] == approx([designed.risks()[other].alpha] * len(risks), abs=1e-14)
    assert balancer.slider(side, balancer.slide(side, 7, Edits()))[0] == 7


@pytest.mark.parametrize(("side", "goal"), list(itertools.product(["upper", "lower"], ["alpha", "beta"])))
def test_the_best_moves_do_what_they_say_in_order_of_likelihood_ratio(side, goal):
    designed = plan(known(0.4, 0.5), 0.2, 0.33, 0.08, max_n=16)
    moves, before = designed.last_trial().best_moves(designed.cutoffs, side, goal, 6), designed.risks()[side]
    ratios = [move.ratio for move in moves]
    assert len(moves) == 6
    assert ratios == approx(sorted(ratios, reverse=goal == "beta"))
    for move in moves:
        after = designed.edited(Edits({side: [[move.row, move.column, move.limit]]})).risks()[side]
        assert getattr(move.change, goal) < 0
        assert (after.alpha - before.alpha, after.beta - before.beta) == approx((move.change.alpha, move.change.beta))
        assert move.ratio == approx(-move.change.beta / move.change.alpha)


def test_edits_that_cross_are_refused():
    crossed = plan(BINOMIAL, 0.3, 0.5, 0.12, max_n=45, edits={"lower": [[20]], "upper": [[20]]})
    with pytest.raises(engine.InputError, match="both alternatives"):
        crossed.risks()


def at_rates(designed, **rates):
    return engine.design(replace(designed.spec, model=replace(designed.spec.model, **rates)))


def test_the_map_over_one_rate_agrees_with_plans_designed_at_each_rate():
    designed = plan(pairs(0.2), 1, 3.5, 0.3, max_n=60, rate_range={"baseline": [0.01, 0.8]})
    edits = designed.balanced("alpha").spec.edits
    found = RiskMap.of(designed).edited(edits)
    for index in (0, 17, 88, 153, 200):
        exact = at_rates(designed.edited(edits), baseline=found.rates["baseline"][index])
        assert found.risk("upper", "alpha")[index] == approx(exact.risks()["upper"].alpha, abs=2e-5)
        assert found.risk("lower", "beta")[index] == approx(exact.risks()["lower"].beta, abs=2e-5)
        assert found.asn("null")[index] == approx(exact.evaluate([1]).asn[0], abs=1e-3)


@pytest.mark.parametrize("rows", [[0.1, 0.7], [0.01, 0.99]])
def test_the_map_over_two_rates_agrees_with_plans_designed_at_each_rate(rows):
    designed = plan(unknown(0.3, 0.2), 1, 6, max_n=50, rate_range={"row": rows, "column": [0.05, 0.4]})
    found = RiskMap.of(designed)
    assert found.error < 1e-3
    for i, j in [(0, 60), (11, 23), (47, 5), (38, 52)]:
        exact = at_rates(designed, row=found.rates["row"][i], column=found.rates["column"][j]).risks()["upper"]
        assert found.risk("upper", "alpha")[i, j] == approx(exact.alpha, abs=max(2e-5, found.error))
        assert found.risk("upper", "beta")[i, j] == approx(exact.beta, abs=max(2e-5, found.error))


def test_balancing_at_the_worst_case_holds_over_the_whole_range():
    designed = plan(pairs(0.2), 1, 3.5, max_n=60, rate_range={"baseline": [0.05, 0.4]})
    found = RiskMap.of(designed)
    assert found.edited(designed.balanced("alpha").spec.edits).worst()["upper"].alpha > 0.05
    edits = found.balancer().balance("alpha")
    assert 0.0495 < found.edited(edits).worst()["upper"].alpha <= 0.05
    for rate in np.linspace(0.05, 0.4, 15):
        assert at_rates(designed.edited(edits), baseline=rate).risks()["upper"].alpha <= 0.05 + 1e-6


def test_a_negative_final_cut_off_rejects_on_no_evidence():
    assert not plan(pairs(0.001), 1, 3, max_n=20).rejects_on_no_evidence()
    rash = plan(pairs(0.001), 1, 3, max_n=20, alpha=0.2, beta=0.05)
    assert rash.rejects_on_no_evidence()
    assert rash.risks()["upper"].alpha > 0.95
