import numpy as np
import pytest

import engine
from engine.inspection.entries import Entries
from engine.inspection.plausibility import implausible_values, typing_doubts
from seqgui.assets import examples
from tests.plans import BINOMIAL, POISSON, known, lot, normal, pairs, spec, t_test, unknown, vector

LOT = spec(BINOMIAL, 0.01, 0.1, max_n=156)
MEAN = spec(normal(0.01), 74, 74.005, max_n=60)
T_TEST = spec(t_test(74), 0, 1, max_n=30)
DIFFERENCES = spec(t_test(), 0, 1, max_n=30)
DEFECTS = spec(POISSON, 0.5, 1.5, max_n=30)


def singles(plan, observations):
    return Entries.singles(plan, np.reshape(observations, (len(observations), -1)))


def group(size, *totals):
    return Entries(np.array([size]), np.array([totals], dtype=float))


@pytest.mark.parametrize(
    ("plan", "observations", "words"),
    [
        (LOT, [1] * 30, "“Defective” in 30 of 30 items is far from the plan's 1 % to 10 %"),
        (spec(BINOMIAL, 0.15, 0.25, max_n=99), [1] * 80 + [0] * 20, "80 of 100"),
        (spec(BINOMIAL, 0.99, None, 0.9, max_n=99), [0] * 30, "0 of 30"),
        (spec(BINOMIAL, 0.005, 0.02, max_n=99), [0, 1] * 20, "20 of 40"),
        (DEFECTS, range(101, 131), "3,465 “Defects” on 30 units"),
        (DEFECTS, [1, 0, 44, 2], "Entry 3: A count of 44"),
        (spec(known(0.5, 0.07), 0.035, 0.055, max_n=50), [(0, 1), (1, 0)] * 20, "contradicts its known rate, 7 %"),
        (spec(known(0.5, 0.5), 0.25, 0.4, max_n=50), [(0, 1), (0, 0)] * 20, "“Defect A” in 0 of 40"),
        (spec(unknown(0.5, 0.07), 1, 3, max_n=50), [(0, 1), (1, 1)] * 20, "“Defect B” in 40 of 40"),
        (spec(pairs(0.05), 1, 3, max_n=50), [(0, 1)] * 30, "“Process B Defective” in 30 of 30 pairs"),
        (MEAN, [74.01, 7401], "Entry 2: 7401 is 732,700 σ away"),
        (MEAN, [7.401] * 9, "Likewise entry 2, entry 3, entry 4 and 5 more."),
        (spec(vector(2), 0, 1, max_n=20), [(10, 20), (10, 2)], "2 for “Value 2”"),
        (T_TEST, [7401], "another scale than the plan's reference, 74"),
        (T_TEST, [74.01, 74.01, 7.401], "Entry 3: 7.401 is on quite another scale"),
        (T_TEST, [2.913, 2.914, 2.912, 2.915], "another scale"),
        (T_TEST, [74.01, 74.02, 74.0, 74.01, 73.99, 47.01], "Entry 6: 47.01 lies far from the other readings"),
        (DIFFERENCES, [(74.01, 74.0), (7402, 74.01)], "than its pair, 74.01"),
        (DIFFERENCES, [0.1, -0.2, 0.15, 0.05, -0.1, 0.2, 15], "15 lies far"),
    ],
)
def test_what_looks_like_a_slip_is_pointed_out(plan, observations, words):
    [sentence] = implausible_values(plan, singles(plan, observations))
    assert words in sentence


@pytest.mark.parametrize(
    ("plan", "observations"),
    [
        (LOT, [1, 1, 1]),
        (LOT, [1, 0] * 500),
        (LOT, [0] * 5000),
        (spec(BINOMIAL, 0.001, 0.005, max_n=99), [1] * 100 + [0] * 400),
        (spec(BINOMIAL, 0.99, None, 0.9, max_n=99), [1] * 5000),
        (DEFECTS, [6, 9, 4, 7] * 50),
        (spec(POISSON, 0.005, 0.02, max_n=99), [0] * 50 + [5]),
        (MEAN, [74.05, 74.06, 73.95]),
        (T_TEST, [74.01] * 20 + [74.02]),
        (T_TEST, [75.01, 75.02, 75.0, 75.01]),
    ],
)
def test_a_bad_lot_or_a_very_good_one_is_no_slip(plan, observations):
    assert implausible_values(plan, singles(plan, observations)) == []


def test_nothing_is_said_of_no_entries():
    assert implausible_values(T_TEST, Entries.none(T_TEST)) == []


def test_one_group_among_many_is_named_by_its_row():
    entries = group(50, 1) + group(50, 49) + group(50, 0) + group(50, 2)
    [sentence] = implausible_values(LOT, entries, [2, 3, 5, 6])
    assert sentence.startswith("Row 3: “Defective” in 49 of 50 items")


def test_a_typed_group_larger_than_the_plan_or_the_lot_is_queried():
    assert typing_doubts(LOT, group(150, 6), group(50, 0)) == []
    assert typing_doubts(LOT, Entries.none(LOT), group(400, 0)) == [
        "400 items are more than the plan's largest sample, 156."
    ]
    [doubt] = typing_doubts(spec(lot(100), 0.01, 0.1, max_n=80), group(60, 2), group(50, 0))
    assert "110 items, but the lot has only 100" in doubt


def test_an_earlier_slip_is_not_queried_again():
    assert typing_doubts(T_TEST, singles(T_TEST, [74.01, 7401, 74.0]), singles(T_TEST, [74.02])) == []


def test_normal_readings_of_unknown_spread_are_seldom_in_doubt():
    random = np.random.default_rng(1)
    runs = (np.round(random.normal(74, 0.01, size), 3) for size in random.integers(3, 30, 1500))
    assert sum(bool(implausible_values(T_TEST, singles(T_TEST, run))) for run in runs) <= 3


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_data_drawn_under_an_examples_hypotheses_raises_no_doubt(path):
    plan, random = engine.read_spec(path), np.random.default_rng(2)
    model = plan.model
    for value in plan.hypotheses.values.values():
        if model.kind == "poisson":
            seen = random.poisson(value, 300)
        elif model.kind in ("binomial", "two-proportions"):
            rates = model.probabilities(np.array([value]))[0, ::2]
            seen = random.random((300, rates.size)) < rates
        elif model.table_cells:
            seen = random.choice([(1, 1), (1, 0), (0, 1), (0, 0)], 300, p=model.probabilities(np.array([value]))[0])
        elif model.kind == "normal-mean":
            seen = random.normal(value, model.sigma, 300)
        elif model.kind == "fraction-outside":
            seen = random.normal(25.05 + 0.015 * model.drift(value, 0), 0.015, 300)
        elif model.kind == "t-test":
            seen = random.normal(model.reference + value, 1, 300)
        else:
            seen = model.targets + random.normal(value, 1, (300, len(model.sigmas))) * model.sigmas
        assert implausible_values(plan, singles(plan, seen)) == []
