"""The statistic x, on which a plan's limits are set, as people are shown it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Statistic:
    """`name` may use the labels. Both conversions take (n, value). Unless it `rises`, what is shown falls as x rises.

    `by_hand` says how to work it out on paper, with running sums in `columns`. Its limits are printed to
    `decimals` places, or else to five digits.
    """

    name: str
    shown: Callable[[Any, Any], Any]
    from_shown: Callable[[Any, Any], Any]
    by_hand: str
    columns: tuple[str, ...]
    rises: bool = True
    decimals: int | None = None
    lookup: tuple[tuple[str, ...], ...] = ()
    """A table that `by_hand` refers to, with its headings first."""
