"""What Excel's number formats say about a stored number."""

import re
from datetime import timedelta
from functools import lru_cache
from typing import Literal

from engine.importing.formats.workbooks.sheet import text_of

Kind = Literal["number", "percent", "date", "duration"]

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
# ECMA-376, part 1, §18.8.30. From 27 to 36 and from 50 to 58 are the East Asian dates.
_BUILT_IN_DATES = frozenset([*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)])
_BUILT_IN: dict[int, Kind] = {9: "percent", 10: "percent", 46: "duration"}


@lru_cache(maxsize=256)
def format_kind(identifier: int, code: str | None) -> Kind:
    if not code:
        return "date" if identifier in _BUILT_IN_DATES else _BUILT_IN.get(identifier, "number")
    bare = _LITERALS.sub("", code[:255]).partition(";")[0].lower()
    if re.search(r"\[[hms]+\]", bare):
        return "duration"
    if re.search("[dmyhs]", bare) and not re.search(r"(?<!s\.)(?<!0)0|#", bare):
        return "date"
    return "percent" if "%" in bare else "number"


def serial_time(days: float, kind: Kind, counts_from_1904: bool) -> str:
    from xlrd.xldate import xldate_as_datetime

    try:
        if kind == "duration":
            return text_of(timedelta(milliseconds=round(days * 86_400_000)))
        moment = xldate_as_datetime(days, counts_from_1904)
        return text_of(moment.time() if 0 <= days < 1 else moment)
    except (OverflowError, ValueError):
        return "#VALUE!"
