"""Input fields."""

import math
import re
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyle, QStyleOptionComboBox, QToolTip

from engine import InputError
from seqgui.widgets import numbers
from seqgui.widgets.text import tip

_SIGN = "%  "  # the spaces keep it off the frame
_KEYS = QKeySequence.StandardKey


def _claims(event: QEvent, *keys: QKeySequence.StandardKey) -> bool:
    """Whether a field is about to keep one of these keys from the window's shortcuts."""
    return (
        isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and any(map(event.matches, keys))
    )


class TextField(QLineEdit):
    """Leaves undo and redo to the document."""

    def event(self, event: QEvent) -> bool:
        return not _claims(event, _KEYS.Undo, _KEYS.Redo) and super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().strip() and event.text().isprintable():
            self._say_if_locked()
        super().keyPressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._say_if_locked()

    def _say_if_locked(self) -> None:
        if self.isReadOnly():
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), self.toolTip(), self)

    def lock(self, why: str) -> None:
        """With no reason it is unlocked."""
        self.setReadOnly(bool(why))
        self.setFrame(not why)
        self.setToolTip(tip(why))

    def load(self, text: str) -> None:
        if text != self.text():
            self.setText(text)
            self.setCursorPosition(0)


class NumberField(TextField):
    """Keeps the exact number that it was given until the user types another. A rate has a fixed % sign.

    `possible_fraction` is a number under 1 that was typed as a rate with no sign, and so may not be meant in percent.
    """

    fraction_changed = Signal()

    def __init__(self, kind: numbers.Kind, path: str = "", optional: bool = False) -> None:
        super().__init__()
        self.kind = kind
        self.path = path
        self.optional = optional
        self.possible_fraction: float | None = None
        self.greatest_fraction = 1.0
        """A larger number cannot be meant as a fraction here."""
        self._given: tuple[str, Any] | None = None
        self.textEdited.connect(self._note_typing)

    @property
    def kind(self) -> numbers.Kind:
        return self._kind

    @kind.setter
    def kind(self, kind: numbers.Kind) -> None:
        self._kind, is_rate = kind, kind == "percent"
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(_SIGN) * is_rate, 0)
        self.setAccessibleDescription("In percent" if is_rate else "")

    def event(self, event: QEvent) -> bool:
        """Several lines are a table, which is left to the view's own Paste if it has one."""
        if _claims(event, _KEYS.Paste) and "\n" in QGuiApplication.clipboard().text().strip():
            return False
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.kind == "percent":
            with QPainter(self) as painter:
                painter.setPen(self.palette().text().color())
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, _SIGN)

    def set_value(self, value: Any, derived: bool = False) -> None:
        """A `derived` value that nobody could have typed is shown rounded."""
        listed = () if value is None else value if self.kind == "list" else (value,)
        text = "; ".join(numbers.show(each, self.kind) for each in listed)
        if derived and not math.isclose(value, float(f"{value:.7g}"), rel_tol=1e-10):
            text = numbers.show(float(f"{value:.4g}"), self.kind)
        self._given = text, value
        self.load(text)
        fraction = self.possible_fraction
        if fraction and not (self.kind == "percent" and value and math.isclose(100 * value, fraction, rel_tol=1e-6)):
            self._set_possible_fraction(None)

    @property
    def touched(self) -> bool:
        return self._given is None or self.text() != self._given[0]

    def _note_typing(self) -> None:
        typed = 0.0
        if self.kind == "percent" and "%" not in self.text():
            with suppress(InputError):
                typed = 100 * numbers.parse(self.text(), "percent")
        self._set_possible_fraction(typed if 0 < typed < 1 and round(typed, 9) <= self.greatest_fraction else None)

    def _set_possible_fraction(self, fraction: float | None) -> None:
        if fraction != self.possible_fraction:
            self.possible_fraction = fraction
            self.fraction_changed.emit()

    def take_as_fraction(self) -> None:
        if self.possible_fraction is not None:
            self.setText(numbers.show(self.possible_fraction, "percent"))
            self._set_possible_fraction(None)
            self.editingFinished.emit()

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

    @property
    def shown_text(self) -> str:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        room = self.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        return self.fontMetrics().elidedText(self.currentText(), Qt.TextElideMode.ElideRight, room.width() - 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would cut a long text off in the middle of a letter."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        option.currentText = self.shown_text
        with QPainter(self) as painter:
            painter.setPen(self.palette().text().color())
            self.style().drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option, painter, self)
            self.style().drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option, painter, self)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
