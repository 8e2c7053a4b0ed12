"""Labels that show text as it is: a user's words are never taken for markup."""

import html

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFont, QPalette
from PySide6.QtWidgets import QLabel

from seqgui.widgets.theme import colour


class Text(QLabel):
    """`tone` is a theme colour, which follows a change of theme."""

    def __init__(
        self, text: str = "", *, tone: str = "", wrap: bool = False, scale: float = 1, bold: bool = False
    ) -> None:
        super().__init__()
        self._tone = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setForegroundRole(QPalette.ColorRole.WindowText)
        if scale != 1 or bold:
            self.setFont(scaled(self.font(), scale, bold))
        self.say(text, tone)

    def say(self, text: str, tone: str = "") -> None:
        self.setText(text)
        if tone != self._tone:
            self._tone = tone
            self._paint_tone()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._tone:
            self._paint_tone()
        super().changeEvent(event)

    def _paint_tone(self) -> None:
        palette = QPalette()
        if self._tone:
            if self.palette().color(QPalette.ColorRole.WindowText) == colour(self._tone):
                return
            palette.setColor(QPalette.ColorRole.WindowText, colour(self._tone))
        self.setPalette(palette)


def scaled(font: QFont, scale: float, bold: bool = False) -> QFont:
    font = QFont(font)
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    return font


def tip(text: str) -> str:
    """A tooltip that wraps."""
    return f"<p>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """For buttons and menus, where & would mark a shortcut."""
    return text.replace("&", "&&")


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1].rstrip() + "…"
