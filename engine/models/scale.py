"""The terms in which a user may state a model's parameter."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from engine.support.text import percent, plain

Style = Literal["percent", "ratio", "number"]
"""A ratio is a number that belongs on a logarithmic axis."""


def _same(value: Any) -> Any:
    return value


@dataclass(frozen=True)
class Scale:
    """`key` names it in plan files, and `name` within a sentence. Both conversions take numbers or arrays.

    `labelled` is the name as a template for the user's labels, where it has any.
    """

    key: str
    name: str
    style: Style
    to_parameter: Callable[[Any], Any] = _same
    from_parameter: Callable[[Any], Any] = _same
    rises: bool = True
    labelled: str = ""

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:] if self.name[1:2].isascii() else self.name

    @property
    def heading(self) -> str:
        name = self.name.removeprefix("the ")
        return name if name == self.name else name[0].upper() + name[1:]

    @property
    def is_measured(self) -> bool:
        """A measurement may need many digits, as in 74.0025; a rate or a ratio does not."""
        return self.key == "mean"

    def show(self, stated: float, digits: int | None = None) -> str:
        digits = digits or (9 if self.is_measured else 4)
        return percent(stated, digits) if self.style == "percent" else plain(stated, digits)

    def stated(self, value: float) -> float:
        """The parameter on this scale. An unbounded odds ratio has a limit as a rate."""
        is_unbounded_rate = self.style == "percent" and value == math.inf
        return float(self.from_parameter(1e100 if is_unbounded_rate else value))

    def show_parameter(self, value: float, digits: int | None = None) -> str:
        return self.show(self.stated(value), digits)


ODDS_RATIO = Scale("odds_ratio", "the odds ratio", "ratio")
