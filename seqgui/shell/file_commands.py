"""New, Open, Save and recent files."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Signal
from PySide6.QtWidgets import QWidget

from engine import InputError
from engine.records.journal import Journal, Origin
from engine.records.plan_file import PlanFile
from engine.records.storage import SUFFIX, digest_on_disk, read_plan_file, write_plan_file
from seqgui.shell.recovery import Recovery
from seqgui.shell.storage import settings
from seqgui.state.document import Document
from seqgui.widgets import dialogs
from seqgui.wizard.pages import FIRST_PLAN

_KIND = "SeqGUI plan"
RECENT_FILES = 8
_WAIT_FOR_LOCK = 2000
"""Milliseconds: far longer than another window's save takes."""


class _ChangedElsewhere(Exception):
    """The file is no longer the one that was opened."""


def _name(plan_file: PlanFile, origin: Origin | None) -> str:
    return origin.path.name if origin else plan_file.spec.title or "Untitled"


def _listed(left_out: list[str]) -> str:
    return "; ".join(left_out)


class FileCommands(QObject):
    saved = Signal(str)
    """With what the user should know about the file, if anything."""

    def __init__(self, window: QWidget, document: Document, recovery: Recovery) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._recovery = recovery
        self._saved_without_region: Origin | None = None
        document.region_drawn.connect(self._add_region)

    @property
    def name(self) -> str:
        return _name(self._document.plan_file, self._document.origin)

    @property
    def recent(self) -> list[Path]:
        listed = settings().value("recent") or []
        return [Path(path) for path in ([listed] if isinstance(listed, str) else listed)]

    @property
    def folder(self) -> Path:
        return next((path.parent for path in (self._document.path, *self.recent) if path), Path.home())

    def _remember(self, path: Path) -> None:
        listed = [path, *(each for each in self.recent if each != path)]
        settings().setValue("recent", [str(each) for each in listed[:RECENT_FILES]])

    def may_discard(self) -> bool:
        document = self._document
        document.about_to_read.emit()
        if not document.has_work_to_lose:
            return True
        if not document.modified:
            question = f"This cannot be saved, and would be lost: {_listed(document.left_out)}."
            return dialogs.ask(self._window, question, "Discard") is not None
        question = f"Save the changes to “{self.name}”?"
        if document.left_out:
            question += f"\n\nSaving keeps all entries and the last good plan, but not {_listed(document.left_out)}."
        answer = dialogs.ask(self._window, question, "Save", "Don't save")
        return self.save() if answer == "Save" else answer is not None

    def new(self) -> None:
        if self.may_discard():
            self._document.open(PlanFile(FIRST_PLAN))

    def choose_and_open(self) -> None:
        if path := dialogs.file_to_open(self._window, "Open a plan", self.folder, f"{_KIND} (*{SUFFIX})"):
            self.open(path)

    def open(self, path: Path, as_example: bool = False) -> None:
        if not self.may_discard():
            return
        if found := dialogs.attempt(
            self._window, "Opening", lambda _: read_plan_file(path), "The file has not been changed."
        ):
            self._document.open(found[0], None if as_example else Origin(path.resolve(), found[1]))
            if not as_example:
                self._remember(path.resolve())

    def save(self) -> bool:
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        self._document.about_to_read.emit()
        suggestion = self._document.path or self.folder / dialogs.file_name(self._document.spec.title, SUFFIX)
        path = dialogs.file_to_save(self._window, "Save the plan", dialogs.ending_in(SUFFIX, suggestion), _KIND)
        return path is not None and self._write(path.resolve())

    def _write(self, path: Path) -> bool:
        """Waits for no design: each run holds its own plan, and a plan with no region is designed when it is opened."""
        document = self._document
        document.about_to_read.emit()
        try:
            self._store(path)
        except _ChangedElsewhere:
            return self._settle_conflict(path)
        except InputError as error:
            advice = "Your work is still here. Try again, or use Save As to put it somewhere else."
            dialogs.tell(self._window, f"{error}\n\n{advice}")
            return False
        document.mark_saved(document.origin)
        self._recovery.update()
        self._remember(path)
        left_out = _listed(document.left_out)
        self.saved.emit(left_out and f"All entries and the last good plan are saved, but not {left_out}.")
        return True

    def _store(self, path: Path) -> None:
        plan_file, origin = self._document.plan_file, self._document.origin
        # Held from the check to the write, so that two windows cannot both pass the check.
        lock = QLockFile(str(path.with_name(f".{path.name}.lock")))
        if not lock.tryLock(_WAIT_FOR_LOCK) and lock.error() == QLockFile.LockError.LockFailedError:
            raise InputError(f"Another window is saving “{path.name}”.")
        try:
            if origin and path == origin.path and digest_on_disk(path) not in (origin.digest, None):
                raise _ChangedElsewhere
            self._document.origin = Origin(path, write_plan_file(plan_file, path))
        finally:
            lock.unlock()
        self._saved_without_region = None if plan_file.spec.approved_region else self._document.origin

    def _add_region(self) -> None:
        """Completes a save that came before its design, so that later releases do not design the plan afresh."""
        document, origin = self._document, self._saved_without_region
        if origin and origin is document.origin and not document.modified and origin.path.exists():
            # The file is whole without the region, and the next save reports whatever is in the way.
            with suppress(InputError, _ChangedElsewhere):
                self._store(origin.path)

    def _settle_conflict(self, path: Path) -> bool:
        question = (
            f"“{path.name}” has been changed by another window or program since you opened it. "
            "Overwriting it would lose those changes, and any runs entered there."
        )
        answer = dialogs.ask(self._window, question, "Save under another name", "Overwrite")
        if answer == "Overwrite":
            self._document.origin = Origin(path, digest_on_disk(path) or "")
            return self._write(path)
        return answer is not None and self.save_as()

    def offer_recovery(self) -> None:
        for journal, plan_file, origin in self._recovery.orphans(self._report_unreadable):
            question = (
                f"SeqGUI was closed before the work on “{_name(plan_file, origin)}” was saved. It has been kept whole."
            )
            answer = dialogs.ask(self._window, question, "Recover", "Discard", declined="Later")
            if answer == "Discard":
                journal.remove()
            elif answer == "Recover":
                self._document.open(plan_file, origin, modified=True)
                if self._recovery.update():
                    journal.remove()
                return

    def _report_unreadable(self, journal: Journal, error: InputError) -> None:
        question = (
            f"A recovery copy of unsaved work cannot be read. {error}\n\nIt is a text file in “{journal.path.parent}”."
        )
        answer = dialogs.ask(self._window, question, "Keep it", "Discard", declined="Later")
        if answer == "Discard":
            journal.remove()
        elif answer == "Keep it":
            with suppress(OSError):
                journal.path.rename(journal.path.with_suffix(".damaged"))
