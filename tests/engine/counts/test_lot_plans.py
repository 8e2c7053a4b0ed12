import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import stats

import engine
from engine.counts.rectifying import rectifying
from engine.counts.risk_map import RiskMap
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.rules.given import Look
from engine.rules.table_text import looks_text, parse_looks
from engine.studies.wald import classical_test, wald_curves
from tests import oracle
from tests.effort import long
from tests.plans import BINOMIAL, POISSON, lot, pairs, plan, spec, spec_of

A, B = np.log(18), np.log(0.1 / 0.95)
DOUBLE = {"kind": "table", "looks": [{"n": 20, "accept": 0, "reject": 3}, {"n": 50, "accept": 3, "reject": 4}]}


def stepped(max_n, group, rises, log_likelihood, values):
    """The rule as the interface words it, trial by trial on a dictionary of counts."""
    going, accept, dsn = {0: 1.0}, defaultdict(float), np.zeros(max_n)
    for n in range(1, max_n + 1):
        arrived = defaultdict(float)
        for x, chance in going.items():
            for rise, p in rises(n - 1, x):
                arrived[x + rise] += chance * p
        going = {}
        for x, chance in arrived.items():
            ratios = {
                side: log_likelihood(n, x, value) - log_likelihood(n, x, values["null"])
                for side, value in list(values.items())[1:]
            }
            won = (
                {side: each for side, each in ratios.items() if each > (A + B) / 2}
                if n == max_n
                else {side: each for side, each in ratios.items() if each >= A}
            )
            if n == max_n or (n % group == 0 and all(side in won or each <= B for side, each in ratios.items())):
                accept[max(won, key=won.get, default="null")] += chance
                dsn[n - 1] += chance
            elif chance > 1e-18:
                going[x] = chance
    return accept, dsn


@pytest.mark.parametrize(("upper", "lower", "group"), [(2, None, 1), (None, 0.4, 3), (2.5, 0.3, 2), (2, None, 9)])
@pytest.mark.parametrize("mean", [0, 1.3, 11])
def test_poisson_plans_agree_with_plain_stepping(upper, lower, group, mean):
    designed = plan(POISSON, 1, upper, lower, max_n=9, group=group)
    rises = list(enumerate(stats.poisson.pmf(np.arange(60), mean)))
    accept, dsn = stepped(
        9, group, lambda n, x: rises, lambda n, x, m: x * np.log(m) - n * m, designed.spec.hypotheses.values
    )
    found = designed.evaluate([mean])
    assert found.dsn[0] == approx(dsn, abs=1e-12)
    assert [chances[0] for chances in found.accept.values()] == approx(
        [accept[name] for name in found.accept], abs=1e-12
    )


@pytest.mark.parametrize(
    ("upper", "lower", "group"), [(0.4, None, 1), (None, 0.05, 1), (0.5, 0.025, 1), (0.45, None, 3)]
)
@pytest.mark.parametrize("having", [0, 8, 13])
def test_plans_for_a_small_lot_agree_with_plain_stepping(upper, lower, group, having):
    designed = plan(lot(40), 0.2, upper, lower, max_n=20, group=group)

    def rises(n, x):
        return [(rise, p) for rise, p in enumerate([1 - (having - x) / (40 - n), (having - x) / (40 - n)]) if p > 0]

    def log_likelihood(n, x, rate):
        return -1e3 * (x - 40 * rate) if x > 40 * rate else stats.hypergeom.logpmf(x, 40, round(40 * rate), n)

    accept, dsn = stepped(20, group, rises, log_likelihood, designed.spec.hypotheses.values)
    found = designed.evaluate([having / 40])
    assert found.dsn[0] == approx(dsn, abs=1e-12)
    assert [chances[0] for chances in found.accept.values()] == approx(
        [accept[name] for name in found.accept], abs=1e-12
    )


