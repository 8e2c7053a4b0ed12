"""Numbers as people read them."""

import numpy as np


def plain(value: float, digits: int = 6) -> str:
    """Rounds to significant digits, with no exponent and no trailing zeros."""
    if not np.isfinite(value):
        return {"inf": "∞", "-inf": "-∞"}.get(str(float(value)), "not a number")
    if value and not 1e-10 < abs(value) < 1e15:
        return f"{value:.{digits}g}"
    whole_digits = len(str(int(abs(value))))
    return np.format_float_positional(value + 0.0, max(digits, whole_digits), fractional=False, trim="-")


def percent(value: float, digits: int = 6) -> str:
    return f"{plain(100 * value, digits)} %"


def chance(value: float, target: float | None = None) -> str:
    """A probability to four decimals, and to more where it is small or would look equal to a target that it misses."""
    if 0 < value < 1e-12:
        return "< 1e-12"
    if 0 < value < 1e-6:
        return f"{value:.2e}"
    decimals = 4 if value >= 1e-3 or value <= 0 else 2 - int(np.floor(np.log10(value)))
    while target is not None and decimals < 12 and value > target + 1e-12 and round(value, decimals) <= target:
        decimals += 1
    return f"{value:.{decimals}f}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
