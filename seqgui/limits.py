"""A plan's limits as a table and as a chart of its stopping region."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Numbers
from engine.count_plan import CountPlan
from engine.direct.limits import Limits
from engine.hypotheses import Decision, Side
from engine.measured.plan import MeasuredPlan
from engine.plan import Plan
from engine.spec import Spec
from engine.text import Shown, counted, plain, rounded
from seqgui.plots.chart import Axis, Chart, Series
from seqgui.terms import terms

AT_LEAST: dict[Side, str] = {"upper": "≥", "lower": "≤"}


@dataclass(frozen=True)
class Zones:
    """For each decision, the first and last x that give it; none do where the first is greater."""

    runs: dict[Decision, tuple[Numbers, Numbers]]
    least: Numbers
    greatest: Numbers

    @property
    def whole(self) -> bool:
        return self.runs["null"][0].dtype.kind == "i"

    @classmethod
    def of(cls, spec: Spec, limits: Limits, least: Numbers, greatest: Numbers) -> "Zones":
        least, greatest, _ = np.broadcast_arrays(least, greatest, limits.upper)
        runs: dict[Decision, tuple[Numbers, Numbers]] = {
            "lower": (least, np.minimum(limits.lower, greatest)),
            "null": (np.maximum(limits.null_from, least), np.minimum(limits.null_to, greatest)),
            "upper": (np.maximum(limits.upper, least), greatest),
        }
        return cls({name: run for name, run in runs.items() if name in spec.decisions}, least, greatest)

    def text(self, name: Decision, place: int | tuple[int, int]) -> str:
        low, high = (end[place] for end in self.runs[name])
        if low > high or (low == high and not self.whole):
            return "–"
        first, last = (str(end) if self.whole else plain(end, 5) for end in (low, high))
        if name == "upper" or (name == "null" and "upper" not in self.runs):
            return Shown(f"≥ {first}", low)
        return Shown(f"≤ {last}", high) if name == "lower" or "lower" not in self.runs else f"{first} to {last}"

    def along(self, chosen: int | Numbers | tuple[slice, int]) -> "Zones":
        runs = {name: (first[chosen], last[chosen]) for name, (first, last) in self.runs.items()}
        return Zones(runs, self.least[chosen], self.greatest[chosen])


@dataclass(frozen=True)
class LimitTable:
    """`text` gives the cell in a row and column. A square table has margins for headings, and a chart of each row."""

    caption: str
    headings: list[str]
    rows: int
    text: Callable[[int, int], str]
    chart: Callable[[int], Chart]
    square: bool = False


def zones_by_trial(plan: CountPlan) -> Zones:
    trials = np.arange(1, plan.spec.max_n + 1)
    return Zones.of(plan.spec, plan.limits_by_trial(), *plan.model.lattice.support(trials, 0, 0))


def zones_at(plan: CountPlan, n: int) -> Zones:
    lattice = plan.model.lattice
    return Zones.of(plan.spec, plan.limits(n), *lattice.support(n, *lattice.cells(n)))


def limit_table(plan: Plan, n: int) -> LimitTable:
    """Trial n's limits, or those of every trial where there are no margins."""
    spec = plan.spec
    across = Axis(f"{spec.model.unit.capitalize()}s inspected", "whole")
    if isinstance(plan, MeasuredPlan):
        statistic, trials = plan.model.statistic(spec.hypotheses.null), np.arange(1, spec.max_n + 1)
        shown = plan.limits_by_trial().map(lambda limit: statistic.shown(trials, limit))
        zones = Zones.of(spec, shown, np.array(0 if plan.model.folded else -np.inf), np.array(np.inf))
        return _listed(
            spec, zones.along(spec.looks - 1), spec.looks, across, spec.worded(statistic.name), "Stopping region"
        )
    assert isinstance(plan, CountPlan)
    named = terms(plan)
    if not named.row:
        return _listed(spec, zones_by_trial(plan).along(spec.looks - 1), spec.looks, across, named.x, "Stopping region")
    zones, title = zones_at(plan, n), f"Stopping region after {counted(n, spec.model.unit)}"
    if not named.column:
        return _listed(
            spec, zones.along((slice(None), 0)), np.arange(len(zones.least)), Axis(named.row, "whole"), named.x, title
        )
    order = " | ".join(f"“{spec.label(name)}”" for name in zones.runs)
    return LimitTable(
        f"x: {named.x}. Rows: {named.row}. Columns: {named.column}. Each cell gives the x that decides, in this order: "
        f"{order}. With any other x, go on.",
        [str(column) for column in range(n + 1)],
        n + 1,
        lambda row, column: "  |  ".join(zones.text(name, (row, column)) for name in zones.runs),
        lambda row: region_chart(
            spec,
            zones.along(min(row, n)),
            np.arange(n + 1),
            Axis(named.column, "whole"),
            named.x,
            f"{title}, row {row}",
        ),
        square=True,
    )


def _listed(spec: Spec, zones: Zones, places: Numbers, across: Axis, x: str, title: str) -> LimitTable:
    names = list(zones.runs)
    chart = region_chart(spec, zones, places, across, x, title)
    return LimitTable(
        f"The table gives the x that decides; with any other x, go on. x: {x}.",
        [across.title, *(spec.label(name) for name in names)],
        places.size,
        lambda row, column: zones.text(names[column - 1], row) if column else rounded(places[row]),
        lambda _: chart,
    )


def region_chart(spec: Spec, zones: Zones, places: Numbers, across: Axis, x: str, title: str) -> Chart:
    """Each count is a unit square, so the white between the zones is exactly where the test goes on."""
    if not zones.whole:
        return _smooth_region(spec, zones, places.astype(float), across, x, title)
    first, last = zones.runs["upper" if "upper" in zones.runs else "null"]
    ceiling = (
        float(
            np.r_[first[first <= last], zones.least].max() if (first <= last).any() else min(zones.greatest.max(), 50)
        )
        * 1.2
        + 2
    )
    # A plan that looks only now and then has a bar at each look, and nothing between.
    half = max(0.5, min(np.diff(places, prepend=0).max() / 3, places[-1] / 50))
    edges = (places[:, None] + np.array([-half, -half, half, half])).ravel()

    def band(name: str, tone: str, bottom: Numbers, top: Numbers | float, in_legend: bool = True) -> Series:
        bottom, top = np.broadcast_arrays(bottom, top)
        if half == 0.5:
            return Series(name, edges[::2], np.repeat(bottom, 2), tone, "band", np.repeat(top, 2), in_legend)
        return Series(
            name,
            edges,
            np.repeat(bottom, 4),
            tone,
            "band",
            np.stack([bottom, top, top, bottom], axis=1).ravel(),
            in_legend,
        )

    series = []
    for name, (first, last) in zones.runs.items():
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
    ends = np.array([end[places >= places[-1] / 4] for run in zones.runs.values() for end in run])
    known = np.r_[ends[np.isfinite(ends)], 0]
    margin = 0.25 * (np.ptp(known) or 1)
    span = max(known.min() - margin, zones.least.min()), known.max() + margin
    edges = places if places.size > 1 else places + np.array([-0.5, 0.5])
    series = []
    for name, (first, last) in zones.runs.items():
        bottom = np.broadcast_to(np.clip(first, *span), edges.shape)
        series.append(Series(spec.label(name), edges, bottom, name, "band", np.maximum(np.clip(last, *span), bottom)))
    return Chart(title, across, Axis(x, "number", span), tuple(series))
