"""The quality index Q: how many sample standard deviations the mean lies inside the specification."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.models.specification import Specification
from engine.models.statistic import Statistic
from engine.models.t_test import bounded_t, student_t
from engine.support.arrays import Floats
from engine.support.deferred import ndtr, ndtri
from engine.support.text import plain, rounded

_DECIMALS = 3  # As the standards print k.
# The rows and columns of the table of allowances: close enough to read between them to 0.02.
_SMALLER_QS = (0.5, 1, 1.5, 2, 3, 4, 6)
_DIFFERENCES = (0, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2)


def combined_q(near: Floats, far: Floats) -> Floats:
    """The Q with Φ(−Q) = Φ(−`near`) + Φ(−`far`). Where a tail is too small for a float, the nearer limit's Q stands."""
    smaller_tail = ndtr(-np.abs(near)) + np.where(near < 0, -1, 1) * ndtr(-far)
    q = np.where(near < 0, 1, -1) * ndtri(smaller_tail)
    return np.where(smaller_tail > 1e-300, q, near)


def quality_statistic(limits: Specification) -> Statistic:
    lower, upper = plain(limits.lower, 12), plain(limits.upper, 12)
    formulas = {"lower": f"(mean − {lower})/s", "upper": f"({upper} − mean)/s"}
    one_limit = Statistic(
        f"Q = {formulas[next(iter(limits.limits))]}",
        lambda n, x: -student_t(n, x) / np.sqrt(n),
        lambda n, q: bounded_t(n, -q * np.sqrt(n)),
        "Work out the mean and the standard deviation s (with n − 1) of all values so far. "
        "If s is 0, go on, unless they are outside: then x is −∞.",
        (),
        rises=False,
        decimals=_DECIMALS,
    )
    if not limits.has_both:
        return one_limit
    by_hand = (
        f"{one_limit.by_hand} Work out QL = {formulas['lower']} and QU = {formulas['upper']}. Q is the smaller, less the "
        "allowance for the second limit. Off its table, or within 0.02 of a limit, use the exact form, which in a spreadsheet is "
        "−NORMSINV(NORMSDIST(−QL) + NORMSDIST(−QU))."
    )
    return replace(one_limit, name="Q for both limits", by_hand=by_hand, lookup=_allowances())


@cache
def _allowances() -> tuple[tuple[str, ...], ...]:
    differences = np.array(_DIFFERENCES)
    rows = (
        (plain(q), *(rounded(abs(each), 2) for each in q - combined_q(q + 0 * differences, q + differences)))
        for q in _SMALLER_QS
    )
    return ("Smaller Q", f"The other is larger by {_DIFFERENCES[0]}", *map(plain, _DIFFERENCES[1:])), *rows
