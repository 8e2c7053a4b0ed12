import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from engine import InputError, design
from engine.hypotheses import Alternative, Hypotheses
from engine.models import Binomial, KnownMargins, NormalMean, Poisson
from engine.rules import Optimal
from engine.search.optimality import optimality
from engine.spec import Spec
from tests.effort import long_case


def asked(model, null, alternative, usual, max_n):
    side = {"upper" if alternative > null else "lower": Alternative(alternative, 0.1, 0.1)}
    return Spec(model, Hypotheses(null, **side), Optimal("usual-asn", usual=usual), max_n)


def least_cost(spec):
    """A linear programme over all randomised rules: at each table of counts, the paths that go on, accept and reject."""
    null, alternative, usual = spec.model.probabilities(np.array([*spec.hypotheses.values.values(), spec.rule.usual]))
    points = [each for each in itertools.product(range(spec.max_n + 1), repeat=null.size) if sum(each) <= spec.max_n]
    place, counts, size = {point: index for index, point in enumerate(points)}, np.array(points), len(points)
    flow = np.hstack([np.eye(size)] * 3)
    for point, step in itertools.product(points, np.eye(null.size, dtype=int)):
        if (earlier := tuple(point - step)) in place:
            flow[place[point], place[earlier]] = -(null @ step)

    def ratio(chances):
        return np.prod((chances / null) ** counts, axis=1)

    none = np.zeros(size)
    return linprog(
        np.r_[0.9 * ratio(usual) + 0.1 * ratio(alternative), none, none],
        [np.r_[none, none, ratio(null)], np.r_[none, ratio(alternative), none]],
        [0.1, 0.1],
        flow,
        np.eye(size)[0],
        [(0, 0 if sum(point) == spec.max_n else None) for point in points] + [(0, None)] * 2 * size,
    ).fun


@pytest.mark.parametrize(
    ("spec", "slack"),
    [
        (asked(Binomial(), 0.2, 0.5, 0.1, 26), 0.001),
        (asked(Binomial(), 0.5, 0.2, 0.6, 26), 0.001),
        long_case(asked(KnownMargins(0.4, 0.5), 0.15, 0.35, 0.12, 9), 0.03),
    ],
)
def test_the_bound_is_that_of_a_linear_programme(spec, slack):
    plan = design(spec)
    proof, least = optimality(plan), least_cost(spec)
    assert plan.meets_risks()
    assert least * (1 - slack) <= proof.lower_bound <= least + 1e-6 <= proof.cost + 1e-6
    assert proof.cost == pytest.approx(
        plan.evaluate([spec.rule.usual, *spec.hypotheses.values.values()]).asn @ [0.9, 0, 0.1]
    )


@pytest.mark.parametrize(
    "spec",
    [
        asked(NormalMean(2), 10, 8.6, 11, 22),
        asked(Poisson(), 0.5, 0.8, 0.4, 70),
        asked(KnownMargins(0.5, 0.5), 0.25, 0.35, 0.2, 60),
    ],
)
def test_every_model_gets_near_its_bound(spec):
    plan = design(spec)
    proof = optimality(plan)
    assert plan.meets_risks()
    assert proof.lower_bound <= proof.cost <= 1.015 * proof.lower_bound


def test_for_a_normal_mean_it_beats_the_plan_for_the_mean_asn():
    spec = asked(NormalMean(1), 0, 0.7, -0.7, 22)
    usual, mean = (
        design(each).evaluate([-0.7, 0.7]).asn @ [0.9, 0.1] for each in (spec, replace(spec, rule=Optimal()))
    )
    assert usual < 0.95 * mean


@pytest.mark.parametrize(
    ("model", "rule"),
    [
        (Binomial(), Optimal("usual-asn")),
        (Binomial(), Optimal("mean-asn", usual=0.1)),
        (Binomial(), Optimal("usual-asn", usual=1.5)),
        (Poisson(), Optimal("usual-asn", usual=1e9)),
    ],
)
def test_a_wrong_usual_value_is_refused_at_its_field(model, rule):
    with pytest.raises(InputError) as refusal:
        Spec(model, Hypotheses(0.1, Alternative(0.3, 0.05, 0.1)), rule, 50)
    assert refusal.value.field == "rule.usual"
