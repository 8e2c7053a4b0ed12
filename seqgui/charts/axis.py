"""An axis that shows percentages, whole numbers, ratios and dates in the user's locale."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QFont, QFontMetricsF

from engine.support.text import percent, plain
from seqgui.presentation.charts.chart import Axis
from seqgui.presentation.dates import round_days, shown_day
from seqgui.widgets.numbers import local

_DATE_WIDTH = 90  # pixels, with a gap


class StyledAxis(pg.AxisItem):
    def __init__(self, orientation: str) -> None:
        super().__init__(orientation)
        self.axis = Axis("")
        self.enableAutoSIPrefix(False)

    def set_axis(self, axis: Axis) -> None:
        self.axis = axis
        self.picture = None
        self.update()

    def make_room(self, low: float, high: float, font: QFont) -> None:
        """Left to itself, an axis learns the width of its numbers by painting them, and the chart is painted again."""
        metrics = QFontMetricsF(font)
        # A short axis and a tall one have different numbers.
        ticks = [place for size in (0, 250, 1500) for _, places in self.tickValues(low, high, size) for place in places]
        widest = max(map(metrics.horizontalAdvance, self.tickStrings(ticks, 1, 1)), default=0)
        if (width := math.ceil(widest + metrics.height() + 12)) != self.fixedWidth:
            self.setWidth(width)

    def to_plot(self, values: Any) -> Any:
        return np.log10(values) if self.axis.style == "ratio" else values

    def from_plot(self, place: float) -> float:
        return 10 ** min(place, 300) if self.axis.style == "ratio" else place

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if not high > low:
            return []
        longest = max(len(self.axis.show(self.from_plot(end))) for end in (low, high))
        # How many ticks fit: a label takes about 4.5 pixels a character and a gap across, or 26 pixels upward.
        room = max(3.0, size / (26 + 4.5 * longest if self.orientation == "bottom" else 26))
        if self.axis.style == "date":
            return [(1, round_days(low, high, max(2.0, size / _DATE_WIDTH)))]
        if self.axis.style == "ratio" and 0.7 < high - low < 60:
            decades = range(math.floor(low), math.ceil(high) + 1)
            steps = (1, 2, 5) if 3 * (high - low) <= room + 1 else (1,)
            places = [decade + math.log10(step) for decade in decades for step in steps]
            return [(1, [place for place in places if low <= place <= high][:: math.ceil((high - low) / room)])]
        first, last = self.from_plot(low), self.from_plot(high)
        if not last > first:
            return []
        rough = max((last - first) / room, 1 if self.axis.style == "whole" else 0)
        decade = 10 ** math.floor(math.log10(rough))
        step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= rough)
        values = np.arange(math.ceil(first / step), math.floor(last / step) + 1) * step
        return [(step, list(self.to_plot(values)))]

    def tickStrings(self, places: list[float], scale: float, spacing: float) -> list[str]:
        if self.axis.style == "date":
            return [shown_day(place) for place in places]
        write = percent if self.axis.style == "percent" else plain
        return [local(write(self.from_plot(place), 9)) for place in places]
