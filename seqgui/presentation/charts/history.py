"""The lots' pooled rate or mean over time."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.records.history import History, LotRow
from engine.records.pooling import CONFIDENCE
from engine.support.arrays import Floats
from engine.support.text import percent
from seqgui.presentation import lot_table
from seqgui.presentation.charts.chart import Axis, Chart, Series
from seqgui.presentation.dates import day_number

_FEWEST_DAYS = 7  # Over less, dates would hardly tell the lots apart, so their numbers do.
_MOST_LOTS_MARKED = 60  # More would hide the line.
_SETTLED = 5  # lots in a pool
_MARGIN = 0.15
_SEVERITY_TONES = {"tightened": "accent", "reduced": "theory"}


def history_chart(found: History) -> Chart | None:
    if not (points := found.trend()):
        return None
    days, last = np.array([day_number(point.time) for point in points]), points[-1].pooled
    by_date = bool(days[-1] - days[0] >= _FEWEST_DAYS and (np.diff(days) >= 0).all())

    def places(rows: list[LotRow]) -> Floats:
        return np.array([day_number(row.run.began) if by_date else lot_table.number(found, row) for row in rows], float)

    rows = [found.rows[point.row] for point in points]
    x, (y, low, high) = places(rows), np.array([(point.pooled.value, *point.pooled.interval) for point in points]).T
    ends = (x[0], x[-1]) if len(x) > 1 else (x[0] - 1, x[0] + 1)
    pool = (
        Series(f"Last {last.lots:,} lots, pooled", x, y, "null") if len(x) > 1 else Series("Lot", x, y, "null", "marks")
    )
    lines = [pool, *_severities(rows, pool), *_not_accepted(found, pool, places)]
    along = x if len(x) > 1 else np.array(ends)
    lines += [Series(name, along, np.full(along.size, level), tone, "dashed") for name, level, tone in _levels(found)]
    known = np.isfinite(high - low)
    band = Series(f"{percent(CONFIDENCE)} interval", x[known], low[known], "null", "band", top=high[known])

    # The first few lots' extreme rates and wide intervals would flatten the rest, so they may leave the view.
    settled = next(
        place for place, point in zip(x, points, strict=True) if point.pooled.lots >= min(_SETTLED, last.lots)
    )
    seen = np.concatenate([each.y[each.x >= settled] for each in lines])
    if known.any():
        seen = np.r_[seen, np.median(low[known]), np.median(high[known])]
    least, most = float(np.nanmin(seen)), float(np.nanmax(seen))
    margin = _MARGIN * (most - least or abs(most)) or 1
    is_measured = found.plan_file.spec.model.recording.kind == "number"
    span = least - margin if is_measured else 0, min(most + margin, 1) if last.style == "percent" else most + margin
    across = Axis("Date", "date", ends) if by_date else Axis("Lot no.", "whole", (ends[0] - 0.3, ends[1] + 0.3))
    return Chart(f"{last.name} over time", across, Axis("", last.style, span), (pool, band, *lines[1:]))


def _severities(rows: list[LotRow], pool: Series) -> Iterator[Series]:
    """The stretches of the line that lead to lots on tightened or reduced inspection."""
    for severity, tone in _SEVERITY_TONES.items():
        is_on = np.array([row.run.severity == severity for row in rows])
        if is_on.any():
            yield Series(f"On {severity}", pool.x, np.where(is_on | np.r_[is_on[1:], False], pool.y, np.nan), tone)


def _not_accepted(found: History, pool: Series, places: Callable[[list[LotRow]], Floats]) -> Iterator[Series]:
    """A measured lot is marked at its mean. A rate such as 2 in 3 would be far off the chart, so its mark is on the line."""
    spec = found.plan_file.spec
    rows = [row for row in found.rows if row.counts and not row.accepted and row.run.spec.model.kind == spec.model.kind]
    if 0 < len(rows) <= _MOST_LOTS_MARKED:
        x, is_measured = places(rows), spec.model.recording.kind == "number"
        y = np.array([row.observed for row in rows], float) if is_measured else np.interp(x, pool.x, pool.y)
        name = "Lot rejected" if spec.model.judges_lots else " or ".join(map(spec.label, spec.hypotheses.alternatives))
        yield Series(name if is_measured else f"{name} here", x, y, "upper", "marks")


def _levels(found: History) -> list[tuple[str, float, str]]:
    """The plan's own values, where they are on the chart's scale: a name, a level and a tone."""
    spec, scheme = found.plan_file.spec, found.plan_file.scheme
    recording, values = spec.model.recording, spec.hypotheses.values
    if len(recording.names) > 1:
        return []
    if recording.kind == "number" and not spec.model.scales[0].is_measured:
        limits = ((side, getattr(spec.model, f"{side}_limit", None)) for side in ("lower", "upper"))
        return [(f"{side.capitalize()} limit", limit, "muted") for side, limit in limits if limit is not None]
    if scheme:
        return [("AQL", scheme.aql_rate, "muted")]
    names = {"null": "AQL", "upper": "LTPD"} if spec.model.judges_lots and spec.hypotheses.upper else {}
    return [
        (names.get(key) or spec.label(key), value, "muted" if key == "null" else key) for key, value in values.items()
    ]
