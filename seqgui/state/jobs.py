"""Engine work in worker threads."""

import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ContextDecorator
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, Signal

from engine import InputError
from engine.support.progress import watched

T = TypeVar("T")
_Send = Callable[["ProgressToken", Any, bool], None]  # a job's token, its outcome, and whether that is its last
_BRIEF_WAIT = 0.04  # seconds: too short to notice


class Cancelled(Exception):
    """Raised in a worker whose result is no longer wanted."""


class WorkerPause(ContextDecorator):
    """Workers pause while the window is at work. Painting gives up the interpreter lock hundreds of times, and would
    otherwise wait for it each time."""

    _LONGEST = 0.1  # seconds; bounded, since the window may itself be waiting for a worker

    def __init__(self) -> None:
        self._free = threading.Event()
        self._depth = 0
        self._until = 0.0

    def __enter__(self) -> None:
        self._depth += 1
        self._free.clear()
        self._until = time.monotonic() + self._LONGEST

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        if not self._depth:
            self._until = 0.0
            self._free.set()

    def wait_for_window(self) -> None:
        if self._until and (left := self._until - time.monotonic()) > 0:
            self._free.wait(left)


PAUSE_WORKERS = WorkerPause()


class ProgressToken:
    """A job's link to the window. Calling it reports progress, and raises once the job is cancelled."""

    def __init__(self, send: _Send) -> None:
        self.fraction = 0.0
        self.cancelled = threading.Event()
        self._send = send

    def __call__(self, fraction: float) -> None:
        self.check()
        self.fraction = fraction

    def check(self) -> None:
        PAUSE_WORKERS.wait_for_window()
        if self.cancelled.is_set():
            raise Cancelled

    def publish(self, result: Any) -> None:
        """Delivers a first result while the job goes on to a better one."""
        self._send(self, result, False)


@dataclass(frozen=True)
class _Job:
    token: ProgressToken
    deliver: Callable[[Any], None]
    refuse: Callable[[InputError], None]
    label: str


class Jobs(QObject):
    """Each lane runs one job at a time. A newer job cancels the older one, whose results are never delivered.

    The work must not hold Qt objects, or a worker thread might destroy them.
    """

    activity_changed = Signal()
    refused = Signal(str)
    _arrived = Signal(object, object, bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._lanes: dict[str, ThreadPoolExecutor] = {}
        self._current: dict[str, _Job] = {}
        self._closed = False
        self._arrived.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        lane: str,
        work: Callable[[ProgressToken], T],
        deliver: Callable[[T], None],
        label: str = "Calculating",
        refuse: Callable[[InputError], None] | None = None,
    ) -> None:
        if self._closed:
            return
        self.cancel(lane)
        token = ProgressToken(self._arrived.emit)
        self._current[lane] = _Job(token, deliver, refuse or (lambda error: self.refused.emit(str(error))), label)
        if lane not in self._lanes:
            self._lanes[lane] = ThreadPoolExecutor(1, thread_name_prefix=f"seqgui-{lane}")
        self._lanes[lane].submit(_perform, work, token, self._arrived.emit)
        self.activity_changed.emit()

    def cancel(self, *lanes: str) -> None:
        for lane in lanes:
            if job := self._current.pop(lane, None):
                job.token.cancelled.set()
                self.activity_changed.emit()

    def shut_down(self) -> None:
        self._closed = True
        self.cancel(*self.lanes)
        for executor in self._lanes.values():
            executor.shutdown()

    def wait_briefly(self, lane: str) -> None:
        """Delivers the lane's result at once if it comes before anyone could notice the wait."""
        wait([self._lanes[lane].submit(int)], timeout=_BRIEF_WAIT)
        QCoreApplication.sendPostedEvents(self)

    def running(self, lane: str) -> bool:
        return lane in self._current

    @property
    def lanes(self) -> set[str]:
        """The lanes that have a job running."""
        return set(self._current)

    @property
    def busy(self) -> bool:
        return bool(self._current)

    def activity(self, lane: str | None = None) -> tuple[str, float] | None:
        """The label and progress of one lane's job, or of the oldest."""
        job = self._current.get(lane) if lane else next(iter(self._current.values()), None)
        return (job.label, job.token.fraction) if job else None

    @PAUSE_WORKERS
    def _receive(self, token: ProgressToken, outcome: Any, last: bool) -> None:
        lane = next((lane for lane, job in self._current.items() if job.token is token), None)
        if lane is None:
            return
        job = self._current.pop(lane) if last else self._current[lane]
        if isinstance(outcome, InputError):
            job.refuse(outcome)
        elif isinstance(outcome, Exception):
            sys.excepthook(type(outcome), outcome, outcome.__traceback__)
        else:
            job.deliver(outcome)
        if last:
            self.activity_changed.emit()


def _perform(work: Callable[[ProgressToken], Any], token: ProgressToken, send: _Send) -> None:
    try:
        token.check()
        with watched(token.check):
            outcome = work(token)
    except Cancelled:
        return
    except MemoryError:
        outcome = InputError("There is not enough memory for this plan. Lower its largest sample.")
    except Exception as error:
        outcome = error
    send(token, outcome, True)
