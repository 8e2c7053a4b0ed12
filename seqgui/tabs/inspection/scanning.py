"""A part's serial number, and the questions to ask when a scan cannot be told from results."""

import re

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut

from engine.support.text import counted
from seqgui.tabs.inspection.keystrokes import KeyReader
from seqgui.tabs.inspection.query import Query
from seqgui.widgets.fields import TextField
from seqgui.widgets.text import shortened

_READING = re.compile(r"[+-]?\d*[.,]\d+")
_LONGEST_SHOWN = 30  # characters of a code in a question, which must stay two lines


class Scanning(QObject):
    keyed = Signal(str)
    scanned = Signal(str)
    """The code is in `serial`, from where the owner may take it for something else."""
    finished = Signal()
    """The focus can go back to the results."""
    reading_strayed = Signal(str)
    """A gauge typed where the serial number was awaited."""
    take_back_asked = Signal(int)

    def __init__(self, query: Query, parent: QObject) -> None:
        super().__init__(parent)
        self._query = query
        self.serial = TextField()
        self.serial.setAccessibleName("Serial number")
        self.serial.setPlaceholderText("optional: scan it first")
        self.serial.returnPressed.connect(self._finish_serial)
        escape = QShortcut(QKeySequence.StandardKey.Cancel, self.serial, self._drop_serial)
        escape.setContext(Qt.ShortcutContext.WidgetShortcut)  # PySide ignores it as a keyword beside a slot
        self.keys = KeyReader(self)
        self.keys.keyed.connect(self.keyed)
        self.keys.scanned.connect(self.take_code)
        self.keys.code_begun.connect(self._begin_serial)
        self.keys.unclear.connect(self._ask_what_it_was)
        self.keys.suspected.connect(self._ask_to_take_back)
        query.cleared.connect(self.keys.resume)

    def offer_keys(self, count: int) -> None:
        self.keys.result_keys, self.keys.trusts_gauge = "".join(map(str, range(count))), False

    def click(self, key: str) -> None:
        """A result's button. It comes after any key that is still held, and not before a question is answered."""
        self.keys.settle()
        if not self.keys.is_paused:
            self.keyed.emit(key)

    def take_code(self, code: str) -> None:
        self.serial.setText(code.strip())
        self.finished.emit()
        self.scanned.emit(code.strip())

    def _begin_serial(self, character: str) -> None:
        if character.strip():
            self.serial.setText(character)
            self.serial.setFocus()

    def _finish_serial(self) -> None:
        text = self.serial.text().strip()
        if _READING.fullmatch(text) and not self.keys.result_keys:
            self.serial.clear()
            self.reading_strayed.emit(text)
        else:
            self.take_code(text)

    def _drop_serial(self) -> None:
        self.serial.clear()
        self.finished.emit()

    def _ask_what_it_was(self, text: str) -> None:
        results = "It is a result, from a gauge" if len(text) == 1 else f"They are {len(text):,} results"
        as_results = [(results, lambda: self._enter_all(text))] if set(text) <= set(self.keys.result_keys) else []
        self._query.say(
            f"Not entered yet. “{shortened(text, _LONGEST_SHOWN)}” came as fast as a scanner types.",
            *as_results,
            ("It is a serial number", lambda: self.take_code(text)),
            ("Discard", self.finished.emit),
        )

    def _enter_all(self, keys: str) -> None:
        self.keys.trusts_gauge |= len(keys) == 1
        for key in keys:
            self.keyed.emit(key)
        self.finished.emit()

    def _ask_to_take_back(self, count: int, code: str) -> None:
        def take_back() -> None:
            self.take_back_asked.emit(count)
            self.finished.emit()

        self._query.say(
            f"“{shortened(code, _LONGEST_SHOWN)}” may have come from a slow scanner, and was entered as "
            f"{counted(count, 'result')}. No key counts until you answer.",
            ("It was a scan: take it back", take_back),
            ("I keyed it", self.finished.emit),
        )
