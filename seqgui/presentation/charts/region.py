"""The stopping region as a chart."""

from dataclasses import replace

import numpy as np

from engine.spec import Spec
from engine.support.arrays import Numbers
from seqgui.presentation.charts.chart import Axis, Chart, Series
from seqgui.presentation.zones import Zones


def region_chart(spec: Spec, zones: Zones, places: Numbers, across: Axis, x: str, title: str) -> Chart:
    """Each count is a unit square, so the white between the zones is exactly where the test goes on."""
    if not zones.whole:
        return _smooth_region(spec, zones, places.astype(float), across, x, title)
    first, last = zones.ranges["upper" if "upper" in zones.ranges else "null"]
    highest = np.r_[first[first <= last], zones.least].max() if (first <= last).any() else min(zones.greatest.max(), 50)
    ceiling = 1.2 * float(highest) + 2
    # A plan that looks only now and then has a bar at each look, and nothing between.
    half = max(0.5, min(np.diff(places, prepend=0).max() / 3, places[-1] / 50))
    edges = (places[:, None] + np.array([-half, -half, half, half])).ravel()

    def band(name: str, tone: str, bottom: Numbers, top: Numbers | float, in_legend: bool = True) -> Series:
        bottom, top = np.broadcast_arrays(bottom, top)
        if half == 0.5:
            return Series(name, edges[::2], np.repeat(bottom, 2), tone, "band", np.repeat(top, 2), in_legend)
        bars = np.stack([bottom, top, top, bottom], axis=1).ravel()
        return Series(name, edges, np.repeat(bottom, 4), tone, "band", bars, in_legend)

    series = []
    for name, (first, last) in zones.ranges.items():
        bottom = np.minimum(np.minimum(first, zones.greatest + 1) - 0.5, ceiling)
        top = np.maximum(np.minimum(last + 0.5, ceiling), bottom)
        series.append(band(spec.label(name), name, bottom, top))
    for bottom, top in ((0 * zones.least, zones.least), (np.minimum(zones.greatest + 1, ceiling + 0.5), ceiling + 0.5)):
        if np.any(top > bottom):
            series.append(band("Impossible", "muted", bottom - 0.5, top - 0.5, in_legend=series[-1].tone != "muted"))
    span = -0.5, min(ceiling, float(zones.greatest.max()) + 0.5)
    return Chart(title, replace(across, span=(0, places[-1] + half)), Axis(x, "whole", span), tuple(series))


def _smooth_region(spec: Spec, zones: Zones, places: Numbers, across: Axis, x: str, title: str) -> Chart:
    """A limit on t starts at infinity, so the span is set by the later trials."""
    ends = np.array([end[places >= places[-1] / 4] for run in zones.ranges.values() for end in run])
    known = np.r_[ends[np.isfinite(ends)], 0]
    margin = 0.25 * (np.ptp(known) or 1)
    span = max(known.min() - margin, zones.least.min()), known.max() + margin
    edges = places if places.size > 1 else places + np.array([-0.5, 0.5])
    series = []
    for name, (first, last) in zones.ranges.items():
        bottom = np.broadcast_to(np.clip(first, *span), edges.shape)
        series.append(Series(spec.label(name), edges, bottom, name, "band", np.maximum(np.clip(last, *span), bottom)))
    return Chart(title, across, Axis(x, "number", span), tuple(series))
