"""The tones in the system's light or dark theme."""

from PySide6.QtGui import QColor, QGuiApplication, QPalette

from seqgui.presentation.tones import ON_LIGHT_AND_DARK


def is_dark() -> bool:
    return QGuiApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128


def colour(role: str, dark: bool | None = None, opacity: float = 1) -> QColor:
    found = QColor(ON_LIGHT_AND_DARK[role][is_dark() if dark is None else dark])
    found.setAlphaF(opacity)
    return found
