"""What applying any plan to data gives."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from engine.hypotheses import Decision, Side
from engine.inspection.entries import Correction, Entries, refusal
from engine.models.scale import Scale
from engine.plan import Plan
from engine.spec import Spec
from engine.support.arrays import Floats, Ints
from engine.support.errors import InputError
from engine.support.progress import Progress, checkpoint, silent
from engine.support.text import counted, percent


@dataclass(frozen=True)
class Unordered:
    """The plan may have stopped within a group, whose order is not known. `entry` is the first such group's index.

    `stops` has the first and last trial at which some order gives each decision; in others the plan `goes_on`.
    """

    entry: int
    stops: dict[Decision, tuple[int, int]]
    goes_on: bool


@dataclass(frozen=True)
class SamplePath:
    """The path up to the first crossing, or to the last entry. Arrays have one element for each entry that was used.

    `x` is the statistic on which the limits are set. `remark` says what is unusual, if anything is. `n` counts
    the whole of a group within which the plan stopped. There is a `decision` only if every order of the groups gives it.
    """

    used: Entries
    unused: int
    decision: Decision | None
    trials: Ints
    x: Floats
    log_ratio: dict[Side, Floats]
    approximate: bool = False
    remark: str = ""
    unordered: Unordered | None = None
    warnings: tuple[str, ...] = ()
    """Reasons to distrust the decision, from all entries."""
    nonconforming: tuple[int, ...] = ()
    """The numbers, from 1, of all entries that lie outside the specification limits."""

    @property
    def order_matters(self) -> bool:
        return self.unordered is not None and self.decision is None

    @property
    def n(self) -> int:
        return self.used.observed


@dataclass(frozen=True)
class WayToDecide:
    """The plan gives `decision` after `more` observations, if they begin with so many `events` and hold no others, or if
    all of them are this `reading`. With neither, `more` is the fewest that the decision needs, whatever they are."""

    decision: Decision
    more: int
    events: int | None = None
    reading: tuple[float, ...] = ()


@dataclass(frozen=True)
class Estimate:
    """A median-unbiased `value` with its interval, and the `naive` one that ignores the stopping rule."""

    value: float
    interval: tuple[float, float]
    naive: float

    def on(self, scale: Scale) -> "Estimate":
        """Quantiles keep their meaning on any monotone scale."""
        value, naive, *ends = (scale.stated(each) for each in (self.value, self.naive, *self.interval))
        return Estimate(value, (min(ends), max(ends)), naive)


@dataclass(frozen=True)
class Inference:
    """`p_upper` is the null's chance of a result as high as this one, and `p_lower` of one as low.

    `method` says in words how the figures were found. `unbiased` holds estimates from path counts, by key.
    """

    p_upper: float
    p_lower: float
    confidence: float
    estimate: Estimate
    method: str
    odds_ratio: Estimate | None = None
    table: tuple[tuple[int, int], tuple[int, int]] | None = None
    unbiased: dict[str, float] = field(default_factory=dict)
    mean: Estimate | None = None
    """A t-test's estimate in the user's units, with σ taken as the sample's."""


@dataclass(frozen=True)
class Comparison:
    """The two rates of a 2×2 table and their contrasts, by the keys of `CONTRASTS`. `counts` has each rate's events and size."""

    counts: dict[str, tuple[int, int]]
    estimates: dict[str, Estimate]
    confidence: float
    method: str
    approximate: bool


class Inspector(ABC):
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.spec = plan.spec
        self._withdrawn: dict[Correction, SamplePath | None] = {}

    @abstractmethod
    def follow(self, entries: Entries, progress: Progress = silent) -> SamplePath:
        """Stops at the first crossing; later entries change nothing."""

    @abstractmethod
    def ways_to_decide(self, sample: SamplePath, progress: Progress = silent) -> list[WayToDecide]:
        """How far an undecided sample is from the plan's decisions. Empty once the largest sample is reached."""

    def position(self, sample: SamplePath) -> Sequence[float]:
        """The two margins, which are 0 where the model lacks them, and the x at which a sample ends."""
        return 0, 0, float(sample.x[-1])

    def check_order(
        self, entries: Entries, before: Entries | None = None, row_numbers: ArrayLike | None = None
    ) -> None:
        """Refuses a group among `entries`, made after those `before`, whose order could change the decision."""
        if not (entries.sizes > 1).any():
            return
        before = Entries.none(self.spec) if before is None else before
        sample = self.follow(before + entries)
        if sample.unordered and sample.order_matters and (index := sample.unordered.entry - len(before)) >= 0:
            unit, start = self.spec.model.unit, before.observed + entries[:index].observed
            to_next_look = int(self.spec.looks_after(start, 1)[0]) - start
            advice = "one by one, or in smaller groups, in the order of inspection"
            if 1 < to_next_look < entries.sizes[index]:
                advice = f"in groups that end where the plan looks: the first {to_next_look:,}, then the rest"
            group = counted(int(entries.sizes[index]), unit)
            reason = f"with these {group} the order matters. {self._disagreement(sample.unordered)}"
            raise refusal(f"{reason} Enter them {advice}.", index, row_numbers)

    def _disagreement(self, unordered: Unordered) -> str:
        unit = self.spec.model.unit
        ways = [f"give “{self.spec.label(name)}” at {unit} {first:,}" for name, (first, _) in unordered.stops.items()]
        return f"One order would {ways[0]}, and another would {ways[1] if len(ways) > 1 else 'go on'}."

    def withdrawn_by(self, correction: Correction) -> SamplePath | None:
        """The sample to the decision that stood before a correction, if the correction took that back."""
        if correction not in self._withdrawn:
            checkpoint()
            before = self.follow(correction.before)
            stands = before.decision is None or self.follow(correction.after).decision == before.decision
            self._withdrawn[correction] = None if stands else before
        return self._withdrawn[correction]

    def infer(self, sample: SamplePath, confidence: float = 0.95, progress: Progress = silent) -> Inference:
        assert sample.decision is not None
        check_confidence(confidence)
        return self._infer(sample, confidence, progress)

    def compare(self, sample: SamplePath, confidence: float, progress: Progress = silent) -> Comparison | None:
        """After a 2×2 test, the result that leads. It is quick at any size of plan, which `infer` is not."""
        return None

    @abstractmethod
    def _infer(self, sample: SamplePath, confidence: float, progress: Progress) -> Inference: ...

    def _reachable(self, entries: Entries) -> Entries:
        """The entries that begin within the largest sample."""
        sizes = entries.sizes[: self.spec.max_n]
        return entries[: int((sizes.cumsum() - sizes < self.spec.max_n).sum())]


def check_confidence(confidence: float) -> None:
    if not 0.01 <= confidence <= 1 - 1e-6:
        raise InputError(f"The confidence level must lie between 1 % and 99.9999 %. You entered {percent(confidence)}.")


def matching_confidence(spec: Spec) -> float:
    """The level at which an interval leaves out the null about when the plan rejects it: 1 − 2α for a one-sided α.

    A mixture test spends its α on both sides of the null. Of two alternatives, the larger α counts.
    """
    alpha = max(each.alpha for each in spec.hypotheses.alternatives.values())
    model = spec.working_model
    both_sides = model.is_two_sided and spec.hypotheses.null != model.parameter_range[0]
    return min(max(round(1 - alpha * (1 if both_sides else 2), 12), 0.5), 1 - 1e-6)
