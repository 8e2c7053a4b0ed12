import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import engine
from engine.inspection.entries import Entries
from engine.records.events import Event, keyed, now
from engine.records.history import history
from engine.records.lots import begin_lot, without_lots
from engine.records.pooling import pooled, sample_totals
from engine.records.severity import switched
from engine.records.storage import decode, encode
from engine.records.verdicts import with_verdicts
from tests import plans
from tests.lots import BAD, GOOD, key, plain_file, scheme_file, with_lot

DEFECTIVES = {"a": 0, "g": 2, "r": 3}
"""Accepted, accepted in the gap if on reduced, and rejected."""


def counted_lot(new, defectives):
    return with_verdicts([new.run.after(Event(now(), "add", Entries.groups(new.run.spec, [[defectives]])))])[0]


def after(plan_file, lots, **options):
    for letter in lots:
        new = begin_lot(plan_file, f"L{len(plan_file.runs)}", lot_size=100, **options)
        plan_file = replace(plan_file, scheme=new.scheme).with_run(counted_lot(new, DEFECTIVES[letter]))
    return plan_file


def severities(plan_file):
    found = history(decode(encode(plan_file)))
    return "".join(row.run.severity[0] for row in found.rows) + ">" + found.next_severity[0]


@pytest.mark.parametrize(
    ("lots", "expected"),
    [
        ("araraaaaaaaa", "nnnntttttnnn>n"),
        ("raaaar", "nnnnnn>n"),
        ("raaar", "nnnnn>t"),
        ("rraaaaraaaaa", "nntttttttttt>n"),
        ("rrrararrr", "nnttttttt>d"),
    ],
)
def test_the_history_gives_each_lot_its_severity(lots, expected):
    assert severities(after(scheme_file(), lots)) == expected


def test_resubmitted_void_and_open_lots_do_not_switch():
    once = after(scheme_file(), "r")
    assert severities(with_lot(after(once, "r", resubmitted=True), "open", "1", lot_size=100)) == "nnn>n"
    twice = after(once, "ra")
    assert history(twice).switching.reason == "2 of 2 consecutive lots were rejected."
    voided = history(twice.with_run(twice.runs[1].after(twice.runs[1].voiding("Ann", "wrong part"))))
    assert (voided.next_severity, voided.share_accepted) == ("normal", (1, 2))
    assert voided.rows[2].remark == "Inspected on tightened, where the rules now give normal."


def test_a_lot_accepted_under_too_easy_a_plan_does_not_end_tightened():
    late = counted_lot(begin_lot(scheme_file(), "other bench", lot_size=100), 0)
    assert severities(after(after(scheme_file(), "rr").with_run(late), "aaaa")) == "nnntttt>t"


def test_reduced_inspection_needs_consent_and_ends_in_the_gap():
    with pytest.raises(engine.InputError, match="last 10 lots"):
        switched(nine := after(scheme_file(), "a" * 9), "reduced", "Eve")
    ten = after(nine, "a")
    assert (history(ten).next_severity, history(ten).switching.may_reduce) == ("normal", True)
    reduced = after(switched(ten, "reduced", "Eve"), "a")
    assert severities(after(reduced, "ga")).endswith("nrrn>n")
    assert severities(switched(reduced, "normal", "Eve", "new tool")).endswith("nr>n")
    saving = history(reduced).saving()
    assert (saving.inspected, saving.by_present_plan, saving.approximate) == (208, 208, False)
    withdrawn = history(reduced.with_run(ten.runs[0].after(ten.runs[0].voiding("Ann", "test"))))
    assert (withdrawn.next_severity, "no longer holds" in withdrawn.switching.reason) == ("normal", True)


def test_discontinued_inspection_takes_no_lot_until_it_is_resumed_even_in_a_new_file():
    stopped = after(scheme_file(), "r" * 7)
    for plan_file in (stopped, decode(encode(without_lots(stopped)))):
        with pytest.raises(engine.InputError, match="discontinued"):
            after(plan_file, "a")
        assert severities(after(switched(plan_file, "tightened", "Eve"), "a")).endswith("t>t")


