import itertools
import math
from collections import Counter

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.families import inspector_for
from engine.hypotheses import CONTINUE
from engine.inspection.entries import Entries
from tests.plans import POISSON, lot, plan

SIZE = 10


def table(*stages):
    return {"kind": "table", "looks": [{"n": n, "accept": accept, "reject": reject} for n, accept, reject in stages]}


def infer(designed, results, confidence=0.95):
    inspector = inspector_for(designed)
    return inspector.infer(inspector.follow(Entries.singles(designed.spec, np.array(results)[:, None])), confidence)


def test_the_whole_lot_gives_its_exact_rate():
    designed = plan(lot(20), 0.05, 0.2, max_n=20, rule=table((10, 0, 2), (20, 1, 2)))
    found = infer(designed, [1, *[0] * 9, *[1] * 4, *[0] * 6])
    assert {found.estimate.value, found.estimate.naive, *found.estimate.interval, found.unbiased["rate"]} == {0.25}
    assert "known exactly" in found.method


@pytest.mark.parametrize(
    "options",
    [
        {"max_n": 10, "rule": table((5, 0, 2), (10, 1, 2))},
        {"max_n": 9, "rule": table((4, 0, 3), (9, 3, 4)), "curtail": True},
        {"max_n": 8},
        {"max_n": 9, "group": 3, "lower": 0.1},
    ],
)
def test_every_order_of_every_lot(options):
    designed = plan(lot(SIZE), 0.3, 0.6, **options)
    found, covered = {}, Counter()
    codes = designed.limits_by_trial().decide
    for results in itertools.product((0, 1), repeat=SIZE):
        n = int((codes(np.cumsum(results[: options["max_n"]])) != CONTINUE).argmax()) + 1
        stop = n, sum(results[:n])
        if stop not in found:
            found[stop] = infer(designed, results, 0.8)
        low, high = found[stop].estimate.interval
        covered[sum(results)] += low <= sum(results) / SIZE <= high
    coverage = [covered[count] / math.comb(SIZE, count) for count in range(SIZE + 1)]
    assert 0.8 <= min(coverage) < 1
    for (n, events), each in found.items():
        possible = [count / SIZE for count in range(events, events + SIZE - n + 1)]
        (low, high), value = each.estimate.interval, each.estimate.value
        assert {low, value, high} <= set(possible)
        assert low <= value <= high
        assert possible[0] <= each.unbiased["rate"] <= possible[-1]


@pytest.mark.parametrize(("size", "events"), [(60, 0), (60, 4), (60, 20), (5_000, 3)])
def test_a_single_sample_gives_the_hypergeometric_interval(size, events):
    found = infer(plan(lot(size), 0.1, 0.3, max_n=20, group=20), np.arange(20) < events)
    counts = np.arange(size + 1)
    tails = stats.hypergeom.sf(events - 1, size, counts, 20), stats.hypergeom.cdf(events, size, counts, 20)
    assert found.estimate.interval == approx(counts[np.minimum(*tails) > 0.025][[0, -1]] / size)


def test_a_moved_unbiased_estimate_is_called_biased():
    designed = plan(lot(20), 0.05, 0.2, max_n=18, rule=table((10, 0, 2), (18, 1, 2)))
    found = infer(designed, [1, *[0] * 9, *[1] * 4, *[0] * 4])
    assert found.unbiased["rate"] == 0.25
    assert "biases it" in found.method


def test_a_count_per_unit_says_that_it_estimates_the_process():
    assert "process's mean" in infer(plan(POISSON | {"lot_size": 5}, 1, 3, max_n=5), [0] * 5).method
