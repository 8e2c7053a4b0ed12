"""A chart as plain data, so that the window, the exports and the documents all show the same thing."""

import itertools
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.models.scale import Style
from engine.support.arrays import Floats
from engine.support.text import percent, plain
from seqgui.presentation.dates import shown_day

Shape = Literal["line", "thin", "dashed", "marks", "bars", "band"]
Cell = str | float | None

_LABEL_HEIGHTS = np.array([0.6, 0.45, 0.75, 0.3, 0.15, 0.85])
"""In order of preference."""
_CLEARANCE = 0.14  # As a share of the height: about two lines of text.


@dataclass(frozen=True)
class Axis:
    """A date is a `day_number`."""

    title: str
    style: Style | Literal["whole", "date"] = "number"
    span: tuple[float, float] | None = None

    def show(self, value: float) -> str:
        if self.style == "date":
            return shown_day(value)
        return percent(value, 4) if self.style == "percent" else plain(value, 7 if self.style == "number" else 4)


@dataclass(frozen=True)
class Series:
    """`tone` is a theme colour. A band fills from `y` to `top`. A NaN breaks a line."""

    name: str
    x: Floats
    y: Floats
    tone: str
    shape: Shape = "line"
    top: Floats | None = None
    in_legend: bool = True


@dataclass(frozen=True)
class Surface:
    """`z`[i, j] belongs to `x`[i] and `y`[j]. A contour is drawn at `level`."""

    name: str
    x: Floats
    y: Floats
    z: Floats
    level: float | None = None


@dataclass(frozen=True)
class Chart:
    """`marks` are labelled vertical lines."""

    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...] = ()
    marks: tuple[tuple[float, str], ...] = ()
    surface: Surface | None = None

    def columns(self) -> list[tuple[str, Floats, Floats]]:
        found = []
        for each in self.series:
            edges = (
                {each.name: each.y}
                if each.top is None
                else {f"{each.name}, from": each.y, f"{each.name}, to": each.top}
            )
            found += [(name, each.x, y) for name, y in edges.items()]
        return found

    def mark_heights(self, span: tuple[float, float]) -> list[float]:
        """For each mark's label, a share of the height that is clear of the curves and of the other labels."""
        heights: list[float] = []
        for place, _ in self.marks:
            taken = list(heights)
            for each in self.series:
                if each.shape in ("line", "thin", "dashed") and each.x.size:
                    nearest, beside = int(np.abs(each.x - place).argmin()), 1 + each.x.size // 12
                    near = each.y[max(nearest - beside, 0) : nearest + beside + 1]
                    taken += ((near[np.isfinite(near)] - span[0]) / (span[1] - span[0])).tolist()
            room = np.abs(_LABEL_HEIGHTS[:, None] - taken).min(axis=1, initial=_CLEARANCE)
            heights.append(float(_LABEL_HEIGHTS[room.argmax()]))
        return heights

    def table(self) -> list[list[Cell]]:
        """A heading, and then one row for each x that any series has."""
        if surface := self.surface:
            places = itertools.product(surface.x.tolist(), surface.y.tolist())
            points: list[list[Cell]] = [[x, y, z] for (x, y), z in zip(places, surface.z.ravel().tolist(), strict=True)]
            return [[self.x.title, self.y.title, surface.name], *points]
        columns = self.columns()
        xs = np.unique(np.concatenate([np.empty(0), *(x for _, x, _ in columns)]))
        cells = np.full((xs.size, len(columns)), np.nan)
        for index, (_, x, y) in enumerate(columns):
            cells[np.searchsorted(xs, x), index] = y
        rows = np.column_stack([xs, cells]).tolist()
        if self.x.style == "date":
            rows = [[shown_day(x), *cells] for x, *cells in rows]
        heading: list[Cell] = [self.x.title, *(name for name, _, _ in columns)]
        return [heading, *([None if cell != cell else cell for cell in row] for row in rows)]

    def readout(self, x: float, y: float) -> list[str]:
        """The computed values nearest to a place; nothing is interpolated."""
        if surface := self.surface:
            i, j = np.abs(surface.x - x).argmin(), np.abs(surface.y - y).argmin()
            place = f"{self.x.show(surface.x[i])}, {self.y.show(surface.y[j])}"
            return [place, f"“{surface.name}”: {plain(surface.z[i, j], 4)}"]
        columns = [each for each in self.columns() if each[1].size]
        if not columns:
            return []
        nearest = columns[0][1][np.abs(columns[0][1] - x).argmin()]
        lines = [f"“{self.x.title}”: {self.x.show(nearest)}"]
        for name, xs, ys in columns:
            lines += [f"“{name}”: {plain(value, 5)}" for value in ys[(xs == nearest) & np.isfinite(ys)][:1]]
        return lines
