import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom, poisson

from engine import InputError, design
from engine.counts.plan import CountPlan
from engine.schemes.matching import Matching
from engine.schemes.scheme import Scheme
from engine.schemes.steady_state import lot_chances, steady_state
from engine.schemes.switching import SwitchingState


def after(verdicts, state=None):
    state = state or SwitchingState()
    for verdict in verdicts:
        state = state.after_lot(verdict != "R", in_gap=verdict == "G")
    return state


def by_the_book(verdicts):
    """The rules as they are worded, on the whole list of a stretch's lots."""
    severity, stretch = "normal", ""
    for verdict in verdicts:
        stretch += verdict
        if severity == "normal" and stretch[-5:].count("R") == 2:
            severity, stretch = "tightened", ""
        elif severity == "tightened" and stretch.endswith("AAAAA"):
            severity, stretch = "normal", ""
        elif severity == "tightened" and stretch.count("R") == 5:
            severity = "discontinued"
    return severity, severity == "normal" and stretch.endswith("A" * 10)


@given(st.lists(st.sampled_from(["R", "A", "AAA", "AAAAA"]), max_size=25).map("".join))
def test_the_step_follows_the_rules_as_worded(verdicts):
    state = after(verdicts)
    assert (state.severity, state.may_reduce) == by_the_book(verdicts)


def test_what_the_engineer_says():
    assert after("RAAAR").reason == "2 of 5 consecutive lots were rejected."
    assert after("RAAAAR").severity == "normal"
    reduced = after("A" * 10).after_consent("Ana")
    assert (reduced.severity, "Ana agreed" in reduced.reason) == ("reduced", True)
    assert [after(each, reduced).severity for each in ("AA", "G", "R")] == ["reduced", "normal", "normal"]
    assert not reduced.back_to_normal().may_reduce
    assert after("RRRR", after("R" * 7).resumed()).severity == "tightened"
    for refused in (after("A" * 9).after_consent, after("RR").back_to_normal, after("RR").resumed):
        with pytest.raises(InputError):
            refused()


@pytest.mark.parametrize("defects", [False, True])
def test_the_steady_state_is_stephens_and_larsons(defects):
    rates = np.array([0.01, 0.02, 0.03, 0.05])
    normal, tightened = (poisson.cdf(ac, 200 * rates) if defects else binom.cdf(ac, 200, rates) for ac in (7, 5))
    a = (2 - normal**4) / ((1 - normal) * (1 - normal**4))
    b = (1 - tightened**5) / ((1 - tightened) * tightened**5)
    _, found = steady_state(Scheme(5000, 1.5, defects=defects), np.r_[0, rates, 1])
    assert found.accept == pytest.approx([1, *(a * normal + b * tightened) / (a + b), 0], abs=1e-9)
    assert found.asn == pytest.approx(200)


def test_a_matched_scheme_with_reduced_inspection_agrees_with_a_simulation_item_by_item():
    rate, lots, draw = 0.025, 20_000, random.Random(1).random
    scheme, found = steady_state(Scheme(1000, 2.5, matching=Matching()), np.array([rate]), with_reduced=True)
    limits = {cell.severity: CountPlan.of(design(spec)).limits_by_trial() for cell, spec in scheme.kept.items()}
    limits = {key: list(zip(each.null_to.tolist(), each.upper.tolist(), strict=True)) for key, each in limits.items()}
    state, accepted, items, reduced = SwitchingState(), 0, 0, 0
    for _ in range(lots):
        count = n = 0
        for accept, reject in limits[state.severity]:
            count, n = count + (draw() < rate), n + 1
            if not accept < count < reject:
                break
        accepted, items = accepted + (count <= accept), items + n
        reduced += state.severity == "reduced"
        state = state.after_lot(count <= accept, in_gap=count > 2 or count / n > 2 / 32)
        state = state.after_consent() if state.may_reduce else state
        state = state.resumed() if state.severity == "discontinued" else state
    assert accepted / lots == pytest.approx(found.accept[0], abs=0.004)
    assert items / lots == pytest.approx(found.asn[0], rel=0.04)
    assert reduced / lots == pytest.approx(found.shares["reduced"][0], abs=0.04)


def test_the_chance_of_the_printed_gap():
    scheme, rates = Scheme(1000, 2.5), np.array([0.02, 0.1])
    found = lot_chances(scheme.plan_for(1000, "reduced")[1], scheme.printed(1000, "reduced"), rates)
    assert found.accept == pytest.approx(binom.cdf(4, 32, rates))
    assert found.in_gap == pytest.approx(binom.cdf(4, 32, rates) - binom.cdf(2, 32, rates))
