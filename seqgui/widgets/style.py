"""The window's one visual style: flat, rounded surfaces in the system's own colours, and its accent for what to do next.

Each sheet is set on the few widgets that it is for. One on the application would slow the painting of every table.
"""

from PySide6.QtWidgets import QTabWidget, QWidget

_SURFACE = "background: palette(base); border: 1px solid palette(mid); border-radius: 6px;"

CARD = f"#card {{ {_SURFACE} }}"
CARD_BUTTON = f"""
QPushButton {{ {_SURFACE} }}
QPushButton:hover, QPushButton:focus {{ border: 2px solid palette(highlight); outline: none; }}"""
LINK_BUTTON = """
QPushButton { text-align: left; padding: 4px; border: 1px solid transparent; border-radius: 4px; }
QPushButton:hover, QPushButton:focus { border-color: palette(highlight); outline: none; }"""
MAIN_BUTTON = """
QPushButton { background: palette(highlight); color: palette(highlighted-text); font-weight: bold;
              padding: 3px 14px; border: 1px solid palette(highlight); border-radius: 4px; }
QPushButton:hover, QPushButton:focus { border-color: palette(text); outline: none; }
QPushButton:disabled { background: palette(window); color: palette(dark); border-color: palette(mid); }"""
TOOLBAR = "QToolBar { border: none; border-bottom: 1px solid palette(mid); padding: 2px 6px; spacing: 2px; }"
TAB_BAR = """
QTabBar::tab { padding: 5px 13px; background: transparent; border: none; border-bottom: 3px solid transparent; }
QTabBar::tab:hover { border-bottom-color: palette(mid); }
QTabBar::tab:selected { border-bottom-color: palette(highlight); }"""
NOTICE = "#notice { background: rgba(230, 159, 0, 60); border: 1px solid rgb(230, 159, 0); border-radius: 6px; }"


def follow_palette(window: QWidget) -> None:
    """Qt reads a sheet's colours once, so they stay light when the system turns dark, unless it is set again."""
    for widget in window.findChildren(QWidget):
        if sheet := widget.styleSheet():
            widget.setStyleSheet(sheet)
        elif isinstance(widget, QTabWidget):  # The sheet of its bar cuts it off too.
            widget.setPalette(window.palette())
