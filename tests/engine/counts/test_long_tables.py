"""2×2 plans that are long enough for blocks of trials, pruning, and a grid that lists only some cells."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

import engine
from engine.counts import risk_map
from engine.counts.inference.tails import all_stops, stagewise_tails_with_margins, tail_chance
from engine.counts.risk_map import RiskMap
from engine.models import two_proportions, unknown_margins
from engine.sample_space.edits import Edits
from engine.search.too_short import TooShort
from engine.studies.figures import figures
from engine.support.progress import silent
from tests.effort import long
from tests.plans import TUNED, known, pairs, plan, spec, unknown

ACCEPT, REJECT = math.log(0.1 / 0.95), math.log(0.9 / 0.05)


def test_blocks_agree_with_a_dense_pass_that_takes_each_trial_by_itself():
    """Indexed by the counts of both, row only and column only. Rates of 2 % keep each below 36."""
    designed, size = plan(unknown(0.02, 0.02), 1, 8, max_n=260), 36
    both, row_only, column_only = np.ix_(*[np.arange(size)] * 3)
    cell = ((both + row_only) * 2 * size + both + column_only).ravel()
    chances, going, dsn = designed.model.probabilities(np.array([3.0]))[0], np.zeros((size,) * 3), []
    going[0, 0, 0] = 1
    ways = np.exp(-sum(special.gammaln(each + 1) for each in (both, row_only, column_only)))
    for n in range(1, 260):
        padded = np.pad(going, (1, 0))
        going = chances @ np.reshape([padded[:-1, 1:, 1:], padded[1:, :-1, 1:], padded[1:, 1:, :-1], going], (4, -1))
        falling = np.r_[1, np.cumprod(np.maximum(n - np.arange(3 * size), 0.0))]
        tables = ways * falling[both + row_only + column_only]
        null, alternative = (np.bincount(cell, (tables * t**both).ravel()) + 1e-300 for t in (1.0, 8.0))
        evidence = np.broadcast_to(both, ways.shape).ravel() * math.log(8) + np.log(null / alternative)[cell]
        stopped = (evidence >= REJECT - 1e-9) | (evidence <= ACCEPT + 1e-9)
        dsn.append(going[stopped].sum())
        going = np.where(stopped, 0, going).reshape(ways.shape)
    assert designed.evaluate([3]).dsn[0, :-1] == approx(dsn, abs=1e-13)


@pytest.mark.parametrize("t", [0.02, 0.5, 7])
def test_the_conditional_likelihood_holds_at_any_size(t):
    def log_mean_power(total, row, column):
        x = np.arange(max(0, row + column - total), min(row, column) + 1)
        return special.logsumexp(stats.hypergeom.logpmf(x, total, row, column) + x * math.log(t))

    rows, columns, totals = np.array([0, 3, 400, 900]), np.array([1, 350, 19_000]), np.array([0, 7, 500, 49_000])
    table = [[log_mean_power(20_000, row, column) for column in columns] for row in rows]
    assert unknown_margins.log_mean_power(t, 20_000, rows, columns) == approx(np.array(table), abs=1e-9)
    paired = [log_mean_power(50_000, 25_000, total) for total in totals]
    assert two_proportions.log_mean_power(t, 25_000, totals) == approx(paired, abs=1e-9, rel=1e-12)


def test_a_heavy_search_holds_over_the_range_and_its_map_never_understates(monkeypatch):
    monkeypatch.setattr(risk_map, "_HEAVY_WORK", 0)
    designed = plan(unknown(0.25, 0.2), 1, 14, max_n=110, rule=TUNED)
    found = RiskMap.of(designed)
    assert found.meets_risks()
    assert found.worst()["upper"].beta > 0.095
    for place in ((0, 0), (60, 60), (0, 37)):
        rates = {name: float(found.rates[name][at]) for name, at in zip(found.rates, place, strict=True)}
        there = engine.design(replace(designed.spec, model=replace(designed.model, **rates)).approving(designed.region))
        exact = there.risks()["upper"]
        for goal in ("alpha", "beta"):
            assert found.risk("upper", goal)[place] == approx(getattr(exact, goal), abs=found.error)
            assert place == (0, 37) or found.risk("upper", goal)[place] >= getattr(exact, goal) - 1e-9
        assert found.asn("null")[place] == approx(there.evaluate([1]).asn[0], rel=1e-4)


def test_20000_items_are_edited_and_balanced_on_a_small_grid():
    far = Edits({"upper": [[9000, 9000, 4000]]})
    designed = engine.design(replace(spec(known(0.0002, 0.0003), 6e-8, 1e-4, max_n=20_000), edits=far))
    found = designed.evaluate([0, 6e-8, 1e-4])
    assert found.dsn.sum(axis=1) == approx(1, abs=1e-9)
    assert max(designed.grid.shape) < 50
    assert designed.likeliest_cell(20_000) == (4, 6)
    assert designed.limits_in(20_000, 9000, 9000).upper == 4000
    assert designed.grid.edits(designed.cutoffs, far) == far
    assert designed.edited_limits("upper")[0, 2] == designed.edited(Edits()).limits_in(20_000, 9000, 9000).upper
    assert designed.balanced("alpha").risks()["upper"].alpha <= 0.05


@pytest.mark.parametrize("model", [pairs(0.4), unknown(0.5, 0.4)])
def test_curtailing_only_the_first_cells_leaves_the_decisions(model, monkeypatch):
    wanted = spec(model, 1, 3, max_n=30)
    monkeypatch.setattr(type(wanted.model.lattice), "listed_whole", 13)
    whole, curtailed = (engine.design(replace(wanted, curtail=each)).evaluate([1, 3]) for each in (False, True))
    assert curtailed.accept["upper"] == approx(whole.accept["upper"], abs=1e-11)
    assert (curtailed.asn < whole.asn).all()


def test_a_plan_is_limited_by_its_work():
    assert spec(unknown(0.02, 0.02), 1, 10, max_n=20_000).longest > 20_000
    assert spec(pairs(0.01), 1, 2, max_n=25_000).longest == 50_000
    longest = spec(unknown(0.3, 0.2), 1, 1.5, max_n=10).longest
    assert spec(unknown(0.3, 0.2), 1, 1.5, max_n=longest).max_n > 1_000
    with pytest.raises(engine.InputError, match=f"too much work.*{longest:,} or less"):
        spec(unknown(0.3, 0.2), 1, 1.5, max_n=longest + 1)


@long
def test_both_cures_of_a_refusal_work():
    wanted = spec(pairs(0.15), 1, 8, max_n=45, rule=TUNED, rate_range={"baseline": [0.04, 0.2]})
    with pytest.raises(TooShort, match=r"works\. So does a narrower range: the rate of Process A from") as refusal:
        engine.design(wanted)
    for cure in ({"max_n": refusal.value.works_at}, {"rate_range": refusal.value.narrower[1]}):
        assert RiskMap.of(engine.design(replace(wanted, **cure))).meets_risks()


def test_provisional_figures_come_first_and_are_near():
    shown = []
    exact = figures(spec(pairs(0.02), 1, None, 0.5, max_n=3500), preview=shown.append)
    assert [each.provisional for each in (*shown, exact)] == [True, False]
    assert shown[0].curves.accept["null"] == approx(exact.curves.accept["null"], abs=0.03)
    assert shown[0].curves.asn == approx(exact.curves.asn, rel=0.1)


@pytest.mark.parametrize("sides", [(0.3, None), (None, 0.01), (0.3, 0.01)])
def test_a_stagewise_tail_is_the_chance_of_a_tail_as_small(sides):
    designed = plan(known(0.4, 0.35), 0.14, *sides, max_n=5, alpha=0.25, beta=0.25)
    at, extremes = (designed.model.distributions(np.array(each)) for each in ([0.17], [0.0, 0.35]))
    tails, chances = [], []
    for points in all_stops(designed, silent):
        chances += at.probabilities(points)[0].tolist()
        for both, row_only, column_only, neither in points.counts.T.tolist():
            point = both + row_only + column_only + neither, both + row_only, both + column_only, both
            found = stagewise_tails_with_margins(designed, point, extremes, silent)
            tails.append([tail_chance(found[side], at)[0] for side in ("upper", "lower")])
    for tail in np.transpose(tails):
        as_small = (tail <= tail[:, None] + 1e-12) @ np.array(chances)
        assert (as_small <= tail + 1e-12).all()
        assert None not in sides or as_small == approx(tail)
