"""All that a plan file holds: the plan as it stands, and its runs."""

from dataclasses import dataclass, field, fields
from functools import cached_property

from engine.records.run import Run
from engine.schemes.present import Costs, PresentPlan
from engine.schemes.scheme import Scheme
from engine.spec import Spec


@dataclass(frozen=True)
class Pinned:
    """A plan that is kept for comparison."""

    name: str
    spec: Spec


@dataclass(frozen=True)
class PlanFile:
    """With a `scheme`, `spec` is its normal plan for its own lot size. `present` is the plan that the plant has today."""

    spec: Spec
    runs: tuple[Run, ...] = ()
    scheme: Scheme | None = None
    present: PresentPlan | None = None
    pinned: tuple[Pinned, ...] = ()
    costs: Costs = field(default_factory=Costs)

    @cached_property
    def revisions(self) -> list[Spec]:
        """The different plans that have been run, oldest first."""
        found: list[Spec] = []
        for run in self.runs:
            if not any(same_plan(run.spec, each) for each in found):
                found.append(run.spec)
        return found

    def revision_of(self, spec: Spec) -> int:
        """Counted from 1. A plan that has not been run is the next revision."""
        revisions = self.revisions
        return 1 + next((index for index, each in enumerate(revisions) if same_plan(spec, each)), len(revisions))


def decide_alike(first: Spec, second: Spec) -> bool:
    """Whether both stop at the same points. A region that is not yet drawn is taken to match."""
    regions = first.approved_region, second.approved_region
    same_region = None in regions or regions[0] == regions[1]
    same_stops = first.curtails_within_stages == second.curtails_within_stages
    return (first.design_key, first.edits) == (second.design_key, second.edits) and same_region and same_stops


def same_plan(first: Spec, second: Spec) -> bool:
    """Whether both are one revision: alike in all but the scale on which the hypotheses are shown."""
    compared = (each.name for each in fields(Spec) if each.compare and each.name != "shown_as")
    return all(getattr(first, name) == getattr(second, name) for name in compared) and decide_alike(first, second)
