"""What every kind of observation must provide."""

import math
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from engine.baselines.fixed_size import FixedSizeTest
from engine.baselines.increments import Increments
from engine.hypotheses import Hypotheses, Side
from engine.models.log_ratio import LogRatio
from engine.models.recording import Recording
from engine.models.scale import Scale
from engine.models.specification import Specification
from engine.models.statistic import Statistic
from engine.sample_space.edits import Edits
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError
from engine.support.progress import Progress
from engine.support.text import percent

SMALLEST_RATE = 1e-9


class Share(NamedTuple):
    """The probability of some of the lattice's steps. Its name may use the labels."""

    name: str
    steps: tuple[int, ...]


@dataclass(frozen=True)
class Model(ABC):
    """A subclass's fields are its keys in the plan file."""

    kind: ClassVar[str]
    title: ClassVar[str]
    story: ClassVar[str]
    """What is observed, in a sentence. It may use the labels, as {row}, and the fields, as {_row}."""
    longest: ClassVar[int]
    """The greatest `max_n`."""
    unit: ClassVar[str] = "item"
    judges_lots: ClassVar[bool] = False
    """Whether the null is good quality and the upper alternative bad."""
    unknown_rates: ClassVar[dict[str, str]] = {}
    """The fields, with their names, that are assumed for evaluation only. The rule does not depend on them."""
    is_two_sided: ClassVar[bool] = False
    """Whether the statistic is a distance from the null, so that "upper" stands for "differs, either way"."""
    null_is_zero: ClassVar[bool] = False
    default_labels: ClassVar[dict[str, str]]
    table_cells: ClassVar[tuple[str, ...]] = ()
    """The names of the cells of its 2×2 table, row by row, if it has one."""
    compared_rates: ClassVar[tuple[str, ...]] = ()
    """For a 2×2 table, the names of its reference rate p₀ and of the rate p₁ that is compared with that."""
    can_curtail: ClassVar[bool] = False
    unbiased: ClassVar[dict[str, Share]] = {}
    """What is estimated from path counts, by its key in the JSON."""

    @property
    @abstractmethod
    def scales(self) -> tuple[Scale, ...]:
        """The parameter's own scale comes first."""

    @property
    @abstractmethod
    def parameter_range(self) -> tuple[float, float]:
        """Hypotheses lie strictly inside it; a plan can be evaluated at its ends too."""

    @property
    @abstractmethod
    def recording(self) -> Recording: ...

    @abstractmethod
    def statistic(self, null: float) -> Statistic: ...

    @property
    def margin_names(self) -> tuple[str, ...]:
        """The totals, besides the trial, on which the limits depend. They may use the labels."""
        return ()

    @property
    def first_look(self) -> int:
        """The fewest observations that give a statistic."""
        return 1

    @property
    def specification(self) -> Specification | None:
        """The limits outside which a measured item does not conform, if there are any."""
        return None

    @property
    def assumption(self) -> str:
        """A sentence that goes on from `story`, where that depends on which fields are given."""
        return ""

    def ignored_limits(self, hypotheses: Hypotheses) -> list[str]:
        """A sentence for each specification limit that the test does not protect."""
        return []

    def run_warnings(self, values: Floats, hypotheses: Hypotheses) -> list[str]:
        """Reasons to distrust a decision. `values` are all of a run's entries, with those after the stop."""
        return self.ignored_limits(hypotheses)

    def two_sided(self) -> "Model":
        """The model whose statistic is a distance from the null, where there is one."""
        return self

    def typical(self, null: float) -> tuple[float, ...]:
        """Roughly how large a measurement is, which tells a decimal mark from a separator of thousands."""
        return ()

    def entry_values(self, observations: Floats) -> Floats:
        """Single observations in the columns in which entries are held."""
        return observations

    @abstractmethod
    def possible(self, sizes: Ints, values: Floats) -> Flags:
        """Whether each entry can have been observed."""

    @abstractmethod
    def fixed_size(self, hypotheses: Hypotheses, progress: Progress) -> FixedSizeTest | None:
        """The smallest fixed-size test that meets the risks, unless it is far larger than any plan of ours."""

    @abstractmethod
    def log_ratio(self, null: float, alternative: float) -> LogRatio: ...

    @abstractmethod
    def check_edits(self, edits: Edits, max_n: int) -> None: ...

    def check_design(self, hypotheses: Hypotheses, max_n: int) -> None:  # noqa: B027 - most models have no more to check
        """Refuses hypotheses or a size that do not suit the fields."""

    def warnings(self, hypotheses: Hypotheses) -> list[str]:
        """Sentences about a design that is valid, but may not be what the user meant."""
        return []

    def longest_for(self, hypotheses: Hypotheses) -> int:
        return self.longest

    @property
    def drawn_from(self) -> int | None:
        """The size of the lot, where items are drawn from it without replacement."""
        return None

    def with_replacement(self) -> Self:
        """The same model with independent observations."""
        return self

    def increments(self, null: float, alternative: float, values: Floats) -> Increments | None:
        """The distribution of one observation's log likelihood ratio at each value, if L is a sum of i.i.d. terms."""
        return None

    def log_ratios(self, hypotheses: Hypotheses) -> dict[Side, LogRatio]:
        return {side: self.log_ratio(hypotheses.null, each.value) for side, each in hypotheses.alternatives.items()}

    @property
    def setting(self) -> str:
        """The words that open a message about the parameter's range, if that depends on the fields."""
        return ""

    def rule_inputs(self) -> dict[str, Any]:
        given = {name: value for name, value in asdict(self).items() if value is not None}
        return {"kind": self.kind} | {name: value for name, value in given.items() if name not in self.unknown_rates}

    def scale(self, key: str | None, field: str = "shown_as") -> Scale:
        for scale in self.scales:
            if key in (None, scale.key):
                return scale
        known = ", ".join(f"“{scale.key}”" for scale in self.scales)
        raise InputError(f"A {self.kind} hypothesis cannot be given as “{key}”. Use {known}.", field)

    def parameter(self, stated: float, scale: Scale, field: str, ends: bool = False) -> float:
        """Checks a value that is stated on one of the scales, and converts it."""
        low, high = sorted(float(scale.from_parameter(end)) for end in self.parameter_range)
        slack = 1e-14 * abs(stated)
        inside = low - slack <= stated <= high + slack if ends else low + slack < stated < high - slack
        if inside and math.isfinite(stated):
            return float(scale.to_parameter(stated))
        if math.isfinite(high):
            allowed = f"lie between {scale.show(low, 6)} and {scale.show(high, 6)}"
        else:
            allowed = f"be a finite number above {scale.show(low)}" if math.isfinite(low) else "be a finite number"
        subject = f"{self.setting}, {scale.name}" if self.setting else scale.title
        raise InputError(f"{subject} must {allowed}. You entered {scale.show(stated, 9)}.", field)

    def marked_values(self, hypotheses: Hypotheses) -> Floats:
        """The values that every curve must pass through: the hypotheses, and a two-sided alternative's mirror image."""
        return np.array(list(hypotheses.values.values()))

    def curve_values(self, hypotheses: Hypotheses, count: int = 101) -> Floats:
        """About `count` round values that span the hypotheses and both tails of the OC curve, and the hypotheses."""
        marked, logarithmic = self.marked_values(hypotheses), self.scales[0].style == "ratio"
        low, high = (np.log if logarithmic else np.asarray)([marked.min(), marked.max()])
        beyond = 0.6 * (high - low) / (marked.size - 1)
        least, greatest = self.parameter_range
        if logarithmic:
            values = np.exp(np.linspace(low - beyond, high + beyond, count))
            digits = max(2, 1 - int(np.floor(np.log10((high - low) / count))))
            values = np.array([float(f"{value:.{digits}g}") for value in values]).clip(least, greatest)
        else:
            values = _round_steps(max(low - beyond, least), min(high + beyond, greatest), count).clip(least, greatest)
        apart = np.abs(values[:, None] - marked).min(axis=1) > 1e-6 * np.diff(np.sort(marked)).min()
        return np.unique(np.concatenate([values[apart], marked]))


def _round_steps(low: float, high: float, count: int) -> Floats:
    rough = (high - low) / (count - 1)
    exponent = math.floor(math.log10(rough))
    step = min((1, 2, 2.5, 5, 10), key=lambda size: abs(math.log(size * 10.0**exponent / rough))) * 10.0**exponent
    return np.round(np.arange(math.floor(low / step), math.ceil(high / step) + 1) * step, 1 - exponent)


def check_rate(rate: float, name: str, field: str) -> None:
    if not SMALLEST_RATE <= rate <= 1 - SMALLEST_RATE:
        raise InputError(f"{name} must lie between 0 % and 100 %. You entered {percent(rate)}.", field)
