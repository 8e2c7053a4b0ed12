from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import engine
from engine.inspection.entries import Entries
from engine.inspection.plausibility import typing_doubts
from engine.models import FractionOutside
from engine.models.assumptions import shape_warning, shapiro_francia, spread_warning
from engine.studies.carrying import carried_over
from seqgui.assets import examples
from tests import plans
from tests.effort import AT_FULL_LENGTH

LOTS = 600 if AT_FULL_LENGTH else 300
LOWER, UPPER, SIGMA = 24.95, 25.05, 0.015
z = stats.norm.isf


def model(lower=LOWER, upper=UPPER, sigma=None):
    return {"kind": "fraction-outside", "lower_limit": lower, "upper_limit": upper, "sigma": sigma}


@cache
def known(lower=LOWER, upper=UPPER, group=1):
    return plans.plan(model(lower, upper, SIGMA), 0.01, 0.05, max_n=29, rule=plans.TUNED, group=group)


@cache
def unknown():
    return engine.design(engine.read_spec(next(path for path in examples() if path.name.startswith("12"))))


@cache
def wagr():
    return plans.plan(model(upper=None), 0.01, 0.06, max_n=63, rule=plans.TUNED)


def lot(fraction, below):
    """The mean and σ that put this fraction outside, with the share `below` of it under the lower limit."""
    to_lower, to_upper = z(fraction * below), z(fraction * (1 - below))
    sigma = (UPPER - LOWER) / (to_lower + to_upper)
    return UPPER - to_upper * sigma, sigma


def off_centre(fraction):
    return optimize.brentq(lambda d: stats.norm.sf([0.05 - d, 0.05 + d], scale=SIGMA).sum() - fraction, 0, 0.05)


def accepted_and_n(plan, mean, sigma, seed=0):
    runs = [engine.run(plan, each) for each in np.random.default_rng(seed).normal(mean, sigma, (LOTS, plan.spec.max_n))]
    return np.mean([each.decision == "null" for each in runs]), np.array([each.n for each in runs])


def assert_as_stated(plan, stated, index, mean, sigma):
    accepted, n = accepted_and_n(plan, mean, sigma, seed=index)
    chance = stated.accept["null"][index]
    assert accepted == approx(chance, abs=3.5 * np.sqrt(chance * (1 - chance) / LOTS))
    assert n.mean() == approx(stated.asn[index], abs=3.5 * n.std() / np.sqrt(LOTS))


@pytest.mark.parametrize("way", [-1, 1])
def test_lots_off_centre_have_the_exact_risks(way):
    plan = known()
    assert vars(plan.risks()["upper"]) == approx({"alpha": 0.05, "beta": 0.10}, abs=1e-6)
    for index, fraction in enumerate((0.01, 0.05)):
        assert_as_stated(plan, plan.evaluate([0.01, 0.05]), index, 25 + way * off_centre(fraction), SIGMA)


def test_a_centred_lot_is_accepted_even_if_too_wide_and_the_plan_says_so():
    plan, (mean, sigma) = known(), lot(0.05, 0.5)
    assert_as_stated(plan, plan.evaluate([2 * stats.norm.sf(0.05 / SIGMA)]), 0, 25, SIGMA)
    assert accepted_and_n(plan, mean, sigma)[0] == approx(plan.accepts_centred(sigma / SIGMA), abs=0.025)
    assert "1.7 times that σ also has 5 % outside, and passes 98 %" in plan.warnings()[0]
    assert known(upper=None).warnings() == unknown().warnings() == []


@pytest.mark.parametrize(
    ("case", "below"), [("All on one side", 1e-12), ("All on one side", 1 - 1e-12), ("Centred", 0.5)]
)
def test_lots_of_unknown_spread_have_the_stated_risks(case, below):
    for index, fraction in enumerate((0.01, 0.06)):
        assert_as_stated(unknown(), unknown().evaluate([0.01, 0.06]).cases[case], index, *lot(fraction, below))


@pytest.mark.parametrize("below", [0.02, 0.25, 0.5, 0.9])
def test_no_split_is_worse_than_the_stated_worst(below):
    """Many more lots, by plain sampling, with Q worked out as on the sheet."""
    plan, count, n = unknown(), 8_000, np.arange(2, 64)
    limits, risks = plan.shown_limits()[0], plan.risks()["upper"]
    for fraction, risk, is_good in ((0.01, risks.alpha, True), (0.06, risks.beta, False)):
        values = np.random.default_rng(5).normal(*lot(fraction, below), (count, 63)) - 25
        mean = values.cumsum(axis=1)[:, 1:] / n
        s = np.sqrt(((values**2).cumsum(axis=1)[:, 1:] - n * mean**2) / (n - 1))
        q = z(np.clip(stats.norm.cdf((mean - 0.05) / s) + stats.norm.cdf((-0.05 - mean) / s), 1e-300, 1))
        rejects, accepts = q <= limits.lower[1:], q >= limits.null_from[1:]
        rejected = rejects[np.arange(count), (rejects | accepts).argmax(axis=1)]
        assert risk - 0.02 < (rejected == is_good).mean() < risk + 3 * np.sqrt(risk / count)
    assert plan.meets_risks()


