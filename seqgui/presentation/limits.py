"""A plan's limits as a table, with the chart that goes beside it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.plan import Plan
from engine.spec import Spec
from engine.support.arrays import Numbers
from engine.support.text import counted, rounded
from seqgui.presentation.charts.chart import Axis, Chart
from seqgui.presentation.charts.region import region_chart
from seqgui.presentation.terms import terms
from seqgui.presentation.zones import Zones, zones_of


@dataclass(frozen=True)
class LimitTable:
    """`text` gives the cell in a row and column. A square table has margins for headings, and a chart of each row."""

    caption: str
    headings: list[str]
    rows: int
    text: Callable[[int, int], str]
    chart: Callable[[int], Chart]
    square: bool = False
    likeliest: tuple[int, int] = 0, 0
    """The row and column around which lie the cells that matter."""


def limit_table(plan: Plan, n: int) -> LimitTable:
    """Trial n's limits, or those of every trial where there are no margins."""
    spec = plan.spec
    across = Axis(f"{spec.model.unit.capitalize()}s inspected", "whole")
    named = terms(plan)
    if not named.row:
        trials = spec.stopping_trials
        return _listed(spec, zones_of(plan).along(trials - 1), trials, across, named.x, "Stopping region")
    zones, title = zones_of(plan, n), f"Stopping region after {counted(n, spec.model.unit)}"
    (rows, columns), likeliest = zones.least.shape, plan.likeliest_cell(n)
    if not named.column:
        places, axis = np.arange(rows), Axis(named.row, "whole")
        return replace(_listed(spec, zones.along((slice(None), 0)), places, axis, named.x, title), likeliest=likeliest)
    unlisted = " Larger margins, which these rates all but rule out, are not listed." * (min(rows, columns) <= n)
    order = " | ".join(f"“{spec.label(name)}”" for name in zones.ranges)
    return LimitTable(
        f"x: {named.x}. Rows: {named.row}. Columns: {named.column}. Each cell gives the x that decides, in this order: "
        f"{order}. With any other x, go on.{unlisted}",
        [str(column) for column in range(columns)],
        rows,
        lambda row, column: "  |  ".join(zones.text(name, (row, column)) for name in zones.ranges),
        lambda row: region_chart(
            spec,
            zones.along(min(row, rows - 1)),
            np.arange(columns),
            Axis(named.column, "whole"),
            named.x,
            f"{title}, row {row}",
        ),
        square=True,
        likeliest=likeliest,
    )


def _listed(spec: Spec, zones: Zones, places: Numbers, across: Axis, x: str, title: str) -> LimitTable:
    names = list(zones.ranges)
    chart = region_chart(spec, zones, places, across, x, title)
    return LimitTable(
        f"The table gives the x that decides; with any other x, go on. x: {x}.",
        [across.title, *(spec.label(name) for name in names)],
        places.size,
        lambda row, column: zones.text(names[column - 1], row) if column else rounded(places[row]),
        lambda _: chart,
    )
