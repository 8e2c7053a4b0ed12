"""What every way of drawing a stopping region must provide."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from engine.hypotheses import Hypotheses, LogLimits, Side
from engine.models.base import Model
from engine.models.log_ratio import LogRatio
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Cutoffs, Limits, LimitTerms
from engine.support.arrays import Floats, Ints
from engine.support.errors import InputError


@dataclass(frozen=True)
class Boundary:
    """A region as real-valued limits on x, given a trial, a column of rows and a row of columns."""

    limits: Callable[[Count, Count, Count], Limits]
    cutoffs: Callable[[int, Count, Count], Cutoffs]
    terms: LimitTerms | None = None
    """The same limits, where they come from terms that are smooth in the trial."""


@dataclass(frozen=True)
class Region(ABC):
    """A resolved stopping region: numbers that fix every decision, with no search left to do. Its fields are saved."""

    kind: ClassVar[str]

    @abstractmethod
    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary: ...

    @abstractmethod
    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        """Refuses a region, read from a file, that cannot belong to this design."""

    def ratios(self, model: Model, hypotheses: Hypotheses) -> dict[Side, LogRatio]:
        """The L on which its limits and final cut-offs are set."""
        return model.log_ratios(hypotheses)

    def by_trial(self, side: Side, max_n: int) -> tuple[Floats, Floats] | None:
        """The two limits on L at every trial, if the region is drawn on L. At the last trial they meet."""
        return None

    def log_limits(self, side: Side) -> LogLimits | None:
        """The limits, if they are the same at every trial."""
        return None

    @property
    def constants(self) -> dict[str, float]:
        """The few numbers that fix it, by name, if they are not limits on L."""
        return {}


@dataclass(frozen=True)
class Rule(ABC):
    """A subclass's fields are its keys in the plan file."""

    kind: ClassVar[str]
    title: ClassVar[str]
    models: ClassVar[tuple[str, ...]]
    most_alternatives: ClassVar[int] = 2
    takes_log_limits: ClassVar[bool] = False
    can_tune: ClassVar[bool] = False
    is_two_sided: ClassVar[bool] = False
    is_given: ClassVar[bool] = False
    """The user brings the acceptance numbers, and with them the largest sample."""
    has_stages: ClassVar[bool] = False
    """It sets its own looks, so it has no groups."""
    keeps_score: ClassVar[bool] = False
    """Its region is a `ScoreRegion`."""
    can_be_lengthened: ClassVar[bool] = True
    """Whether its region goes on past `max_n`."""

    @property
    def tunes(self) -> bool:
        return getattr(self, "tune", False)

    @property
    def corrects_overshoot(self) -> bool:
        return False

    def serves(self, model: Model) -> bool:
        return model.kind in self.models

    def tuned(self, tune: bool) -> "Rule":
        return replace(self, tune=tune) if self.can_tune else self  # type: ignore[call-arg]

    def trials_looked_at(self, max_n: int, group: int) -> Ints:
        return np.r_[group:max_n:group, max_n]

    @abstractmethod
    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int, group: int) -> Region | None:
        """None where the region can only be found by a search."""

    def working_model(self, model: Model) -> Model:
        """The model whose statistic this rule uses."""
        return model

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        if model.kind not in self.models:
            raise InputError(
                f"The rule “{self.kind}” does not serve the model “{model.kind}”. It serves: {', '.join(self.models)}.",
                "rule.kind",
            )
        if len(hypotheses.alternatives) > self.most_alternatives:
            raise InputError(f"The rule “{self.kind}” has two decisions, so it takes one alternative.", "rule.kind")
        for side, each in hypotheses.alternatives.items():
            if not self.takes_log_limits and (each.accept, each.reject, each.final) != (None, None, None):
                raise InputError(f"The rule “{self.kind}” sets its own limits.", f"hypotheses.{side}.log_limits")


def combined_limits(won: dict[Side, Count], lost: dict[Side, Count]) -> Limits:
    """Sobel and Wald's (1949) three decisions, from the x at which each alternative is accepted and is rejected."""
    null_from, null_to = lost.get("lower", -np.inf), lost.get("upper", np.inf)
    lower, upper = np.minimum(won.get("lower", -np.inf), null_to), np.maximum(won.get("upper", np.inf), null_from)
    return Limits.of(lower, null_from, null_to, upper)


def one_sided_limits(side: Side, won: Count, lost: Count) -> Limits:
    return combined_limits({side: won}, {side: lost})
