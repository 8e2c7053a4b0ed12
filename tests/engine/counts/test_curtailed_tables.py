import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import engine
from engine.families import inspector_for
from engine.inspection.entries import Entries
from seqgui.presentation import wording
from seqgui.presentation.limits import limit_table
from tests import oracle
from tests.plans import BINOMIAL, POISSON, lot, plan, spec_of, tree


def table_tree(stages, model=BINOMIAL):
    looks = [
        {key: each for key, each in zip(("n", "accept", "reject"), stage, strict=True) if each is not None}
        for stage in stages
    ]
    return tree(model, 0.1, 0.4, max_n=stages[-1][0], rule={"kind": "table", "looks": looks}, curtail=True)


def table(*stages, model=BINOMIAL):
    return engine.design(spec_of(table_tree(stages, model)))


def follow(designed, results):
    inspector = inspector_for(designed)
    return inspector, inspector.follow(Entries.singles(designed.spec, np.array(results)[:, None]))


DOUBLE = (40, 0, 3), (100, 3, 4)


@st.composite
def small_tables(draw):
    *early, last = sorted(draw(st.sets(st.integers(1, 9), min_size=1, max_size=3)))
    stages = []
    for n in early:
        accept = draw(st.integers(0, n))
        reject = accept + draw(st.integers(1, 4))
        stages.append((n, draw(st.sampled_from([accept, None])), draw(st.sampled_from([reject, None]))))
    accept = draw(st.integers(0, last))
    return [*stages, (last, accept, accept + 1)]


@settings(max_examples=60)
@given(small_tables())
def test_a_table_stops_at_the_first_item_after_which_every_continuation_agrees(stages):
    def uncurtailed(results):
        for n, accept, reject in stages:
            if accept is not None and sum(results[:n]) <= accept:
                return "null"
            if reject is not None and sum(results[:n]) >= reject:
                return "upper"
        return None

    def certain(written, seen):
        rests = itertools.product((0, 1), repeat=written["max_n"] - len(seen))
        found = {uncurtailed([*(each for (each,) in seen), *rest]) for rest in rests}
        return found.pop() if seen and len(found) == 1 else None

    accept, dsn = oracle.properties(table_tree(stages), 0.3, certain)
    found = table(*stages).evaluate([0.3])
    assert found.accept["null"][0] == approx(accept["null"], abs=1e-12)
    assert found.dsn[0] == approx(dsn, abs=1e-12)


@pytest.mark.parametrize(
    ("stages", "model", "results", "stop"),
    [
        (DOUBLE, BINOMIAL, [1] * 4 + [0] * 6, ("upper", 3)),
        ([(400, 219, 220)], BINOMIAL, [1] * 214 + [0] * 181, ("null", 395)),
        (DOUBLE, POISSON, [0, 5, 0], ("upper", 2)),
        ([(10, 3, 4)], POISSON, [0] * 10, ("null", 10)),
        ([(10, 3, 4)], lot(20), [0] * 10, ("null", 7)),
    ],
)
def test_a_run_stops_within_a_stage(stages, model, results, stop):
    _, sample = follow(table(*stages, model=model), results)
    assert (sample.decision, sample.n) == stop


@pytest.mark.parametrize(
    ("model", "at_most"),
    [
        (POISSON, lambda x, n: stats.poisson.cdf(x, 0.2 * n)),
        (lot(50), lambda x, n: stats.hypergeom.cdf(x, 50, 10, n) if n else 1),
    ],
)
def test_the_asn_of_a_single_plan_sums_the_chances_of_going_on(model, at_most):
    accepted = [at_most(3 - (30 - n), n) if model != POISSON and n else 0 for n in range(30)]
    found = table((30, 3, 4), model=model).evaluate([0.2])
    assert found.asn[0] == approx(sum(at_most(3, n) - accepted[n] for n in range(30)))
    assert found.accept["null"][0] == approx(at_most(3, 30))


@pytest.mark.parametrize(
    ("model", "upper_tail"),
    [(BINOMIAL, lambda rate: stats.binom.sf(2, 12, rate)), (POISSON, lambda mean: stats.poisson.sf(2, 12 * mean))],
)
def test_estimates_allow_for_the_curtailed_stop(model, upper_tail):
    inspector, sample = follow(table(*DOUBLE, model=model), [1, 1, *[0] * 9, 1])
    found = inspector.infer(sample)
    assert (found.p_upper, upper_tail(found.estimate.interval[0])) == approx((upper_tail(0.1), 0.025))
    if model == BINOMIAL:
        assert found.unbiased["rate"] == approx(2 / 11)  # Haldane's (r − 1)/(n − 1)


def test_the_fewest_more_are_counted_in_items():
    inspector, sample = follow(table(*DOUBLE), [1, 0, 0])
    assert inspector.ways_to_decide(sample)[1].more == 2


def test_a_row_of_counts_is_still_a_stage():
    designed = table(*DOUBLE)
    entries = Entries.groups(designed.spec, [[1], [4]])
    assert entries.sizes.tolist() == [40, 60]
    assert inspector_for(designed).follow(entries).decision == "upper"


def test_stages_counted_whole_have_the_estimates_of_the_uncurtailed_plan():
    curtailed = table(*DOUBLE)
    inspectors = map(inspector_for, (curtailed, curtailed.uncurtailed))
    found, expected = (each.infer(each.follow(Entries.groups(each.spec, [[1], [4]]))) for each in inspectors)
    assert found == expected


def test_the_limits_are_listed_for_every_item():
    listed = limit_table(table(*DOUBLE), 100)
    rows = [[listed.text(n - 1, column) for column in range(3)] for n in (2, 3, 40, 41, 98)]
    assert rows == [["2", "–", "–"], ["3", "–", "≥ 3"], ["40", "≤ 0", "≥ 3"], ["41", "–", "≥ 4"], ["98", "≤ 1", "≥ 4"]]


def test_the_method_says_where_curtailing_stops():
    double = table(*DOUBLE).spec
    assert "stopping once" in wording.method(double)
    assert "at the end of a stage" in wording.method(replace(double, curtail_at_stage_ends=True))
    assert "at the end of a group" in wording.method(plan(BINOMIAL, 0.1, 0.4, max_n=20, group=5, curtail=True).spec)
