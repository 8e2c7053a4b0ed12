import itertools
import math
from collections import defaultdict

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.baselines import two_rows
from engine.studies.figures import fixed_figures
from engine.support.progress import silent
from tests import oracle
from tests.plans import BINOMIAL, example, known, pairs, plan, spec, spec_of, tree, unknown


@pytest.mark.parametrize(
    ("null", "upper", "beta", "n"),
    [(0.5, 0.8, 0.1, 23), (0.01, 0.07, 0.05, 109), (0.01, 0.1, 0.1, 52), (0.01, 0.06, 0.1, 110)],
)
def test_published_single_sampling_plans(null, upper, beta, n):
    assert plan(BINOMIAL, null, upper, max_n=10, beta=beta).fixed_size().n == n


def test_the_example_needs_23_items_and_suggests_half_as_many_again():
    assert example().fixed_size().n == 23
    assert [fixed_figures(example().spec).suggested_max_n(example(group=group).spec) for group in (1, 10)] == [35, 40]


@pytest.mark.parametrize(
    ("null", "upper", "lower"), [(0.9, None, 0.75), (0.9, 0.98, None), (0.2, 0.4, 0.07), (0.1, None, 0.01)]
)
def test_single_plans_agree_with_a_plain_search(null, upper, lower):
    def powers(n, p):
        k = np.arange(n + 1)
        rejected = {"upper": stats.binom.sf(k - 1, n, null) <= 0.05, "lower": stats.binom.cdf(k, n, null) <= 0.05}
        return {side: stats.binom.pmf(k, n, p)[rejected[side]].sum() for side in wanted}

    wanted = {side: value for side, value in (("upper", upper), ("lower", lower)) if value}
    n = next(n for n in itertools.count(1) if all(powers(n, value)[side] >= 0.9 for side, value in wanted.items()))
    found = plan(BINOMIAL, null, upper, lower, max_n=10).fixed_size()
    assert found.n == n
    assert found.powers(0.3) == approx(powers(n, 0.3))


def samples(written, n, value):
    chances = oracle.outcomes(written["model"], value)
    for seen in itertools.combinations_with_replacement(chances, n):
        counts = [seen.count(outcome) for outcome in chances]
        ways = math.factorial(n) / math.prod(map(math.factorial, counts))
        yield seen, ways * math.prod(p**count for p, count in zip(chances.values(), counts, strict=True))


def rejected_by_neyman_pearson(written, n, side):
    alternative, by_ratio = written["hypotheses"][side], defaultdict(dict)
    for seen, chance in samples(written, n, written["hypotheses"]["null"]):
        by_ratio[round(oracle.log_ratio(written, seen, alternative["value"]), 7)][seen] = chance
    rejected, size = set(), 0
    for ratio in sorted(by_ratio, reverse=True):
        size += sum(by_ratio[ratio].values())
        if size > alternative["alpha"]:
            break
        rejected |= by_ratio[ratio].keys()
    return rejected


def rejected_by_fisher(written, n, side):
    null, listed = written["hypotheses"]["null"], [seen for seen, _ in samples(written, n, 1)]
    margins, x = (np.array(each) for each in zip(*(oracle.position(written, seen) for seen in listed), strict=True))
    shape = (2 * n, n, margins[:, :1]) if margins.shape[1] == 1 else (n, margins[:, :1], margins[:, 1:])
    k = np.arange(n + 1)
    weights = stats.hypergeom.pmf(k, *shape) * float(null) ** k
    tail = (k >= x[:, None]) if side == "upper" else (k <= x[:, None])
    p_values = (weights * tail).sum(axis=1) / weights.sum(axis=1)
    return set(itertools.compress(listed, p_values <= written["hypotheses"][side]["alpha"] + 1e-12))


@pytest.mark.parametrize(
    ("written", "rejected", "value"),
    [
        (tree(known(0.4, 0.45), 0.18, 0.33, max_n=5, alpha=0.1, beta=0.2), rejected_by_neyman_pearson, 0.25),
        (tree(known(0.6, 0.3), 0.18, 0.29, 0.04, max_n=5, alpha=0.1, beta=0.3), rejected_by_neyman_pearson, 0.1),
        (tree(unknown(0.5, 0.4), 1, 30, max_n=5, alpha=0.1, beta=0.2), rejected_by_fisher, 4),
        (tree(unknown(0.5, 0.6), 2, 200, 0.05, max_n=5, alpha=0.15, beta=0.3), rejected_by_fisher, 0.7),
        (tree(pairs(0.6), 1, None, 0.08, max_n=5, alpha=0.1, beta=0.2), rejected_by_fisher, 0.3),
        (tree(pairs(0.2), 0.7, 9, max_n=5, alpha=0.1, beta=0.2), rejected_by_fisher, 3),
    ],
)
def test_table_tests_agree_with_an_enumeration_of_all_tables(written, rejected, value):
    def power(n, side, at):
        region = rejected(written, n, side)
        return sum(chance for seen, chance in samples(written, n, at) if seen in region)

    spec = spec_of(written)
    alternatives = spec.hypotheses.alternatives
    n = next(n for n in itertools.count(1) if all(power(n, s, a.value) >= 1 - a.beta for s, a in alternatives.items()))
    found = spec.model.fixed_size(spec.hypotheses, lambda _: None)
    assert found.n == n
    assert found.powers(value) == approx({side: power(n, side, value) for side in alternatives}, abs=1e-12)


def test_fishers_power_at_a_realistic_size_agrees_with_scipy():
    found = plan(pairs(0.05), 1, None, 0.025 / 0.975 * 19, max_n=10).fixed_size()
    a, b = np.arange(130)[:, None], np.arange(90)[None, :]

    def power(n):
        rejected = stats.hypergeom.cdf(b, 2 * n, n, a + b) <= 0.05
        return (stats.binom.pmf(a, n, 0.05) * stats.binom.pmf(b, n, 0.025) * rejected).sum()

    assert found.accept([0.025 / 0.975 * 19])["lower"][0] == approx(power(found.n), abs=1e-9)
    assert power(found.n - 1) < 0.9 <= power(found.n)


def test_a_test_beyond_reach_is_reported_as_none():
    assert plan(BINOMIAL, 0.5, 0.50001, max_n=10).fixed_size() is None
    assert plan(known(0.01, 0.01), 0.0001, 0.00011, max_n=10).fixed_size() is None


@pytest.mark.parametrize(
    ("model", "ratio"), [(pairs(0.5), 2), (pairs(0.35), 0.4), (pairs(0.04), 4), (unknown(0.5, 0.4), 7)]
)
def test_skipping_sizes_passes_no_smaller_fisher_test(model, ratio, monkeypatch):
    wanted = spec(model, 1, *((ratio, None) if ratio > 1 else (None, ratio)), max_n=10)
    skipping = wanted.model.fixed_size(wanted.hypotheses, silent).n
    for sampling in (two_rows.PairedRows, two_rows.RandomRows):
        monkeypatch.setattr(sampling, "safe_stride", 0)
    assert wanted.model.fixed_size(wanted.hypotheses, silent).n == skipping
