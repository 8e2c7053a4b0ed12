"""The OC curve and the ASN of a whole scheme, over a long series of lots of one size and quality.

The switching states form a Markov chain, whose stationary distribution weighs the plans (Stephens and Larson, 1967).
Discontinued inspection is taken to resume at once, and reduced inspection, where it is counted, to get consent at once.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from engine.baselines.standard import SEVERITIES, Severity, SinglePlan
from engine.counts.plan import PARAMETER, CountPlan
from engine.counts.rectifying import accepted_points
from engine.designing import design
from engine.models.rate import RateModel
from engine.schemes.scheme import Scheme, is_in_gap
from engine.schemes.switching import SwitchingState
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.progress import Progress, part, silent


@dataclass(frozen=True)
class LotChances:
    """At each rate: the chance that a plan accepts a lot, that it does so in the gap, and its ASN."""

    accept: Floats
    in_gap: Floats
    asn: Floats


@dataclass(frozen=True)
class SteadyState:
    """At each rate: the share of lots accepted, the mean sample, and the share of lots at each severity."""

    rates: Floats
    accept: Floats
    asn: Floats
    shares: dict[Severity, Floats]


def steady_state(
    scheme: Scheme, rates: Floats, with_reduced: bool = False, progress: Progress = silent
) -> tuple[Scheme, SteadyState]:
    """For lots of the scheme's own size. Also gives the scheme with the plans that this took."""
    severities = SEVERITIES[: 2 + with_reduced]
    plans = {}
    for index, severity in enumerate(severities):
        stage = part(progress, index / len(severities), (index + 1) / len(severities))
        scheme, spec = scheme.plan_for(scheme.lot_size, severity, stage)
        plans[severity] = lot_chances(spec, scheme.printed(scheme.lot_size, severity), rates)
    shares = severity_shares(plans)
    accept, asn = (
        np.sum([shares[severity] * getattr(plan, name) for severity, plan in plans.items()], axis=0)
        for name in ("accept", "asn")
    )
    return scheme, SteadyState(rates, accept.clip(0, 1), asn, shares)


def lot_chances(spec: Spec, printed: SinglePlan, rates: Floats) -> LotChances:
    plan = CountPlan.of(design(spec)).covering({PARAMETER: (0, rates.max())})
    found, in_gap = plan.evaluate(rates), np.zeros(rates.size)
    assert isinstance(plan.model, RateModel)
    for points in accepted_points(plan, silent) if printed.has_gap else ():
        is_in = is_in_gap(printed, plan.model.inspected(points.counts), points.counts[0])
        for chosen, chances in plan.model.distributions(rates).blocks(points, silent):
            in_gap += chances @ is_in[chosen]
    return LotChances(found.accept["null"], in_gap, found.asn)


def severity_shares(plans: Mapping[Severity, LotChances]) -> dict[Severity, Floats]:
    """Solves π = πP with Σπ = 1 at each rate. Reduced inspection is counted if it has a plan."""
    states = [SwitchingState()]
    moves = []
    for state in states:
        for following, chance in _moves(state, plans):
            if following not in states:
                states.append(following)
            moves.append((states.index(state), states.index(following), chance))
    balance = np.zeros((plans["normal"].accept.size, len(states), len(states)))
    for source, target, chance in moves:
        if source != target:
            balance[:, target, source] += chance
            balance[:, source, source] -= chance
    balance[:, 0] = 1
    stationary = np.linalg.solve(balance, np.eye(len(states))[None, :, :1])[..., 0]
    return {severity: stationary @ np.array([state.severity == severity for state in states]) for severity in plans}


def _moves(state: SwitchingState, plans: Mapping[Severity, LotChances]) -> Iterator[tuple[SwitchingState, Floats]]:
    assert state.severity != "discontinued"
    plan = plans[state.severity]
    for accepted, in_gap, chance in (
        (True, False, plan.accept - plan.in_gap),
        (True, True, plan.in_gap),
        (False, False, 1 - plan.accept),
    ):
        following = state.after_lot(accepted, in_gap)
        if following.severity == "discontinued":
            following = following.resumed()
        elif following.may_reduce and "reduced" in plans:
            following = following.after_consent()
        yield following, chance
