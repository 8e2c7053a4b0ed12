"""The kind of the latest defect. It is given after the key, so that a result never waits for it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter

from engine.records.run import Run
from engine.spec import Spec
from seqgui.widgets.fields import TextField
from seqgui.widgets.text import Text

_LOTS_RECALLED = 200  # enough to hold every kind in use, and read in no noticeable time


def has_kinds(spec: Spec) -> bool:
    """Whether the plan counts one sort of event. A 2×2 table names its kinds already."""
    return bool(spec.model.recording.total_names) and spec.model.recording.width == 1


def known_kinds(runs: Sequence[Run]) -> list[str]:
    """The commonest first."""
    counts: Counter[str] = Counter()
    for run in runs[-_LOTS_RECALLED:]:
        counts.update(kind for each in run.imports for kind in each.defects if kind)
        counts.update(part.defect for part in run.redescribed.values() if part.defect)
    return [kind for kind, _ in counts.most_common()]


class DefectKind(TextField):
    """`given` carries the entry's index and its kind. Once given, a kind is changed only by a correction."""

    given = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self.caption = Text("Kind of defect (F3)", tone="muted")
        self.setAccessibleName("Kind of defect")
        self._entry: tuple[str, int] | None = None
        self._kinds = QStringListModel(self)
        self._list = QCompleter(self._kinds, self)
        self._list.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self._list.setFilterMode(Qt.MatchFlag.MatchContains)
        self._list.activated.connect(self._take)
        self.setCompleter(self._list)
        self.editingFinished.connect(self.commit)

    def follow(self, run: Run, runs: Sequence[Run]) -> None:
        for widget in (self, self.caption):
            widget.setVisible(has_kinds(run.spec))
        found = np.flatnonzero(run.entries.values[:, 0]).tolist() if has_kinds(run.spec) else []
        entry = (run.id, found[-1]) if found else None
        if entry and entry != self._entry:
            self._kinds.setStringList(known_kinds(runs))
        kind = run.part(entry[1]).defect if entry else ""
        if entry != self._entry or not self.isModified():
            self.setText(kind)
        self._entry = entry
        self.setPlaceholderText(f"of entry {entry[1] + 1:,}" if entry else "")
        self.setEnabled(bool(entry) and not (kind or run.void or run.given_up))

    def offer(self) -> None:
        if self.isEnabled():
            self.setFocus()
            self._list.setCompletionPrefix(self.text())
            self._list.complete()

    def spelling(self, text: str) -> str | None:
        """That of the known kind which the text names, so that "burr" and "Burr" are counted as one."""
        return next((kind for kind in self._kinds.stringList() if kind.casefold() == text.casefold()), None)

    def takes(self, code: str) -> bool:
        """Whether a scanned code is a known kind, as from a sheet of barcodes at the bench."""
        if is_kind := self.isEnabled() and self.spelling(code) is not None:
            self._take(code)
        return is_kind

    def _take(self, kind: str) -> None:
        if self.isEnabled():
            self.setText(kind)
            self.commit()

    def commit(self) -> None:
        if self._entry and self.isEnabled() and (text := self.text().strip()):
            self.setText("")
            self.given.emit(self._entry[1], self.spelling(text) or text)