def test_tuning_meets_both_risks_in_every_case(monkeypatch):
    monkeypatch.setattr("engine.measurements.simulated_plan.BATCHES", 4)
    plan = plans.plan(model(), 0.001, 0.1, max_n=15, rule=plans.TUNED)
    risks = [case.risks(plan.spec.hypotheses)["upper"] for case in plan.evaluate([0.001, 0.1]).cases.values()]
    assert 0.04 < max(each.alpha for each in risks) <= 0.05
    assert 0.08 < max(each.beta for each in risks) <= 0.10


def test_the_wagr_test_saves_what_was_promised():
    plan = wagr()
    fixed, stated = plan.fixed_size(), plan.evaluate([0.01, 0.06])
    assert (plan.meets_risks(), fixed.n, fixed.by_counting.n) == (True, 42, 110)
    assert stated.asn.mean() <= 26
    assert_as_stated(plan, stated, 1, LOWER + z(0.06) * 3, 3)


def test_the_fixed_plan_for_two_limits_has_its_stated_worst_risk():
    fixed, values = unknown().fixed_size(), np.random.default_rng(1).normal(*lot(0.01, 0.5), (60_000, 42))
    mean, s = values.mean(axis=1), values.std(axis=1, ddof=1)

    def beyond(q):
        return stats.beta.cdf(0.5 - q * np.sqrt(42) / 82, 20, 20)

    rejected = beyond((UPPER - mean) / s) + beyond((mean - LOWER) / s) > beyond(fixed.k)
    assert fixed.risks(unknown().spec.hypotheses)["upper"].alpha == approx(rejected.mean(), abs=0.003)


@settings(max_examples=25)
@given(st.lists(st.floats(1e-6, 1e6), min_size=29, max_size=29), st.sampled_from([-1, 1]))
def test_a_lot_wholly_outside_on_either_side_is_rejected(distances, way):
    for plan in (known(), known(group=5), unknown()):
        assert engine.run(plan, 25 + way * (0.05 + np.array(distances))).decision == "upper"


def test_a_slip_that_would_reject_the_lot_is_queried():
    spec = unknown().spec
    doubts = [
        typing_doubts(spec, Entries.singles(spec, [[25.01]]), Entries.singles(spec, [[each]])) for each in (25.3, 24.93)
    ]
    assert ("far outside the specification" in doubts[0][0], doubts[1]) == (True, [])


def test_equal_readings_reject_outside_but_decide_nothing_inside():
    assert engine.run(unknown(), [24.93] * 6).decision == "upper"
    assert (engine.run(unknown(), [25.0] * 70).decision, engine.run(known(), [25.0] * 70).decision) == (
        "continue",
        "null",
    )


@pytest.mark.parametrize("limits", [(LOWER, UPPER), (LOWER, None)])
def test_the_exact_p_value_is_the_chance_of_a_result_as_bad(limits):
    plan, mean = known(*limits), 25 - off_centre(0.01) if limits[1] else LOWER + z(0.01) * SIGMA
    seen = engine.run(plan, [24.995, 25.003, 24.99, 25.01, 24.99, 25.0, 25.0, 25.0])
    found, limits_shown = seen.inference(), plan.shown_limits()[0]
    sums = (np.random.default_rng(3).normal(mean, SIGMA, (200_000, seen.n)) - (25 if limits[1] else LOWER)).cumsum(
        axis=1
    )
    if limits[1]:
        x, reject, accept = np.abs(sums), limits_shown.upper, limits_shown.null_to
    else:
        x, reject, accept = -sums, -limits_shown.lower, -limits_shown.null_from
    reject, accept = reject[: seen.n].copy(), accept[: seen.n].copy()
    reject[-1] = accept[-1] = seen._sample.x[-1] * SIGMA
    first = ((x >= reject) | (x <= accept)).argmax(axis=1)
    assert found.p_upper == approx((x >= reject)[np.arange(len(x)), first].mean(), abs=0.003)
    assert found.p_upper + found.p_lower == approx(1)


