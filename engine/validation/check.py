"""One table's expected figures beside the computed ones."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.designing import design
from engine.hypotheses import Alternative, Hypotheses
from engine.models.base import Model
from engine.plan import Plan
from engine.rules import Rule, Sprt
from engine.spec import Spec


@dataclass(frozen=True)
class Figure:
    """With `at_most`, anything below the expected figure passes too."""

    name: str
    expected: float
    computed: float
    tolerance: float
    at_most: bool = False

    @property
    def passed(self) -> bool:
        excess = self.computed - self.expected
        return bool((excess if self.at_most else abs(excess)) <= self.tolerance)


@dataclass(frozen=True)
class Check:
    title: str
    figures: list[Figure]

    @property
    def passed(self) -> bool:
        return bool(self.figures) and all(figure.passed for figure in self.figures)


def compared(
    template: str, places: Iterable[Any], expected: Sequence[float | None], computed: Any, tolerance: float
) -> list[Figure]:
    """None stands where the print is wrong or unreadable."""
    return [
        Figure(template.format(place), wanted, float(found), tolerance)
        for place, wanted, found in zip(places, expected, np.ravel(computed), strict=True)
        if wanted is not None
    ]


def plan(
    model: Model,
    null: float,
    upper: float,
    max_n: int,
    risks: tuple[float, float] = (0.05, 0.10),
    rule: Rule | None = None,
    **limits: float,
) -> Plan:
    return design(Spec(model, Hypotheses(null, Alternative(upper, *risks, **limits)), rule or Sprt(), max_n))


def risks_of(designed: Plan, expected: tuple[float, float], tolerance: float, prefix: str = "") -> list[Figure]:
    found = designed.risks()["upper"]
    return compared(prefix + "{}", ("α′", "β′"), expected, (found.alpha, found.beta), tolerance)
