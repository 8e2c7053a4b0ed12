import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from engine.counts.risk_map import RiskMap
from engine.counts.score_paths import ScorePaths
from engine.families import inspector_for
from engine.hypotheses import CONTINUE, LOWER, NULL, UPPER
from engine.inspection.entries import Entries
from engine.records import spec_tree
from engine.rules.score import Score, ScoreLimits, ScoreRegion, moves_with_x
from engine.search.too_short import TooShort
from tests import plans

PAIRS = plans.tree(plans.pairs(0.3), 1, 8, max_n=45, rule="score")


@pytest.fixture(scope="module")
def plan():
    return engine.design(plans.spec_of(PAIRS))


@settings(max_examples=60)
@given(st.sampled_from([plans.known(), plans.unknown(), plans.pairs(0.5)]), st.integers(1, 12), st.data())
def test_the_limits_on_x_are_those_of_the_score_in_every_cell(model, n, data):
    is_known = model["kind"] == "known-margins"
    spec = plans.spec(model, *((0.25, 0.4, 0.1) if is_known else (1, 3, 0.3)), max_n=n + 1)
    sides = {}
    for side, way in (("upper", 1), ("lower", -1)):
        sizes = st.tuples(*[st.integers(-9, 9)] * 4) if is_known else st.tuples(st.integers(1, 9), st.integers(-9, -1))
        weights, accept = tuple(way * each for each in data.draw(sizes)), data.draw(st.integers(-60, 30))
        weights = weights if moves_with_x(weights, side) else tuple(-each for each in weights)
        assume(moves_with_x(weights, side))
        sides[side] = ScoreLimits(weights, (accept, 0), (accept + data.draw(st.integers(1, 60)), 1))
    lattice = spec.model.lattice
    limits = ScoreRegion((n, n + 1), **sides).boundary(spec.model, spec.hypotheses).limits(n, *lattice.cells(n))
    for x in range(n + 1):
        a, b, c, d = counts = np.broadcast_arrays(*lattice.counts(n, *lattice.cells(n), x))
        terms = counts if is_known else (b * c, a * d) if spec.model.unit == "pair" else (a * d, b * c)
        (up, upper), (down, lower) = ((np.tensordot(each.weights, terms, 1), each) for each in sides.values())
        fits = [up >= upper.reject[0], down >= lower.reject[0], (up <= upper.accept[0]) & (down <= lower.accept[0])]
        possible = np.min(counts, axis=0) >= 0
        assert (limits.decide(x) == np.select(fits, [UPPER, LOWER, NULL], CONTINUE))[possible].all()


def test_both_risks_hold_over_the_range_and_are_nearly_used_up(plan):
    worst = RiskMap.of(plan).worst()["upper"]
    assert 0.04 < worst.alpha <= 0.05
    assert 0.08 < worst.beta <= 0.1
    assert plan.region.looks == (*range(4, 45, 4), 45)


def test_it_is_saved_with_its_region_and_a_damaged_one_is_refused(plan):
    tree = json.loads(json.dumps({"format": 2, **spec_tree.write(plan.spec)}))
    assert plans.spec_of(tree).approved_region == plan.region
    upper = tree["region"]["upper"]
    for damage, message in (
        ({"upper": upper | {"weights": [-1, 3]}}, "rises towards"),
        ({"upper": upper | {"accept": upper["accept"][1:]}}, "each look"),
        ({"upper": upper | {"accept": upper["reject"]}}, "must be above"),
        ({"looks": [5, 45]}, "evenly spaced"),
        ({"lower": upper}, "each alternative"),
    ):
        with pytest.raises(engine.InputError, match=message):
            plans.spec_of(tree | {"region": tree["region"] | damage})


def test_the_rows_of_a_tally_give_the_run_that_its_pairs_give(plan):
    inspector, pairs = inspector_for(plan), np.array([(0, 1), (0, 0), (1, 1), (0, 1)] * 11)
    singly = inspector.follow(Entries.singles(plan.spec, pairs))
    by_rows = inspector.follow(Entries(np.full(11, 4), pairs.reshape(11, 4, 2).sum(axis=1).astype(float)))
    assert (by_rows.decision, by_rows.n, by_rows.remark) == ("upper", singly.n, "")
    assert inspector.infer(by_rows).p_upper == approx(inspector.infer(singly).p_upper)


def test_curtailing_and_balancing_serve_it(plan):
    curtailed = replace(plan.spec, curtail=True).approving(plan.region)
    whole, cut = (each.evaluate([1, 8]) for each in (plan, engine.design(curtailed)))
    assert cut.accept["upper"] == approx(whole.accept["upper"], abs=1e-12)
    assert (cut.asn < whole.asn).all()
    assert plan.risks()["upper"].alpha < plan.balanced("alpha").risks()["upper"].alpha <= 0.05


def test_too_short_a_plan_is_told_a_size_that_works():
    spec = plans.spec(plans.known(0.4, 0.3), 0.12, 0.28, max_n=8, rule="score")
    with pytest.raises(TooShort) as refusal:
        engine.design(spec)
    assert engine.design(replace(spec, max_n=refusal.value.works_at)).meets_risks()


@pytest.mark.parametrize(
    ("most", "max_n", "group", "spacing"), [(None, 185, 1, 20), (None, 5000, 1, 450), (50, 35, 1, 1), (4, 100, 8, 32)]
)
def test_looks_fall_on_round_numbers_of_groups(most, max_n, group, spacing):
    assert Score(most).trials_looked_at(max_n, group).tolist() == [*range(spacing, max_n, spacing), max_n]


def test_small_risks_for_two_processes_are_simulated_closely():
    spec = plans.spec(plans.pairs(0.3), 1, 12, max_n=80, rule={"kind": "score", "most_looks": 2}, alpha=1e-6, beta=1e-3)
    region = ScoreRegion((40, 80), ScoreLimits((2, -7), (-500, 1499), (1000, 1500)))
    paths = ScorePaths([spec.model], spec.hypotheses, np.array(region.looks), {"upper": region.upper.weights})
    exact = engine.design(spec.approving(region)).risks()["upper"]
    assert exact.alpha < 1e-4
    assert paths.estimate(region).risks["upper", "alpha"] == approx(exact.alpha, rel=0.1)


@pytest.mark.parametrize(("cutoff", "warns"), [(1, False), (0, True)])
def test_it_warns_only_if_a_sample_with_no_events_rejects(cutoff, warns):
    spec = plans.spec(plans.pairs(0.3), 1, 8, max_n=45, rule={"kind": "score", "most_looks": 1})
    region = ScoreRegion((45,), ScoreLimits((1, -2), (cutoff - 1,), (cutoff,)))
    assert bool(engine.design(spec.approving(region)).warnings()) == warns
