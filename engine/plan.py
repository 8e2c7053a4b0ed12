"""A designed plan: what every model's plans can do."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from engine.baselines.fixed_size import FixedSizeTest
from engine.hypotheses import Risks, Side
from engine.models.log_ratio import LogRatio
from engine.properties import Properties
from engine.rules.base import Region
from engine.sample_space.edits import Edits
from engine.sample_space.limits import Limits
from engine.spec import Spec
from engine.support.arrays import Floats, Numbers
from engine.support.progress import Progress, silent

Goal = Literal["alpha", "beta"]
GOALS: tuple[Goal, ...] = ("alpha", "beta")


class Balancer(ABC):
    """Trades α′ against β′ at the last trial. It starts from the unedited plan, and never changes the ASN."""

    @abstractmethod
    def balance(self, goal: Goal, progress: Progress = silent) -> Edits:
        """Brings that risk to its target, or as near as it can get, and makes the other as small as that allows."""

    def balance_around(self, kept: Edits, goal: Goal, progress: Progress = silent) -> Edits:
        """As `balance`, but a grid keeps these edits, and gains only as many as make a visible difference."""
        return self.balance(goal, progress)

    @abstractmethod
    def meeting_both(self, progress: Progress = silent) -> Goal | None:
        """A goal whose balance meets every risk."""

    @abstractmethod
    def slider(self, side: Side, edits: Edits) -> tuple[int, int]:
        """The step along the trade-off that is nearest to these edits, and the last step. α′ rises with the step."""

    @abstractmethod
    def slide(self, side: Side, step: int, edits: Edits, kept: Edits | None = None) -> Edits:
        """Puts one alternative at a step. The other's edits stay, and in a grid so do those that are `kept`."""

    @abstractmethod
    def longer(self, progress: Progress = silent) -> int | None:
        """A larger `max_n` at which a balance meets every risk."""


class Plan(ABC):
    """A stopping rule with its edits. `spec` holds its resolved region, so saving that saves exactly this plan."""

    has_grid: ClassVar[bool] = False
    """Whether its last trial has a limit for each cell of counts, or else one cut-off for each alternative."""
    ratios: dict[Side, LogRatio]

    def __init__(self, spec: Spec, region: Region) -> None:
        self.spec = spec.approving(region)
        self.region = region

    @classmethod
    def of(cls, plan: "Plan") -> Self:
        """The same plan, typed as one of this family, for code that has asked for what only this family offers."""
        assert isinstance(plan, cls)
        return plan

    def evaluate(self, values: ArrayLike, progress: Progress = silent) -> Properties:
        """The plan's properties at each value of the parameter."""
        model = self.spec.model
        listed = np.asarray(values, dtype=float).ravel()
        for value in (listed.min(), listed.max()) if listed.size else ():
            model.parameter(value, model.scales[0], "", ends=True)
        return self._evaluate(listed, progress)

    def risks(self, progress: Progress = silent) -> dict[Side, Risks]:
        """α′ and β′ for each alternative."""
        return self.evaluate(list(self.spec.hypotheses.values.values()), progress).risks(self.spec.hypotheses)

    def meets_risks(self) -> bool:
        return self.spec.hypotheses.are_met_by(self.risks())

    def fixed_size(self, progress: Progress = silent) -> FixedSizeTest | None:
        """The smallest fixed-size test that meets the requested risks, unless it is far beyond the largest `max_n`."""
        return self.spec.working_model.fixed_size(self.spec.hypotheses, progress)

    def balanced(self, goal: Goal, progress: Progress = silent) -> Self:
        """The plan with its last trial decided so that α′, or β′, meets its target as tightly as it can."""
        return self.edited(self.balancer(progress).balance(goal, progress))

    def edited(self, edits: Edits) -> Self:
        """The same design with other edits. It shares the forward pass."""
        return self.restated(replace(self.spec, edits=edits))

    def restated(self, spec: Spec) -> Self:
        """The same design and assumed rates, with the edits and wording of `spec`."""
        assert (spec.design_key, spec.model) == (self.spec.design_key, self.spec.model)
        plan = copy.copy(self)
        plan.spec = spec.approving(self.region)
        return plan

    def rougher(self) -> Iterator[Self]:
        """Quicker and less precise versions of a simulated plan, the roughest first."""
        yield from ()

    def likeliest_cell(self, n: int) -> tuple[int, int]:
        """The margins of trial n around which lie the cells that matter."""
        return 0, 0

    def warnings(self) -> list[str]:
        """What is allowed, but may not be what was meant."""
        return self.spec.model.warnings(self.spec.hypotheses)

    @abstractmethod
    def shown_limits(self, n: int | None = None) -> tuple[Limits, Numbers, Numbers]:
        """The limits on the statistic as it is shown, and its least and greatest value.

        At trial `n` the arrays have a row and a column for each margin. Without `n` they run over all trials.
        Where the statistic as shown falls with x, `lower` is the upper alternative's limit.
        """

    @abstractmethod
    def edited_limits(self, side: Side) -> Numbers:
        """A row for each final limit that was moved: its margins, and its value before and after, as shown."""

    @abstractmethod
    def carry_over(self, properties: Properties, source: Self, progress: Progress = silent) -> Properties:
        """This plan's properties, quickly, from those of one that differs only in its edits."""

    @abstractmethod
    def balancer(self, progress: Progress = silent) -> Balancer: ...

    @abstractmethod
    def _evaluate(self, values: Floats, progress: Progress) -> Properties: ...
