"""A plan's limits as a table and as a chart of its stopping region."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Numbers
from engine.count_plan import CountPlan
from engine.direct.limits import Limits
from engine.hypotheses import Decision
from engine.plan import Plan
from engine.spec import Spec
from seqgui.plots.chart import Axis, Chart, Series
from seqgui.terms import terms


@dataclass(frozen=True)
class Zones:
    """For each decision, the first and last x that give it; none do where the first is greater."""

    runs: dict[Decision, tuple[Numbers, Numbers]]
    least: Numbers
    greatest: Numbers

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
        first, last = (int(end[place]) for end in self.runs[name])
        if first > last:
            return "–"
        if name == "upper" or (name == "null" and "upper" not in self.runs):
            return f"≥ {first}"
        return f"≤ {last}" if name == "lower" or "lower" not in self.runs else f"{first} to {last}"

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
    assert isinstance(plan, CountPlan)
    spec, named = plan.spec, terms(plan)
    if not named.row:
        looks = np.unique(np.r_[spec.group : spec.max_n : spec.group, spec.max_n])
        across = Axis(f"{spec.model.unit.capitalize()}s inspected", "whole")
        return _listed(spec, zones_by_trial(plan).along(looks - 1), looks, across, named.x, "Stopping region")
    zones, title = zones_at(plan, n), f"Stopping region at trial {n:,}"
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
        lambda row, column: zones.text(names[column - 1], row) if column else str(places[row]),
        lambda _: chart,
    )


def region_chart(spec: Spec, zones: Zones, places: Numbers, across: Axis, x: str, title: str) -> Chart:
    """Each count is a unit square, so the white between the zones is exactly where the test goes on."""
    highest_zone = zones.runs["upper" if "upper" in zones.runs else "null"]
    ceiling = float(np.minimum(highest_zone[0], zones.greatest).max()) * 1.2 + 2
    edges = np.r_[places[0] - 0.5, np.repeat((places[1:] + places[:-1]) / 2, 2), places[-1] + 0.5]
    series = []
    for name, (first, last) in zones.runs.items():
        bottom = np.minimum(np.minimum(first, zones.greatest + 1) - 0.5, ceiling)
        top = np.maximum(np.minimum(last + 0.5, ceiling), bottom)
        series.append(Series(spec.label(name), edges, np.repeat(bottom, 2), name, "band", np.repeat(top, 2)))
    for bottom, top in ((0 * zones.least, zones.least), (np.minimum(zones.greatest + 1, ceiling + 0.5), ceiling + 0.5)):
        if np.any(top > bottom):
            low, high = (np.repeat(end - 0.5, 2) for end in np.broadcast_arrays(bottom, top))
            first_of_its_kind = series[-1].tone != "muted"
            series.append(Series("Impossible", edges, low, "muted", "band", high, first_of_its_kind))
    span = -0.5, min(ceiling, float(zones.greatest.max()) + 0.5)
    return Chart(title, across, Axis(x, "whole", span), tuple(series))
