"""Finds what separates the columns of a text table."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from engine.importing.tables import vocabulary
from engine.importing.tables.cells import is_number, is_prose, label_key, tidy
from engine.importing.tables.limits import MAX_TITLE_ROWS
from engine.importing.tables.phrases import listed, quoted
from engine.importing.tables.question import Question
from engine.support.errors import InputError

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|", "none": ""}


class Separator(NamedTuple):
    delimiter: str
    in_doubt: bool = False


def named_delimiter(name: str) -> str:
    delimiter = "\t" if name == r"\t" else DELIMITERS.get(name.lower(), name)
    if len(delimiter) > 1 or delimiter.isalnum() or delimiter in ('"', "\n", "\r", "\0"):
        raise InputError(f"{quoted(name)} cannot separate columns. The usual separators are {listed([*DELIMITERS])}.")
    return delimiter


def detect_separator(lines: Sequence[str]) -> Separator:
    """Takes the first lines of the text, empty ones included."""
    filled = [line for line in lines if line.strip(" \t,;\xa0")]
    # Titles may hold any punctuation, so the later lines decide.
    body = filled[min(len(filled) // 2, MAX_TITLE_ROWS) :]
    for delimiter in "\t;|":
        if _most([len(_split(line, delimiter)) > 1 for line in body]):
            return Separator(delimiter)
    if _most([is_number(tidy(line)) for line in body]):
        return _separator_within_numbers([tidy(line) for line in lines])
    if _most([_is_numbers_between_spaces(line) for line in body]):
        return Separator(" ")
    if _most([len(_split(line, ",")) > 1 for line in body]):
        return _comma_or_space(filled, body)
    if _has_spaced_columns(body):
        return Separator(" ")
    return _separator_of_header(filled)


def _most(findings: Sequence[bool]) -> bool:
    return 2 * sum(findings) > len(findings)


def _split(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _separator_of_header(filled: Sequence[str]) -> Separator:
    """Rows may leave out their last cells, as under the header "result;note"."""
    for delimiter in "\t;,":
        widths = [len(_split(line, delimiter)) for line in filled]
        if widths and widths[0] > 1 and max(widths[1:], default=0) > 1 and not is_number(filled[0].strip()):
            return Separator(delimiter)
    return Separator("")


def _separator_within_numbers(lines: Sequence[str]) -> Separator:
    """A line such as 74,5 or 1 250 is one number or two."""
    numbers = [line for line in lines if is_number(line)]
    first = lines.index(numbers[0])
    above = lines[first - 1] if first else ""
    nearest = next((line for line in reversed(lines[:first]) if line), "")
    if all(" " in number for number in numbers):
        is_one_column = len(_split(above, " ")) == 1 or any(" 0" in number for number in numbers)
        return Separator("" if is_one_column else " ")
    widths = Counter(number.count(",") + 1 for number in numbers)
    names = _split(above or re.sub(r".*\d.*", "", nearest), ",")
    if len(names) > 1 and len(names) in widths:
        # A space after the comma, which the rows lack, suggests one name: "Width, mm".
        return Separator(",", in_doubt=", " in nearest)
    if _most([bool(re.fullmatch("[01],[01]|[01]", number)) for number in numbers]) and 2 in widths:
        return Separator(",", in_doubt=True)
    # A column of its own would be in every row, with no zeros in front.
    if 1 in widths or len(widths) > 1 or any(re.search(r",0\d|[\s'].*,", number) for number in numbers):
        return Separator("")
    return Separator("") if above and not is_prose(above) else Separator(",", in_doubt=True)


def _is_numbers_between_spaces(line: str) -> bool:
    cells = _split(line, " ")
    return len(cells) > 1 and all(is_number(cell) and cell.strip(",") == cell for cell in cells)


def _comma_or_space(filled: Sequence[str], body: Sequence[str]) -> Separator:
    """`Ann 74,5` is a name and a measurement, but `Line 7,12` a place and a count. Only a header tells."""
    if not _most([_may_have_decimal_commas(line) for line in body]):
        return Separator(",")
    first = next(index for index, line in enumerate(filled) if _may_have_decimal_commas(line))
    for above in filled[:first][-1:]:
        for delimiter in ", ":
            if len(_split(above, delimiter)) == len(_split(filled[first], delimiter)) and not re.search(r" \d", above):
                return Separator(delimiter)
    raise Question(
        f"Are the columns of {quoted(filled[first])} separated by commas, or by spaces with decimal commas?",
        "delimiter",
        ("comma", "space"),
    )


def _may_have_decimal_commas(line: str) -> bool:
    cells = _split(line, " ")
    with_comma = [cell for cell in cells if "," in cell]
    return len(cells) > 1 and bool(with_comma) and all(is_number(c) and c.strip(",") == c for c in with_comma)


def _has_spaced_columns(body: Sequence[str]) -> bool:
    """Tells columns from labels of several words, such as "not defective"."""
    if not body or _most([vocabulary.is_known(label_key(line)) for line in body]):
        return False
    rows = [_split(line, " ") for line in body]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    if width < 2:
        return False
    columns = list(zip(*(row for row in rows if len(row) == width), strict=True))
    if any(_most([any(map(str.isdigit, cell)) for cell in column]) for column in columns):
        return True
    return all(len(set(column)) > 1 or vocabulary.is_known(label_key(column[0])) for column in columns) and _most(
        [len(row) == width for row in rows]
    )
