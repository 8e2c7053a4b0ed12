"""Tidies the text of a cell and recognises what it holds."""

import re
import unicodedata
from collections.abc import Sequence

from engine.importing.tables import vocabulary

_INVISIBLE = dict.fromkeys(map(ord, "\x00\x1a\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
_MINUS_SIGNS = dict.fromkeys(map(ord, "−–‐‑"), "-")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NUMBER_SIGNS = _MINUS_SIGNS | _FULL_WIDTH | dict.fromkeys(map(ord, "\xa0\u2009\u202f"), " ") | {ord("’"): "'"}
_FORMULA_GUARD = re.compile(r"'+[=+\-@]")
_NEEDS_MORE_THAN_TRIMMING = re.compile(f"['{''.join(map(chr, _INVISIBLE))}]")


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


NUMBER_WITH = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
"""The form of a number, by decimal mark."""

_TIME_STAMP = re.compile(
    r"(?:\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}[- ][^\W\d]{3,9}\.?[- ]\d{2,4}|[^\W\d]{3,9} \d{1,2}, \d{4}"
    r"|\d{1,2}:\d\d)(?:[ T:,].*)?"
)
_MISSING = frozenset(
    ["na", "n/a", "n.a", "nan", "null", "missing", "inf", "+inf", "-inf", "infinity", "-infinity", "∞", "<na>", "—"]
)
_SPREADSHEET_ERROR = re.compile(r"#(?:n/?[av]|[\w/]+[!?]|#+)|=[\w(].*|err:\d+", re.DOTALL)


_WITH_UNIT = re.compile(r"(?:[Øø⌀]\s*)?(.*?[\d.])\s*((?:[^\W\d_]|[°%\"″])(?:[^\W\d_]|[°/·.²³]){0,7})?")


class StoredNumber(str):
    """A number that a workbook holds as a number, so its point is a decimal point in any country."""

    __slots__ = ()


def tidy(cell: str) -> str:
    """Drops padding, invisible marks and the apostrophe that keeps a spreadsheet from running a label as a formula."""
    cell = cell.translate(_INVISIBLE).strip()
    return cell[1:] if _FORMULA_GUARD.match(cell) else cell


def trimming_suffices(text: str) -> bool:
    return not _NEEDS_MORE_THAN_TRIMMING.search(text)


def with_plain_signs(cell: str) -> str:
    """Not NFKC, which would turn 10² into 102."""
    return cell if cell.isascii() else cell.translate(_NUMBER_SIGNS)


def is_number(cell: str) -> bool:
    plain = with_plain_signs(cell)
    return any(pattern.fullmatch(plain) for pattern in NUMBER_WITH.values())


def rough_number(cell: str) -> float | None:
    """The value with either mark taken as decimal: enough to recognise a column, not to read one."""
    try:
        return float(with_plain_signs(cell).replace(",", ".")) if is_number(cell) else None
    except ValueError:
        return None


def without_unit(cell: str) -> tuple[str, str]:
    """The number and the unit of "74.01 mm". Any other cell comes back whole, with no unit."""
    if (cell[-1:].isdigit() and cell.isascii()) or not (found := _WITH_UNIT.fullmatch(cell)) or not is_number(found[1]):
        return cell, ""
    return found[1], found[2] or ""


def is_quantity(cell: str) -> bool:
    """A number, bare or with a known unit."""
    number, unit = without_unit(cell)
    return is_number(number) and (not unit or name_key(unit) in vocabulary.UNITS)


def is_units_row(cells: Sequence[str]) -> bool:
    """The first cell may be the row's label."""
    keys = [name_key(cell) for cell in cells if cell.strip("-")]
    if len(keys) > 1 and cells[0] and not any(map(str.isdigit, cells[0])):
        keys = keys[keys[0].strip("[]()") not in vocabulary.UNITS :]
    bare = [key.strip("[]()") for key in keys]
    # A lone N is more likely "no" than newtons.
    return any(key in vocabulary.UNITS and key != "n" for key in bare) and all(
        inner in vocabulary.UNITS or (inner != key and not is_number(inner) and not is_missing(inner))
        for key, inner in zip(keys, bare, strict=True)
    )


def is_time_stamp(cell: str) -> bool:
    return bool(_TIME_STAMP.fullmatch(cell))


def name_key(text: str) -> str:
    """The same for texts that differ only in letter case, spacing or the way an accent is stored."""
    return " ".join(unicodedata.normalize("NFKC", text).translate(_MINUS_SIGNS).casefold().split())


def label_key(cell: str) -> str:
    """As `name_key`, and the same for 1 and 1.0, or with a full stop after a word."""
    number = rough_number(cell.strip())
    if number is not None and number.is_integer():
        return str(int(number))
    key = name_key(cell)
    return key.rstrip(".") or key


def is_missing(key: str) -> bool:
    """Whether a label stands for the lack of a value."""
    return key in _MISSING or not key.strip("?.") or bool(_SPREADSHEET_ERROR.fullmatch(key))


def is_prose(cell: str) -> bool:
    return len(cell.split()) >= 3 and not is_time_stamp(cell) and not is_number(cell)
