import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import stats

import engine
from engine.counts.forward_pass import band_front, stopping
from engine.hypotheses import CONTINUE, DECISIONS
from engine.models import TwoProportions, UnknownMargins
from tests import oracle
from tests.effort import long_case
from tests.plans import BINOMIAL, example, known, pairs, plan, spec_of, tree, unknown


@settings(max_examples=150)
@given(oracle.small_plans())
def test_agrees_with_an_enumeration_of_all_paths(case):
    written, value = case
    found = engine.design(spec_of(written)).evaluate([value])
    accept, dsn = oracle.properties(written, value)
    assert {name: chances[0] for name, chances in found.accept.items()} == approx(
        {name: accept[name] for name in found.accept}, abs=1e-12
    )
    assert found.dsn[0] == approx(dsn, abs=1e-12)
    sizes = np.arange(1, len(dsn) + 1)
    assert found.asn[0] == approx(sizes @ dsn, abs=1e-11)
    assert found.sd_n[0] ** 2 == approx(sizes**2 @ dsn - (sizes @ dsn) ** 2, abs=1e-10)
    assert found.quantile(0.63)[0] == np.argmax(np.cumsum(dsn) >= 0.63 - 1e-12) + 1


@settings(max_examples=60)
@given(oracle.small_plans())
def test_the_limits_give_the_rules_decision_for_every_sample(case):
    written, value = case
    designed = engine.design(spec_of(written))
    for n in range(1, written["max_n"] + 1):
        limits = designed.limits(n)
        for seen in itertools.combinations_with_replacement(oracle.outcomes(written["model"], value), n):
            margins, x = oracle.position(written, seen)
            code = limits.decide(x)[(*margins, 0, 0)[:2]]
            assert (None if code == CONTINUE else DECISIONS[code]) == oracle.decide(written, seen)


@pytest.mark.parametrize(
    "written",
    [
        tree(unknown(0.4, 0.3), 1.5, 9, 0.25, max_n=40, group=4),
        tree(pairs(0.3), 1, None, 0.3, max_n=45),
        tree(pairs(0.3), 1, 3, max_n=45, rule="untied-pairs"),
    ],
)
def test_agrees_with_a_seeded_simulation(written):
    value, runs = 1.4, 1500
    chances = oracle.outcomes(written["model"], value)
    outcomes = list(chances)
    draws = np.random.default_rng(1).choice(4, (runs, written["max_n"]), p=list(chances.values()))
    sizes, nulls, known_decisions = [], 0, {}
    for path in draws.tolist():
        for n in range(1, len(path) + 1):
            key = tuple(sorted(path[:n]))
            if key not in known_decisions:
                known_decisions[key] = oracle.decide(written, tuple(outcomes[each] for each in key))
            if known_decisions[key]:
                break
        sizes.append(n)
        nulls += known_decisions[key] == "null"
    found = engine.design(spec_of(written)).evaluate([value])
    p = found.accept["null"][0]
    assert nulls / runs == approx(p, abs=4 * (p * (1 - p) / runs) ** 0.5)
    assert np.mean(sizes) == approx(found.asn[0], abs=4 * found.sd_n[0] / runs**0.5)


@pytest.mark.parametrize(("null", "alternative"), [(1, 2.4), (0.5, 0.05), (3, 400), (1e-4, 1e4)])
def test_conditional_ratios_agree_with_scipys_noncentral_hypergeometric(null, alternative):
    def expected(total, first, events):
        at_null, at_alternative = (stats.nchypergeom_fisher(total, first, events, t) for t in (null, alternative))
        x = round((at_null.mean() + at_alternative.mean()) / 2)
        return x, at_alternative.logpmf(x) - at_null.logpmf(x)

    ratio = UnknownMargins(0.5, 0.5).log_ratio(null, alternative)
    offsets = ratio.offset(30, np.arange(31)[:, None], np.arange(31)[None, :])
    for row, column in [(15, 15), (3, 27), (29, 2), (11, 20)]:
        x, wanted = expected(30, row, column)
        assert not np.isfinite(wanted) or ratio.slope * x + offsets[row, column] == approx(wanted, abs=1e-6)
    ratio = TwoProportions(0.1).log_ratio(null, alternative)
    for n, total in [(150, 4), (20, 33), (150, 9), (70, 1)]:
        x, wanted = expected(2 * n, n, total)
        assert not np.isfinite(wanted) or ratio.slope * x + ratio.offset(n, total, 0) == approx(wanted, abs=1e-6)


