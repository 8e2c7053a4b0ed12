"""The statistic x, on which a plan's limits are set, as people are shown it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Statistic:
    """`name` may use the labels. Both conversions take (n, value) and rise.

    `by_hand` says how to work it out on paper, with running sums in `columns`.
    """

    name: str
    shown: Callable[[Any, Any], Any]
    from_shown: Callable[[Any, Any], Any]
    by_hand: str
    columns: tuple[str, ...]
