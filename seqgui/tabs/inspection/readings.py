"""Several readings typed into one field."""

import itertools
import re

from engine import InputError
from engine.inspection.plausibility import is_on_scale
from seqgui.widgets import numbers

_GROUPED_BY_SPACES = re.compile(r"[+\-\N{MINUS SIGN}]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?")
_SPLIT_AT_ITS_MARK = re.compile(r"\D?\d+(\. \d+|, 0\d+| [.,]\d+)")
_CODE = re.compile(r"0\d+|\d{4,}|\S*[^\W\d_]\S*")
"""Bare digits with a leading zero, or many of them, or one word with a letter. A gauge sends a decimal mark."""


def looks_like_a_code(text: str, typical: float | None) -> bool:
    """Whether a scanner may have typed it. A whole number on the plan's own scale is a reading."""
    if not _CODE.fullmatch(text) or re.fullmatch(r"[+-]?\d*[.,]\d+[eE][+-]?\d+", text):
        return False
    return not (typical and text.isdecimal() and text[0] != "0" and is_on_scale(float(text), typical))


def parse_readings(text: str, typical: float | None) -> list[float]:
    """The numbers between semicolons, tabs and spaces.

    `typical` is roughly how large a reading is, if the plan says. It tells whether "502 498" is two readings or one.
    """
    parts = filter(None, map(str.strip, re.split(r"[;\t\r\n]", text)))
    return [reading for part in parts for reading in _spaced(part, typical)] or [numbers.parse("", "number")]


def _spaced(text: str, typical: float | None) -> list[float]:
    # A no-break space only ever groups digits, so it parts nothing.
    words = [word for word in text.split(" ") if word]
    neighbours = list(map(" ".join, itertools.pairwise(words)))
    if any(map(_SPLIT_AT_ITS_MARK.fullmatch, neighbours)):
        raise _in_two_ways(text)
    if not any(map(_GROUPED_BY_SPACES.fullmatch, neighbours)):
        return _numbers(words)
    # "502 498" is two readings or one. Only a plan that rules one of them out can say which.
    together = re.sub(_GROUPED_BY_SPACES, lambda found: found[0].replace(" ", ""), " ".join(words)).split(" ")
    fitting = [
        each for each in map(_numbers, (words, together)) if typical and all(is_on_scale(v, typical) for v in each)
    ]
    if len(fitting) != 1:
        raise _in_two_ways(text)
    return fitting[0]


def _numbers(words: list[str]) -> list[float]:
    found = []
    for word in words:
        try:
            found.append(numbers.parse(word.removesuffix(","), "number"))
        except InputError as error:
            if len(words) == 1 or word in str(error):
                raise
            raise InputError(f"“{word}” is not a number.") from error
    return found


def _in_two_ways(text: str) -> InputError:
    return InputError(
        f"“{text}” can be read in two ways. Put semicolons between readings, and no space within a number."
    )
