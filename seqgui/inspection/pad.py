"""Where a result is entered: a button and a key for each outcome, or fields for numbers."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from engine import InputError
from engine.inspection.entries import Entries
from engine.spec import Spec
from seqgui.widgets.fields import NumberField
from seqgui.widgets.layouts import boxed, button, column
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, literal, tip

_FIELDS_ACROSS = 4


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
    """`entered` carries `Entries`. The owner calls `taken` once they are recorded; until then the fields keep them."""

    entered = Signal(object)
    undo_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._spec: Spec | None = None
        self._after, self._only_size = 0, 0
        self._form: tuple[object, ...] = ()
        self._body = QWidget()
        self.buttons: list[QPushButton] = []
        self.fields: list[NumberField] = []
        self.size_field: NumberField | None = None
        self.problem = Text(tone="missed", wrap=True)
        self.problem.hide()
        self._layout = column(self._body, self.problem, spacing=2)
        self.setLayout(self._layout)

    def prepare(self, spec: Spec, after: int, only_size: int = 0) -> None:
        """For the entry that follows `after` observations. A correction must keep the size of what it replaces."""
        self._spec, self._after, self._only_size = spec, after, only_size
        form = spec.model.recording, dict(spec.labels)
        if form != self._form:
            self._form, was_typing = form, any(field.hasFocus() for field in self.fields)
            self._build(spec)
            if was_typing:
                self.fields[0].setFocus()
        if self.size_field:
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
            places.insert(
                0,
                (
                    f"{'Or a group: ' if self.buttons and len(names) == 1 else ''}{spec.model.unit}s".capitalize(),
                    self.size_field,
                ),
            )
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
        self.add = button("Enter", self._enter_numbers)
        numbers.addWidget(self.add, 2 * ((len(places) - 1) // _FIELDS_ACROSS) + 1, _FIELDS_ACROSS)

        body = boxed(column(outcomes, numbers, spacing=4))
        self._layout.replaceWidget(self._body, body)
        self._body.hide()
        self._body.deleteLater()
        self._body = body
        body.show()
        self.problem.hide()

    def take_focus(self) -> None:
        (self if self.buttons and self._only_size <= 1 else self.fields[0]).setFocus()

    def taken(self) -> None:
        typed = any(field.hasFocus() for field in self.fields) or self.add.hasFocus()
        for field in self.fields:
            field.setText("")
        self.problem.hide()
        if typed:
            self.fields[0].setFocus()
        else:
            self.take_focus()

    def refuse(self, error: InputError) -> None:
        self.problem.setText(local(str(error)))
        self.problem.show()

    def _enter_outcome(self, outcome: tuple[int, ...]) -> None:
        assert self._spec is not None
        self.entered.emit(Entries.singles(self._spec, [outcome]))

    def _next_or_enter(self) -> None:
        empty = [field for field in self.fields if not field.optional and not field.text().strip()]
        if empty and not empty[0].hasFocus():
            empty[0].setFocus()
        else:
            self._enter_numbers()

    def _enter_numbers(self) -> None:
        spec = self._spec
        assert spec is not None
        try:
            values = np.array([[field.value_if_any() or 0 for field in self.fields]], dtype=float)
            size = int(self.size_field.value()) if self.size_field else 1
            if not 1 <= size <= spec.model.longest:
                raise InputError(f"A group must hold between 1 and {spec.model.longest:,} {spec.model.unit}s.")
            entries = Entries(np.array([size]), values)
            if size > spec.looks_after(self._after, 1)[0] - self._after and not values.any() and not self._only_size:
                # With no event among them their order cannot matter.
                entries = Entries(np.ones(size, dtype=int), values.repeat(size, axis=0))
            entries.check(spec, self._after)
        except InputError as error:
            self.refuse(error)
            return
        self.entered.emit(entries)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.isAutoRepeat() or not self.hasFocus():
            event.ignore()
        elif event.key() == Qt.Key.Key_Backspace:
            self.undo_asked.emit()
        elif event.text() in map(str, range(len(self.buttons))):
            self.buttons[int(event.text())].click()
        else:
            super().keyPressEvent(event)
