import itertools
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given, settings
from pytest import approx
from scipy import stats

import engine
from engine.counts.inference.estimates import confidence_sequence
from engine.counts.inference.path_counts import first_step_shares
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.support.progress import silent
from tests import oracle
from tests.effort import long_case
from tests.plans import BINOMIAL, known, pairs, plan, spec_of, tree, unknown


def stopping_points(written, value):
    """One path to each stopping point, and the point's probability."""
    paths, chances = {}, defaultdict(float)
    for seen, _, chance in oracle.every_path(written, value):
        paths[tuple(sorted(seen))] = seen
        chances[tuple(sorted(seen))] += chance
    return paths, chances


def inferences(written, confidence):
    inspector = inspector_for(engine.design(spec_of(written)))
    paths, _ = stopping_points(written, written["hypotheses"]["null"])
    return {
        key: inspector.infer(inspector.follow(Entries.singles(inspector.spec, seen)), confidence)
        for key, seen in paths.items()
    }


RISKY = {"alpha": 0.15, "beta": 0.2}


@pytest.mark.parametrize(
    ("written", "truths"),
    [
        (tree(BINOMIAL, 0.2, 0.6, max_n=12, **RISKY), [{}]),
        (tree(BINOMIAL, 0.7, None, 0.3, max_n=11, group=3, **RISKY), [{}]),
        (tree(BINOMIAL, 0.5, 0.85, 0.15, max_n=11, **RISKY), [{}]),
        (tree(known(0.4, 0.7), 0.28, 0.38, 0.15, max_n=5, **RISKY), [{}]),
        long_case(
            tree(unknown(), 1, 20, max_n=5, **RISKY), [{"row": 0.5, "column": 0.5}, {"row": 0.23, "column": 0.61}]
        ),
        (tree(pairs(0.4), 1, 9, max_n=5, **RISKY), [{"baseline": 0.12}, {"baseline": 0.47}]),
        long_case(tree(pairs(0.4), 1, 9, 0.2, max_n=5, rule="untied-pairs", **RISKY), [{"baseline": 0.33}]),
    ],
)
def test_coverage_is_at_least_nominal_and_p_values_are_valid(written, truths):
    found = inferences(written, confidence=0.6)
    low, high = spec_of(written).model.parameter_range
    ends = sorted({end for each in found.values() for end in each.estimate.interval if low < end < high})
    # Coverage is least just outside an interval's end.
    values = [end * (1 + nudge) for end in ends[:: 1 + len(ends) // 8] for nudge in (-1e-6, 1e-6)]
    for truth in truths:
        true = written | {"model": written["model"] | truth}
        coverages = []
        for value in values:
            _, chances = stopping_points(true, value)
            coverages.append(
                sum(
                    p
                    for key, p in chances.items()
                    if found[key].estimate.interval[0] <= value <= found[key].estimate.interval[1]
                )
            )
        assert 0.6 <= min(coverages) < 0.95
        _, chances = stopping_points(true, written["hypotheses"]["null"])
        for name in ("p_upper", "p_lower"):
            for level in {getattr(each, name) for each in found.values()}:
                assert sum(p for key, p in chances.items() if getattr(found[key], name) <= level) <= level + 1e-12


@settings(max_examples=40)
@given(oracle.small_plans(kinds=("binomial", "known", "unknown", "pairs")))
def test_the_unbiased_estimates_are_unbiased(case):
    written, value = case
    designed = engine.design(spec_of(written))
    paths, chances = stopping_points(written, value)
    mean = 0
    for key, seen in paths.items():
        margins, x = oracle.position(written, seen)
        mean += chances[key] * first_step_shares(designed, (len(seen), *(*margins, 0, 0)[:2], x), silent)
    assert mean == approx(list(oracle.outcomes(written["model"], value).values()), abs=1e-12)


def infer(designed, observations, confidence=0.95):
    inspector = inspector_for(designed)
    return inspector.infer(inspector.follow(Entries.singles(designed.spec, observations)), confidence)


@pytest.mark.parametrize("events", [0, 3, 20])
@pytest.mark.parametrize("lower", [None, 0.02])
def test_a_single_look_gives_clopper_and_pearsons_interval(events, lower):
    found = infer(plan(BINOMIAL, 0.1, 0.3, lower, max_n=20, group=20), (np.arange(20) < events)[:, None], 0.9)
    test = stats.binomtest(events, 20, 0.1, alternative="greater")
    assert found.p_upper == approx(test.pvalue)
    assert found.estimate.interval == approx(tuple(stats.binomtest(events, 20).proportion_ci(0.9)), abs=1e-9)
    halves = [
        stats.beta.median(events, 21 - events) if events else 0,
        stats.beta.median(events + 1, 20 - events) if events < 20 else 1,
    ]
    assert (found.estimate.value, found.estimate.naive) == approx((np.mean(halves), events / 20))


def test_the_stagewise_p_value_sums_the_earlier_rejections():
    written = tree(BINOMIAL, 0.2, 0.6, max_n=12, **RISKY)
    paths = list(oracle.every_path(written, 0.2))
    seen = max((each for each, decision, _ in paths if decision == "upper" and len(each) < 12), key=len)
    expected = sum(chance for each, decision, chance in paths if decision == "upper" and len(each) <= len(seen))
    assert infer(engine.design(spec_of(written)), seen).p_upper == approx(expected)


def test_a_table_gives_its_counts_and_odds_ratio():
    seen = [(1, 1), (1, 0), (0, 0), (1, 1), (0, 0), (0, 1), (1, 1), (0, 0), (1, 1), (0, 0)]
    found = infer(plan(known(), 0.25, 0.4, max_n=10), seen)
    assert found.table == ((4, 1), (1, 4))
    assert (found.estimate.naive, found.odds_ratio.naive) == approx((0.4, 16))
    assert found.odds_ratio.interval[0] == approx(
        (found.estimate.interval[0] / (0.5 - found.estimate.interval[0])) ** 2
    )
    assert sum(found.unbiased.values()) == approx(1)


@pytest.mark.parametrize(("null", "upper", "both"), [(1, 6, 4), (3, 18, 7)])
def test_empty_cells_at_rare_rates_do_not_swamp_a_clear_result(null, upper, both):
    seen = [(0, 0)] * 13 + [(1, 0), (0, 1), (0, 1)] + [(1, 1)] * 20
    found = infer(plan(unknown(0.3, 0.2), null, upper, max_n=100), seen)
    assert found.table[0][0] >= both
    assert found.p_upper < 0.05
    assert null < found.estimate.value < found.estimate.interval[1]


def test_data_that_say_nothing_give_no_estimate():
    found = infer(plan(pairs(0.1), 1, 3, max_n=6), [(0, 0)] * 6)
    assert (found.p_upper, found.p_lower, found.estimate.interval) == (1, 1, (0, np.inf))
    assert np.isnan(found.estimate.value)


def test_the_set_for_an_unknown_rate_holds_at_every_trial_at_once():
    missed = 0.0
    for path in itertools.product([0, 1], repeat=9):
        sets = [confidence_sequence(sum(path[:n]), n, 0.3) for n in range(1, 10)]
        missed += any(not low <= 0.35 <= high for low, high in sets) * 0.35 ** sum(path) * 0.65 ** (9 - sum(path))
    assert 0.03 < missed <= 0.3
