"""A copy of unsaved work that outlives a crash."""

import contextlib
import logging
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from engine import InputError
from engine.records.events import Event
from engine.records.journal import Journal
from engine.records.plan_file import PlanFile
from engine.records.sharing import Origin
from seqgui.shell.storage import home
from seqgui.state.document import Document

_SUFFIX = ".journal"
_log = logging.getLogger(__name__)


def _lock(journal: Path) -> QLockFile:
    """Held for as long as a window uses the journal."""
    lock = QLockFile(str(journal.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _take_over(lock: QLockFile) -> bool:
    """Qt judges a lock by its text, which a power cut leaves empty, and a new host name or a reused process number
    makes misleading. The system itself refuses to remove a lock that a living window holds."""
    return lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0))


def _time_written(journal: Path) -> float:
    try:
        return journal.stat().st_mtime
    except OSError:  # its window has just saved
        return 0


class Recovery(QObject):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._folder = home() / "recovery"
        self._journal = Journal(self._folder / f"{secrets.token_hex(8)}{_SUFFIX}")
        self._lock = _lock(self._journal.path)
        self._soon = QTimer(self, singleShot=True, interval=500)
        self._soon.timeout.connect(self.update)
        self._held: list[str] = []
        """The ids of the lots that the journal holds, whole; events can be appended to those."""
        document.write_ahead = self._record
        document.changed.connect(self._soon.start)
        document.state_changed.connect(self._soon.start)
        document.opened.connect(self.update)
        document.amended.connect(self.update)

    def update(self) -> bool:
        """Brings the copy up to date, and says whether the work is safe."""
        self._soon.stop()
        try:
            if self._document.modified:
                self._start(self._document.plan_file)
            else:
                self._held = []
                self._journal.remove()
        except InputError:
            _log.warning("No recovery copy", exc_info=True)
            return False
        return True

    def _start(self, plan_file: PlanFile) -> None:
        self._held = []
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        self._lock.tryLock(0)
        self._held = self._journal.start(plan_file, self._document.origin)

    def _record(self, plan_file: PlanFile, id: str, event: Event) -> None:
        held, self._held = self._held, []
        if id in held and self._journal.path.exists():
            self._journal.append(held.index(id), event)
            self._held = held
        else:
            self._start(plan_file)

    def close(self) -> None:
        self._soon.stop()
        self._soon.blockSignals(True)
        self._journal.remove()
        self._lock.unlock()

    def orphans(
        self, unreadable: Callable[[Journal, InputError], None] = lambda journal, error: None
    ) -> Iterator[tuple[Journal, PlanFile, Origin | None]]:
        """The copies left by windows that did not close, newest first."""
        for path in sorted(self._folder.glob(f"*{_SUFFIX}"), key=_time_written, reverse=True):
            lock = _lock(path)
            if path == self._journal.path or not _take_over(lock):
                continue
            try:
                yield Journal(path), *Journal(path).read()
            except InputError as error:
                if path.exists():
                    _log.warning("Unreadable recovery copy", exc_info=True)
                    unreadable(Journal(path), error)
            finally:
                lock.unlock()
