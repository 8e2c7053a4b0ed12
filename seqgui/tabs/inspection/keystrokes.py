"""Tells an inspector's keys from a barcode scanner, which is a keyboard too and types the same digits.

No key counts at once. One that is followed by silence is a result; characters in quick succession never are.
"""

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent

QUIET = 70
"""Milliseconds. Scanners leave 1 to 50 between characters, and a fast finger more than 100 between keys."""
_SLOW_SCANNER = 350
"""Milliseconds. Keys this close that end as a code does may have been a scanner on a slow link, and are queried."""
_LAST_LOOK = 10
"""Milliseconds. After a busy spell the timer may fire before waiting characters are read, so they get one more turn."""
_ENDINGS = Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab


class KeyReader(QObject):
    keyed = Signal(str)
    """One of `result_keys`."""
    scanned = Signal(str)
    code_begun = Signal(str)
    """A lone character that is no result, such as the first of a serial number that is typed by hand."""
    unclear = Signal(str)
    """Result keys that a finger, a gauge or a scanner may have typed. All that follows joins them, until `resume`."""
    suspected = Signal(int, str)
    """So many keys, already passed on, may have been the start of this code. Nothing more is read until `resume`."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.result_keys = ""
        self.trusts_gauge = False
        """Whether the user has said that one digit with Enter is a result, and not a serial number."""
        self.is_paused = False
        self._held = self._recent = self._unclear = ""
        self._last_time = 0
        self._quiet, self._last_look = (QTimer(self, singleShot=True, interval=each) for each in (QUIET, _LAST_LOOK))
        self._quiet.timeout.connect(self._last_look.start)
        self._last_look.timeout.connect(self.settle)

    @property
    def is_waiting(self) -> bool:
        return bool(self._held)

    @property
    def unanswered(self) -> str:
        """What has been typed, and waits for the user to say what it was."""
        return self._unclear

    def resume(self) -> None:
        if self.is_paused:
            self.is_paused, self._unclear, self._recent = False, "", ""

    def _gap_before(self, event: QKeyEvent) -> int:
        """By the keyboard's own clock, since a busy window gets keys in a bunch."""
        return abs(event.timestamp() - self._last_time)

    def catch_up(self, event: QKeyEvent) -> None:
        """Passes on what is held if silence came between it and this key. That may move the focus."""
        if self._held and self._gap_before(event) >= (QUIET if len(self._held) == 1 else _SLOW_SCANNER):
            self.settle()

    def read(self, event: QKeyEvent) -> bool:
        """Whether the key was taken."""
        is_ending, text = event.key() in _ENDINGS, event.text()
        if not (is_ending or (text and text.isprintable())):
            return False
        # Some systems take a scanner's double digit for a key that is held down.
        if event.isAutoRepeat() and not self._held:
            return not is_ending
        gap = self._gap_before(event)
        self._last_time = event.timestamp()
        if gap >= _SLOW_SCANNER:
            self._recent = ""
        if not is_ending:
            self._held += text
            self._last_look.stop()
            self._quiet.start()
            return True
        was_typing = self.is_waiting or len(self._recent) > 1
        self.settle(ended=True)
        return was_typing

    def settle(self, ended: bool = False) -> None:
        """Passes on what is held. `ended` says that Enter or Tab came straight after it."""
        self._quiet.stop()
        self._last_look.stop()
        text, self._held = self._held, ""
        are_results = set(text) <= set(self.result_keys)
        if self.is_paused:
            if self._unclear and text:
                self._doubt(text)
        elif len(text) == 1 and are_results and (not ended or self.trusts_gauge):
            self._recent = "" if ended else self._recent + text
            self.keyed.emit(text)
        elif text and are_results and (not ended or len(text) == 1):
            self._doubt(text)
        elif len(self._recent) > (0 if text else 1) and (text or ended):
            self.is_paused = True
            self.suspected.emit(len(self._recent), self._recent + text)
        elif text:
            (self.scanned if ended or len(text) > 1 else self.code_begun).emit(text)
        elif ended:
            self._recent = ""

    def _doubt(self, text: str) -> None:
        self.is_paused, self._unclear = True, self._unclear + text
        self.unclear.emit(self._unclear)
