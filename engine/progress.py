"""Progress reports from long computations."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called often with the fraction done. It cancels the computation by raising."""


def silent(fraction: float) -> None:
    """The progress report of a caller that wants none."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """Maps one stage's progress onto its share of the whole."""
    return lambda fraction: progress(start + (end - start) * fraction)
