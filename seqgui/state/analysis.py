"""Keeps the figures in step with the document. Views read from here, and never compute."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from engine import InputError, design
from engine.counts.risk_map import RiskMap
from engine.plan import Balancer, Goal, Plan
from engine.sample_space.edits import Edits
from engine.schemes.present import PresentPlan
from engine.spec import Spec
from engine.studies.equivalence import Equivalence, equivalence
from engine.studies.figures import Figures, FixedFigures, figures, fixed_figures
from engine.support.progress import part
from seqgui.presentation.wording import SYMBOLS
from seqgui.state.document import Document
from seqgui.state.hand_edits import HandEdits
from seqgui.state.jobs import PAUSE_WORKERS, Jobs, ProgressToken

_BALANCER_SHARE = 0.3  # of the progress bar; the search for a larger sample takes the rest
_WORTH_A_GUESS = 150  # milliseconds; figures that come sooner need no provisional ones


@dataclass(frozen=True)
class Advice:
    """What balancing can do: `goal` meets both risks; failing that, some balance does at the `longer` max_n."""

    balancer: Balancer
    goal: Goal | None = None
    longer: int | None = None
    met_unedited: bool = False
    settled: bool = False


class Analysis(QObject):
    """`figures` stay until newer ones come, and `fresh` says whether they are the document's. Every other result is
    withdrawn as soon as it no longer holds. `provisional` ones bridge a long wait, on the cards and the curves alone."""

    figures_changed = Signal()
    provisional_changed = Signal()
    fixed_changed = Signal()
    map_changed = Signal()
    advice_changed = Signal()
    freshness_changed = Signal()

    def __init__(self, document: Document, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.jobs = jobs
        self.figures: Figures | None = None
        self.provisional: Figures | None = None
        self._guess: Figures | None = None
        self._short_wait = QTimer(self, singleShot=True, interval=_WORTH_A_GUESS)
        self._short_wait.timeout.connect(self._show_guess)
        self.warnings: list[str] = []
        self.equivalence: Equivalence | None = None
        self.fresh = self.stopped = False
        self.refusal: InputError | None = None
        self.fixed: FixedFigures | None = None
        self.risk_map: RiskMap | None = None
        self.map_is_fresh = False
        self.advice: Advice | None = None
        self.aims_at_worst = True
        self.hand_edits = HandEdits()
        self._base: Figures | None = None
        self._base_map: RiskMap | None = None
        self._inputs: dict[str, Hashable] = {}
        document.opened.connect(self._forget)
        document.changed.connect(self.update)
        document.state_changed.connect(self.freshness_changed)

    @property
    def is_invalid(self) -> bool:
        """Whether the wizard holds a wrong value or an impossible plan, so that the figures are the last good plan's."""
        return self.document.draft_is_wrong or self.refusal is not None

    @property
    def current(self) -> Figures | None:
        """The document's figures, provisional or not, if there are any yet."""
        return self.figures if self.fresh else self.provisional

    @property
    def plan(self) -> Plan | None:
        """The document's design, whatever its edits, once it has been evaluated."""
        return self._base.plan if self._base else None

    def _forget(self) -> None:
        self.jobs.cancel(*self.jobs.lanes)
        self._inputs.clear()
        self.hand_edits = HandEdits()

    def stop(self) -> None:
        """Cancels all but the following of a run. The next `update` takes up what is missing."""
        self._cancel()
        self.stopped = True
        self.freshness_changed.emit()

    def _cancel(self) -> None:
        for lane in self.jobs.lanes - {"run"}:
            self._inputs.pop(lane, None)
            self.jobs.cancel(lane)

    def await_plan(self) -> None:
        """Another plan is on its way, so the figures are stale until the next `update`."""
        self._cancel()
        self.fresh = self.stopped = False
        self.freshness_changed.emit()

    def aim_at_worst(self, aims: bool) -> None:
        self.aims_at_worst = aims
        self._update_advice()

    def _outdated(self, lane: str, *inputs: Hashable) -> bool:
        """Whether a lane's inputs differ from last time. If so its job is cancelled."""
        if self._inputs.get(lane) == inputs:
            return False
        self._inputs[lane] = inputs
        self.jobs.cancel(lane)
        return True

    @PAUSE_WORKERS
    def update(self) -> None:
        spec = self.document.resolved_spec
        self.hand_edits.follow(spec)
        self.jobs.cancel("balance", "edits", "map edits", "preview")
        self.fresh = self.map_is_fresh = self.stopped = False
        if self._outdated("design", spec.design_key, spec.model):
            self._base = self.refusal = self.provisional = self._guess = None
            self._short_wait.start()
            unedited = replace(spec, edits=Edits())
            self.jobs.start(
                "design", lambda token: _evaluate(unedited, token), self._take_base, "Evaluating the plan", self._refuse
            )
        if self._outdated(
            "fixed", spec.working_model, spec.hypotheses, spec.rule.tunes and tuple(spec.worst_case_range.items())
        ):
            self._take_fixed(None)
            self.jobs.start(
                "fixed", lambda token: fixed_figures(spec, token), self._take_fixed, "Finding the fixed-size test"
            )
        self._apply_edits()
        self._update_map()
        self._update_advice()
        self.freshness_changed.emit()

    def _refuse(self, error: InputError) -> None:
        self.refusal = error
        self.freshness_changed.emit()

    def _show_guess(self) -> None:
        if self._guess and not self._short_wait.isActive() and not self.refusal:
            self.provisional = self._guess
            self.provisional_changed.emit()
            self.freshness_changed.emit()

    def _take_base(self, base: Figures) -> None:
        if base.provisional:
            self._guess = base
            self._show_guess()
            return
        self._base = base
        self.document.remember_region(base.spec)
        self._apply_edits()
        self._update_map()
        self._update_advice()

    def _apply_edits(self) -> None:
        base, spec, present = self._base, self.document.spec, self.document.present
        if base is not None:
            self.refusal = None
            self.jobs.start(
                "edits", lambda token: _restate(base, spec, present, token), self._take_figures, refuse=self._refuse
            )

    def _take_figures(self, found: tuple[Figures, list[str], Equivalence | None]) -> None:
        self.figures, self.warnings, self.equivalence = found
        self.fresh, self.provisional, self._guess = True, None, None
        self.figures_changed.emit()
        self.freshness_changed.emit()

    def _take_fixed(self, fixed: FixedFigures | None) -> None:
        self.fixed = fixed
        self.fixed_changed.emit()

    def _update_map(self) -> None:
        spec, plan = self.document.spec, self.plan
        if self._outdated("map", spec.design_key, tuple(spec.worst_case_range.items())):
            self._base_map = self.risk_map = None
            self.map_changed.emit()
        if (base_map := self._base_map) is not None:
            self.jobs.start(
                "map edits", lambda token: base_map.edited(spec.edits, token), self._take_map, refuse=self._refuse
            )
        elif plan and spec.model.unknown_rates and not self.jobs.running("map"):
            unedited = plan.restated(replace(spec, edits=Edits()))
            self.jobs.start(
                "map", lambda token: RiskMap.of(unedited, token), self._take_base_map, "Mapping the unknown rates"
            )

    def _take_base_map(self, risk_map: RiskMap) -> None:
        self._base_map = risk_map
        self._update_map()
        self._update_advice()

    def _take_map(self, risk_map: RiskMap) -> None:
        self.risk_map, self.map_is_fresh = risk_map, True
        self.map_changed.emit()

    @property
    def judges_worst_case(self) -> bool:
        return self.aims_at_worst and bool(self.document.spec.model.unknown_rates)

    def _update_advice(self) -> None:
        source = self._base_map if self.judges_worst_case else self.plan
        if self._outdated("advice", source):
            self._take_advice(None)
            if source is not None:
                self.jobs.start(
                    "advice", lambda token: _advise(source, token), self._take_advice, "Checking the balance"
                )

    def _take_advice(self, advice: Advice | None) -> None:
        self.advice = advice
        self.advice_changed.emit()

    def balance(self, goal: Goal, keep: bool = False) -> None:
        """With `keep`, the cells that were edited by hand stay as they are."""
        if self.advice is not None:
            balancer, kept = self.advice.balancer, self.hand_edits.current if keep else Edits()
            self.jobs.start(
                "balance",
                lambda token: balancer.balance_around(kept, goal, token),
                lambda edits: self.take_balance(edits, kept, f"balance to {SYMBOLS[goal]}"),
                "Balancing",
            )

    def take_balance(self, edits: Edits, kept: Edits, text: str, gesture: str = "") -> None:
        self.hand_edits.balanced(self.document.spec.design_key, edits, kept)
        self.document.edit(edits, text, gesture)

    def set_max_n(self, max_n: int) -> None:
        spec = self.document.spec
        self.document.redesign(
            replace(spec, max_n=max_n, group=min(spec.group, max_n), edits=Edits()), "change the largest sample"
        )

    def lengthen(self, max_n: int) -> None:
        """Takes the offered `max_n` together with the balance that meets both risks, as one step."""
        spec, at_worst = replace(self.document.spec, max_n=max_n, edits=Edits()), self.judges_worst_case
        self.jobs.start(
            "balance",
            lambda token: _balanced(spec, at_worst, token),
            self._take_longer,
            "Balancing",
        )

    def _take_longer(self, balanced: Spec) -> None:
        self.hand_edits.balanced(balanced.design_key, balanced.edits, Edits())
        self.document.redesign(balanced, "change the largest sample")


def _evaluate(spec: Spec, token: ProgressToken) -> Figures:
    return figures(spec, token, preview=token.publish)


def _restate(
    base: Figures, spec: Spec, present: PresentPlan | None, token: ProgressToken
) -> tuple[Figures, list[str], Equivalence | None]:
    restated = base.restated(spec, token)
    compared = equivalence(present, restated.plan, token) if present and present.is_comparable_with(spec) else None
    return restated, restated.plan.warnings(), compared


def _advise(source: Plan | RiskMap, token: ProgressToken) -> Advice:
    balancer = source.balancer(part(token, 0, _BALANCER_SHARE))
    token.publish(Advice(balancer))
    goal = balancer.meeting_both()
    met_unedited = source.meets_risks()
    longer = None if goal or met_unedited else balancer.longer(part(token, _BALANCER_SHARE, 1))
    return Advice(balancer, goal, longer, met_unedited, settled=True)


def _balanced(spec: Spec, at_worst: bool, token: ProgressToken) -> Spec:
    plan = design(spec, token)
    balancer = RiskMap.of(plan, token).balancer() if at_worst else plan.balancer(token)
    return replace(plan.spec, edits=balancer.balance_around(Edits(), balancer.meeting_both(token) or "alpha", token))
