"""Follows one run in worker threads."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from engine import InputError, design
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.inspection.inspector import Comparison, Inference, Inspector, SamplePath, WayToDecide, matching_confidence
from engine.records.run import Run
from seqgui.presentation.charts.chart import Chart
from seqgui.presentation.charts.readings import readings_chart
from seqgui.presentation.path_chart import path_chart
from seqgui.presentation.run_wording import correction_rows
from seqgui.state.jobs import Jobs, ProgressToken


@dataclass(frozen=True)
class RunStatus:
    run: Run
    inspector: Inspector
    sample: SamplePath
    chart: Chart
    corrections: list[list[str]]
    readings: Chart | None
    ways: list[WayToDecide] | None = None
    """To a decision. They follow a moment after the rest."""


class RunTracker(QObject):
    """After a 2×2 test the `comparison` comes first. The `inference` can then be slow, and waits until it is asked for."""

    changed = Signal()

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self.status: RunStatus | None = None
        self.comparison: Comparison | None = None
        self.inference: Inference | None = None
        self.refusal = ""
        self.confidence: float | None = None
        """The level that the user chose, if it is not the one that matches the plan."""
        self._wants_all = False
        self._inferring: RunStatus | None = None

    def watch(self, run: Run) -> None:
        known = self._known_inspector(run)
        self._jobs.start("run", lambda token: _follow(run, known, token), self._take, "Following the run", self._refuse)

    def order_check(self, run: Run, entries: Entries) -> Callable[[ProgressToken], str]:
        """Work for a worker. It gives the reason why these groups cannot join the run, or "" if they can."""
        known = self._known_inspector(run)

        def objection(token: ProgressToken) -> str:
            try:
                (known or inspector_for(design(run.spec, token))).check_order(entries, run.entries)
            except InputError as error:
                return str(error)
            return ""

        return objection

    def _known_inspector(self, run: Run) -> Inspector | None:
        return self.status.inspector if self.status and self.status.run.spec is run.spec else None

    @property
    def level(self) -> float:
        return self.confidence or (matching_confidence(self.status.run.spec) if self.status else 0.95)

    def set_confidence(self, confidence: float) -> None:
        if confidence != self.level:
            self.confidence, self._inferring = None, None
            self.confidence = None if confidence == self.level else confidence
        if self.status:
            self._take(self.status)

    def want_all_figures(self, wanted: bool) -> None:
        self._wants_all = wanted
        if self.status:
            self._take(self.status)

    def _take(self, status: RunStatus) -> None:
        if self.status and matching_confidence(self.status.run.spec) != matching_confidence(status.run.spec):
            self.confidence = None
        self.status, earlier = status, self._inferring
        decided = status.sample.decision is not None and not status.run.given_up
        same_stop = earlier and earlier.inspector is status.inspector and earlier.sample.used == status.sample.used
        if not (decided and same_stop):
            self._jobs.cancel("inference")
            self.comparison, self.inference, self.refusal = None, None, ""
            self._inferring = status if decided else None
        if decided and not self.refusal and not self._jobs.running("inference"):
            self._estimate(status)
        self.changed.emit()

    def _estimate(self, status: RunStatus) -> None:
        """Starts on the first of the wanted figures that is missing."""
        inspector, sample, level = status.inspector, status.sample, self.level
        compares = bool(status.run.spec.model.compared_rates)
        if compares and self.comparison is None:
            compare = partial(inspector.compare, sample, level)
            self._jobs.start("inference", compare, self._take_comparison, "Estimating", self._refuse)
        elif self.inference is None and (self._wants_all or not compares):
            infer = partial(inspector.infer, sample, level)
            self._jobs.start("inference", infer, self._take_inference, "Estimating", self._refuse)

    def _take_comparison(self, comparison: Comparison | None) -> None:
        self.comparison = comparison
        if comparison and self.status:
            self._estimate(self.status)
        self.changed.emit()

    def _take_inference(self, inference: Inference) -> None:
        self.inference = inference
        self.changed.emit()

    def _refuse(self, error: InputError) -> None:
        self.refusal = str(error)
        self.changed.emit()


def _follow(run: Run, inspector: Inspector | None, token: ProgressToken) -> RunStatus:
    inspector = inspector or inspector_for(design(run.spec, token))
    sample = inspector.follow(run.entries, token)
    chart, readings = path_chart(inspector.plan, sample), readings_chart(run.spec, run.entries, len(sample.used))
    status = RunStatus(run, inspector, sample, chart, correction_rows(run, inspector), readings)
    if sample.decision or sample.order_matters or run.given_up:
        return status
    token.publish(status)
    return replace(status, ways=inspector.ways_to_decide(sample, token))