def test_a_huge_lot_is_as_good_as_an_endless_one():
    huge, endless = (plan(model, 0.01, 0.06, max_n=165).evaluate([0.02]) for model in (lot(10**9), BINOMIAL))
    assert huge.dsn == approx(endless.dsn, abs=1e-7)
    assert huge.dsn.sum() == approx(1, abs=1e-12)


@pytest.mark.parametrize(
    ("model", "count"),
    [(lot(300), lambda n, p: stats.hypergeom(300, round(300 * p), n)), (POISSON, lambda n, p: stats.poisson(n * p))],
)
def test_single_plans_agree_with_a_plain_search(model, count):
    n = next(n for n in itertools.count(1) if count(n, 0.2).cdf(count(n, 0.05).ppf(0.95)) <= 0.1)
    assert plan(model, 0.05, 0.2, max_n=9).fixed_size().n == n


def test_a_double_plan_agrees_with_the_textbook_formulas():
    p, size = 0.04, 1000
    first = stats.binom.pmf(np.arange(3), 20, p)
    second = first[1] * stats.binom.cdf(2, 30, p) + first[2] * stats.binom.cdf(1, 30, p)
    designed = plan(BINOMIAL, 0.01, 0.1, max_n=50, rule=DOUBLE)
    found = designed.evaluate([p])
    assert (found.accept["null"][0], found.asn[0]) == approx((first[0] + second, 20 + 30 * first[1:].sum()))
    assert rectifying(designed, np.array([p])).aoq[0] == approx(p * (first[0] + second))

    first = stats.poisson.pmf(np.arange(3), 20 * p)
    second = first[1] * stats.poisson.cdf(2, 30 * p) + first[2] * stats.poisson.cdf(1, 30 * p)
    curves = rectifying(plan(POISSON | {"lot_size": size}, 0.01, 0.1, max_n=50, rule=DOUBLE), np.array([p]))
    ati = 20 * first[0] + 50 * second + size * (1 - first[0] - second)
    assert (curves.ati[0], curves.aoq[0]) == approx((ati, p * (size - ati) / size))


def test_the_aoql_of_a_single_plan():
    single = {"kind": "table", "looks": [{"n": 50, "accept": 1, "reject": 2}]}
    designed, having = plan(lot(500), 0.01, 0.1, max_n=50, rule=single), np.arange(500)
    left = sum(stats.hypergeom.pmf(x, 500, having, 50) * (having - x) for x in (0, 1)) / 500
    found = rectifying(designed, designed.spec.working_model.curve_values(designed.spec.hypotheses))
    assert (found.aoql, found.aoql_at) == approx((left.max(), left.argmax() / 500))
    # Dodge and Romig's factor for an acceptance number of 1.
    assert rectifying(plan(POISSON, 0.01, 0.1, max_n=50, rule=single), np.linspace(0, 0.1, 9)).aoql == approx(
        0.8400 / 50, abs=1e-6
    )


def test_a_table_runs_on_the_counts_of_its_stages():
    inspector = inspector_for(plan(BINOMIAL, 0.01, 0.1, max_n=50, rule=DOUBLE))
    sample = inspector.follow(Entries.groups(inspector.spec, [[2], [1], [9]]))
    assert (sample.decision, sample.n, sample.unused) == ("null", 50, 1)
    as_high = stats.binom.sf(2, 20, 0.01) + sum(
        stats.binom.pmf(x, 20, 0.01) * stats.binom.sf(2 - x, 30, 0.01) for x in (1, 2)
    )
    assert inspector.infer(sample).p_upper == approx(as_high)


def test_intervals_for_a_count_and_for_a_lot():
    inspector = inspector_for(plan(POISSON, 1, 2, max_n=5, group=5))
    found = inspector.infer(inspector.follow(Entries.groups(inspector.spec, [[70]])))
    assert found.estimate.interval == approx((stats.chi2.ppf(0.025, 140) / 10, stats.chi2.ppf(0.975, 142) / 10))
    inspector, having = inspector_for(plan(lot(100), 0.1, 0.3, max_n=20, group=20)), np.arange(101)
    kept = having[(stats.hypergeom.sf(4, 100, having, 20) > 0.025) & (stats.hypergeom.cdf(5, 100, having, 20) > 0.025)]
    assert inspector.infer(inspector.follow(Entries.groups(inspector.spec, [[5]]))).estimate.interval == approx(
        kept[[0, -1]] / 100
    )


