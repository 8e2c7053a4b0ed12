"""Saves finished lots without asking, and brings in those of other benches, off the window's thread."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from engine import InputError
from engine.records import sharing
from engine.records.merging import Merged
from engine.records.sharing import Origin, Saved
from seqgui.state.document import Document
from seqgui.state.jobs import Jobs
from seqgui.state.verdicts import VerdictKeeper

LOOK_EVERY = 3000
"""Milliseconds between looks at the file's size and date, and between tries after a failed save."""

_Stamp = tuple[int, int, int]


def conflict_text(name: str, merged: Merged) -> str:
    lots = ", ".join(f"“{run.lot}”" if run.lot else "with no name" for run in merged.lots)
    subjects = ["the plan"] * merged.plan_conflicts + [f"the lot{'s' * (len(merged.lots) > 1)} {lots}"] * bool(lots)
    return f"In “{name}”, another window or program has changed {' and '.join(subjects)} too. All else is saved."


def _stamp(path: Path) -> _Stamp | None:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size, found.st_ino


def _look(origin: Origin, seen: _Stamp | None) -> tuple[_Stamp | None, Origin | None]:
    stamp = _stamp(origin.path)
    return stamp, sharing.refreshed(origin) if stamp and stamp != seen else None


class Autosave(QObject):
    """It never saves a change to the plan, and opens no dialog: a scanner's Enter would answer it."""

    held_up = Signal(str)
    """Why lots are not in the file, or "" once they are."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.jobs = Jobs(self)
        """Apart from the window's, which the user can stop."""
        self._verdicts = VerdictKeeper(document, self.jobs, self)
        self._is_due = False
        self._seen: _Stamp | None = None
        self._trouble = ""
        self._timer = QTimer(self, interval=LOOK_EVERY)
        self._timer.timeout.connect(self.synchronise)
        self._timer.start()
        document.save_due.connect(self.save_soon)
        document.opened.connect(self._forget)

    def _forget(self) -> None:
        self.give_way()
        self._trouble = ""

    def give_way(self) -> None:
        """For a save that the user asked for. If a cancelled one still writes, the next merge finds nothing new in that."""
        self.jobs.cancel("save", "look")
        self._is_due, self._seen = False, None

    def finish(self) -> None:
        """Before the document is closed. Under an approved plan an unfinished lot is a record too, and is saved.
        What cannot be saved now is left for the question that follows."""
        if self.jobs.running("verdicts"):
            self.jobs.wait_briefly("verdicts")
        if (origin := self._document.origin) is None:
            return
        saved = origin.base.runs_by_id if origin.base else {}
        is_left = any(run.approval and saved.get(run.id) is not run for run in self._document.runs)
        if is_left or self._is_due or self.jobs.running("save"):
            self.give_way()
            try:
                self._saved(sharing.save(origin, self._document.plan_file, with_plan=False))
            except InputError as error:
                self._failed(error)

    def close(self) -> None:
        self._timer.stop()
        self.jobs.shut_down()

    def save_soon(self) -> None:
        self._is_due = self._document.origin is not None
        self.synchronise()

    def synchronise(self) -> None:
        origin, seen = self._document.origin, self._seen
        if origin is None or self.jobs.running("save"):
            return
        if self._is_due:
            self.give_way()
            ours = self._document.plan_file
            self.jobs.start(
                "save", lambda _: sharing.save(origin, ours, with_plan=False), self._saved, refuse=self._failed
            )
        elif not self.jobs.running("look"):
            # A file that cannot be read just now is reported by the next save.
            self.jobs.start("look", lambda _: _look(origin, seen), self._looked, refuse=lambda _: None)

    def _looked(self, found: tuple[_Stamp | None, Origin | None]) -> None:
        self._seen, origin = found
        if origin and self._document.origin and origin is not self._document.origin:
            self._document.take_in(origin)

    def _saved(self, saved: Saved) -> None:
        if self._document.origin is None:
            return
        self._document.take_in(saved.origin)
        self.report(conflict_text(saved.origin.path.name, saved.merged) if saved.merged.has_conflicts else "")
        if self._is_due:
            self.synchronise()

    def _failed(self, error: InputError) -> None:
        self._is_due = self._document.modified
        if self._is_due:
            self.report(f"The last lots are not yet in the file. {error} They are kept here, and SeqGUI keeps trying.")

    def report(self, trouble: str) -> None:
        if trouble != self._trouble:
            self._trouble = trouble
            self.held_up.emit(trouble)
