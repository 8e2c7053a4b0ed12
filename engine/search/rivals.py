"""The tuned plans that an optimal plan must match, since its own search can stop short of the best."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.families import plan_with
from engine.hypotheses import meets
from engine.models.counting import CountModel
from engine.rules import Bayes, Sprt, TwoSprt
from engine.rules.base import Region
from engine.rules.optimal import ScheduleRegion
from engine.sample_space.limits import Limits, whole_cutoffs
from engine.search.bayes import solve_bayes
from engine.search.too_short import TooShort
from engine.search.tuning import tuning
from engine.spec import Spec
from engine.support.arrays import Floats, Numbers
from engine.support.progress import Progress


def tuned_rivals(spec: Spec, progress: Progress) -> Iterator[ScheduleRegion]:
    """The region of each rule that serves the model and can be tuned to both risks."""
    [(side, wanted)] = spec.hypotheses.alternatives.items()
    if found := tuning(replace(spec, rule=Sprt(tune=True)), progress).run():
        accept, reject = found[1].region.by_trial(side, spec.max_n)
        yield _schedule(accept, reject)
    if spec.model.kind in TwoSprt.models and (found := tuning(replace(spec, rule=TwoSprt(tune=True)), progress).run()):
        yield _redrawn(spec, found[1].region)
    if spec.model.kind in Bayes.models:
        with contextlib.suppress(TooShort):
            region = solve_bayes(replace(spec, rule=Bayes(tune=True)), progress)
            risks = plan_with(spec, region).risks(progress)[side]
            if meets(risks.alpha, wanted.alpha) and meets(risks.beta, wanted.beta):
                yield _redrawn(spec, region)


def stopping_limits(spec: Spec, limits: Limits) -> tuple[Numbers, Numbers]:
    """The greatest x that stops for the lower of the two hypotheses, and the least that stops for the higher."""
    return (limits.null_to, limits.upper) if spec.hypotheses.upper else (limits.lower, limits.null_from)


def schedule_of(spec: Spec, low: Numbers, high: Numbers) -> ScheduleRegion:
    """The region that stops at x ≤ `low` and x ≥ `high`, given for every trial, in a model with no margins.

    A limit on a count becomes the L halfway to the next count.
    """
    [(side, ratio)] = spec.working_model.log_ratios(spec.hypotheses).items()
    model, n, way = spec.working_model, np.arange(1, spec.max_n + 1), 1 if side == "upper" else -1
    if not isinstance(model, CountModel):
        return _schedule(*[ratio.at(n, 0, 0, x) for x in (low, high)][::way])
    least, greatest = model.lattice.support(n, 0, 0)

    def just_above(x: Numbers) -> Floats:
        pair = [ratio.at(n, 0, 0, np.clip(each, least, greatest)) for each in (x, x + 1)]
        beyond = (x >= greatest).astype(int) - (x < least)
        return (pair[0] + pair[1]) / 2 + beyond * way

    return _schedule(*[just_above(low), just_above(high - 1)][::way])


def _redrawn(spec: Spec, region: Region) -> ScheduleRegion:
    boundary, n = region.boundary(spec.working_model, spec.hypotheses), np.arange(1, spec.max_n + 1)
    early, cutoffs = boundary.limits(n, 0, 0), boundary.cutoffs(spec.max_n, 0, 0)
    if isinstance(spec.working_model, CountModel):
        early, closing = (
            early.whole(),
            Limits.closing(whole_cutoffs(cutoffs, *spec.working_model.lattice.support(n[-1], 0, 0))),
        )
    else:
        closing = Limits.of(*[*cutoffs.values()] * 4)
    return schedule_of(spec, *stopping_limits(spec, early.where(n < spec.max_n, closing)))


def _schedule(accept: Floats, reject: Floats) -> ScheduleRegion:
    """Where the limits meet, rounding must not cross them."""
    early_reject = np.maximum(accept, reject)[:-1]
    return ScheduleRegion(tuple(accept[:-1].tolist()), tuple(early_reject.tolist()), float(accept[-1]))
