"""The single sampling plans of MIL-STD-105E (1989), Tables I and II. ANSI/ASQ Z1.4 has the same tables.

An AQL is as the standard prints it: in percent, or in defects per 100 units.
"""

import bisect
import math
import re
from dataclasses import dataclass
from typing import Literal

from engine.support.errors import InputError
from engine.support.text import plain

Severity = Literal["normal", "tightened", "reduced"]
SEVERITIES: tuple[Severity, ...] = ("normal", "tightened", "reduced")

NAME = "MIL-STD-105E / Z1.4"
PRINTED_AQLS = (
    *("0.010", "0.015", "0.025", "0.040", "0.065", "0.10", "0.15", "0.25", "0.40", "0.65", "1.0", "1.5", "2.5"),
    *("4.0", "6.5", "10", "15", "25", "40", "65", "100", "150", "250", "400", "650", "1000"),
)
AQLS = tuple(map(float, PRINTED_AQLS))
GREATEST_AQL_FOR_DEFECTIVES = 10.0

_SMALLEST_LOTS = (2, 9, 16, 26, 51, 91, 151, 281, 501, 1201, 3201, 10_001, 35_001, 150_001, 500_001)
_CODE_LETTERS = {
    "I": "AABCCDEFGHJKLMN",
    "II": "ABCDEFGHJKLMNPQ",
    "III": "BCDEFGHJKLMNPQR",
    "S-1": "AAAABBBBCCCCDDD",
    "S-2": "AAABBBCCCDDDEEE",
    "S-3": "AABBCCDDEEFFGGH",
    "S-4": "AABCCDEEFGGHJJK",
}
"""Table I: for each level, the letter of each range of lot sizes."""
LEVELS = tuple(_CODE_LETTERS)

_LETTERS = "ABCDEFGHJKLMNPQRS"
_SAMPLES = (2, 3, 5, 8, 13, 20, 32, 50, 80, 125, 200, 315, 500, 800, 1250, 2000, 3150)
_REDUCED_SAMPLES = (2, 2, *_SAMPLES)


def _diagonals(
    zero: int, first: int, accept: tuple[int, ...], reject: tuple[int, ...] = ()
) -> dict[int, tuple[int, int]]:
    """Ac and Re by row + column, both counted from 0. Between the diagonal of Ac 0 and the rest there are arrows."""
    pairs = zip(accept, reject or [each + 1 for each in accept], strict=True)
    return {zero: (0, 1), **dict(enumerate(pairs, first))}


_NUMBERS: dict[Severity, dict[int, tuple[int, int]]] = {
    "normal": _diagonals(14, 17, (1, 2, 3, 5, 7, 10, 14, 21, 30, 44)),
    "tightened": _diagonals(15, 18, (1, 2, 3, 5, 8, 12, 18, 27, 41)),
    "reduced": _diagonals(14, 17, (0, 1, 1, 2, 3, 5, 7, 10, 14, 21), (2, 3, 4, 5, 6, 8, 10, 13, 17, 24)),
}
_REDUCED_ROWS = {
    "A": _NUMBERS["normal"],
    "B": _diagonals(14, 17, (0, 1, 2, 3, 5, 7, 10, 14, 21, 30), (2, 3, 4, 5, 6, 8, 11, 15, 22, 31)),
}
_LAST_FULL_DIAGONAL = 24
"""The two after it are printed in rows A to E only."""
_UP_TO_AC_0 = 15
"""The diagonal whose arrows point up in the normal and the reduced table."""


@dataclass(frozen=True)
class SinglePlan:
    """`letter` is the row to which the arrows lead. Under reduced inspection `reject` may be more than one above
    `accept`; a count in that gap accepts the lot, and ends reduced inspection."""

    letter: str
    n: int
    accept: int
    reject: int

    @property
    def has_gap(self) -> bool:
        return self.reject > self.accept + 1


def code_letter(lot_size: int, level: str) -> str:
    if lot_size < _SMALLEST_LOTS[0]:
        raise InputError(
            f"The standard has no lot size of {lot_size:,}. The nearest that it has is {_SMALLEST_LOTS[0]}.", "lot_size"
        )
    return _CODE_LETTERS[checked_level(level)][bisect.bisect_right(_SMALLEST_LOTS, lot_size) - 1]


def single_plan(letter: str, aql: float, severity: Severity) -> SinglePlan:
    """Follows the cell's arrow, if it has one. At the table's edge an arrow points the other way."""
    row, column = _LETTERS.index(letter), AQLS.index(aql)
    up, down = range(row, -1, -1), range(row, len(_LETTERS) - (severity != "tightened"))
    points_up = row + column > _LAST_FULL_DIAGONAL or (row + column == _UP_TO_AC_0 and severity != "tightened")
    rows = [*up, *down] if points_up else [*down, *up]
    return next(filter(None, (_printed(each, column, severity) for each in rows)))


def _printed(row: int, column: int, severity: Severity) -> SinglePlan | None:
    letter, diagonal = _LETTERS[row], row + column
    numbers = _REDUCED_ROWS.get(letter, _NUMBERS[severity]) if severity == "reduced" else _NUMBERS[severity]
    if diagonal not in numbers or (diagonal > _LAST_FULL_DIAGONAL and letter > "E"):
        return None
    if (severity, letter, numbers[diagonal]) == ("tightened", "A", (0, 1)):
        return None
    return SinglePlan(letter, (_REDUCED_SAMPLES if severity == "reduced" else _SAMPLES)[row], *numbers[diagonal])


def printed_aql(aql: float) -> str:
    return PRINTED_AQLS[AQLS.index(aql)]


def checked_level(typed: str) -> str:
    """The level as the standard writes it, whatever the case and the hyphen."""
    level = re.sub(r"^S[\s–-]*", "S-", typed.strip().upper())
    if level in LEVELS:
        return level
    digits = re.search(r"[0-9]{1,3}", level)
    rank = int(digits[0]) if digits else 4 if "V" in level else level.count("I") or 2
    family = [each for each in LEVELS if each.startswith("S") == level.startswith("S-")]
    nearest = family[min(max(rank, 1), len(family)) - 1]
    raise InputError(
        f"The standard has no level “{typed}”. The nearest that it has is {nearest}; "
        f"its levels are {', '.join(LEVELS)}.",
        "level",
    )


def checked_aql(aql: float, defects: bool) -> float:
    """The standard's own number. Which neighbour of any other is meant is for the contract to say."""
    allowed = [each for each in AQLS if defects or each <= GREATEST_AQL_FOR_DEFECTIVES]
    for each in allowed:
        if math.isclose(each, aql):
            return each
    place = bisect.bisect(allowed, aql)
    near = [printed_aql(each) for each in allowed[max(place - 1, 0) : place + 1]]
    offer = f"The nearest that it has {'is' if len(near) == 1 else 'are'} {' and '.join(near)}."
    if aql > GREATEST_AQL_FOR_DEFECTIVES and not defects:
        raise InputError(
            f"The standard has no AQL of {plain(aql)} for defectives. {offer} "
            "Higher ones are for defects per 100 units.",
            "aql",
        )
    if any(math.isclose(each, 100 * aql) for each in allowed):
        offer += f" An AQL is in percent: if you meant a fraction, enter {plain(100 * aql)}."
    raise InputError(f"The standard has no AQL of {plain(aql)}. {offer}", "aql")
