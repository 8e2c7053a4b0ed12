"""The Bayes test's constant, from the risks."""

import math
from dataclasses import replace

from engine.families import plan_with
from engine.hypotheses import Alternative, Hypotheses
from engine.rules.base import Region
from engine.rules.bayes import BayesRegion
from engine.search.too_short import TooShort
from engine.spec import Spec
from engine.support.deferred import brentq
from engine.support.progress import Progress

_RANGE = 1e-3, 60.0  # Of the constant a: from a single observation to risks far below any that can be asked for.


def solve_bayes(spec: Spec, progress: Progress) -> Region:
    """The region is symmetric, so α′ = β′. If `max_n` is too small for any a, it is solved as if there were no limit."""
    [(side, alternative)] = spec.hypotheses.alternatives.items()
    target, tried = min(alternative.alpha, alternative.beta) * (1 - 1e-8), 0

    def excess(a: float, max_n: int) -> float:
        nonlocal tried
        tried += 1
        progress(tried / (tried + 6))
        plan = plan_with(replace(spec, max_n=max_n), BayesRegion(a))
        return math.log(max(plan.risks()[side].alpha, 1e-300) / target)

    equal = Hypotheses(
        spec.hypotheses.null, **{side: Alternative(alternative.value, min(target, 0.49), min(target, 0.49))}
    )
    fixed = spec.model.fixed_size(equal, progress)
    if spec.rule.tunes and (fixed is None or fixed.n > spec.max_n):
        raise TooShort(spec, fixed.n if fixed and fixed.n <= spec.longest else None)
    for max_n in (spec.max_n, spec.longest) if fixed and fixed.n <= spec.longest else ():
        if excess(_RANGE[0], max_n) <= 0:
            return BayesRegion(_RANGE[0])
        enough = next((a for a in (4 - math.log(target), _RANGE[1]) if excess(a, max_n) < 0), None)
        if enough:
            return BayesRegion(brentq(excess, _RANGE[0], enough, args=(max_n,), xtol=1e-10))
    return BayesRegion(-math.log(target))
