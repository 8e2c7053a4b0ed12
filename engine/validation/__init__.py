"""Published and independently computed figures, recomputed."""

from collections.abc import Callable, Iterator

from engine.support.progress import Progress, silent
from engine.validation import glaz_kenyon, rates, specification_limits, standard, tables, wald
from engine.validation.check import Check

SOURCES: tuple[Callable[[], Iterator[Check]], ...] = (
    tables.published,
    tables.computed,
    rates.published,
    rates.curtailed,
    rates.optimal,
    standard.matched,
    standard.switching,
    wald.published,
    glaz_kenyon.stopping,
    glaz_kenyon.inference,
    specification_limits.fixed_plans,
    specification_limits.sequential_plans,
)


def verify(progress: Progress = silent) -> Iterator[Check]:
    for index, source in enumerate(SOURCES):
        for check in source():
            progress((index + 0.5) / len(SOURCES))
            yield check
