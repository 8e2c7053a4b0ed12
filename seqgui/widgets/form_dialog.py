"""A dialog that asks for a few lines of text, such as a name and a reason."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from engine import InputError
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text


class FormDialog(QDialog):
    """`fields` has each caption with its first text. `more` goes under them."""

    def __init__(
        self, parent: QWidget, title: str, text: str, fields: Mapping[str, str], more: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n" * 62))
        self.message, self.problem = Text(local(text), wrap=True), Text(tone="missed", wrap=True)
        self.fields = {caption: QLineEdit(first) for caption, first in fields.items()}
        self._act: Callable[..., object] = lambda *texts: None
        self.confirm = button(title, self.submit)
        form = QFormLayout()
        for caption, field in self.fields.items():
            form.addRow(caption, field)
            field.returnPressed.connect(self._next_or_submit)
        buttons = row(None, self.confirm, button("Cancel", self.reject))
        self.setLayout(column(self.message, form, *filter(None, [more]), self.problem, buttons, margin=12))
        next((each for each in self.fields.values() if not each.text()), self.confirm).setFocus()

    def event(self, event: QEvent) -> bool:
        """Qt does not make a dialog taller for a message that wraps, and would let its parts overlap."""
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest:
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        return handled

    def run(self, act: Callable[..., object]) -> bool:
        """`act` gets the texts in order. If it raises `InputError`, that is shown, and nothing typed is lost."""
        self._act = act
        done = bool(self.exec())
        self.deleteLater()
        return done

    def submit(self) -> None:
        try:
            self._act(*(field.text().strip() for field in self.fields.values()))
        except InputError as error:
            self.problem.setText(local(str(error)))
        else:
            self.accept()

    def _next_or_submit(self) -> None:
        if list(self.fields.values())[-1].hasFocus() and self.confirm.isVisible():
            self.submit()
        else:
            self.focusNextChild()
