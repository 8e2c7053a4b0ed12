"""New, Open, Save and recent files."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine import InputError, design, read_spec, write_spec
from engine.files.plan_file import SUFFIX
from seqgui.document import Document
from seqgui.shell.recovery import Recovery
from seqgui.shell.storage import settings
from seqgui.widgets import dialogs
from seqgui.wizard.pages import FIRST_PLAN

_KIND = "SeqGUI plan"
_RECENT_FILES = 8


class Filing:
    def __init__(self, window: QWidget, document: Document, recovery: Recovery) -> None:
        self._window = window
        self._document = document
        self._recovery = recovery

    @property
    def name(self) -> str:
        return self._document.path.name if self._document.path else self._document.spec.title or "Untitled"

    @property
    def recent(self) -> list[Path]:
        listed = settings().value("recent") or []
        return [Path(path) for path in ([listed] if isinstance(listed, str) else listed)]

    @property
    def folder(self) -> Path:
        return next((path.parent for path in (self._document.path, *self.recent) if path), Path.home())

    def _remember(self, path: Path) -> None:
        listed = [path, *(each for each in self.recent if each != path)]
        settings().setValue("recent", [str(each) for each in listed[:_RECENT_FILES]])

    def may_discard(self) -> bool:
        self._document.about_to_read.emit()
        if not self._document.modified:
            return True
        answer = dialogs.ask(self._window, f"Save the changes to “{self.name}”?", "Save", "Don't save")
        return self.save() if answer == "Save" else answer is not None

    def new(self) -> None:
        if self.may_discard():
            self._document.open(FIRST_PLAN)

    def choose_and_open(self) -> None:
        if path := dialogs.file_to_open(self._window, "Open a plan", self.folder, f"{_KIND} (*{SUFFIX})"):
            self.open(path)

    def open(self, path: Path, as_example: bool = False) -> None:
        if not self.may_discard():
            return
        try:
            spec = read_spec(path)
        except InputError as error:
            dialogs.tell(self._window, f"{error}\n\nThe file has not been changed.")
            return
        self._document.open(spec, None if as_example else path.resolve())
        if not as_example:
            self._remember(path.resolve())

    def save(self) -> bool:
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        self._document.about_to_read.emit()
        suggestion = self._document.path or self.folder / dialogs.file_name(self._document.spec.title, SUFFIX)
        path = dialogs.file_to_save(self._window, "Save the plan", suggestion.with_suffix(SUFFIX), _KIND)
        return path is not None and self._write(path.resolve())

    def _write(self, path: Path) -> bool:
        self._document.about_to_read.emit()
        if self._document.draft_is_wrong:
            question = "A value on the left needs correcting. Save the last good plan without it?"
            if not dialogs.ask(self._window, question, "Save"):
                return False
        try:
            write_spec(design(self._document.resolved_spec).spec, path)
        except InputError as error:
            dialogs.tell(self._window, f"{error}\n\nYour work is still here. Use Save As to put it somewhere else.")
            return False
        self._document.mark_saved(path)
        self._recovery.keep()
        self._remember(path)
        return True

    def offer_recovery(self) -> None:
        for journal, found in self._recovery.orphans():
            name = found.path.name if found.path else found.spec.title or "Untitled"
            question = f"SeqGUI was closed before the work on “{name}” was saved. It has been kept."
            answer = dialogs.ask(self._window, question, "Recover", "Discard", declined="Later")
            if answer == "Discard":
                journal.remove()
            elif answer == "Recover":
                self._document.open(found.spec, found.path, modified=True)
                if self._recovery.keep():
                    journal.remove()
                return
