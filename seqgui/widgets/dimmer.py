"""Fades a widget whose content is out of date."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

UNNOTICED_DELAY = 120
"""Milliseconds. Work that ends sooner is not worth a flicker."""


class Dimmer(QWidget):
    """Far cheaper than an opacity effect, which paints the whole widget twice."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(20_000, 20_000)
        self.hide()
        self._soon = QTimer(self, singleShot=True, interval=UNNOTICED_DELAY)
        self._soon.timeout.connect(self._drop)

    @property
    def is_clear(self) -> bool:
        return self.isHidden() and not self._soon.isActive()

    def follow(self, void: bool, behind: bool) -> None:
        """Drops at once over what is void, and after a moment over what is only behind."""
        if void:
            self._drop()
        elif not behind:
            self._soon.stop()
            self.hide()
        elif self.is_clear:
            self._soon.start()

    def _drop(self) -> None:
        self.raise_()
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        shade = self.palette().window().color()
        shade.setAlphaF(0.65)
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), shade)
