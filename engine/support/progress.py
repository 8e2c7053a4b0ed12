"""Progress reports from long computations, and the points at which they can be cancelled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[float], None]
"""Called with the fraction done. It may cancel the computation by raising."""

_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


def silent(fraction: float) -> None:
    """The progress report of a caller that wants none."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """Maps one stage's progress onto its share of the whole."""
    return lambda fraction: progress(start + (end - start) * fraction)


def checkpoint() -> None:
    """Raises if this thread's work has been cancelled. It takes no argument, so that cached properties can call it."""
    _check.get()()


@contextmanager
def watched(check: Callable[[], None]) -> Iterator[None]:
    """Has every checkpoint in this thread call `check`."""
    earlier = _check.set(check)
    try:
        yield
    finally:
        _check.reset(earlier)
