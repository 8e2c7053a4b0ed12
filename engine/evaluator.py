"""What a search asks of a family of plans: a candidate region's risks against their targets, and its cost."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.plan import Plan
from engine.rules.optimal import ScheduleRegion
from engine.rules.sprt import RatioRegion
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.progress import Progress

Candidate = RatioRegion | ScheduleRegion


@dataclass(frozen=True)
class Evaluation:
    """Rows of (α′/α, β′/β): `given` with the candidate's own final cut-off, and `best` with that of `region`, where it was
    moved to meet them. `randomised_excess` is their maximum with a randomised cut-off: above 1, none can meet both."""

    region: Candidate
    given: Floats
    best: Floats
    cost: float
    randomised_excess: float

    @property
    def meets(self) -> bool:
        return bool(self.best.max() <= 1)


class Evaluator(ABC):
    """Without `cost_of`, the cost is the mean ASN at the hypotheses."""

    slack: float
    """How far under its target a risk may end, as a share of it, and count as tight."""
    is_dear = False
    """Whether a candidate takes long enough for the search to save on them."""
    spare_candidates = 0
    """How many candidates it is worth trying, on a coarse lattice, once the iteration has ended."""

    def __init__(self, spec: Spec, progress: Progress) -> None:
        self.spec = spec
        self.progress = progress
        self.cost_of: Callable[[Plan], float] | None = None
        self.targets = np.array([[each.alpha, each.beta] for each in spec.hypotheses.alternatives.values()])

    @abstractmethod
    def __call__(self, region: Candidate) -> Evaluation: ...

    def confirm(self, region: Candidate) -> bool:
        """The full check of a winner. After a failure the evaluator is stricter, and the search should be repeated."""
        return True

    def _cost(self, plan: Plan, mean_asn: float) -> float:
        return mean_asn if self.cost_of is None else self.cost_of(plan)