@long
def test_walds_approximation_for_a_count():
    designed, values = plan(POISSON, 1, 1.05, max_n=20_000), np.array([1, 1.025, 1.05])
    assert wald_curves(*classical_test(designed, values)).asn == approx(designed.evaluate(values).asn, rel=0.03)


@settings(max_examples=60)
@given(oracle.small_plans())
def test_curtailing_stops_when_every_continuation_agrees(case):
    written, value = case
    outcomes = list(oracle.outcomes(written["model"], value))

    def possible(seen):
        found = oracle.decide(written, seen)
        return {found} if found else set().union(*(possible((*seen, each)) for each in outcomes))

    def curtailed(written, seen):
        is_look = seen and (len(seen) % written["group"] == 0 or len(seen) == written["max_n"])
        return found.pop() if is_look and len(found := possible(seen)) == 1 else None

    found, whole = (engine.design(spec_of(written | {"curtail": each})).evaluate([value]) for each in (True, False))
    assert np.array(list(found.accept.values())) == approx(np.array(list(whole.accept.values())), abs=1e-12)
    assert found.dsn[0] == approx(oracle.properties(written, value, curtailed)[1], abs=1e-12)


@pytest.mark.parametrize("arguments", [(POISSON, 0.1, 0.3), (pairs(0.3), 1, 3)])
def test_curtailing_follows_the_edits(arguments):
    designed, values = plan(*arguments, max_n=30, curtail=True), list(arguments[1:])
    balanced = designed.balanced("alpha")
    carried, whole = (
        balanced.carry_over(designed.evaluate(values), designed),
        engine.design(replace(balanced.spec, curtail=False)),
    )
    assert carried.accept["upper"] == approx(whole.evaluate(values).accept["upper"], abs=1e-12)
    assert carried.asn == approx(engine.design(balanced.spec).evaluate(values).asn)
    assert (carried.asn < whole.evaluate(values).asn).all()
    if designed.spec.model.unknown_rates:
        found = RiskMap.of(designed).edited(balanced.spec.edits)
        assert np.interp(0.3, found.rates["baseline"], found.asn("null")) == approx(carried.asn[0], abs=1e-3)


def test_a_pasted_table():
    looks = parse_looks("n\tAc\tRe\n13\t#\t2\n\n26\t\t3\r\n39\t2\t3\n")
    assert looks == (Look(13, None, 2), Look(26, None, 3), Look(39, 2, 3))
    assert parse_looks(looks_text(looks)) == looks
    with pytest.raises(engine.InputError, match="Line 2"):
        parse_looks("13 0 2\n26 1.5 3")


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (BINOMIAL, {"rule": DOUBLE, "max_n": 60}, "last stage ends at 50"),
        (
            BINOMIAL,
            {"rule": {"kind": "table", "looks": [{"n": 50, "accept": 1, "reject": 3}]}},
            "last stage must decide",
        ),
        (
            BINOMIAL,
            {"rule": {"kind": "table", "looks": [{"n": 50}, {"n": 50, "accept": 1, "reject": 2}]}},
            "running totals",
        ),
        (BINOMIAL, {"rule": DOUBLE, "group": 5}, "own stages"),
        (BINOMIAL, {"rule": "optimal", "limits": {"reject": 2}}, "sets its own limits"),
        (lot(30), {}, "more than the lot"),
        (lot(4), {"max_n": 2}, "both come to 0 items"),
    ],
)
def test_wrong_plans_are_told_why(model, options, message):
    with pytest.raises(engine.InputError, match=message):
        spec(model, 0.01, 0.1, **{"max_n": 50} | options)
