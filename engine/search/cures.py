"""What would let a 2×2 plan meet its risks: a longer plan, or a narrower range of the unknown rates.

The smallest such plan would take many searches to find. These come from the fixed-size test, and each is tried once.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from engine.models.margins import MarginModel
from engine.search.too_short import TooShort
from engine.spec import RateRange, Spec, tidy_rate
from engine.support.deferred import expit, logit
from engine.support.progress import Progress

_OVER_FIXED = 1.5  # Times the fixed size: from there on truncation costs little power.
_OVER_HARDEST = 1.1  # Times the fixed size at the hardest rates, where the plan need only just hold.
_QUICK_WORK = 300_000  # Points in a pass at the fixed size. The search takes some thirty passes.
_GROWTH = 1.25  # From a size that proves too short to the next one tried.
_NARROWING = 1, 0.6, 0.3  # Shares of the predicted range that are tried in turn.


def is_quick_to_search(spec: Spec, fixed_n: int) -> bool:
    """Whether the smallest size that works can be searched for. Over a range of rates it never is."""
    model = spec.working_model
    return not isinstance(model, MarginModel) or (
        not model.unknown_rates and model.work(spec.hypotheses, fixed_n) < _QUICK_WORK
    )


def suggested_max_n(spec: Spec, fixed_n: int, hardest_n: int) -> int:
    """In whole groups, and no more than the plan can have."""
    size = max(_OVER_FIXED * fixed_n, _OVER_HARDEST * hardest_n)
    return min(math.ceil(size / spec.group) * spec.group, spec.longest)


def refusal_with_cures(spec: Spec, fixed_n: int, works: Callable[[Spec], bool], progress: Progress) -> TooShort:
    """`fixed_n` is the fixed size at the assumed rates."""
    hardest_n = _size_at_hardest(spec, fixed_n, progress)
    size, works_at = suggested_max_n(spec, fixed_n, hardest_n), None
    tried = spec.max_n
    while works_at is None and tried < spec.longest and hardest_n < _OVER_HARDEST * spec.longest:
        tried = min(max(size, math.ceil(_GROWTH * tried / spec.group) * spec.group), spec.longest)
        works_at = tried if works(replace(spec, max_n=tried)) else None
    for max_n in (spec.max_n,) if works_at else (spec.max_n, spec.longest):
        if narrower := _narrower_range(replace(spec, max_n=max_n), fixed_n, hardest_n, works):
            return TooShort(spec, works_at, is_smallest=False, narrower=(max_n, narrower))
    return TooShort(spec, works_at, is_smallest=False)


def _size_at_hardest(spec: Spec, fixed_n: int, progress: Progress) -> int:
    """Where that test is out of reach, an estimate: the information on an odds ratio goes as Π p(1 − p)."""
    model, hardest = spec.working_model, spec.hardest_rates
    if not hardest:
        return fixed_n
    if there := replace(model, **hardest).fixed_size(spec.hypotheses, progress):
        return there.n
    assumed = [getattr(model, name) for name in hardest]
    return math.ceil(
        fixed_n * math.prod(p * (1 - p) / (q * (1 - q)) for p, q in zip(assumed, hardest.values(), strict=True))
    )


def _narrower_range(spec: Spec, fixed_n: int, hardest_n: int, works: Callable[[Spec], bool]) -> RateRange | None:
    """Moves the hardest end of each rate towards the assumed one. The log of the size is near linear in the log odds."""
    room = math.log(spec.max_n / (_OVER_HARDEST * fixed_n))
    if room <= 0 or hardest_n <= fixed_n:
        return None
    for narrowing in _NARROWING:
        share, ranges = narrowing * min(room / math.log(hardest_n / fixed_n), 1), {}
        for name, ends in spec.worst_case_range.items():
            assumed, hardest = getattr(spec.model, name), spec.hardest_rates[name]
            end = tidy_rate(float(expit((1 - share) * logit(assumed) + share * logit(hardest))))
            # Rates on the other side of a half are as hard as their mirror images.
            least, greatest = sorted((end, round(1 - end, 12)))
            ranges[name] = min(max(ends[0], least), assumed), max(min(ends[1], greatest), assumed)
        if all(low < high for low, high in ranges.values()) and works(replace(spec, rate_range=ranges)):
            return ranges
    return None
