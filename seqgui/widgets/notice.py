"""A message above the tabs, with an offer to act on it."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from seqgui.widgets import style
from seqgui.widgets.layouts import button, row
from seqgui.widgets.text import Text


class Notice(QFrame):
    """Stays until it is dismissed or replaced."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.setStyleSheet(style.NOTICE)
        self.message = Text(wrap=True)
        self._action: Callable[[], object] = self.hide
        self.offer = button("", self._act)
        self.setLayout(row((self.message, 1), self.offer, button("Dismiss", self.hide), margin=4))
        self.hide()

    def announce(self, text: str, offer: str = "", action: Callable[[], object] | None = None) -> None:
        self.message.setText(text)
        self.offer.setText(offer)
        self.offer.setVisible(bool(offer))
        self._action = action or self.hide
        self.show()

    def _act(self) -> None:
        self.hide()
        self._action()
