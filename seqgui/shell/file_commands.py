"""New, Open, Save and recent files."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine import InputError
from engine.records import sharing
from engine.records.journal import Journal
from engine.records.lots import without_lots
from engine.records.merging import Keep
from engine.records.plan_file import PlanFile
from engine.records.sharing import Origin
from engine.records.storage import SUFFIX, read_plan_file, write_plan_file
from seqgui.shell.autosave import Autosave, conflict_text
from seqgui.shell.recovery import Recovery
from seqgui.shell.storage import settings
from seqgui.state.document import Document
from seqgui.widgets import dialogs
from seqgui.wizard.pages import FIRST_PLAN

_KIND = "SeqGUI plan"
RECENT_FILES = 8
_UNCHANGED = "The file has not been changed."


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
        self.autosave = Autosave(document, self)
        self._saved_without_region: Path | None = None
        document.approved.connect(lambda: document.path and self.save())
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
        self.autosave.finish()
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

    def start_from(self, example: Path) -> None:
        """The example's title is left out, or it would head the user's own records."""
        if self.may_discard():
            plan_file, _ = read_plan_file(example)
            self._document.open(replace(plan_file, spec=replace(plan_file.spec, title="")))

    def choose_and_open(self) -> None:
        if path := dialogs.file_to_open(self._window, "Open a plan", self.folder, f"{_KIND} (*{SUFFIX})"):
            self.open(path)

    def open(self, path: Path, as_example: bool = False) -> None:
        if not self.may_discard():
            return
        found = dialogs.attempt(self._window, "Opening", lambda _: sharing.open_shared(path), _UNCHANGED)
        if found and found.base:
            self._document.open(found.base, None if as_example else found)
            if not as_example:
                self._remember(path.resolve())

    def save(self) -> bool:
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        self._document.about_to_read.emit()
        suggestion = self._document.path or self.folder / dialogs.file_name(self._document.spec.title, SUFFIX)
        path = dialogs.file_to_save(self._window, "Save the plan", dialogs.ending_in(SUFFIX, suggestion), _KIND)
        return path is not None and self._write(path.resolve())

    def continue_in_new_file(self) -> None:
        """The same plan, approval and severity with no lots, for when a file is full."""
        if not self.may_discard():
            return
        suggestion = self.folder / dialogs.file_name(f"{Path(self.name).stem} continued", SUFFIX)
        if path := dialogs.file_to_save(self._window, "Continue in a new file", suggestion, _KIND):
            plan_file = self._document.plan_file
            if dialogs.attempt(self._window, "Saving", lambda _: write_plan_file(without_lots(plan_file), path)):
                self._document.mark_saved(self._document.origin)
                self.open(path)

    def _write(self, path: Path, keep: Keep | None = None) -> bool:
        """Waits for no design: each run holds its own plan, and a plan with no region is designed when it is opened."""
        document = self._document
        document.about_to_read.emit()
        origin, plan_file = document.origin, document.plan_file
        self.autosave.give_way()
        try:
            if origin and path == origin.path:
                saved = sharing.save(origin, plan_file, keep=keep)
            else:
                saved = sharing.save_as(path, plan_file)
        except InputError as error:
            advice = "Your work is still here. Try again, or use Save As to put it somewhere else."
            dialogs.tell(self._window, f"{error}\n\n{advice}")
            return False
        document.take_in(saved.origin, holds_all=not saved.merged.has_conflicts)
        if saved.merged.has_conflicts:
            return self._settle_conflict(saved)
        document.mark_saved(document.origin)
        self._saved_without_region = None if plan_file.spec.approved_region else path
        self._recovery.update()
        self._remember(path)
        self.autosave.report("")
        left_out = _listed(document.left_out)
        self.saved.emit(left_out and f"All entries and the last good plan are saved, but not {left_out}.")
        return True

    def _add_region(self) -> None:
        """Completes a save that came before its design, so that later releases do not design the plan afresh."""
        document = self._document
        if document.path and document.path == self._saved_without_region and not document.modified:
            self._saved_without_region = None
            self.autosave.save_soon()

    def _settle_conflict(self, saved: sharing.Saved) -> bool:
        question = f"{conflict_text(saved.origin.path.name, saved.merged)} Whose version is to stand?"
        question += "\n\nThe other version of a lot stays in the file, marked void." * bool(saved.merged.lots)
        answer = dialogs.ask(self._window, question, "Keep theirs", "Keep mine", "Save mine under another name")
        if answer in ("Keep theirs", "Keep mine"):
            return self._write(saved.origin.path, "ours" if answer == "Keep mine" else "theirs")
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
                self._bring_in_saved_lots()
                return

    def _bring_in_saved_lots(self) -> None:
        """A recovery copy holds only the lots that were not yet saved."""
        if origin := self._document.origin:
            comfort = "The unsaved work has been recovered. The earlier lots will appear once the file can be read."
            if found := dialogs.attempt(self._window, "Opening", lambda _: sharing.refreshed(origin), comfort):
                self._document.take_in(found)
                self.autosave.save_soon()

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
