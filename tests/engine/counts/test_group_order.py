"""Groups whose order is not known, against every one of their orders entered item by item."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import beta, binom, chi2

import engine
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.records.events import Event, now
from engine.records.run import Run
from tests import oracle
from tests.plans import BINOMIAL, POISSON, example, lot, pairs, plan, spec_of, tree, unknown

DOUBLE = {"kind": "table", "looks": [{"n": 3, "accept": 0, "reject": 3}, {"n": 7, "accept": 2, "reject": 3}]}


def groups(*rows):
    table = np.array(rows)
    return Entries(table[:, 0], table[:, 1:].astype(float))


def lot_inspector(**options):
    return inspector_for(plan(BINOMIAL, 0.01, 0.1, max_n=156, **options))


def orders_of(spec, size, totals):
    """Every sequence of single observations that has these totals."""
    recording = spec.model.recording
    outcomes = [(k,) for k in range(int(totals[0]) + 1)] if recording.kind == "count" else dict(recording.outcomes)
    for chosen in itertools.combinations_with_replacement(outcomes, size):
        if (Entries.singles(spec, chosen).values.sum(axis=0) == totals).all():
            yield from set(itertools.permutations(chosen))


def agrees_with_every_order(inspector, entries, stop_of):
    ways = [list(orders_of(inspector.spec, *each)) for each in zip(entries.sizes, entries.values, strict=True)]
    stops = {stop_of(sum(order, ())) for order in itertools.product(*ways)}
    decisions, sample = {decision for decision, _ in stops}, inspector.follow(entries)
    assert sample.order_matters == (len(decisions) > 1)
    if sample.order_matters:
        assert sample.decision is None
        with pytest.raises(engine.InputError, match="order matters"):
            inspector.check_order(entries)
        return
    inspector.check_order(entries)
    assert {sample.decision} == decisions
    if sample.decision:
        first, last = min(n for _, n in stops), max(n for _, n in stops)
        assert sample.n == next(end for end in entries.sizes.cumsum() if end >= last)
        assert (sample.unordered.stops[sample.decision] if sample.unordered else (sample.n,) * 2) == (first, last)


def grouped(spec, seen, sizes):
    items = Entries.singles(spec, seen)
    return Entries(np.array(sizes), np.add.reduceat(items.values, np.cumsum(sizes) - sizes))


@settings(max_examples=150)
@given(oracle.small_plans(), st.lists(st.integers(1, 4), min_size=1, max_size=3), st.integers(0, 1000))
def test_groups_are_judged_as_the_rule_judges_every_order(case, sizes, seed):
    written, value = case
    inspector, chances = inspector_for(engine.design(spec_of(written))), oracle.outcomes(written["model"], value)
    sizes = sizes if written["model"] == BINOMIAL else sizes[:2]
    drawn = np.random.default_rng(seed).choice(len(chances), sum(sizes), p=np.clip(list(chances.values()), 0, 1))
    entries = grouped(inspector.spec, [list(chances)[index] for index in drawn], sizes)
    if written["rule"]["kind"] == "untied-pairs" and written["group"] > 1:
        return  # its own groups are judged by Wald's estimate

    def stop_of(seen):
        decided = ((oracle.decide(written, seen[:n]), n) for n in range(1, len(seen) + 1))
        return next((each for each in decided if each[0]), (None, 0))

    agrees_with_every_order(inspector, entries, stop_of)


@pytest.mark.parametrize("curtail", [False, True])
@pytest.mark.parametrize(
    "written",
    [
        tree(POISSON, 0.4, 1.2, max_n=6, alpha=0.2, beta=0.2),
        tree(POISSON, 0.8, 2.5, 0.1, max_n=6, group=2, alpha=0.3, beta=0.3),
        tree(POISSON, 0.2, 0.8, max_n=7, rule=DOUBLE),
        tree(BINOMIAL, 0.1, 0.5, max_n=7, rule=DOUBLE),
        tree(BINOMIAL, 0.5, 0.9, 0.1, max_n=8, group=2, alpha=0.2, beta=0.3),
        tree(lot(10), 0.2, 0.6, max_n=7),
        tree(unknown(), 1, 9, max_n=5, group=2, alpha=0.3, beta=0.3),
    ],
    ids=lambda written: f"{written['model']['kind']}-{written['rule']['kind']}",
)
@settings(max_examples=15)
@given(sizes=st.lists(st.integers(1, 4), min_size=1, max_size=3), seed=st.integers(0, 1000))
def test_groups_of_counts_lots_tables_and_curtailed_plans(written, curtail, sizes, seed):
    inspector, random = (
        inspector_for(engine.design(spec_of(written | {"curtail": curtail}))),
        np.random.default_rng(seed),
    )
    spec, width = inspector.spec, len(inspector.spec.model.recording.names)
    sizes = sizes if width == 1 else sizes[:2]
    seen = random.poisson(0.5, (sum(sizes), width))

    def stop_of(order):
        sample = inspector.follow(Entries.singles(spec, order))
        return sample.decision, sample.n

    agrees_with_every_order(inspector, grouped(spec, seen if written["model"] == POISSON else seen > 0, sizes), stop_of)


def test_fifty_items_with_one_defective_accept_the_lot():
    inspector, entries = lot_inspector(), groups((50, 1), (50, 0), (50, 1), (50, 0))
    entries.check(inspector.spec)
    inspector.check_order(entries)
    sample = inspector.follow(entries)
    assert (sample.decision, sample.n, sample.unused, sample.approximate) == ("null", 50, 3, False)
    assert "between items 24 and 49" in sample.remark
    found = inspector.infer(sample)
    assert found.estimate.naive == 0.02
    assert found.estimate.value == approx(0.02, abs=0.005)
    assert found.estimate.interval == approx((beta.ppf(0.025, 1, 50), beta.ppf(0.975, 2, 49)), rel=1e-5)
    assert found.p_upper == approx(1 - 0.99**50)
    assert "within a group" in found.method
    assert not found.unbiased


def test_the_estimate_allows_for_the_looks_before_the_group():
    inspector = lot_inspector()
    sample = inspector.follow(groups((10, 1), (10, 8)))
    assert (sample.decision, sample.n) == ("upper", 20)
    # Two defectives within ten items reject; the rest go on to 20.
    expected = binom.sf(1, 10, 0.01) + sum(binom.pmf(k, 10, 0.01) * binom.sf(8 - k, 10, 0.01) for k in (0, 1))
    assert inspector.infer(sample).p_upper == approx(expected)


def test_estimates_of_other_models_use_the_whole_group():
    counts = inspector_for(plan(POISSON, 0.1, 0.5, max_n=30))
    found = counts.infer(counts.follow(groups((40, 0))))
    assert found.estimate.interval == approx((0, chi2.ppf(0.975, 2) / 80), rel=1e-5)
    for designed, row in ((example(), (40, 20, 20, 20)), (plan(pairs(0.3), 1, 3, max_n=20), (30, 0, 30))):
        inspector = inspector_for(designed)
        sample = inspector.follow(groups(row))
        assert (sample.decision, sample.n) == ("upper", row[0])
        found = inspector.infer(sample)
        assert found.p_upper < 0.002
        assert sum(map(sum, found.table)) in (row[0], 2 * row[0])


def test_a_refusal_names_the_row_the_reason_and_what_to_enter():
    with pytest.raises(engine.InputError) as refused:
        lot_inspector().check_order(groups((5, 0), (50, 2)), before=groups((1, 0)), row_numbers=[7, 9])
    assert str(refused.value) == (
        "Row 9: with these 50 items the order matters. One order would give “Reject the lot” at item 8, and another "
        "would give “Accept the lot” at item 24. Enter them one by one, or in smaller groups, in the order of inspection."
    )
    with pytest.raises(engine.InputError, match="the first 25, then the rest"):
        lot_inspector(group=25).check_order(groups((50, 3)))


def test_a_later_group_can_settle_an_earlier_one():
    inspector = lot_inspector()
    assert inspector.follow(groups((30, 1))).order_matters
    settled = inspector.follow(groups((30, 1), (30, 0), (50, 2)))
    assert (settled.decision, settled.n) == ("null", 60)
    assert inspector.follow(groups((30, 1), (10, 10))).decision is None


def test_groups_after_the_stop_are_never_refused():
    lot_inspector().check_order(groups((50, 2)), before=groups((24, 0)))


def test_a_group_may_run_past_the_largest_sample():
    inspector = inspector_for(plan(BINOMIAL, 0.1, 0.5, max_n=7, rule=DOUBLE))
    sample = inspector.follow(groups((3, 1), (10, 1)))
    assert (sample.decision, sample.n, inspector.infer(sample).estimate.naive) == ("null", 13, 2 / 13)
    undecided = inspector.follow(groups((3, 1), (10, 2)))
    assert (undecided.order_matters, inspector.ways_to_decide(undecided)) == (True, [])


def test_a_group_larger_than_the_lot_gets_no_estimate():
    inspector = inspector_for(plan(lot(200), 0.01, 0.1, max_n=100))
    sample = inspector.follow(groups((400, 0)))
    assert math.isfinite(sample.log_ratio["upper"][-1])
    with pytest.raises(engine.InputError, match="Check the size"):
        inspector.infer(sample)


def test_a_correction_that_makes_the_order_matter_withdraws_the_decision():
    inspector = lot_inspector()
    run = Run.begin(inspector.spec).after(Event(now(), "add", groups((1, 0), (50, 1))))
    run = run.after(Event(now(), "correct", groups((1, 1)), index=0))
    sample = inspector.follow(run.entries)
    assert sample.decision is None
    assert "order within entry 2 matters" in sample.remark
    assert inspector.withdrawn_by(run.corrections[0]).decision == "null"
