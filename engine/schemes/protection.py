"""What a plan for lots really does: the rates that it accepts 95 % and 10 % of the time."""

import bisect
from collections.abc import Callable
from dataclasses import replace

from engine.counts.plan import PARAMETER, CountPlan
from engine.designing import design
from engine.hypotheses import SMALLEST_RISK, Alternative, Hypotheses
from engine.models.base import Model
from engine.plan import Plan
from engine.rules import Table
from engine.rules.given import Look
from engine.spec import Spec
from engine.support.deferred import brentq
from engine.support.errors import InputError
from engine.support.progress import Progress

PRODUCERS_RISK, CONSUMERS_RISK = 0.05, 0.10
_ROUNDING_PER_ITEM = 1e-14
"""Rounding grows with the sample. The points are set wider by more than that, so that a plan meets its own risks."""
_GREATEST_MEAN = 1e6
"""Defects per unit. A plan that accepts so many never rejects."""


def judges_lots(spec: Spec) -> bool:
    """Whether it accepts or rejects lots by a count of defectives or defects."""
    return spec.model.kind in Table.models and spec.hypotheses.lower is None


def protection(plan: Plan, progress: Progress) -> Hypotheses:
    """The two points of its OC curve that another plan must meet to protect as well."""
    counting, margin = CountPlan.of(plan), rounding(plan.spec)
    if size := plan.spec.model.drawn_from:
        return _in_a_lot(lambda count: _accepts(counting, count / size, progress), size, margin)
    is_share = plan.spec.model.parameter_range[1] == 1
    top = 1 if is_share else 1 / plan.spec.max_n
    while _accepts(counting, top, progress) > CONSUMERS_RISK:
        if is_share or top > _GREATEST_MEAN:
            raise InputError("This plan accepts even the worst lots, so it gives no protection.", "rule.looks")
        top *= 2
    counting = counting.covering({PARAMETER: (0, top)})
    if _accepts(counting, 0, progress) < 1 - PRODUCERS_RISK:
        raise InputError("This plan rejects even perfect lots.", "rule.looks")
    good, bad = (
        brentq(lambda rate, chance=chance: _accepts(counting, rate, progress) - chance, 0, top, xtol=1e-300, rtol=1e-15)
        for chance in (1 - PRODUCERS_RISK + margin, CONSUMERS_RISK - margin)
    )
    return Hypotheses(good, Alternative(bad, PRODUCERS_RISK, CONSUMERS_RISK))


def rounding(spec: Spec) -> float:
    """Chances of this plan that differ by less are the same."""
    return _ROUNDING_PER_ITEM * spec.max_n


def _accepts(plan: Plan, rate: float, progress: Progress) -> float:
    progress(0)
    return float(plan.evaluate([rate]).accept["null"][0])


def _in_a_lot(accepts: Callable[[int], float], size: int, margin: float) -> Hypotheses:
    """A lot holds whole items, so the points are the nearest outside 95 % and 10 %, with the plan's own risks there.

    A lot that is never rejected shows nothing of the plan, so then the next count is taken.
    """
    good, bad = (
        bisect.bisect_left(range(size + 1), True, key=lambda count, chance=chance: accepts(count) < chance)  # type: ignore[misc]
        for chance in (1 - PRODUCERS_RISK, CONSUMERS_RISK)
    )
    good -= good > 0 and 1 - accepts(good - 1) >= SMALLEST_RISK
    if not 0 < good < bad < size or accepts(good) < 0.5 or accepts(bad) < SMALLEST_RISK:
        raise InputError(
            f"In a lot of {size:,} this plan has no rates that it accepts about 95 % and 10 % of the time. "
            "Leave the lot size out.",
            "rule.looks",
        )
    return Hypotheses(good / size, Alternative(bad / size, min(1 - accepts(good) + margin, 0.5), accepts(bad) + margin))


def provisional_table(looks: tuple[Look, ...], model: Model) -> Spec:
    """Checks the stages, and computes nothing. A table's decisions do not depend on its hypotheses."""
    any_rates = Hypotheses(0.01, Alternative(0.5, PRODUCERS_RISK, CONSUMERS_RISK))
    return Spec(model, any_rates, Table(looks), looks[-1].n if looks else 1)


def at_its_own_rates(table: Spec, progress: Progress) -> Spec:
    """The same table, resolved, whose hypotheses are the rates that it accepts 95 % and 10 % of the time."""
    return design(replace(table, hypotheses=protection(design(table), progress))).spec
