"""A run's readings against the specification limits."""

import numpy as np

from engine.inspection.entries import Entries
from engine.spec import Spec
from engine.support.text import plain
from seqgui.presentation.charts.chart import Axis, Chart, Series

_MOST_UNUSED = 100  # An import may hold thousands of entries after the stop, which would squeeze the others out.
_LEAST_WIDTH = 10  # Entries, so that the axis does not move with each of the first few.


def readings_chart(spec: Spec, entries: Entries, used: int) -> Chart | None:
    limits = spec.model.specification
    if limits is None:
        return None
    readings = entries.values[: used + _MOST_UNUSED, 0]
    places, outside = np.arange(1.0, readings.size + 1), limits.outside(readings)
    ends = np.array([0, max(readings.size + 1.0, _LEAST_WIDTH)])
    marked = (
        ("Within", ~outside & (places <= used), "null"),
        ("Unused", ~outside & (places > used), "muted"),
        ("Nonconforming", outside, "missed"),
    )
    series = [
        Series(name, places[chosen], readings[chosen], tone, "marks") for name, chosen, tone in marked if chosen.any()
    ]
    series += [
        Series(
            f"{side.capitalize()} limit {plain(limit, 12)}", ends, np.full(2, limit), "ink", "dashed", in_legend=False
        )
        for side, limit in limits.limits.items()
    ]
    heights = np.r_[readings, list(limits.limits.values())]
    margin = 0.1 * (np.ptp(heights) or abs(heights[0]) or 1)
    return Chart(
        f"Limits: {limits.text}",
        Axis("Entry", "whole", (0, ends[1])),
        Axis(spec.label("value"), span=(heights.min() - margin, heights.max() + margin)),
        tuple(series),
    )
