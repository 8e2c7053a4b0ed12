"""Input fields, and a form that explains a wrong value under its field."""

import re
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from engine import InputError
from seqgui.widgets import numbers
from seqgui.widgets.text import Text, tip


class TextField(QLineEdit):
    """Leaves undo and redo to the document."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)

    def load(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)


class NumberField(TextField):
    """Keeps the exact number that it was given until the user types another."""

    def __init__(self, kind: numbers.Kind, path: str = "", optional: bool = False) -> None:
        super().__init__()
        self.kind = kind
        self.path = path
        self.optional = optional
        self._given: tuple[str, Any] | None = None

    def set_value(self, value: Any) -> None:
        listed = () if value is None else value if self.kind == "list" else (value,)
        text = "; ".join(numbers.show(each, self.kind) for each in listed)
        self._given = text, value
        self.load(text)

    @property
    def touched(self) -> bool:
        return self._given is None or self.text() != self._given[0]

    def value_if_any(self) -> Any:
        """A number, a tuple of them for a list, or None from an empty optional field."""
        if self._given is not None and not self.touched and self._given[1] is not None:
            return self._given[1]
        if self.optional and not self.text().strip():
            return None
        try:
            if self.kind == "list":
                return tuple(numbers.parse(word, "number") for word in re.split(r"[;\s]+|, ", self.text().strip(" ;")))
            number = numbers.parse(self.text(), self.kind)
        except InputError as error:
            raise InputError(str(error), self.path) from None
        return int(number) if self.kind == "whole" else number

    def value(self) -> float:
        found = self.value_if_any()
        assert found is not None, "an optional field is read with value_if_any"
        return found


class Choice(QComboBox):
    """Ignores the wheel, so that scrolling past it changes nothing. `chosen` comes from the user alone."""

    chosen = Signal()

    def __init__(self, options: dict[str, str] | None = None, narrow: bool = False) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        policies = QComboBox.SizeAdjustPolicy
        self.setSizeAdjustPolicy(
            policies.AdjustToMinimumContentsLengthWithIcon if narrow else policies.AdjustToContents
        )
        self.offer(options or {})
        self.activated.connect(self.chosen)

    def offer(self, options: dict[str, str], current: str | None = None) -> None:
        if list(options.items()) != [(self.itemData(i), self.itemText(i)) for i in range(self.count())]:
            current = self.key if current is None else current
            self.clear()
            for key, text in options.items():
                self.addItem(text, key)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        if current is not None:
            self.setCurrentIndex(max(0, self.findData(current)))

    @property
    def key(self) -> str:
        return self.currentData() or ""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Form(QGridLayout):
    """Rows of a caption and a field, each with room for a message beneath."""

    def __init__(self) -> None:
        super().__init__()
        self.setContentsMargins(0, 0, 0, 0)
        self.setVerticalSpacing(4)
        self.setColumnStretch(0, 10)
        self.setColumnStretch(1, 9)
        self._rows: dict[QWidget, tuple[Text, Text]] = {}

    def add(self, field: QWidget, caption: str = "", explanation: str = "") -> None:
        label, message = Text(wrap=True), Text(tone="missed", wrap=True)
        at = self.rowCount()
        self.addWidget(label, at, 0)
        self.addWidget(field, at, 1)
        self.addWidget(message, at + 1, 0, 1, 2)
        message.hide()
        self._rows[field] = label, message
        self.describe(field, caption, explanation)

    def add_wide(self, widget: QWidget) -> None:
        self.addWidget(widget, self.rowCount(), 0, 1, 2)

    def describe(self, field: QWidget, caption: str, explanation: str = "") -> None:
        self._rows[field][0].setText(caption)
        field.setAccessibleName(caption)
        for widget in (field, self._rows[field][0]):
            widget.setToolTip(tip(explanation))

    def show_row(self, field: QWidget, shown: bool) -> None:
        field.setVisible(shown)
        self._rows[field][0].setVisible(shown)

    def explain(self, error: InputError | None) -> Text | None:
        """Shows an error under the field that it names, and clears the others. Returns where it is shown."""
        shown = None
        for field, (_, message) in self._rows.items():
            at_fault = (
                error is not None and not shown and not field.isHidden() and getattr(field, "path", None) == error.field
            )
            message.setText(numbers.local(str(error)) if at_fault else "")
            message.setVisible(at_fault)
            shown = message if at_fault else shown
        return shown
