"""What is said when no plan can meet the risks within `max_n`."""

from collections.abc import Callable
from dataclasses import replace

from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.text import counted


class TooShort(InputError):
    """`works_at` is the smallest `max_n` found at which a plan exists, if any was."""

    def __init__(self, spec: Spec, works_at: int | None) -> None:
        scope = " over the range of rates" if spec.model.unknown_rates else ""
        offer = (
            f"The smallest that works is {works_at:,}." if works_at else f"Nor was one found up to {spec.longest:,}."
        )
        super().__init__(
            f"No such plan meets both risks{scope} within {counted(spec.max_n, spec.model.unit)}. {offer}", "max_n"
        )
        self.works_at = works_at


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
