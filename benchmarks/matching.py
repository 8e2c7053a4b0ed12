"""Matching a plan of the standard, beside the search for the least mean ASN with the same risks and size."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import engine
from engine.rules import Optimal
from engine.schemes.matching import Matching
from engine.schemes.scheme import Scheme
from engine.search.optimality import optimality

_ROWS = ((3000, 0.65, 1), (5000, 1.5, 1), (1000, 2.5, 1), (3000, 0.40, 1), (3000, 0.65, 10), (600_000, 0.65, 1))
"""Lot size, AQL and tray: the three rows of `seqgui verify`, Ac 1, trays, and the largest sample at level II."""


def _seconds(work: Callable[[], object]) -> float:
    """Of the processor: a search has one thread, so that is the wait on an idle machine."""
    started = time.process_time()
    work()
    return time.process_time() - started


def run() -> Iterator[str]:
    Scheme(20, 10, matching=Matching()).plan_for(20, "normal")  # SciPy's import is no part of a match.
    for lot_size, aql, group in _ROWS:
        scheme = Scheme(lot_size, aql, matching=Matching(group=group))
        printed, (_, spec) = scheme.printed(lot_size, "normal"), scheme.plan_for(lot_size, "normal")
        ours = _seconds(partial(scheme.plan_for, lot_size, "normal"))
        mean = _seconds(partial(engine.design, replace(spec, rule=Optimal())))
        proof = optimality(engine.design(spec))
        assert proof is not None
        yield (
            f"n {printed.n:,}, Ac {printed.accept}, trays of {group}: {ours:.2f} s (target about 1 s), "
            f"{ours / mean:.2f} of the time of mean-asn, {100 * proof.gap:.2f} % over the bound"
        )
