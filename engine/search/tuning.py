"""`tune`: a likelihood-ratio rule's limits, moved until α′ ≤ α and β′ ≤ β hold as tightly as they can."""

from dataclasses import replace

import numpy as np

from engine.evaluator import Candidate
from engine.families import evaluator_for
from engine.hypotheses import LogLimits
from engine.rules.sprt import RatioRegion
from engine.search.cures import is_quick_to_search, refusal_with_cures
from engine.search.iteration import Iteration
from engine.search.too_short import TooShort, smallest_size
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.progress import Progress

_SIZES_TRIED = 12  # In each stretch of sizes; each costs a whole search.


def tuning(spec: Spec, progress: Progress) -> Iteration:
    start = spec.rule.draw(spec.working_model, spec.hypotheses, spec.max_n, spec.group)
    assert isinstance(start, RatioRegion)
    sides = list(spec.hypotheses.alternatives)

    def region_for(controls: Floats) -> Candidate:
        limits = (
            LogLimits(-accept, reject, start.natural_final(-accept, reject)) for reject, accept in controls.tolist()
        )
        return replace(start, **dict(zip(sides, limits, strict=True)))

    return Iteration(
        evaluator_for(spec, progress),
        region_for,
        np.array([[start.of(side).reject, -start.of(side).accept] for side in sides]),
    )


def tune(spec: Spec, progress: Progress) -> Candidate:
    found = tuning(spec, progress).run()
    if found is None:
        raise refusal(spec, progress)
    return found[1].region


def refusal(spec: Spec, progress: Progress) -> TooShort:
    """With the smallest size that works, if its search is quick."""
    fixed = spec.working_model.fixed_size(spec.hypotheses, progress)
    if fixed is None or fixed.n > 2 * spec.longest:
        return TooShort(spec, None)
    if is_quick_to_search(spec, fixed.n):
        return TooShort(spec, smallest_tunable(spec, fixed.n, progress))
    return refusal_with_cures(spec, fixed.n, lambda other: tuning(other, progress).would_succeed(), progress)


def smallest_tunable(spec: Spec, fixed_n: int, progress: Progress) -> int | None:
    def works(max_n: int) -> bool:
        return tuning(replace(spec, max_n=max_n), progress).run(polish=False) is not None

    size = smallest_size(spec, lambda longer: tuning(longer, progress).widest() <= 1, fixed_n)
    if size is None:
        return None
    # Power rises with the size like a saw's teeth, so from here on sizes are tried in turn.
    stride = 1 + abs(fixed_n - size) // _SIZES_TRIED
    sizes = range(size, min(size + 3 * _SIZES_TRIED * stride, spec.longest) + 1, stride)
    found = next(filter(works, sizes), None)
    return found and next(filter(works, range(max(found - min(stride, _SIZES_TRIED) + 1, size), found)), found)
