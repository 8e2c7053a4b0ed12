"""Numbers as people read them."""

import numpy as np


class Shown(str):
    """Text that remembers the number that it shows, so that a workbook can hold the number itself."""

    value: float

    def __new__(cls, text: str, value: float) -> "Shown":
        shown = super().__new__(cls, text)
        shown.value = float(value)
        return shown


def plain(value: float, digits: int = 6) -> str:
    """Rounds to significant digits, with no exponent and no trailing zeros."""
    if not np.isfinite(value):
        return {"inf": "∞", "-inf": "-∞"}.get(str(float(value)), "not a number")
    if value and not 1e-10 < abs(value) < 1e15:
        return Shown(f"{value:.{digits}g}", value)
    whole_digits = len(str(int(abs(value))))
    return Shown(np.format_float_positional(value + 0.0, max(digits, whole_digits), fractional=False, trim="-"), value)


def rounded(value: float, decimals: int = 0) -> str:
    return Shown(f"{value:,.{decimals}f}", value)


def percent(value: float, digits: int = 6) -> str:
    return Shown(f"{plain(100 * value, digits)} %", value)


def chance(value: float, target: float | None = None) -> str:
    """A probability to four decimals, and to more where it is small or would look equal to a target that it misses."""
    if 0 < value < 1e-12:
        return Shown("< 1e-12", value)
    if 0 < value < 1e-6:
        return Shown(f"{value:.2e}", value)
    decimals = 4 if value >= 1e-3 or value <= 0 else 2 - int(np.floor(np.log10(value)))
    while target is not None and decimals < 12 and value > target + 1e-12 and round(value, decimals) <= target:
        decimals += 1
    return rounded(value, decimals)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent_range(ends: tuple[float, float], digits: int = 3) -> str:
    return " to ".join(percent(end, digits) for end in ends)
