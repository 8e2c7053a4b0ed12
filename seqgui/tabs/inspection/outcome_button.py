"""The large button for one outcome."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy

from seqgui.widgets.text import literal, scaled, tip


class OutcomeButton(QPushButton):
    """Breaks its caption over two lines where one would be clipped."""

    def __init__(self, caption: str, key: int, lines: float, scale: float) -> None:
        super().__init__()
        self._caption, self._key, self._keys_go_elsewhere = caption, key, False
        self.setAutoDefault(False)
        self.setToolTip(tip(caption))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(round(self.fontMetrics().height() * lines))
        self.setFont(scaled(self.font(), scale, bold=True))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def set_keys_go_elsewhere(self, elsewhere: bool) -> None:
        self._keys_go_elsewhere = elsewhere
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
        self.setText(literal("\n".join([*lines, "Esc, then " * self._keys_go_elsewhere + f"key {self._key}"])))
