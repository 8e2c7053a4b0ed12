import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, special, stats

import engine
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.models.mean_vector import log_sphere_mean
from engine.models.t_test import log_density
from engine.studies.wald import classical_test, wald_bounds
from engine.support import quadrature
from tests.effort import long
from tests.plans import BINOMIAL, normal, plan, spec, t_test, vector

A, B = math.log(18), math.log(0.1 / 0.95)


def simulated(ratios, max_n, group=1):
    """Applies the rule as the interface words it to L[side, run, trial]. Gives each run's decision and size."""
    n = np.arange(1, max_n + 1)
    won = np.where(n == max_n, ratios > (A + B) / 2, ratios >= A)
    settled = ((won | (ratios <= B)).all(axis=0) & (n % group == 0)) | (n == max_n)
    stop = settled.argmax(axis=1)
    at_stop = np.take_along_axis(np.where(won, ratios, -np.inf), stop[None, :, None], axis=2)[..., 0]
    return np.where(np.isinf(at_stop).all(axis=0), 0, 1 + at_stop.argmax(axis=0)), stop + 1


def agree(found, decisions, sizes):
    errors, runs = found.errors, sizes.size
    for code, (name, chances) in enumerate(found.accept.items()):
        error = math.hypot(math.sqrt(chances[0] * (1 - chances[0]) / runs), errors.accept[name][0] if errors else 0)
        assert (decisions == code).mean() == approx(chances[0], abs=4 * error + 1e-4)
    assert sizes.mean() == approx(
        found.asn[0], abs=4 * math.hypot(found.sd_n[0] / math.sqrt(runs), errors.asn[0] if errors else 0)
    )


@pytest.mark.parametrize(
    ("upper", "lower", "group", "rule"), [(10.8, 9, 1, "sprt"), (None, 9, 4, "sprt"), (11, None, 1, "mixture")]
)
def test_a_normal_mean_agrees_with_a_seeded_simulation(upper, lower, group, rule):
    x = np.random.default_rng(3).normal(9.6, 2, (40_000, 45))

    def ratio(mean):
        return (stats.norm.logpdf(x, mean, 2) - stats.norm.logpdf(x, 10, 2)).cumsum(axis=1)

    ratios = (
        [np.logaddexp(ratio(11), ratio(9)) - math.log(2)]
        if rule == "mixture"
        else [ratio(each) for each in (upper, lower) if each]
    )
    found = plan(normal(2), 10, upper, lower, max_n=45, group=group, rule=rule).evaluate([9.6])
    agree(found, *simulated(np.array(ratios), 45, group))


def test_two_trials_agree_with_direct_integration():
    low, high, cut = B / 1.5 + 0.75, A / 1.5 + 0.75, (A + B) / 3 + 1.5
    second = integrate.quad(lambda x: stats.norm.pdf(x - 0.4) * stats.norm.sf(cut - x - 0.4), low, high, epsabs=1e-14)[
        0
    ]
    assert plan(normal(), 0, 1.5, max_n=2).evaluate([0.4]).accept["upper"][0] == approx(
        stats.norm.sf(high - 0.4) + second, abs=1e-13
    )


@settings(max_examples=25)
@given(
    st.floats(0.02, 4),
    st.integers(1, 300),
    st.integers(1, 7),
    st.sampled_from(["one", "three", "mixture", "bayes", "two-sprt"]),
)
def test_the_quadrature_has_converged(shift, max_n, group, kind):
    rule = {"one": "sprt", "three": "sprt", "bayes": {"kind": "bayes", "a": 3}}.get(kind, kind)
    arguments = normal(), 0, shift, -0.7 * shift if kind == "three" else None
    options, values = {"max_n": max_n, "group": min(group, max_n), "rule": rule}, [-9, -shift, 0, shift / 2, 40]
    found = plan(*arguments, **options).evaluate(values)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(quadrature, "_PANEL_WIDTH", 2.5)
        finer = plan(*arguments, **options).evaluate(values)
    assert found.dsn == approx(finer.dsn, abs=1e-10)
    assert found.accept["upper"] == approx(finer.accept["upper"], abs=1e-10)
    assert sum(found.accept.values()) == approx(1, abs=1e-10)


@long
def test_ten_thousand_trials_lose_no_probability():
    found = plan(normal(), 0, 0.04, max_n=10_000).evaluate([0, 0.02])
    assert found.dsn.sum(axis=1) == approx(1, abs=1e-10)
    assert found.reach_max_n[1] > 0.05


def test_balancing_a_cut_off_meets_its_risk_exactly():
    designed = plan(normal(), 0, 0.5, -0.6, max_n=40)
    for goal, target in (("alpha", 0.05), ("beta", 0.10)):
        found = [getattr(risks, goal) for risks in designed.balanced(goal).risks().values()]
        assert found[0] == approx(target, abs=1e-10)
        assert max(found) <= target
    short = plan(normal(), 0, 0.5, max_n=20).balancer()
    size = short.longer()
    assert short.meeting_both() is None
    assert [plan(normal(), 0, 0.5, max_n=each).balancer().meeting_both() for each in (size - 1, size)] == [
        None,
        "alpha",
    ]


