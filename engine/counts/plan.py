"""A plan for a model that counts, evaluated exactly."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from engine.counts.forward_pass.band_front import BandFront
from engine.counts.forward_pass.front import LOST_MASS, Front
from engine.counts.forward_pass.line_front import LineFront, PoissonFront
from engine.counts.forward_pass.pruning import AtAnyValue, AtHypotheses, Pruning
from engine.counts.forward_pass.stop_block import StopBlock
from engine.counts.forward_pass.stopping import ForwardPass, PassCache
from engine.counts.truncation.balancer import CountBalancer
from engine.counts.truncation.grid import Grid
from engine.counts.truncation.last_trial import LastTrial
from engine.counts.truncation.neyman_pearson import EarlyDecisions
from engine.hypotheses import DECISIONS, Decision, Side
from engine.models.counting import CountModel
from engine.plan import Balancer, Plan
from engine.properties import Properties
from engine.rules.base import Region
from engine.sample_space.edits import Edits
from engine.sample_space.lattice import Count, EventLattice, MarginLattice, PoissonLattice
from engine.sample_space.limits import Cutoffs, Limits, LimitTerms
from engine.sample_space.points import Distributions, PlacedPoints
from engine.spec import RateRange, Spec
from engine.support.arrays import Floats, Numbers
from engine.support.errors import InputError
from engine.support.progress import Progress, checkpoint, silent

PARAMETER = "parameter"
_GROWTH_PER_MARGIN = 0.7  # A margin's likely counts grow as a power of n between ½ and 1. Only progress bars use it.


@dataclass
class _Shared(PassCache):
    """What a plan's edited copies have in common. It must not refer to a plan: in a cycle, hundreds of megabytes would
    wait for the garbage collector."""

    grid: Grid | None = None
    last: LastTrial | None = None
    at_hypotheses: tuple[Floats, Floats] | None = None


class CountPlan(Plan):
    """Aroian's (1968) direct method. It leaves out what is negligible at the assumed rates, or at all the rates in
    `covering`; for counts with no upper bound, `covering`[PARAMETER] does the same for the parameter."""

    has_grid = True

    def __init__(self, spec: Spec, region: Region, covering: RateRange | None = None) -> None:
        super().__init__(spec, region)
        model = spec.working_model
        assert isinstance(model, CountModel)
        self.model = model
        self.ratios = model.log_ratios(spec.hypotheses)
        self.boundary = region.boundary(model, spec.hypotheses)
        anchor_rates = [(covering or {}).get(name, (getattr(model, name),) * 2) for name in model.anchors]
        self._pruning: Pruning = AtAnyValue(anchor_rates, LOST_MASS)
        self._covering = dict(covering or {})
        self._shared = _Shared()
        self._cutoffs: Cutoffs | None = None

    @cached_property
    def _reach(self) -> tuple[float, float]:
        return self._covering.get(PARAMETER) or (0, self.model.curve_reach(self.spec.hypotheses))

    @property
    def forward_pass(self) -> ForwardPass:
        growth = 1 + self.model.lattice.margins * _GROWTH_PER_MARGIN
        reused = isinstance(self._pruning, AtAnyValue)
        return ForwardPass(self.new_front, self.spec.max_n, self.spec.group, growth, self._shared, reused)

    @property
    def grid(self) -> Grid:
        n = self.spec.max_n
        self._shared.grid = self._shared.grid or Grid(self.model.lattice, self.boundary, n, self.listed_shape(n))
        return self._shared.grid

    def listed_shape(self, n: int) -> tuple[int, int]:
        """How many rows and columns of trial n the plan lists: all of them, unless it is long and its rates are low."""
        return self.model.listed_shape(n, self.spec.worst_case_range | self._covering)

    def likeliest_cell(self, n: int) -> tuple[int, int]:
        """Their means at the null."""
        steps = np.array(self.model.lattice.steps)
        at_null = self.model.distributions(np.array([self.spec.hypotheses.null]))
        row, column, _ = (
            n * np.exp(at_null.log_likelihoods(np.array(self.model.lattice.counts(1, *steps.T))))[0] @ steps
        )
        return round(row), round(column)

    @property
    def cutoffs(self) -> Cutoffs:
        """The last trial's limits, edits included."""
        if self._cutoffs is None:
            self._cutoffs = self.grid.cutoffs(self.spec.edits)
        return self._cutoffs

    def restated(self, spec: Spec) -> Self:
        plan = super().restated(spec)
        plan._cutoffs = None
        return plan

    @property
    def uncurtailed(self) -> "CountPlan":
        return self

    @property
    def most_observed(self) -> int:
        """The most observations from which an estimate is made. With margins, a far longer run would be too much work."""
        lattice, most = self.model.lattice, self.model.most_observed
        return min(most, max(lattice.listed_whole, 2 * self.spec.max_n)) if isinstance(lattice, MarginLattice) else most

    def covering(self, rates: RateRange) -> Self:
        return type(self)(self.spec, self.region, rates)

    def focused(self, settings: list[CountModel], tolerance: float) -> Self:
        """A copy that serves only for `early_decisions` at these settings of the rates, and may lose `tolerance` there."""
        plan = self.covering({})
        rates = [[getattr(each, name) for each in settings] for name in self.model.anchors]
        hypotheses = list(self.hypothesis_distributions(settings).values())
        plan._pruning = AtHypotheses([(min(each), max(each)) for each in rates], tolerance, hypotheses)
        plan.uncurtailed._pruning = plan._pruning
        return plan

    def last_trial(self, progress: Progress = silent) -> LastTrial:
        """The points that can be edited: those that reach the last trial if nothing is curtailed."""
        return self.uncurtailed._last(progress)

    def _last(self, progress: Progress = silent) -> LastTrial:
        self._shared.last = self._shared.last or self.trial_at(self.spec.max_n, self.forward_pass.last_points(progress))
        return self._shared.last

    def limits(self, n: int) -> Limits:
        """The critical values of x at trial n, in arrays with one entry for each listed pair of margins."""
        if not 1 <= n <= self.spec.max_n:
            raise InputError(f"The trial must lie between 1 and {self.spec.max_n:,}. You entered {n:,}.")
        return self.limits_in(n, *np.ix_(*map(np.arange, self.listed_shape(n))))

    def limits_in(self, n: int, rows: Count, columns: Count) -> Limits:
        shape = np.broadcast_shapes(np.shape(rows), np.shape(columns))
        if n == self.spec.max_n:
            if not self.grid.lists(np.max(rows), np.max(columns)):
                return Limits.closing(self.grid.cutoffs_anywhere(self.spec.edits, rows, columns))
            return Limits.closing({side: cutoff[rows, columns] for side, cutoff in self.cutoffs.items()})
        if n % self.spec.group:
            return Limits.never(shape)
        return self._early_limits(n, rows, columns).map(lambda limit: np.broadcast_to(limit, shape))

    def limits_by_trial(self) -> Limits:
        """For a lattice with no margins: the critical values at every trial."""
        trials = np.arange(1, self.spec.max_n + 1)
        limits = self._early_limits(trials, 0, 0).where(trials % self.spec.group == 0, Limits.never(()))
        return limits.where(trials < self.spec.max_n, self.limits_in(self.spec.max_n, 0, 0))

    def shown_limits(self, n: int | None = None) -> tuple[Limits, Numbers, Numbers]:
        lattice = self.model.lattice
        if n is None:
            return self._rising(self.limits_by_trial()), *lattice.support(np.arange(1, self.spec.max_n + 1), 0, 0)
        return self.limits(n), *lattice.support(n, *np.ix_(*map(np.arange, self.listed_shape(n))))

    def _rising(self, limits: Limits) -> Limits:
        """A search may leave an acceptance number that falls back. No run is left at those counts, so it is shown level."""
        if self.spec.rule.is_given or self.spec.hypotheses.lower:
            return limits
        highest = np.minimum(np.maximum.accumulate(limits.null_to), limits.upper - 1)
        return replace(limits, null_to=np.where(limits.null_from <= 0, highest, limits.null_to))

    def edited_limits(self, side: Side) -> Numbers:
        row, column, limit = self.spec.edits.cells(side)
        grid = self.grid
        before = [
            (grid.unedited[side][cell] if grid.lists(*cell) else grid.cutoffs_anywhere(Edits(), *cell)[side]).item()
            for cell in zip(row.tolist(), column.tolist(), strict=True)
        ]
        return np.column_stack([*(row, column)[: grid.margins], before, limit])

    def _early_limits(self, n: Count, rows: Count, columns: Count) -> Limits:
        return self.boundary.limits(n, rows, columns).whole()

    def _keeps_the_rule(self, n: int) -> bool:
        """Whether the early limits are the boundary's own up to trial n. A plan that overrides them must say."""
        return type(self)._early_limits is CountPlan._early_limits

    def _terms_until(self, n: int) -> LimitTerms:
        return (self._keeps_the_rule(n) and self.boundary.terms) or LimitTerms.plain(self._early_limits)

    def new_front(self, horizon: int) -> Front:
        lattice, spec = self.model.lattice, self.spec
        if isinstance(lattice, EventLattice):
            return LineFront(lattice, self._early_limits, horizon)
        looks = np.union1d(spec.stopping_trials, np.arange(0, horizon, spec.group)[spec.max_n // spec.group :])
        if isinstance(lattice, PoissonLattice):
            return PoissonFront(lattice, self._early_limits, horizon, self._reach, looks)
        assert isinstance(lattice, MarginLattice)
        return BandFront(
            lattice, self._terms_until, self._pruning, horizon, looks[(looks % spec.group == 0) & (looks > 0)]
        )

    def trial_at(self, n: int, points: PlacedPoints) -> LastTrial:
        hypotheses = self.hypothesis_distributions([self.model])
        shape = self.listed_shape(n)
        if shape != self.model.lattice.shape(n):
            points = points[(points.row < shape[0]) & (points.column < shape[1])]
        return LastTrial(n, shape, points, self.ratios, hypotheses)

    def hypothesis_distributions(self, settings: list[CountModel]) -> dict[Decision, Distributions]:
        return {
            name: Distributions.joined([model.distributions(np.array([value])) for model in settings])
            for name, value in self.spec.hypotheses.values.items()
        }

    def early_decisions(
        self, settings: list[CountModel], progress: Progress
    ) -> tuple[EarlyDecisions, dict[Decision, Floats]]:
        """The hypotheses under each setting of the unknown rates, and the ASN at each."""
        distributions = self.hypothesis_distributions(settings)
        if settings == [self.model]:
            early, dsn = self._chances(np.array(list(self.spec.hypotheses.values.values())), progress)
            asn = dsn[:, :-1] @ np.arange(1.0, self.spec.max_n)
        else:
            early, asn = self.forward_pass.totals(list(distributions.values()), progress)
        reaching = self.chances_at_last_trial(self._last().points, list(distributions.values()))
        asn += self.spec.max_n * reaching
        lost = np.maximum(1 - early.sum(axis=0) - reaching, 0) * isinstance(self._pruning, AtHypotheses)
        chances, losses, asns = (
            dict(zip(distributions, np.hsplit(each, len(distributions)), strict=True)) for each in (early, lost, asn)
        )
        return EarlyDecisions(distributions, chances, losses), asns

    def chances_at_last_trial(self, points: PlacedPoints, hypotheses: list[Distributions]) -> Floats:
        """The probability of some of that trial's points, for each hypothesis at each of its settings."""
        n, lattice = self.spec.max_n, self.model.lattice
        if not (lattice.margins and len(points)):
            return Distributions.joined(hypotheses).total(points)
        block = StopBlock(lattice, n, points, 0, np.array([n]), np.ones((1, len(points))), self._pruning.tolerance)
        return block.totals(hypotheses)[0]

    def balancer(self, progress: Progress = silent) -> Balancer:
        early, _ = self.uncurtailed.early_decisions([self.model], progress)
        return CountBalancer(self.uncurtailed, self.last_trial(), early)

    def _evaluate(self, values: Floats, progress: Progress) -> Properties:
        beyond = np.flatnonzero(values > self._reach[1])
        if beyond.size:
            # Past this mean the first unit alone decides, as surely as can be told.
            alone = [min(value, 1e7) for value in values[beyond].tolist()]
            parts = [
                self.covering({PARAMETER: (value, value)})._evaluate(np.array([value]), progress) for value in alone
            ]
            order = np.argsort(np.r_[np.flatnonzero(values <= self._reach[1]), beyond])
            joined = Properties.joined([self._evaluate(np.delete(values, beyond), progress), *parts], order)
            return replace(joined, values=values)
        distributions = self.model.distributions(values)
        early, dsn = self._chances(values, progress)
        accept = early + self._last().totals(self.cutoffs, distributions)
        return Properties.of(values, {name: accept[DECISIONS.index(name)] for name in self.spec.decisions}, dsn)

    def _chances(self, values: Floats, progress: Progress) -> tuple[Floats, Floats]:
        """As the pass gives them. Those at the hypotheses are kept, since a long plan would repeat its pass for them."""
        listed, hypotheses = values.tolist(), list(self.spec.hypotheses.values.values())
        if listed == hypotheses and (known := self._shared.at_hypotheses):
            return known[0], known[1].copy()
        early, dsn = self.forward_pass.chances(self.model.distributions(values), progress)
        if set(hypotheses) <= set(listed):
            places = [listed.index(value) for value in hypotheses]
            self._shared.at_hypotheses = early[:, places], dsn[places]
        return early, dsn

    def carry_over(self, properties: Properties, source: Self, progress: Progress = silent) -> Properties:
        if (properties.values > self._reach[1]).any():
            return self._evaluate(properties.values, progress)
        change = self.last_trial().transfer(
            source.cutoffs, self.cutoffs, self.model.distributions(properties.values), progress
        )
        accept = {name: (old + change[DECISIONS.index(name)]).clip(0, 1) for name, old in properties.accept.items()}
        return replace(properties, accept=accept)

    def warnings(self) -> list[str]:
        if not (self.model.unknown_rates and self.rejects_on_no_evidence()):
            return super().warnings()
        return [
            "At the largest sample the plan can reject on no evidence: its cut-off is below L = 0. "
            "If events are very rare, L stays near 0, and false alarms become very likely."
        ]

    def rejects_on_no_evidence(self) -> bool:
        """Whether the last trial can decide for an alternative whose L is not above 0."""
        if self.spec.rule.keeps_score:
            # A score's zero is near L's, but not on it. What matters is the sample with no events.
            return bool(self.limits_in(self.spec.max_n, 0, 0).decide(0) != DECISIONS.index("null"))
        for side, ratio in self.ratios.items():
            checkpoint()
            cutoff = self.cutoffs[side]
            possible = (self.grid.least <= cutoff) & (cutoff <= self.grid.greatest)
            if (possible & (ratio.at(self.spec.max_n, *self.grid.cells, cutoff) <= ratio.tie)).any():
                return True
        return False
