"""What is said when no plan can meet the risks within `max_n`."""

from collections.abc import Callable
from dataclasses import replace

from engine.spec import RateRange, Spec
from engine.support.errors import InputError
from engine.support.text import counted, percent_range


class TooShort(InputError):
    """`works_at` is a `max_n` at which a plan exists, if any was found. `narrower` is a size, and a range of the unknown
    rates over which a plan of that size exists."""

    def __init__(
        self, spec: Spec, works_at: int | None, is_smallest: bool = True, narrower: tuple[int, RateRange] | None = None
    ) -> None:
        unit = spec.model.unit
        scope = " over the range of rates" if spec.model.unknown_rates else ""
        offer = f"Nor was one found up to {spec.longest:,}."
        if works_at:
            offer = (
                f"The smallest that works is {works_at:,}."
                if is_smallest
                else f"A largest sample of {works_at:,} works."
            )
        if narrower:
            size, ranges = narrower
            listed = " and ".join(f"{spec.rate_name(name)} from {percent_range(ends)}" for name, ends in ranges.items())
            longer = f"{counted(size, unit)} and " * (size != spec.max_n)
            offer += f" {'So does' if works_at else 'One exists with'} {longer}a narrower range: {listed}."
        super().__init__(f"No such plan meets both risks{scope} within {counted(spec.max_n, unit)}. {offer}", "max_n")
        self.works_at, self.narrower = works_at, narrower


def smallest_size(spec: Spec, holds: Callable[[Spec], bool], guess: int) -> int | None:
    """The least `max_n` above the present one at which a condition holds, given that it holds from there on."""
    if spec.max_n >= spec.longest:
        return None
    failed, size = spec.max_n, min(max(guess, spec.max_n + 1), spec.longest)
    while not holds(replace(spec, max_n=size)):
        if size == spec.longest:
            return None
        failed, size = size, min(size + size // 3 + 1, spec.longest)
    while size - failed > 1:
        middle = (failed + size) // 2
        failed, size = (failed, middle) if holds(replace(spec, max_n=middle)) else (middle, size)
    return size
