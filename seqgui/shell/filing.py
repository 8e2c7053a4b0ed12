"""New, Open, Save and recent files."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QWidget

from engine import InputError, design
from engine.book import Book
from engine.files.journal import Origin
from engine.files.plan_file import SUFFIX, digest_on_disk, read_book, write_book
from engine.progress import Progress
from seqgui.document import Document
from seqgui.shell.recovery import Recovery
from seqgui.shell.storage import settings
from seqgui.widgets import dialogs
from seqgui.wizard.pages import FIRST_PLAN

_KIND = "SeqGUI plan"
_RECENT_FILES = 8


def _name(book: Book, origin: Origin | None) -> str:
    return origin.path.name if origin else book.spec.title or "Untitled"


class Filing:
    def __init__(self, window: QWidget, document: Document, recovery: Recovery) -> None:
        self._window = window
        self._document = document
        self._recovery = recovery

    @property
    def name(self) -> str:
        return _name(self._document.book, self._document.origin)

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
            self._document.open(Book(FIRST_PLAN))

    def choose_and_open(self) -> None:
        if path := dialogs.file_to_open(self._window, "Open a plan", self.folder, f"{_KIND} (*{SUFFIX})"):
            self.open(path)

    def open(self, path: Path, as_example: bool = False) -> None:
        if not self.may_discard():
            return
        if found := dialogs.attempt(
            self._window, "Opening", lambda _: read_book(path), "The file has not been changed."
        ):
            self._document.open(found[0], None if as_example else Origin(path.resolve(), found[1]))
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
        document = self._document
        document.about_to_read.emit()
        question = "A value on the left needs correcting. Save the last good plan without it?"
        if document.draft_is_wrong and not dialogs.ask(self._window, question, "Save"):
            return False
        unresolved = document.book
        book = dialogs.attempt(self._window, "Finishing the design", lambda token: _resolved(unresolved, token))
        if book is None:
            return False

        # Held from the check to the write, so that two windows cannot both pass the check.
        lock = QLockFile(str(path.with_name(f".{path.name}.lock")))
        if not lock.tryLock(2000) and lock.error() == QLockFile.LockError.LockFailedError:
            dialogs.tell(self._window, f"Another window is saving “{path.name}”. Try again in a moment.")
            return False
        try:
            if (
                document.origin
                and path == document.origin.path
                and digest_on_disk(path) not in (document.origin.digest, None)
            ):
                lock.unlock()
                return self._settle_conflict(path)
            digest = write_book(book, path)
        except InputError as error:
            lock.unlock()
            dialogs.tell(self._window, f"{error}\n\nYour work is still here. Use Save As to put it somewhere else.")
            return False
        finally:
            lock.unlock()
        document.mark_saved(Origin(path, digest))
        self._recovery.keep()
        self._remember(path)
        return True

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
        for journal, book, origin in self._recovery.orphans():
            question = (
                f"SeqGUI was closed before the work on “{_name(book, origin)}” was saved. It has been kept whole."
            )
            answer = dialogs.ask(self._window, question, "Recover", "Discard", declined="Later")
            if answer == "Discard":
                journal.remove()
            elif answer == "Recover":
                self._document.open(book, origin, modified=True)
                if self._recovery.keep():
                    journal.remove()
                return


def _resolved(book: Book, progress: Progress) -> Book:
    return replace(book, spec=design(book.spec, progress).spec)