@pytest.mark.parametrize("t", [1e-5, 0.3, 50, 1e5])
def test_the_conditional_ratio_holds_in_the_corners_of_a_large_table(t):
    offsets = UnknownMargins(0.5, 0.5).log_ratio(1, t).offset(400, np.arange(401)[:, None], np.arange(401)[None, :])
    for row, column in [(0, 400), (400, 400), (1, 399), (200, 200), (390, 17), (333, 250)]:
        x = np.arange(max(0, row + column - 400), min(row, column) + 1)
        wanted = np.logaddexp.reduce(stats.hypergeom.logpmf(x, 400, row, column) + x * np.log(t))
        assert -offsets[row, column] == approx(wanted, abs=1e-9)


def test_margins_of_a_half_are_a_binomial_plan_in_the_concordant_items():
    table = plan(known(), 0.25, 0.29, 0.2, max_n=220).evaluate([0.1, 0.25, 0.27])
    rate = plan(BINOMIAL, 0.5, 0.58, 0.4, max_n=220).evaluate([0.2, 0.5, 0.54])
    assert table.dsn == approx(rate.dsn, abs=1e-12)
    assert table.accept["upper"] == approx(rate.accept["upper"], abs=1e-12)


@pytest.mark.parametrize(
    "written",
    [
        tree(known(0.1, 0.8), 0.08, 0.085, max_n=90),
        tree(unknown(0.2, 0.1), 1, 1.5, 0.6, max_n=80),
        tree(pairs(0.05), 1, 1.1, max_n=260),
        tree(pairs(0.05), 1, 1.1, max_n=260, rule="untied-pairs"),
    ],
)
def test_dropping_negligible_points_loses_less_than_is_tracked(written, monkeypatch):
    values = [0.0, 0.08, 0.1] if written["model"]["kind"] == "known-margins" else [0.01, 1, 100]
    pruned = engine.design(spec_of(written))
    found = pruned.evaluate(values)
    monkeypatch.setattr(band_front, "_PRUNE_FROM", np.inf)
    whole = engine.design(spec_of(written))
    assert found.dsn == approx(whole.evaluate(values).dsn, abs=1e-13)
    assert len(pruned.last_trial().points) < len(whole.last_trial().points)
    assert 0 < pruned.forward_pass.cache.lost < 1e-12


def test_a_plan_too_large_to_keep_gives_the_same_figures(monkeypatch):
    kept = example().evaluate([0.3])
    monkeypatch.setattr(stopping, "KEPT_BYTES", 10)
    repeated = example()
    repeated.evaluate([0.2])
    assert repeated.evaluate([0.3]).dsn == approx(kept.dsn, abs=1e-15)


@pytest.mark.parametrize(
    ("model", "null", "upper", "max_n", "values"),
    [
        (BINOMIAL, 0.5, 0.505, 100_000, [0, 0.5, 0.5025, 1]),
        long_case(BINOMIAL, 1e-6, 5e-5, 100_000, [0, 1e-6, 1e-5, 1]),
        (known(0.04, 0.05), 0.002, 0.008, 1000, [0, 0.002, 0.005, 0.04]),
        long_case(known(), 0.25, 0.4, 1000, [0, 0.33, 0.5]),
        (known(1e-6, 0.999999), 5e-7, 9e-7, 300, [0, 1e-6]),
        (pairs(0.002), 1, 3, 5000, [1e-6, 1, 2, 1e6]),
    ],
)
def test_no_probability_is_lost_at_the_largest_sizes(model, null, upper, max_n, values):
    found = plan(model, null, upper, max_n=max_n).evaluate(values)
    assert sum(found.accept.values()) == approx(1, abs=1e-9)
    assert found.dsn.sum(axis=1) == approx(1, abs=1e-9)
    assert (np.diff(found.accept["upper"]) >= -1e-9).all()


def test_cancelling_leaves_a_plan_usable():
    class Cancelled(Exception):
        pass

    def cancel(fraction):
        if fraction > 0.3:
            raise Cancelled

    interrupted = example()
    with pytest.raises(Cancelled):
        interrupted.evaluate([0.25], cancel)
    assert interrupted.risks() == example().risks()
