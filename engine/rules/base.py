"""What every way of drawing a stopping region must provide."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from engine.direct.lattice import Whole
from engine.direct.limits import Cutoffs, Limits
from engine.errors import InputError
from engine.hypotheses import Hypotheses
from engine.models.base import Model


@dataclass(frozen=True)
class Boundary:
    """A region as real-valued limits on x, given a trial, a column of rows and a row of columns."""

    limits: Callable[[Whole, Whole, Whole], Limits]
    cutoffs: Callable[[int, Whole, Whole], Cutoffs]


@dataclass(frozen=True)
class Region(ABC):
    """A resolved stopping region: numbers that fix every decision, with no search left to do. Its fields are saved."""

    kind: ClassVar[str]

    @abstractmethod
    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary: ...

    @abstractmethod
    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        """Refuses a region, read from a file, that cannot belong to this design."""


@dataclass(frozen=True)
class Rule(ABC):
    """A subclass's fields are its keys in the plan file."""

    kind: ClassVar[str]
    title: ClassVar[str]
    models: ClassVar[tuple[str, ...]]

    @abstractmethod
    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int) -> Region: ...

    def view(self, model: Model) -> Model:
        """The model as this rule sees it, which may be through another statistic."""
        return model

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        if model.kind not in self.models:
            raise InputError(
                f"The rule “{self.kind}” does not serve the model “{model.kind}”. It serves: {', '.join(self.models)}.",
                "rule.kind",
            )
