"""The rates, difference and ratio after a 2×2 test."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.stats import binom

import engine
from benchmarks.interval_coverage import StoppingTables
from engine.counts.inference.comparison import compare_by_resampling
from engine.counts.inference.contrasts import CONTRASTS
from engine.counts.inference.resampling import thinned
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.inspection.inspector import matching_confidence
from engine.records.storage import read_plan_file
from engine.support.progress import silent
from tests import plans
from tests.effort import long

OUTCOMES = {"0": (0, 0), "1": (1, 0), "2": (0, 1), "3": (1, 1)}
OPEN_INTERVAL = "110103000022313033030300200010210001031300"
PARTNERS = {
    "difference": lambda p, value: p + value,
    "ratio": lambda p, value: p * value,
    "odds_ratio": lambda p, value: p * value / (1 - p + p * value),
}


def followed(plan, keys):
    inspector = inspector_for(plan)
    return inspector, inspector.follow(Entries.singles(plan.spec, [OUTCOMES[key] for key in keys]))


def compare(plan, keys, confidence=0.9):
    inspector, sample = followed(plan, keys)
    return inspector.compare(sample, confidence)


@settings(max_examples=25)
@given(st.lists(st.integers(0, 30), min_size=4, max_size=4), st.floats(-0.9, 0.9), st.sampled_from(list(PARTNERS)))
def test_a_constrained_fit_is_the_likeliest(cells, shift, key):
    counts = np.array([cells[0], cells[0] + cells[1] + 1, cells[2], cells[2] + cells[3] + 1], dtype=float)
    value = shift if key == "difference" else math.exp(3 * shift)
    bounds = {"difference": (max(0, -value), min(1, 1 - value)), "ratio": (0, 1 / max(1, value))}.get(key, (0, 1))

    def loss(p0, p1):
        return -binom.logpmf(counts[::2], counts[1::2], [p0, p1]).sum()

    searched = minimize_scalar(lambda p: loss(p, PARTNERS[key](p, value)), bounds=bounds)
    p0, p1 = CONTRASTS[key].fit(counts, value)
    assert p1 == pytest.approx(PARTNERS[key](p0, value), abs=1e-6)
    assert loss(p0, p1) <= searched.fun + 1e-5


def test_the_interval_that_was_open_is_finite_and_no_wider_than_fishers():
    example = Path(engine.__file__).parents[1] / "resources/examples/07-unknown-margins.seqplan"
    plan = engine.design(read_plan_file(example)[0].spec)
    found = compare(plan, OPEN_INTERVAL, 0.95)
    assert found.counts == {"reference_rate": (4, 25), "compared_rate": (9, 17)}
    low, high = found.estimates["odds_ratio"].interval
    assert 0.8 < low < 1.17
    assert 10 < high / low < 32.8 / 1.17
    matched = compare(plan, OPEN_INTERVAL, matching_confidence(plan.spec)).estimates
    assert (
        min(matched["difference"].interval[0] + 1, matched["ratio"].interval[0], matched["odds_ratio"].interval[0]) > 1
    )


@pytest.mark.parametrize(
    ("plan", "keys"),
    [
        (plans.spec(plans.pairs(0.3), 1, 3, max_n=60), "0212302" * 9),
        (plans.spec(plans.unknown(), 1, 8, 1 / 8, max_n=36, group=3), "0310323" * 6),
    ],
)
def test_each_limit_has_its_tail_by_exact_summation(plan, keys):
    plan = engine.design(plan)
    found, tables = compare(plan, keys), StoppingTables(plan)
    counts = np.ravel(list(found.counts.values())).astype(float)
    by_share = tables.log_paths + tables.log_shares(np.array(counts[3] / (counts[1] + counts[3])))
    for key, contrast in CONTRASTS.items():
        estimate = found.estimates[key]
        for value, tail in zip((*estimate.interval, estimate.value), (0.05, 0.95, 0.5), strict=True):
            chances = np.exp(by_share + tables.log_rates(contrast.fit(counts, value)))
            above = contrast.root(tables.counts, value) - contrast.root(counts, value)
            assert chances @ (np.sign(above.round(7)) + 1) / 2 == pytest.approx(
                tail, abs=0.025 if tail == 0.5 else 0.008
            )


def test_the_coverage_is_near_its_level():
    tables = StoppingTables(plans.plan(plans.pairs(0.3), 1, 2.5, max_n=100))
    assert tables.coverage(CONTRASTS["difference"], np.array([0.3, 0.4]), 0.5, 0.9) == pytest.approx(0.9, abs=0.015)


def test_known_margins_give_exact_rates_and_the_simulation_agrees():
    plan = plans.plan(plans.known(0.4, 0.3), 0.12, 0.2, max_n=90)
    inspector, sample = followed(plan, "0310203" * 13)
    exact, p11 = inspector.compare(sample, 0.9), inspector.infer(sample, 0.9).estimate
    assert not exact.approximate
    assert exact.estimates["compared_rate"].interval == pytest.approx(np.array(p11.interval) / 0.4)
    assert exact.estimates["reference_rate"].value == pytest.approx((0.3 - p11.value) / 0.6)
    simulated = compare_by_resampling(plan, sample, 0.9, silent)
    assert simulated.approximate
    assert simulated.estimates["compared_rate"].interval == pytest.approx(
        exact.estimates["compared_rate"].interval, abs=0.05
    )


def test_empty_cells_leave_open_only_what_they_must():
    plan = plans.plan(plans.unknown(), 1, 20, max_n=20)
    nothing = compare(plan, "0" * 20).estimates
    assert (nothing["difference"].interval, nothing["ratio"].interval) == ((-1, 1), (0, math.inf))
    assert math.isnan(nothing["compared_rate"].naive)
    assert 0 == nothing["reference_rate"].interval[0] < nothing["reference_rate"].interval[1] < 0.15
    together = compare(plan, "30" * 10, 1 - 1e-6).estimates["odds_ratio"]
    assert 0 < together.interval[0] < together.interval[1] == math.inf


def test_a_stop_within_the_first_group_is_a_single_sample_even_past_the_largest():
    spec = plans.spec(plans.pairs(0.2), 1, 8, max_n=30)
    inspector = inspector_for(engine.design(spec))
    sample = inspector.follow(Entries(np.array([40]), np.array([[0.0, 38]])))
    assert sample.unordered
    found = inspector.compare(sample, 0.9).estimates["reference_rate"]
    # With no event in 40 items, the mid-p limit has (1 − p)⁴⁰ / 2 = 5 %.
    assert found.interval == pytest.approx((0, 1 - 0.1 ** (1 / 40)), abs=0.003)


def test_a_long_plan_is_simulated_at_a_few_hundred_of_its_own_looks():
    assert thinned(np.arange(1, 186), 42) == list(range(1, 186))
    looks = thinned(np.arange(5, 20_001, 5), 4_000)
    assert (len(looks) < 300, looks[-1], {n % 5 for n in looks}) == (True, 20_000, {0})


@pytest.mark.parametrize(
    ("spec", "level"),
    [
        (plans.spec(plans.BINOMIAL, 0.01, 0.1, max_n=50), 0.9),
        (plans.spec(plans.BINOMIAL, 0.3, 0.5, 0.1, max_n=50, alpha=0.025), 0.95),
        (plans.spec(plans.normal(), 0, 1, max_n=20, rule="mixture"), 0.95),
        (plans.spec(plans.BINOMIAL, 0.01, 0.1, max_n=50, alpha=0.5), 0.5),
    ],
)
def test_the_level_matches_the_plan(spec, level):
    assert matching_confidence(spec) == level


@long
def test_a_plan_of_20000_items_has_its_comparison_and_its_guaranteed_interval():
    inspector, sample = followed(plans.plan(plans.unknown(0.005, 0.005), 1, 10, max_n=20_000), ("0" * 60 + "123") * 9)
    low, high = inspector.compare(sample, 0.9).estimates["ratio"].interval
    assert sample.decision == "upper"
    assert 1 < low < high < math.inf
    guaranteed = inspector.infer(sample, 0.9)
    assert "by stage" in guaranteed.method
    assert guaranteed.p_upper < 0.05
    assert 1 < guaranteed.estimate.interval[0] < inspector.compare(sample, 0.9).estimates["odds_ratio"].value
