"""Short ways to lay widgets out."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QHBoxLayout, QLayout, QPushButton, QSlider, QVBoxLayout, QWidget

from seqgui.widgets.text import tip

Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
"""None is a stretch, and a pair gives its item a stretch factor."""


def _filled(layout: QBoxLayout, items: tuple[Item, ...], margin: int, spacing: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        member, stretch = item if isinstance(item, tuple) else (item, 0)
        if member is None:
            layout.addStretch(1)
        elif isinstance(member, QWidget):
            layout.addWidget(member, stretch)
        else:
            layout.addLayout(member, stretch)


def row(*items: Item, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    layout = QHBoxLayout()
    _filled(layout, items, margin, spacing)
    return layout


def column(*items: Item, margin: int = 0, spacing: int = 6) -> QVBoxLayout:
    layout = QVBoxLayout()
    _filled(layout, items, margin, spacing)
    return layout


def boxed(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def button(text: str, action: Callable[[], object], explanation: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.setToolTip(tip(explanation))
    made.clicked.connect(lambda: action())
    return made


def slider(name: str, moved: Callable[[int], object], least: int = 0, greatest: int = 100) -> QSlider:
    made = QSlider(Qt.Orientation.Horizontal)
    made.setAccessibleName(name)
    made.setRange(least, greatest)
    made.valueChanged.connect(moved)
    return made


def check_box(text: str, toggled: Callable[[bool], object], checked: bool = False, explanation: str = "") -> QCheckBox:
    made = QCheckBox(text)
    made.setChecked(checked)
    made.setToolTip(tip(explanation))
    made.toggled.connect(toggled)
    return made
