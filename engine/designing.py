"""From a request to a plan."""

import itertools
from dataclasses import replace

from engine.families import is_slow, plan_with
from engine.plan import Plan
from engine.rules import Optimal
from engine.rules.base import Region
from engine.sample_space.edits import Edits
from engine.search.bayes import solve_bayes
from engine.search.optimum import optimise
from engine.search.score_limits import tune_score
from engine.search.tuning import tune
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.progress import Progress, silent
from engine.support.text import plain

_FEW_CANDIDATES, _MANY_CANDIDATES = 3, 60  # After so many passes, of a large plan or another, progress shows a half.


def design(spec: Spec, progress: Progress = silent) -> Plan:
    """Draws the stopping region, or takes the one that was saved with this design, and applies the edits.

    Where a tuned or optimal plan cannot meet its risks within `max_n`, raises `InputError` with the size that can.
    """
    return plan_with(spec, spec.approved_region or _resolve(replace(spec, edits=Edits()), progress))


def searching(spec: Spec, progress: Progress) -> Progress:
    """A search cannot know how long it has left, so its progress grows with the number of its reports."""
    calls, candidates = itertools.count(), _FEW_CANDIDATES if is_slow(spec) else _MANY_CANDIDATES

    def report(_: float) -> None:
        done = next(calls)
        progress(done / (done + candidates * spec.max_n))

    return report


def _resolve(spec: Spec, progress: Progress) -> Region:
    if isinstance(spec.rule, Optimal):
        return optimise(spec, searching(spec, progress))
    spec = replace(spec, curtail=False)
    if spec.rule.keeps_score:
        return tune_score(spec, searching(spec, progress))
    drawn = spec.rule.draw(spec.working_model, spec.hypotheses, spec.max_n, spec.group)
    if spec.rule.kind == "bayes":
        return solve_bayes(spec, progress) if drawn is None or spec.rule.tunes else drawn
    assert drawn is not None
    return tune(spec, searching(spec, progress)) if spec.rule.tunes else drawn


def natural_max_n(plan: Plan, epsilon: float, progress: Progress = silent) -> int:
    """Causey's n*: the first trial after which the chance of going on is below ε at every hypothesis."""
    spec = plan.spec
    if not 1e-10 <= epsilon < 0.5:
        raise InputError(f"ε must lie between 0.0000000001 and 0.5. You entered {plain(epsilon)}.", "epsilon")
    if not spec.rule.can_be_lengthened:
        raise InputError("This rule is made for its own largest sample, which ε cannot choose.", "epsilon")
    horizon = spec.max_n
    while True:
        horizon = min(2 * horizon + 50, spec.longest)
        longer = plan_with(replace(spec, max_n=horizon, edits=Edits(), curtail=False), plan.region)
        needed = int(longer.evaluate(list(spec.hypotheses.values.values()), progress).quantile(1 - epsilon).max())
        if needed < horizon or horizon == spec.longest:
            return needed
