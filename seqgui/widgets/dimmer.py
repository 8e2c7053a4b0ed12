"""Fades a widget whose content is out of date."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

UNNOTICED_DELAY = 120  # milliseconds; work that ends sooner is not worth a flicker
_OPACITY = 0.65  # the old figures can still be read, but not taken for current


class Dimmer(QWidget):
    """A translucent cover: far cheaper than an opacity effect, which paints the whole widget twice."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(20_000, 20_000)  # larger than any parent, which clips it
        self.hide()
        self._soon = QTimer(self, singleShot=True, interval=UNNOTICED_DELAY)
        self._soon.timeout.connect(self._dim)

    @property
    def is_clear(self) -> bool:
        return self.isHidden() and not self._soon.isActive()

    def follow(self, invalid: bool, stale: bool) -> None:
        """Dims at once if the plan is invalid, and after a delay if the figures are only being recomputed."""
        if invalid:
            self._dim()
        elif not stale:
            self._soon.stop()
            self.hide()
        elif self.is_clear:
            self._soon.start()

    def _dim(self) -> None:
        self.raise_()
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        shade = self.palette().window().color()
        shade.setAlphaF(_OPACITY)
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), shade)