def test_the_bayes_constant_is_solved_from_the_risks():
    risks = plan(normal(), -0.5, 0.5, max_n=100, rule="bayes", beta=0.05).risks()["upper"]
    assert (risks.alpha, risks.beta) == approx((0.05, 0.05), abs=1e-8)


def test_hypotheses_as_fractions_beyond_a_limit():
    found = spec(
        normal(2, lower_limit=10), {"fraction_below": 0.01}, None, {"fraction_below": 0.05}, max_n=9
    ).hypotheses
    assert stats.norm.cdf(10, [found.null, found.lower.value], 2) == approx([0.01, 0.05])


@pytest.mark.parametrize(
    ("model", "upper", "rule", "power"),
    [
        (normal(), 0.5, "sprt", lambda n: stats.norm.sf(stats.norm.isf(0.05) - 0.5 * n**0.5)),
        (normal(), 0.5, "mixture", lambda n: stats.ncx2.sf(stats.chi2.isf(0.05, 1), 1, n / 4)),
        (t_test(), 0.5, "sprt", lambda n: stats.nct.sf(stats.t.isf(0.05, n - 1), n - 1, 0.5 * n**0.5)),
        (t_test(), 0.5, "mixture", lambda n: stats.ncf.sf(stats.f.isf(0.05, 1, n - 1), 1, n - 1, n / 4)),
        (vector(3), 0.5, "mixture", lambda n: stats.ncx2.sf(stats.chi2.isf(0.05, 3), 3, n / 4)),
    ],
)
def test_fixed_size_tests(model, upper, rule, power):
    found = plan(model, 0, upper, max_n=9, rule=rule).fixed_size()
    assert power(found.n - 1) < 0.9 <= power(found.n) == approx(found.powers(upper)["upper"], abs=1e-7)


@pytest.mark.parametrize("n", [2, 3, 10, 200])
def test_the_t_ratio_is_that_of_two_noncentral_t_densities(n):
    t = np.array([-2.5, 0.3, 4])
    expected = stats.nct.logpdf(t, n - 1, 0.15 * n**0.5) - stats.t.logpdf(t, n - 1)
    assert log_density(0.15, n, t * np.sqrt(n / (n - 1 + t * t))) == approx(expected, abs=1e-9)


def test_the_ratios_stay_finite_far_in_the_tails():
    far = log_density(50, 10_000, np.array([-100.0, 0, 100]))
    assert far[1] == approx(-10_000 * 50**2 / 2)
    assert (np.diff(far) > 0).all()
    z = np.array([0, 1e-5, 0.5, 30, 1e5, 1e12])
    assert log_sphere_mean(1, z) == approx(np.logaddexp(z, -z) - math.log(2), abs=1e-9, rel=1e-12)
    assert log_sphere_mean(24, z[:4]) == approx(np.log(special.hyp0f1(12, z[:4] ** 2 / 4)), abs=1e-9)


@pytest.mark.parametrize(
    ("rule", "lower", "value"), [("sprt", -0.6, 0.25), ("mixture", None, -0.4), ("sprt", None, 1.5)]
)
def test_a_t_test_agrees_with_a_plain_simulation(rule, lower, value):
    x, n = np.random.default_rng(5).normal(value, 1, (3000, 20)), np.arange(1, 21)
    u = x.cumsum(axis=1) / np.sqrt((x**2).cumsum(axis=1))
    ratios = [log_density(each, n, u) for each in (0.8, lower) if each]
    if rule == "mixture":
        ratios = [np.logaddexp(ratios[0], log_density(-0.8, n, u)) - math.log(2)]
    found = plan(t_test(), 0, 0.8, lower, max_n=20, rule=rule).evaluate([value])
    agree(found, *simulated(np.array(ratios) * (n > 1), 20))


def test_a_mean_vector_agrees_with_a_plain_simulation():
    sums, n = np.random.default_rng(6).normal([0.3, -0.4, 0], 1, (20_000, 25, 3)).cumsum(axis=1), np.arange(1, 26)
    z = 0.8 * np.linalg.norm(sums, axis=2)
    agree(
        plan(vector(3), 0, 0.8, max_n=25, rule="mixture").evaluate([0.5]),
        *simulated((np.log(np.sinh(z) / z) - 0.32 * n)[None], 25),
    )


@pytest.mark.parametrize(("group", "values"), [(1, np.linspace(0, 0.9, 7)), (2000, np.linspace(0.28, 0.32, 7))])
def test_the_simulation_agrees_with_the_exact_method_where_both_apply(group, values):
    exact, found = (
        plan(model, 0, 0.6, max_n=max(40, group), group=group, rule="mixture").evaluate(values)
        for model in (normal(), vector(1))
    )
    assert (np.abs(found.accept["upper"] - exact.accept["upper"]) < 4 * found.errors.accept["upper"]).all()
    assert (np.abs(found.asn - exact.asn) < 4 * found.errors.asn + 1e-6).all()
    assert found.errors.accept["upper"].max() < (0.003 if group == 1 else 0.02)