def test_the_exact_interval_covers_the_truth_as_often_as_it_says():
    lots = np.random.default_rng(4).normal(25 + off_centre(0.03), SIGMA, (40, 29))
    intervals = np.array([engine.run(known(), each).inference(0.5).estimate.interval for each in lots])
    assert ((intervals[:, 0] <= 0.03) & (intervals[:, 1] >= 0.03)).mean() == approx(0.5, abs=0.2)


def test_with_one_look_the_simulated_interval_is_the_noncentral_ts():
    values = np.random.default_rng(6).normal(24.98, SIGMA, 20)
    found = engine.run(plans.plan(model(upper=None), 0.01, 0.06, max_n=20, group=20), values).inference(0.9)
    t = (values.mean() - LOWER) / values.std(ddof=1) * np.sqrt(20)
    chances = [stats.nct.cdf(t, 19, z(each) * np.sqrt(20)) for each in found.estimate.interval]
    assert chances == approx([0.05, 0.95], abs=0.005)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (
            plans.tree(model(sigma=0.02), 0.01, 0.05, max_n=9),
            "1.24 % outside 24.95 to 25.05, so the process cannot meet 1 %",
        ),
        (plans.tree(model(None, None), 0.01, 0.05, max_n=9), "Give a lower specification limit"),
        (plans.tree(model(UPPER, LOWER), 0.01, 0.05, max_n=9), "must be above the lower"),
        (plans.tree(model(), 0.01, 0.05, 0.001, max_n=9), "only the “upper” alternative"),
        (plans.tree(model(), 0.01, 0.05, max_n=1), "between 2 and"),
    ],
)
def test_a_plan_that_cannot_be_is_told_why(written, message):
    with pytest.raises(engine.InputError, match=message):
        plans.spec_of(written)


def test_readings_that_contradict_the_plan_are_warned_of_and_others_seldom():
    random = np.random.default_rng(7)
    assert "do not rely" in engine.run(known(), [24.94, 25.06] * 3).warnings[0]
    assert "A good lot" in spread_warning(random.normal(0, 0.2, 12), 1)
    assert shape_warning(random.choice([-1, 1], 40) + random.normal(0, 0.1, 40))
    assert shape_warning(random.lognormal(0, 1, 40))
    p_values = [shapiro_francia(each)[1] for each in random.normal(size=(1000, 20))]
    assert np.mean(np.less(p_values, 0.1)) == approx(0.1, abs=0.03)
    gauged = [np.round(random.normal(0, 1, size) / step) * step for size in range(2, 200) for step in (0.1, 1)]
    assert sum(bool(shape_warning(each) or spread_warning(each, 1)) for each in gauged) <= 4


@pytest.mark.parametrize(
    ("null", "upper", "lower", "said"),
    [
        (25, 25.02, None, ["ignores the lower"]),
        (25, 25.02, 24.98, []),
        (25, 25.2, 24.98, ["ignores the upper"]),
        (74, 74.02, None, ["The target, 74, lies outside"]),
    ],
)
def test_a_normal_mean_says_which_limit_it_ignores(null, upper, lower, said):
    plan = plans.plan(plans.normal(SIGMA, lower_limit=LOWER, upper_limit=UPPER), null, upper, lower, max_n=9)
    for warnings in (plan.warnings(), engine.run(plan, [24.93]).warnings):
        assert len(warnings) == len(said)
        assert all(words in each and "fraction-outside" in each for words, each in zip(said, warnings, strict=True))


def test_limits_and_fractions_carry_over_and_no_target_is_left_outside():
    written = plans.normal(SIGMA, lower_limit=LOWER, upper_limit=UPPER)
    typed = plans.spec(written, {"fraction_above": 0.02}, {"fraction_above": 0.08}, max_n=9, shown_as="fraction_above")
    limits = typed.model.specification
    carried = carried_over(typed, unknown().spec, limits)
    assert (carried.model, carried.hypotheses.values) == (known().spec.model, {"null": 0.02, "upper": 0.08})
    back = carried_over(carried, plans.spec(plans.normal(0.01), 74, 74.005, max_n=9), limits)
    assert (back.model, back.hypotheses.values) == (typed.model, {"null": 25, "upper": 25.0075})
    t_test = plans.spec(plans.t_test(0), 0, 0.5, max_n=9)
    assert (
        carried_over(replace(typed, hypotheses=t_test.hypotheses, shown_as=None), t_test, limits).model.reference == 25
    )
    assert carried_over(t_test, known(upper=None).spec, limits).model == FractionOutside(LOWER, UPPER)
