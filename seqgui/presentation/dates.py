"""Times as numbers, for a chart's axis and for spreadsheets, and the periods that a history can cover."""

import math
from datetime import date, datetime, timedelta
from typing import NamedTuple

from engine.support.text import Shown

DAY_FORMAT, TIME_FORMAT = "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"
_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)
_FIRST, _LAST = ((each - _EPOCH).days for each in (datetime.min, datetime.max))


class Period(NamedTuple):
    """Both days belong to it. None leaves that end open."""

    first: date | None = None
    last: date | None = None

    def holds(self, day: date) -> bool:
        return (self.first or day) <= day <= (self.last or day)

    def __str__(self) -> str:
        if self.first and self.last:
            return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"
        return f"from {self.first}" if self.first else f"until {self.last}" if self.last else "any day"


def usual_periods(today: date) -> dict[str, Period]:
    """Those of a supplier review, by name."""
    month, year = today.replace(day=1), date(today.year, 1, 1)
    quarter = month.replace(month=today.month - (today.month - 1) % 3)
    return {
        "All lots": Period(),
        "This month": Period(month, today),
        "Last month": Period((month - _DAY).replace(day=1), month - _DAY),
        "This quarter": Period(quarter, today),
        "Last quarter": Period((quarter - 80 * _DAY).replace(day=1), quarter - _DAY),
        "This year": Period(year, today),
        "Last year": Period(date(today.year - 1, 1, 1), year - _DAY),
    }


def day_number(time: str) -> float:
    """An ISO time as spreadsheets count it: days since 1899-12-30, by the clock where it was taken."""
    return (datetime.fromisoformat(time).replace(tzinfo=None) - _EPOCH) / _DAY


def _date(number: float) -> date:
    return (_EPOCH + min(max(math.floor(number), _FIRST), _LAST) * _DAY).date()


def shown_day(number: float) -> str:
    return Shown(_date(number).isoformat(), number)


def round_days(low: float, high: float, most: float) -> list[float]:
    """At most about `most` ticks: evenly spaced days, or over a longer span the first days of months."""
    days = (high - low) / most
    if days <= 14:
        step = next(each for each in (1, 2, 7, 14) if each >= days)
        return [float(each) for each in range(math.ceil(low), math.floor(high) + 1, step)]
    step = next((each for each in (1, 2, 3, 6) if 31 * each >= days), 12 * math.ceil(days / 366))
    first, last = (12 * day.year + day.month - 1 for day in map(_date, (low, high)))
    starts = (datetime(month // 12, month % 12 + 1, 1) for month in range(first, last + 1) if month % step == 0)
    return [number for start in starts if (number := (start - _EPOCH) / _DAY) >= low]
