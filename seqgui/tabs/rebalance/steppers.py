"""Raise and Lower, each with what it would do to the risks."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QSizePolicy

from engine.hypotheses import Risks
from engine.support.text import chance
from seqgui.widgets.layouts import button
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text

STEPS = (1, -1)


class Steppers(QGridLayout):
    def __init__(self, step: Callable[[int], None]) -> None:
        super().__init__()
        self.buttons = {
            way: button(text, partial(step, way)) for way, text in zip(STEPS, ("Raise  +", "Lower  −"), strict=True)
        }
        self.previews = {way: Text() for way in STEPS}
        self.setVerticalSpacing(2)
        self.setColumnStretch(1, 1)
        for index, way in enumerate(STEPS):
            self.previews[way].setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self.addWidget(self.buttons[way], index, 0)
            self.addWidget(self.previews[way], index, 1)

    def show_previews(self, texts: dict[int, str]) -> None:
        for way, text in texts.items():
            self.previews[way].setText(local(text))


def signed(change: float) -> str:
    size = abs(change)
    return f"{'+' if change > 0 else '−'}{size:{'.4f' if size >= 1e-3 else '.5f' if size >= 1e-4 else '.1e'}}"


def effect(risks: Risks, change: Risks) -> str:
    if not change.alpha and not change.beta:
        return "would leave both risks as they are"
    alpha, beta = (chance(max(0, old + new)) for old, new in ((risks.alpha, change.alpha), (risks.beta, change.beta)))
    return f"would give α′ {alpha} ({signed(change.alpha)}) and β′ {beta} ({signed(change.beta)})"
