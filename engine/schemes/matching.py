"""The sequential plan that protects as well as a given one, with the least inspection at the usual rate."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np

from engine.counts.plan import CountPlan
from engine.designing import design, searching
from engine.families import plan_with
from engine.hypotheses import Hypotheses
from engine.plan import Plan
from engine.rules import Optimal
from engine.rules.optimal import ScheduleRegion
from engine.schemes.protection import protection
from engine.search.optimality import cost_of
from engine.search.optimum import optimise
from engine.search.rivals import schedule_of, stopping_limits
from engine.search.too_short import TooShort
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.progress import Progress
from engine.support.text import counted, plain

LENGTHENING = 1.5
"""The largest sample over that of the plan to be matched. A longer plan saves little more."""


@dataclass(frozen=True)
class Matching:
    """The user's settings. `usual` is the rate that most lots have, `max_n` caps the sample, and `group` is a tray."""

    usual: float | None = None
    max_n: int | None = None
    group: int = 1

    def __post_init__(self) -> None:
        if self.usual is not None and not 0 <= self.usual < math.inf:
            raise InputError(f"The usual rate must be 0 or more. You entered {plain(self.usual)}.", "usual")
        for name, size, subject in (("max_n", self.max_n, "The largest sample"), ("group", self.group, "A tray")):
            if size is not None and size < 1:
                raise InputError(f"{subject} must hold at least 1 item. You entered {size:,}.", name)


def default_max_n(present_max_n: int) -> int:
    return math.ceil(LENGTHENING * present_max_n)


def matched_plan(present: Spec, settings: Matching, progress: Progress) -> Spec:
    """Accepts at least as often as `present` at its 95 % rate, and at most as often at its 10 % rate. It is resolved."""
    today = design(present, progress)
    present, points = today.spec, protection(today, progress)
    longest = present.model.longest_for(points)
    max_n = min(settings.max_n or default_max_n(present.max_n), longest)
    if present.looks.size == 1 and max_n < present.max_n:
        # By Neyman and Pearson's lemma a single plan makes the most of its sample.
        raise InputError(
            f"No plan that always ends within {counted(max_n, present.model.unit)} protects as well as today's. "
            f"The smallest that works is {present.max_n:,}.",
            "max_n",
        )
    rule = Optimal("usual-asn", usual=points.null / 2 if settings.usual is None else settings.usual)
    wanted = _request(present, points, rule, max_n, settings.group)
    if max_n <= present.max_n or _follows_stages(wanted, present):
        return _optimised(wanted, present, progress)
    # No tray ends where today's sample does. With Ac 0 only a plan that ends there protects as well, or does so cheaply.
    found = []
    with contextlib.suppress(TooShort):
        found.append(_optimised(wanted, present, progress))
    if not found or _cost(found[0]) >= cost_of(_curtailed(present), rule):
        with contextlib.suppress(*[TooShort] * bool(found)):
            found.append(_optimised(_request(present, points, rule, present.max_n, settings.group), present, progress))
    return min(found, key=_cost)


def _request(present: Spec, points: Hypotheses, rule: Optimal, max_n: int, group: int) -> Spec:
    return Spec(present.model, points, rule, max_n, min(group, max_n), title=present.title, labels=present.labels)


def _cost(matched: Spec) -> float:
    assert isinstance(matched.rule, Optimal)
    return cost_of(design(matched), matched.rule)


def _optimised(wanted: Spec, present: Spec, progress: Progress) -> Spec:
    """Today's plan competes, since it meets its own risks so exactly that a search can miss it."""
    known = [_as_region(_curtailed(present), wanted)] if _follows_stages(wanted, present) else []
    found = optimise(wanted, searching(wanted, progress), known)
    # The search can leave points that go on to a certain decision, where a rejection number would seem to fall.
    tidied = _as_region(_curtailed(wanted.approving(found)), wanted)
    return wanted.approving(replace(tidied, lower_bound=found.lower_bound))


def _follows_stages(wanted: Spec, present: Spec) -> bool:
    return bool(np.isin(present.looks, wanted.looks).all())


def _curtailed(resolved: Spec) -> Plan:
    assert resolved.approved_region is not None
    return plan_with(replace(resolved, curtail=True, curtail_at_stage_ends=False), resolved.approved_region)


def _as_region(plan: Plan, wanted: Spec) -> ScheduleRegion:
    """The same decisions, as a region for a request whose largest sample is no smaller."""
    limits = stopping_limits(wanted, CountPlan.of(plan).limits_by_trial())
    return schedule_of(wanted, *(np.pad(each, (0, wanted.max_n - plan.spec.max_n), "edge") for each in limits))
