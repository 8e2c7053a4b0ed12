"""Which lot is in hand: starting one, leaving it, and entering its results."""

import operator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine import InputError
from engine.records.events import Detail, Event
from engine.records.lots import NewLot, begin_lot
from engine.records.run import Run
from engine.records.severity import Switching, switching
from seqgui.presentation import bench_wording
from seqgui.state.document import Document
from seqgui.state.jobs import Jobs
from seqgui.widgets import dialogs


class Bench(QObject):
    """A new lot is a draft, which follows the design, until its first entry ties it to the plan of that moment.

    Under an approved plan or a scheme it takes no entry until `start_lot`. Any other plan can be tried at once.
    """

    changed = Signal()

    def __init__(self, document: Document, jobs: Jobs, view: QWidget) -> None:
        super().__init__(view)
        self._document, self._jobs, self._view = document, jobs, view
        self._id = self._last_id = self._queried_name = ""
        self._draft = Run.begin(document.spec)
        self._drafted_under: object = None
        self._started: NewLot | None = None
        self._switching_for: tuple[object, ...] = ()
        self.switching: Switching | None = None
        document.opened.connect(self._take_file)
        document.approved.connect(lambda: self.next_lot() if self._id else None)
        document.runs_changed.connect(self.changed)

    @property
    def run(self) -> Run:
        document = self._document
        if self._id and (run := document.run(self._id)):
            return run
        spec, draft = document.resolved_spec, self._draft
        if (
            under := (spec, spec.approved_region, document.plan_file.approval, document.scheme is None)
        ) != self._drafted_under:
            self._drafted_under, self._started = under, None
            self._draft = Run.begin(spec, draft.lot, draft.inspector, draft.notes, resubmitted=draft.resubmitted)
        return self._draft

    @property
    def inspector(self) -> str:
        """Who is at this bench, which the lot in hand may not say."""
        return self._draft.inspector

    @property
    def last_lot(self) -> Run | None:
        return self._document.run(self._last_id) if self._last_id else None

    @property
    def awaits_lot(self) -> bool:
        return not self.run.id and self._started is None and self.needs_lot

    @property
    def needs_lot(self) -> bool:
        document = self._document
        return bool(document.is_locked or document.scheme or document.plan_file.approval)

    @property
    def warnings(self) -> list[str]:
        return list(self._started.warnings) if self._started else []

    def _take_file(self) -> None:
        """In a file that benches share, the latest lot may be another's, so none is taken up unasked."""
        runs = self._document.runs
        self.switching, self._switching_for = None, ()
        self.next_lot()
        self._last_id = ""
        if runs and not self._document.is_locked:
            self.open_lot(runs[-1].id)

    def open_lot(self, run_id: str) -> None:
        self._id, self._started = run_id, None
        self.changed.emit()

    def next_lot(self, name: str = "") -> None:
        self._last_id, self._id, self._queried_name = self._id or self._last_id, "", ""
        self._draft, self._drafted_under = Run.begin(self._document.spec, name, self.inspector), None
        self.changed.emit()

    def unstart(self) -> None:
        """The name or the size of a draft is being typed again, and its plan may be another."""
        if self._started and not self._id:
            self._drafted_under = None
            self.changed.emit()

    def describe(self, detail: Detail, text: str) -> None:
        run = self.run
        if detail == "inspector":
            self._draft = replace(self._draft, inspector=text)
        if text == getattr(run, detail):
            return
        if not run.id:
            self._draft = replace(run, **{detail: text})  # type: ignore[arg-type]
            self.changed.emit()
        elif detail != "lot" or self.confirm_name(text):
            self.record(run.amending(detail, text, self.inspector))

    def confirm_name(self, name: str, but: str = "") -> bool:
        """For a lot that has begun, and so can no longer become a resubmission."""
        others = [each for each in self._document.plan_file.lots_named(name) if each.id != but]
        question = f"{bench_wording.repeated(others[-1])}\n\nBoth would count as first submissions." if others else ""
        return not others or dialogs.ask(self._view, question, "Use the name twice", cautious=True) is not None

    def settle_repeat(self) -> bool:
        """Queries the draft's name if a lot has it. False if the draft is not to go on, as when that lot is opened."""
        draft = self.run
        if draft.lot == self._queried_name:
            return True
        earlier = self._document.plan_file.lots_named(draft.lot) if draft.lot else []
        if earlier:
            lot = next((each for each in reversed(earlier) if each.is_open), earlier[-1])
            answers = ("Resume it",) if lot.is_open else ("It is a resubmission", "Show that lot")
            advice = "To start it afresh, resume it and void it." if lot.is_open else "Is this a resubmission of it?"
            question = f"{bench_wording.repeated(lot)}\n\n{advice}"
            answer = dialogs.ask(self._view, question, *answers, cautious=not lot.is_open)
            if answer != "It is a resubmission":
                if answer:
                    self.next_lot()
                    self.open_lot(lot.id)
                return False
        self.set_resubmitted(bool(earlier))
        return True

    def set_resubmitted(self, resubmitted: bool) -> None:
        """Answers for the draft whether its lot was inspected before, so that `settle_repeat` does not ask."""
        self._draft = replace(self.run, resubmitted=resubmitted)
        self._queried_name = self._draft.lot

    def start_lot(self, size: int | None = None) -> bool:
        """Gives the draft, whose name is settled, its plan and severity."""
        draft, plan_file = self.run, self._document.plan_file
        if self.needs_lot:
            self._started = dialogs.attempt(
                self._view,
                "Finding the lot's plan",
                lambda token: begin_lot(plan_file, draft.lot, draft.inspector, size, draft.resubmitted, token),
            )
            if self._started is None:
                return False
            self._draft = replace(self._started.run, notes=draft.notes)
        self.changed.emit()
        return True

    def record(self, event: Event) -> bool:
        document = self._document
        document.about_to_read.emit()
        if not self.run.id and not self.settle_repeat():
            return False
        run = self.run
        try:
            if not run.id:
                self._check_start(run)
            self._id = document.record(run, event).id
        except InputError as error:
            dialogs.tell(self._view, f"This was not recorded. {error}\n\nAll earlier entries are intact.")
            return False
        if not run.id:
            self.changed.emit()
        return True

    def _check_start(self, draft: Run) -> None:
        if self.awaits_lot:
            raise InputError("The lot has not been started.")
        if self._document.draft_is_wrong or draft.spec.approved_region is None:
            raise InputError("A run can start only when the plan on the left is complete and has been evaluated.")
        if self._started:
            self._document.keep_plans(self._started.scheme)

    def follow_switching(self) -> None:
        """Works out the next lot's severity, but not at each entry of a lot, which cannot change it."""
        run, plan_file = self.run, self._document.plan_file
        if plan_file.scheme is None:
            self.switching, self._switching_for = None, ()
            self._jobs.cancel("switching")
            return
        inputs = run.id if run.id and run.is_open else plan_file.runs, plan_file.switches
        if not (self._switching_for and all(map(operator.is_, inputs, self._switching_for))):
            take = partial(self._take_switching, inputs)
            self._jobs.start("switching", lambda _: switching(plan_file), take, "Reading the history")

    def _take_switching(self, inputs: tuple[object, ...], found: Switching) -> None:
        earlier, self.switching, self._switching_for = self.switching, found, inputs
        if earlier and found.severity not in (earlier.severity, self.run.severity):
            self.unstart()  # another bench's lot has changed the severity since this one was given its plan
        self.changed.emit()
