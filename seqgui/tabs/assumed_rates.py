"""Sliders for the rates that the rule does not know."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, QSignalBlocker
from PySide6.QtWidgets import QToolTip, QWidget

from engine.support.errors import InputError
from engine.support.text import percent
from seqgui.state.document import Document
from seqgui.widgets import layouts
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, shortened, tip

_STEPS = 100  # of a slider: each is 1 % of the range


class AssumedRates(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sliders = [layouts.slider("", partial(self._assume, index), 0, _STEPS) for index in range(2)]
        self._captions = [(Text(), Text(bold=True)) for _ in self.sliders]
        layout = layouts.row(Text("Change the assumption:"))
        for slider, (name, value) in zip(self.sliders, self._captions, strict=True):
            slider.setToolTip(
                tip("Changes the rate on the left. The plan's limits stay as they are, and Ctrl+Z goes back.")
            )
            slider.sliderReleased.connect(document.end_gesture)
            value.setMinimumWidth(value.fontMetrics().horizontalAdvance("00.00 %  "))
            layout.addWidget(name)
            layout.addWidget(slider, 1)
            layout.addWidget(value)
        self.setLayout(layout)
        document.changed.connect(self._load)
        document.lock_changed.connect(lambda: self.setDisabled(document.is_locked))
        self._load()

    def _load(self) -> None:
        spec = self._document.spec
        ranges = list(spec.worst_case_range.items())
        self.setHidden(not ranges)
        for index, (slider, (caption, value)) in enumerate(zip(self.sliders, self._captions, strict=True)):
            for widget in (slider, caption, value):
                widget.setVisible(index < len(ranges))
            if index < len(ranges):
                name, ends = ranges[index]
                caption.setText(shortened(spec.worded(spec.model.unknown_rates[name]), 30))
                slider.setAccessibleName(caption.text())
                value.setText(local(percent(getattr(spec.model, name), 4)))
                with QSignalBlocker(slider):
                    slider.setValue(round(float(np.interp(getattr(spec.model, name), ends, [0, _STEPS]))))

    def _assume(self, index: int, step: int) -> None:
        spec = self._document.spec
        name, (low, high) = list(spec.worst_case_range.items())[index]
        decimals = -int(np.floor(np.log10((high - low) / _STEPS)))
        rate = min(max(round(low + (high - low) * step / _STEPS, decimals), low), high)
        # The range is pinned, or one that was left to follow the assumed rate would run away with the slider.
        try:
            moved = replace(spec, model=replace(spec.model, **{name: rate}), rate_range=spec.worst_case_range)
        except InputError as error:  # a long plan can be too much work at a higher rate
            QToolTip.showText(self.sliders[index].mapToGlobal(QPoint()), tip(local(str(error))), self)
            self._load()
            return
        self._document.change(moved, "change the assumed rate", gesture=f"assume {name}")
