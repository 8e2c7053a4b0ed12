"""Why something was not entered, with the ways on."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QApplication, QWidget

from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text

Answer = tuple[str, Callable[[], object]]


class Query(QWidget):
    """Only its buttons answer it, so that another Enter from a finger, a gauge or a scanner cannot wave it through."""

    cleared = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.message = Text(tone="missed", wrap=True, bold=True)
        self.buttons = [button("", partial(self._answer, index)) for index in range(3)]
        self._answers: tuple[Answer, ...] = ()
        self.setLayout(column(self.message, row(*self.buttons, None), spacing=2))
        self.hide()

    def say(self, text: str, *answers: Answer) -> None:
        self._answers = answers
        self.message.setText(local(text))
        for index, each in enumerate(self.buttons):
            each.setVisible(index < len(answers))
            each.setText(answers[index][0] if index < len(answers) else "")
        self.setVisible(bool(text))
        if text:
            QApplication.beep()  # the inspector is looking at the part
        else:
            self.cleared.emit()

    def clear(self) -> None:
        self.say("")

    def _answer(self, index: int) -> None:
        action = self._answers[index][1]
        self.clear()
        action()
