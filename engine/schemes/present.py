"""Today's plan, against which savings are counted, and what inspection costs."""

import math
from dataclasses import dataclass, field

from engine.schemes.matching import Matching
from engine.schemes.protection import judges_lots
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.text import plain

_FARTHEST_USUAL = 20
"""Times the rejectable mean count, or times one defect a unit. Nobody's usual lots are worse."""


@dataclass(frozen=True)
class PresentPlan:
    """`standard` is the printed scheme whose plan `spec` is, if it is one. `matched` is the design key of the plan that
    was matched to it with the settings in `matching`."""

    spec: Spec
    standard: Scheme | None = None
    matching: Matching = field(default_factory=Matching)
    matched: str | None = None

    def __post_init__(self) -> None:
        if not judges_lots(self.spec):
            raise InputError(
                "Only a plan that accepts or rejects lots by a count of defectives or defects can be matched: "
                "the model “binomial” or “poisson”, with an upper alternative alone."
            )
        model, usual = self.spec.model, self.matching.usual or 0
        greatest = min(model.parameter_range[1], _FARTHEST_USUAL * max(1, *self.spec.hypotheses.values.values()))
        if usual > greatest:
            show = model.scales[0].show
            raise InputError(
                f"The usual rate must lie between {show(0)} and {show(greatest)}. You entered {show(usual)}.", "usual"
            )

    @property
    def inspects_whole_lot(self) -> bool:
        return bool(self.standard and self.standard.inspects_whole_lot(self.standard.lot_size, "normal"))

    def is_in_use_as(self, spec: Spec) -> bool:
        return (spec.design_key, spec.edits) == (self.spec.design_key, self.spec.edits)

    def is_matched_by(self, spec: Spec) -> bool:
        return spec.design_key == self.matched and not spec.edits

    def is_comparable_with(self, spec: Spec) -> bool:
        return judges_lots(spec) and spec.model.rule_inputs() == self.spec.model.rule_inputs()


@dataclass(frozen=True)
class Costs:
    """`item_cost` is that of inspecting one item, in any currency."""

    lots_a_year: float | None = None
    item_cost: float | None = None

    def __post_init__(self) -> None:
        for name, subject in (("lots_a_year", "The lots a year"), ("item_cost", "The cost of an item")):
            if (value := getattr(self, name)) is not None and not (0 <= value < 1e12 and math.isfinite(value)):
                raise InputError(
                    f"{subject} must lie between 0 and 1,000,000,000,000. You entered {plain(value)}.", name
                )