def test_the_figures_of_a_history():
    plan_file = with_lot(with_lot(plain_file(), "A", GOOD), "B", BAD)
    plan_file = with_lot(with_lot(plan_file, "b", GOOD, resubmitted=True), "a ", "0")
    run = begin_lot(plan_file, "C").run
    for kind in ("Burr", "dent", "burr"):
        run = run.after(keyed(Entries.singles(run.spec, [[1]]), defect=kind))
    found = history(replace(plan_file.with_run(run), present=scheme_file().present))
    assert [(row.status, row.n, row.counts) for row in found.rows] == [
        *[("decided", 4, True), ("decided", 3, True), ("decided", 4, False), ("open", 1, False), ("decided", 3, True)]
    ]
    assert found.rows[3].remark == "An earlier lot has the same number."
    assert (found.share_accepted, found.defects) == ((1, 3), [("Burr", 2), ("dent", 1)])
    assert (found.pooled.value, [point.pooled.n for point in found.trend()]) == (6 / 10, [4, 7, 10])
    assert found.saving().saved == 4 * 20 - (8 + 3 + 8 + 3)
    assert key(run, "").verdict.n == 3


def stops(rate):
    """Every stopping point of the small plan, with its chance, by walking its paths one item at a time."""
    upper = engine.design(plain_file().spec).limits_by_trial()
    going, found = {0: 1.0}, []
    for n in range(1, 17):
        reached = {x: going.get(x, 0) * (1 - rate) + going.get(x - 1, 0) * rate for x in range(n + 1)}
        going = {x: chance for x, chance in reached.items() if upper.null_to[n - 1] < x < upper.upper[n - 1]}
        found += [(n, x, chance) for x, chance in reached.items() if chance and x not in going]
    return np.array(found)


def test_the_pooled_rate_loses_the_bias_that_a_mean_of_rates_keeps():
    n, x, chance = stops(0.6).T
    assert (chance.sum(), chance @ x / (chance @ n)) == pytest.approx((1, 0.6))
    bias_of_rates, biases = chance @ (x / n) - 0.6, []
    for lots in (1, 2, 3):
        chosen = np.array(list(itertools.product(range(len(n)), repeat=lots)))
        biases.append(chance[chosen].prod(axis=1) @ (x[chosen].sum(axis=1) / n[chosen].sum(axis=1)) - 0.6)
    assert bias_of_rates == pytest.approx(biases[0])
    assert bias_of_rates > 0.05
    assert biases[2] < biases[1] < 0.7 * bias_of_rates


@pytest.mark.parametrize("rate", [0.05, 0.2, 0.6])
def test_the_pooled_interval_covers_the_rate(rate):
    n, x, chance = stops(rate).T
    drawn = np.random.default_rng(1).choice(len(n), (400, 30), p=chance / chance.sum())
    found = [pooled(plain_file().spec, np.column_stack([n[each], x[each], 0 * each])) for each in drawn]
    assert np.mean([each.interval[0] <= rate <= each.interval[1] for each in found]) >= 0.93
    assert np.mean([each.value for each in found]) == pytest.approx(rate, abs=0.01)
    assert np.mean([each.lots_differ for each in found]) < 0.03


def test_one_lot_gets_the_textbook_interval_and_unlike_lots_a_wider_one():
    totals = np.array([[200.0, 7, 0]])
    assert pooled(plain_file().spec, totals).interval == pytest.approx(stats.binomtest(7, 200).proportion_ci())
    per_unit = pooled(plans.spec(plans.POISSON, 0.1, 0.3, max_n=20), totals)
    assert per_unit.interval == pytest.approx(stats.chi2.ppf([0.025, 0.975], [14, 16]) / 400)
    spec, values = plans.spec(plans.normal(), 0, 1, max_n=14), np.array([[0.3], [1.2], [-0.4], [0.9]])
    mean = pooled(spec, np.array([sample_totals(spec, Entries.singles(spec, values))]))
    assert mean.interval == pytest.approx(stats.ttest_1samp(values[:, 0], 0).confidence_interval())
    unlike = pooled(plain_file().spec, np.array([[100.0, 0, 0], [100, 20, 0]] * 5))
    assert (unlike.lots_differ, unlike.interval[1] > stats.binomtest(100, 1000).proportion_ci().high) == (True, True)
