"""Where a result is entered: a button and a key for each outcome, or fields for numbers."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from engine import InputError
from engine.inspection.entries import Entries
from engine.inspection.plausibility import typing_doubts
from engine.spec import Spec
from seqgui.tabs.inspection.readings import parse_readings
from seqgui.widgets.fields import NumberField
from seqgui.widgets.layouts import boxed, button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, literal, tip

_FIELDS_ACROSS = 4  # more would clip their captions
_MOST_DOUBTS = 3  # more would push the log out of view


class _OutcomeButton(QPushButton):
    """Breaks its caption over two lines where one would be clipped."""

    def __init__(self, caption: str, key: int, lines: int) -> None:
        super().__init__()
        self._caption, self._key = caption, key
        self.setAutoDefault(False)
        self.setToolTip(tip(caption))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height() * lines)
        font = self.font()
        font.setBold(True)
        self.setFont(font)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        metrics, room, words = self.fontMetrics(), self.width() - 12, self._caption.split()
        kept = max(
            count
            for count in range(len(words) + 1)
            if count < 2 or metrics.horizontalAdvance(" ".join(words[:count])) <= room
        )
        lines = [
            metrics.elidedText(" ".join(part), Qt.TextElideMode.ElideRight, room)
            for part in (words[:kept], words[kept:])
            if part
        ]
        self.setText(literal("\n".join([*lines, f"key {self._key}"])))


class Pad(QWidget):
    """`entered` carries `Entries`. The owner calls `taken` once they are recorded; until then the fields keep them.

    What looks like a slip is queried, and entered only by a button, so that a second Enter cannot wave it through.
    """

    entered = Signal(object)
    undo_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._spec: Spec | None = None
        self._before: Entries | None = None
        self._only_size = 0
        self._size_was_typed = False
        self._form: tuple[object, ...] = ()
        self._body = QWidget()
        self.buttons: list[QPushButton] = []
        self.fields: list[NumberField] = []
        self.size_field: NumberField | None = None
        self.problem = Text(tone="missed", wrap=True)
        self.confirm = button("Enter anyway", lambda: self._enter_numbers(confirmed=True))
        self._layout = column(self._body, row((self.problem, 1), self.confirm), spacing=2)
        self.setLayout(self._layout)
        self.say("")

    def prepare(self, spec: Spec, before: Entries, only_size: int = 0) -> None:
        """For the entry that follows those `before`. A correction must keep the size of what it replaces."""
        if moved_on := (spec, before) != (self._spec, self._before):
            self.say("")
        self._spec, self._before, self._only_size, after = spec, before, only_size, before.observed
        form = spec.model.recording, dict(spec.labels)
        if form != self._form:
            self._form, was_typing = form, any(field.hasFocus() for field in self.fields)
            self._build(spec)
            if was_typing:
                self.fields[0].setFocus()
        if self.size_field and (moved_on or not self.size_field.text()):
            self.size_field.set_value(only_size or int(spec.looks_after(after, 1)[0]) - after)
            self.size_field.setReadOnly(bool(only_size))
        for each in self.buttons:
            each.setEnabled(only_size <= 1)

    def _build(self, spec: Spec) -> None:
        recording, outcomes, numbers = spec.model.recording, QGridLayout(), QGridLayout()
        self.buttons = []
        for index, (outcome, caption) in enumerate(recording.outcomes):
            made = _OutcomeButton(spec.worded(caption), index, lines=5 if len(recording.outcomes) == 2 else 4)
            made.clicked.connect(lambda _=False, outcome=outcome: self._enter_outcome(outcome))
            outcomes.addWidget(made, *divmod(index, 2))
            self.buttons.append(made)

        grouped = bool(recording.total_names)
        names = [spec.worded(name) for name in recording.total_names or recording.names]
        self.fields = [
            NumberField("whole" if grouped else "number", optional=index >= len(names) - recording.optional)
            for index in range(len(names))
        ]
        self.size_field = NumberField("whole") if grouped else None
        places = list(zip(names, self.fields, strict=True))
        if self.size_field:
            prefix = "Or a group: " if self.buttons and len(names) == 1 else ""
            places.insert(0, (f"{prefix}{spec.model.unit}s".capitalize(), self.size_field))
        numbers.setVerticalSpacing(0)
        for index, (name, field) in enumerate(places):
            line, place = divmod(index, _FIELDS_ACROSS)
            caption_label = Text(name, tone="muted")
            caption_label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            numbers.addWidget(caption_label, 2 * line, place)
            numbers.addWidget(field, 2 * line + 1, place)
            field.setAccessibleName(name)
            field.setToolTip(tip(name))
            field.setPlaceholderText("optional" if field.optional else "")
            field.returnPressed.connect(self._next_or_enter)
            field.textEdited.connect(lambda: self.say(""))
        if not grouped and not self._only_size:
            self.fields[0].setPlaceholderText("one, or several" if len(names) - recording.optional == 1 else "")
        self.add = button("Enter", self._enter_numbers)
        numbers.addWidget(self.add, 2 * ((len(places) - 1) // _FIELDS_ACROSS) + 1, _FIELDS_ACROSS)

        body = boxed(column(outcomes, numbers, spacing=4))
        self._layout.replaceWidget(self._body, body)
        self._body.hide()
        self._body.deleteLater()
        self._body = body
        body.show()
        self.setTabOrder(self.add, self.confirm)

    def take_focus(self) -> None:
        (self if self.buttons and self._only_size <= 1 else self.fields[0]).setFocus()

    def taken(self) -> None:
        typed = any(field.hasFocus() for field in self.fields) or self.add.hasFocus() or self.confirm.hasFocus()
        for field in self.fields:
            field.setText("")
        self.say("")
        if typed and self.size_field and self._size_was_typed:
            # The size goes back to the plan's own, so the next count must not be typed past it.
            self.size_field.setFocus()
            self.size_field.selectAll()
        elif typed:
            self.fields[0].setFocus()
        else:
            self.take_focus()

    def say(self, problem: str, asks: bool = False) -> None:
        self.problem.setText(local(problem))
        self.problem.setVisible(bool(problem))
        self.confirm.setVisible(asks)

    def _enter_outcome(self, outcome: tuple[int, ...]) -> None:
        assert self._spec is not None
        self.entered.emit(Entries.singles(self._spec, [outcome]))

    def _next_or_enter(self) -> None:
        empty = [field for field in self.fields if not field.optional and not field.text().strip()]
        if empty and not empty[0].hasFocus():
            empty[0].setFocus()
        else:
            self._enter_numbers()

    def _enter_numbers(self, confirmed: bool = False) -> None:
        spec, before = self._spec, self._before
        assert spec is not None
        assert before is not None
        try:
            entries = self._typed_group(spec, self.size_field) if self.size_field else self._typed_readings(spec)
            entries.check(spec)
        except InputError as error:
            self.say(str(error))
            return
        if not confirmed and (doubts := typing_doubts(spec, before, entries)):
            self.say(" ".join(["Not entered yet.", *doubts[:_MOST_DOUBTS]]), asks=True)
        else:
            self.entered.emit(entries)

    def _typed_group(self, spec: Spec, size_field: NumberField) -> Entries:
        totals, size = [field.value() for field in self.fields], int(size_field.value())
        self._size_was_typed = size_field.touched
        if not self._only_size and not 1 <= size <= spec.model.longest:
            raise InputError(f"A group must hold between 1 and {spec.model.longest:,} {spec.model.unit}s.")
        return Entries(np.array([size]), np.array([totals], dtype=float))

    def _typed_readings(self, spec: Spec) -> Entries:
        """Each field holds one reading for each item."""
        filled = [field for field in self.fields if field.text().strip() or not field.optional]
        # A reference for the difference of a pair says nothing of the size of its two values.
        is_paired = any(field.optional for field in filled)
        typical = dict(enumerate(() if is_paired else spec.model.typical(spec.hypotheses.null)))
        columns = [parse_readings(field.text(), typical.get(index)) for index, field in enumerate(filled)]
        counts = [len(each) for each in columns]
        if self._only_size and max(counts) > 1:
            raise InputError("A correction replaces one reading with one.")
        if len(set(counts)) > 1:
            found = " and ".join(map(str, counts))
            raise InputError(f"Each field needs one reading for each item, but they hold {found}.")
        return Entries.singles(spec, np.transpose(columns))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.isAutoRepeat() or not self.hasFocus():
            event.ignore()
        elif event.key() == Qt.Key.Key_Backspace:
            self.undo_asked.emit()
        elif event.text() in map(str, range(len(self.buttons))):
            self.buttons[int(event.text())].click()
        else:
            super().keyPressEvent(event)
