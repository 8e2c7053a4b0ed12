"""Adds its verdict to the log of each lot that has been decided."""

import logging

from PySide6.QtCore import QObject

from engine import InputError
from engine.records.events import Event
from engine.records.run import Run
from engine.records.verdicts import Inspectors
from seqgui.state.document import Document
from seqgui.state.jobs import Jobs

_log = logging.getLogger(__name__)


class VerdictKeeper(QObject):
    """It follows every open lot that changes, shown or not: one import may bring many."""

    def __init__(self, document: Document, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._jobs = document, jobs
        self._inspectors = Inspectors()
        self._undecided: dict[str, Run] = {}
        self._is_recording = False
        document.opened.connect(self._forget)
        document.runs_changed.connect(self._follow)

    def _forget(self) -> None:
        self._jobs.cancel("verdicts")
        self._inspectors, self._undecided = Inspectors(), {}
        self._follow()

    def _follow(self) -> None:
        if self._is_recording:
            return
        inspectors, undecided = self._inspectors, self._undecided
        if runs := [run for run in self._document.runs if run.is_open and undecided.get(run.id) is not run]:
            self._jobs.start("verdicts", lambda _: [(run, inspectors.verdict_event(run)) for run in runs], self._record)

    def _record(self, found: list[tuple[Run, Event | None]]) -> None:
        self._undecided |= {run.id: run for run, event in found if event is None}
        decided = [(run, event) for run, event in found if event and self._document.run(run.id) is run]
        self._is_recording = True
        try:
            for run, event in decided:
                self._document.record(run, event)
        except InputError:  # the entries are safe, and the next change tries again
            _log.warning("A verdict was not recorded", exc_info=True)
        finally:
            self._is_recording = False
