"""The distance to a decision, against enumeration with the oracle's own rule."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.counts import ways_to_decide
from engine.families import inspector_for
from engine.inspection.entries import Entries
from seqgui.presentation.distance_to_go import distance_to_go
from tests import oracle, plans


def after(spec, seen):
    inspector = inspector_for(engine.design(spec))
    return inspector, inspector.follow(Entries.singles(spec, seen) if len(seen) else Entries.none(spec))


def shortest_paths(written, seen, outcomes):
    """Every continuation, trial by trial. Those with the same results in another order are one."""
    going, found = {()}, {}
    for more in range(1, written["max_n"] - len(seen) + 1):
        reached = {tuple(sorted((*path, each))) for path in going for each in outcomes}
        decisions = {path: oracle.decide(written, [*seen, *path]) for path in reached}
        found = {decision: more for decision in decisions.values() if decision} | found
        going = {path for path, decision in decisions.items() if not decision}
    return found


def first_stop(written, seen, coming):
    stops = ((oracle.decide(written, [*seen, *coming[:more]]), more) for more in range(1, len(coming) + 1))
    return next(stop for stop in stops if stop[0])


@settings(max_examples=60)
@given(oracle.small_plans(), st.integers(0, 1000), st.integers(0, 5))
def test_the_ways_are_those_of_enumeration(case, seed, length):
    written, value = case
    outcomes = list(oracle.outcomes(written["model"], value))
    seen = [outcomes[i] for i in np.random.default_rng(seed).integers(len(outcomes), size=length)]
    inspector, sample = after(plans.spec_of(written), seen)
    if sample.decision:
        return
    ways, left = inspector.ways_to_decide(sample), written["max_n"] - length
    if ways[0].events is None:
        assert {way.decision: way.more for way in ways} == shortest_paths(written, seen, outcomes)
        return
    good, bad = sorted(outcomes)
    stops = [first_stop(written, seen, [bad] * events + [good] * (left - events)) for events in range(left + 1)]
    assert [(way.decision, way.more) for way in ways] == [stops[0], stops[-1]]
    assert ways[1].events == stops.index(stops[-1])


def table(*looks, model=plans.BINOMIAL, **more):
    rule = {"kind": "table", "looks": [dict(zip(("n", "accept", "reject"), each, strict=True)) for each in looks]}
    return plans.spec(model, 0.01, 0.08, max_n=looks[-1][0], rule=rule, **more)


@pytest.mark.parametrize(
    ("spec", "seen", "said"),
    [
        (
            table((55, 1, 3), (99, 3, 4), curtail=True),
            [1, 0],
            "53 more good items accept the lot; 2 more defectives reject it.",
        ),
        (table((3, 1, 2)), [1, 0], "1 more good item accepts the lot; 1 more defective rejects it."),
        (table((80, 2, 3)), [], "80 good items accept the lot; 3 defectives reject it, once 80 items are in."),
        (table((80, 2, 3)), [1, 1, 1], "Whatever comes, the plan will reject the lot within 77 more items."),
        (
            table((9, 4, 5), model=plans.POISSON, curtail=True),
            [2],
            "8 more units with no defects accept the lot; 3 more defects reject it.",
        ),
        # Each reading at a hypothesis moves L by 1/2, from 0 to ln(0.1/0.95) = -2.25 or ln(0.9/0.05) = 2.89.
        (
            plans.spec(plans.normal(), 0, 1, max_n=30),
            [0.5],
            "5 more items at 0 give “On target”; 6 more items at 1 give “Too high”.",
        ),
    ],
)
def test_the_sentence(spec, seen, said):
    inspector, sample = after(spec, [[each] for each in seen])
    assert distance_to_go(spec, inspector.ways_to_decide(sample), sample.n) == said


def test_no_readings_decide_a_t_test_sooner_than_is_said():
    spec, seen = plans.spec(plans.t_test(), 0, 1.2, max_n=12), [[0.9], [-0.4]]
    inspector, sample = after(spec, seen)
    ends = [inspector.follow(Entries.singles(spec, seen + [[each]] * 10)) for each in np.linspace(-3, 3, 61)]
    for way in inspector.ways_to_decide(sample):
        assert way.more == min(end.n - 2 for end in ends if end.decision == way.decision)


def test_a_search_cut_short_gives_a_lower_bound(monkeypatch):
    inspector, sample = after(plans.spec_of(plans.example_tree()), [])
    exact = inspector.ways_to_decide(sample)
    monkeypatch.setattr(ways_to_decide, "_MOST_POINTS", 10)
    assert [way.more for way in inspector.ways_to_decide(sample)] == [3, 3]
    assert all(way.more >= 3 for way in exact)
