"""What the user asks for."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.hypotheses import DIRECTION, Decision, Hypotheses, OnTheWrongSide
from engine.models.base import Model, check_rate
from engine.models.scale import Scale
from engine.rules.base import Region, Rule
from engine.sample_space.edits import Edits
from engine.support.arrays import Ints
from engine.support.errors import InputError
from engine.support.odds import scaled_rate
from engine.support.text import percent

RateRange = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Approved:
    """The region that a design had when it was saved. It holds for that design, however later releases would draw it."""

    design: str
    region: Region


@dataclass(frozen=True)
class Spec:
    """A checked request for a plan.

    `curtail` stops a counting plan once its final decision is certain. `rate_range` bounds the unknown rates for the
    worst case. `shown_as` is the key of the scale on which the window shows the hypotheses; they are always held as
    values of the parameter. `curtail_at_stage_ends` keeps a table from being curtailed within a stage, as runs
    from format 1 were not.
    """

    model: Model
    hypotheses: Hypotheses
    rule: Rule
    max_n: int
    group: int = 1
    curtail: bool = False
    edits: Edits = field(default_factory=Edits)
    rate_range: RateRange = field(default_factory=dict)
    title: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    shown_as: str | None = None
    approved: Approved | None = field(default=None, compare=False, repr=False)
    curtail_at_stage_ends: bool = False

    def __post_init__(self) -> None:
        self.rule.check(self.model, self.hypotheses, self.max_n)
        self._check_size()
        self._check_hypotheses()
        self._check_rate_range()
        self.model.check_design(self.hypotheses, self.max_n)
        if self.curtail and not self.model.can_curtail:
            raise InputError(
                "With measurements no decision is certain before its time, so there is nothing to curtail.", "curtail"
            )
        for side in self.edits.tables.keys() - self.hypotheses.alternatives.keys():
            raise InputError(f"There are edits for the {side} alternative, which this plan lacks.", f"edits.{side}")
        self.working_model.check_edits(self.edits, self.max_n)
        for key in self.labels.keys() - self.model.default_labels.keys():
            known = ", ".join(self.model.default_labels)
            raise InputError(f"This model has no label “{key}”. Its labels are: {known}.", f"labels.{key}")

    def _check_size(self) -> None:
        units = f"{self.model.unit}s"
        if not self.model.first_look <= self.max_n <= self.model.longest:
            raise InputError(
                f"The largest sample must lie between {self.model.first_look} and {self.model.longest:,} {units}. "
                f"You entered {self.max_n:,}.",
                "max_n",
            )
        if not 1 <= self.group <= self.max_n:
            raise InputError(
                f"A group must hold between 1 and {self.max_n:,} {units}, the largest sample. You entered {self.group:,}.",
                "group",
            )

        self.rule.trials_looked_at(self.max_n, self.group)

    def _check_hypotheses(self) -> None:
        null, own_scale, shown = self.hypotheses.null, self.model.scales[0], self.scale
        if self.working_model.null_is_zero and null != 0:
            raise InputError(
                f"For this test the null value is 0. You entered {own_scale.show(null)}.", "hypotheses.null"
            )
        if self.working_model.is_two_sided and self.hypotheses.lower:
            raise InputError("This test is two-sided: “upper” stands for both ways.", "hypotheses.lower")
        self.model.parameter(null, own_scale, "hypotheses.null", ends=self.working_model.null_is_zero)
        for side, alternative in self.hypotheses.alternatives.items():
            self.model.parameter(alternative.value, own_scale, f"hypotheses.{side}.value")
            if DIRECTION[side] * (alternative.value - null) <= 1e-9 * abs(null):
                way = "above" if (side == "upper") == shown.rises else "below"
                raise OnTheWrongSide(side, way, *map(shown.show_parameter, (null, alternative.value)))

    def _check_rate_range(self) -> None:
        for name, (low, high) in self.rate_range.items():
            place = f"rate_range.{name}"
            if name not in self.model.unknown_rates:
                raise InputError(f"This model has no unknown rate “{name}”.", place)
            check_rate(low, "The lowest rate", place)
            check_rate(high, "The highest rate", place)
            if low >= high:
                raise InputError(f"The range must rise. You entered {percent(low)} to {percent(high)}.", place)

    @cached_property
    def working_model(self) -> Model:
        """The model whose statistic the rule uses: `model` itself, its two-sided form, or its untied pairs."""
        return self.rule.working_model(self.model)

    @cached_property
    def looks(self) -> Ints:
        """The trials at which the rule decides: the ends of its groups or stages."""
        return self.rule.trials_looked_at(self.max_n, self.group)

    @property
    def curtails_within_stages(self) -> bool:
        """A stage is inspected item by item. The results of a `group` come together, so it is never cut short."""
        return self.curtail and not self.curtail_at_stage_ends and self.group == 1 and self.looks.size < self.max_n

    @cached_property
    def stopping_trials(self) -> Ints:
        """The trials at which a run may end."""
        return np.arange(1, self.max_n + 1) if self.curtails_within_stages else self.looks

    def looks_after(self, n: int, count: int) -> Ints:
        """The next looks. Past the end they go on at the spacing of the first, for groups that will not be used."""
        coming = self.looks[np.searchsorted(self.looks, n, side="right") :][:count]
        return np.r_[coming, max(n, self.max_n) + self.looks[0] * np.arange(1, count - coming.size + 1)]

    @property
    def longest(self) -> int:
        """The greatest `max_n` that this design could have."""
        return self.model.longest_for(self.hypotheses)

    @property
    def scale(self) -> Scale:
        return self.named(self.model.scale(self.shown_as))

    def named(self, scale: Scale) -> Scale:
        return replace(scale, name=self.worded(scale.labelled)) if scale.labelled else scale

    @property
    def decisions(self) -> tuple[Decision, ...]:
        return tuple(self.hypotheses.values)

    def label(self, key: str) -> str:
        return self.labels.get(key) or self.default_label(key)

    def default_label(self, key: str) -> str:
        """A decision's default may name what is observed, as in "{b} has the lower rate"."""
        defaults = self.working_model.default_labels
        return defaults[key].format_map({name: self.labels.get(name) or text for name, text in defaults.items()})

    def worded(self, template: str) -> str:
        """Puts the user's labels into a template such as "Rate of {row}"."""
        return template.format_map({key: self.label(key) for key in self.model.default_labels})

    def rate_name(self, key: str) -> str:
        """An unknown rate's name within a sentence."""
        caption = self.model.unknown_rates[key]
        return self.worded(f"the {caption[0].lower()}{caption[1:]}")

    @property
    def worst_case_range(self) -> dict[str, tuple[float, float]]:
        """The stated range of each unknown rate, or else half to twice its assumed odds. It covers the assumed rate."""
        found = {}
        for name in self.model.unknown_rates:
            assumed = getattr(self.model, name)
            low, high = self.rate_range.get(name) or [tidy_rate(scaled_rate(assumed, ratio)) for ratio in (0.5, 2)]
            found[name] = min(low, assumed), max(high, assumed)
        return found

    @property
    def hardest_rates(self) -> dict[str, float]:
        """The corner of that range where an observation tells least: each rate as far from a half as it can be."""
        return {name: max(ends, key=lambda rate: abs(rate - 0.5)) for name, ends in self.worst_case_range.items()}

    @cached_property
    def design_key(self) -> str:
        """A digest of all that the stopping region depends on. Saved files hold it, so it must never change."""
        inputs = {
            "model": self.model.rule_inputs(),
            "hypotheses": asdict(self.hypotheses),
            "rule": {"kind": self.rule.kind, **asdict(self.rule)},
            "max_n": self.max_n,
            "group": self.group,
            "curtail": self.curtail,
            "rate_range": (self.rule.tunes and self.worst_case_range) or None,
        }
        return hashlib.sha256(json.dumps(_canonical(inputs), sort_keys=True).encode()).hexdigest()[:16]

    @property
    def approved_region(self) -> Region | None:
        return self.approved.region if self.approved and self.approved.design == self.design_key else None

    def approving(self, region: Region) -> "Spec":
        return replace(self, approved=Approved(self.design_key, region))


def _canonical(value: Any) -> Any:
    """Leaves out what is unset, so that a new optional key changes no digest, and makes 1 and 1.0 the same."""
    if isinstance(value, dict):
        return {key: _canonical(each) for key, each in value.items() if each is not None and each is not False}
    if isinstance(value, list | tuple):
        return [_canonical(each) for each in value]
    return value if isinstance(value, str | bool) else float(value) + 0.0


def tidy_rate(rate: float) -> float:
    return float(f"{max(rate, 1e-9):.2g}") if rate <= 0.5 else round(1 - tidy_rate(1 - rate), 12)
