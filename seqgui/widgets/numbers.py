"""Numbers as the user's locale writes them."""

import math
import re
from typing import Literal

from PySide6.QtCore import QLocale

from engine import InputError
from engine.support.text import plain

Kind = Literal["percent", "ratio", "number", "whole", "list"]

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+")
_GROUPING_MARK = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))|(?<=^[+-])\s+")
"""Before three digits, or after the sign. Any other space may part two numbers."""


def local(text: str) -> str:
    """Rewrites the separators of the numbers in a text. What stands in “quotes” is the user's own, and is kept."""
    locale = QLocale()
    marks = {".": locale.decimalPoint(), ",": locale.groupSeparator()}
    return re.sub(r"“[^”]*”|Z1\.4|(?<=\d)[.,](?=\d)", lambda found: marks.get(found[0], found[0]), text)


def show(value: float, kind: Kind) -> str:
    """As a field holds it. A rate is in percent, and its field adds the sign."""
    return local(plain(100 * value, 10) if kind == "percent" else plain(value, 12))


def parse(text: str, kind: Kind) -> float:
    """Takes a point or a comma as the decimal mark, and asks where it might mark thousands. A rate is in percent."""
    word = text.strip().replace("\N{MINUS SIGN}", "-")
    word = _GROUPING_MARK.sub("", word.removesuffix("%").rstrip() if kind == "percent" else word)
    if kind == "whole" and _GROUPED.fullmatch(word) and QLocale().decimalPoint() not in word:
        word = re.sub("[.,]", "", word)
    elif kind != "percent" and _GROUPED.fullmatch(word) and (kind == "whole" or QLocale().decimalPoint() not in word):
        digits = re.sub("[.,]", "", word)
        raise InputError(
            f"“{text.strip()}” can be read in two ways. Write {digits}, or use the decimal mark “{QLocale().decimalPoint()}”."
        )
    word = word.replace(",", ".")
    example = {"percent": "a percentage, such as 5", "whole": "a whole number"}.get(kind, "a number")
    if not _NUMBER.fullmatch(word) or not math.isfinite(value := float(word)) or (kind == "whole" and value % 1):
        raise InputError(f"Enter {example}.")
    # Dividing by 100 would turn 7 % into 0.07000000000000001.
    return float(f"{value / 100:.15g}") if kind == "percent" else value