def follow(designed, values):
    inspector = inspector_for(designed)
    return inspector, inspector.follow(Entries.singles(designed.spec, np.reshape(values, (len(values), -1))))


def test_equal_values_give_no_t_statistic():
    designed = plan(t_test(), 0, 2, max_n=30)
    inspector, sample = follow(designed, [(1.1 + k, 1.0 + k) for k in range(12)])
    assert (
        sample.decision,
        sample.log_ratio["upper"][-1],
        min(way.more for way in inspector.ways_to_decide(sample)),
    ) == (None, 0, 1)
    assert "no t statistic" in sample.remark
    _, sample = follow(designed, [0.1] * 12 + [0.11])
    assert (sample.decision, sample.n) == ("upper", 13)


@long
@pytest.mark.parametrize(("lower", "rule"), [(None, "sprt"), (-0.8, "sprt"), (None, "mixture")])
def test_normal_intervals_cover_and_the_estimate_is_median_unbiased(lower, rule):
    designed, found = plan(normal(), 0, 0.8, lower, max_n=14, rule=rule), []
    for values in np.random.default_rng(7).normal(0.5, 1, (300, 14)):
        inspector, sample = follow(designed, values)
        found.append(inspector.infer(sample, 0.6).estimate)
    assert np.mean([each.interval[0] <= 0.5 <= each.interval[1] for each in found]) == approx(0.6, abs=0.09)
    assert np.mean([each.value <= 0.5 for each in found]) == approx(0.5, abs=0.09)


@pytest.mark.parametrize("rule", ["sprt", "mixture"])
def test_with_a_single_look_the_p_values_are_the_classical_ones(rule):
    values = np.random.default_rng(8).normal(0.4, 1, 12)
    inspector, sample = follow(plan(normal(), 0, 0.8, max_n=12, group=12, rule=rule), values)
    assert inspector.infer(sample).estimate.interval == approx(stats.norm.interval(0.95, values.mean(), 12**-0.5))
    inspector, sample = follow(plan(t_test(), 0, 0.8, max_n=12, group=12, rule=rule), values)
    found, test = inspector.infer(sample), stats.ttest_1samp(values, 0, alternative="greater")
    assert found.p_upper == approx(test.pvalue, abs=0.005)
    assert stats.nct.sf(test.statistic, 11, np.array(found.estimate.interval) * 12**0.5) == approx(
        [0.025, 0.975], abs=0.003
    )
    assert found.method.startswith("Simulated")


@pytest.mark.parametrize(
    "arguments", [(normal(), 0, 0.6), (normal(), 0, None, -1), (BINOMIAL, 0.1, 0.3), (BINOMIAL, 0.5, None, 0.3)]
)
def test_the_exact_values_lie_within_walds_bounds(arguments):
    designed = plan(*arguments, max_n=3000)
    values = designed.spec.working_model.curve_values(designed.spec.hypotheses, 20)
    exact, bounds = designed.evaluate(values), wald_bounds(*classical_test(designed, values))
    for found, (low, high) in ((exact.accept["null"], bounds.accept_null), (exact.asn, bounds.asn)):
        assert not ((found < low - 1e-9) | (found > high + 1e-9)).any()
        assert np.nanmedian((high - low) / found) < 1.5


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((normal(0), 0, 1), {}, "must be above 0"),
        ((t_test(), 0.1, 1), {"rule": "mixture"}, "null value is 0"),
        ((normal(), 0, 1, -1), {"rule": "mixture"}, "two-sided"),
        ((t_test(), 0, 1), {"max_n": 1}, "between 2 and"),
        ((vector(2) | {"sigmas": [1]}, 0, 1), {}, "2 standard deviations"),
        ((BINOMIAL, 0.1, 0.2), {"rule": {"kind": "sprt", "limits": "overshoot"}}, "normal mean"),
        ((normal(), 0, 1), {"curtail": True}, "nothing to curtail"),
    ],
)
def test_wrong_plans_are_told_why(arguments, options, message):
    with pytest.raises(engine.InputError, match=message):
        spec(*arguments, **{"max_n": 9} | options)


@pytest.mark.parametrize("shift", [0.01, 0.5, 30])
@pytest.mark.parametrize(
    ("model", "rule"),
    [(t_test(), "sprt"), (t_test(), "mixture"), (normal(), "mixture"), (vector(5), "mixture")],
)
def test_a_curved_limit_lies_where_the_ratio_has_its_level(model, rule, shift):
    wanted = spec(model, 0, shift, max_n=10, rule=rule)
    ratio, trials = wanted.working_model.log_ratios(wanted.hypotheses)["upper"], np.array([2, 3, 10, 100, 10_000])
    for level, x in zip((-20, -2, 3, 20), ratio.crossings((-20, -2, 3, 20), trials, 0, 0), strict=True):
        assert not np.isnan(x).any()
        crossed = np.isfinite(x)
        assert ratio.at(trials[crossed], 0, 0, x[crossed]) == approx(np.full(crossed.sum(), level), abs=1e-5)
