"""Recognises a formula that is worked out from its own column, and so is no observation."""

import re

from engine.importing.tables.table import Flag

_QUOTED_TEXT = re.compile(r'"[^"]*"')
_OTHER_SHEET = re.compile(r"![$\w:]+")
_CELL = re.compile(r"(?<![\w.])([A-Z]{1,3})(\d+)(?![\w(\[!])")
_SUMMARY_CALL = re.compile(
    r"\b(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|AVEDEV|MEDIAN|MODE|STDEV|VAR|MIN|MAX|COUNT|LARGE|SMALL|PERCENTILE|QUARTILE"
    r"|GEOMEAN|TRIMMEAN|SKEW|KURT|ROWS)[\w.]{0,20}\((.*)"
)
_RANGE = re.compile(r"(?<![\w.])([A-Z]{1,3})(\d*):([A-Z]{1,3})(\d*)")
_WHOLE_TABLE_COLUMN = re.compile(r"(?:\d+[,;])?[\w.]*\[[^@#\[\]]+\]\)")
_LONGEST_FORMULA = 8_192  # Excel's own limit


def column_index(letters: str) -> int:
    index = 0
    for letter in letters:
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1


def column_letters(index: int) -> str:
    return "" if index < 0 else column_letters(index // 26 - 1) + chr(ord("A") + index % 26)


def summary_flag(formula: str, row: int, column: int) -> Flag | None:
    """What speaks against the cell with this formula, which is in A1 notation."""
    plain = _OTHER_SHEET.sub("!", _QUOTED_TEXT.sub("", formula[:_LONGEST_FORMULA].upper())).replace("$", "")
    cells = {(int(number), column_index(letters)) for letters, number in _CELL.findall(plain)}
    uses_own_row = any(number == row for number, _ in cells) or "[@" in plain or "#THIS ROW" in plain
    summary = Flag("a formula that sums up its own column", True, column)
    # A verdict on the row's own value may take its limits from anywhere, as in =IF(B5>MAX(C1:C2),…).
    if (call := _SUMMARY_CALL.search(plain)) and not (uses_own_row and plain.startswith("=IF")):
        if _WHOLE_TABLE_COLUMN.match(call[1]) and not uses_own_row:
            return summary
        for left, top, right, bottom in _RANGE.findall(call[1]):
            if column_index(left) <= column <= column_index(right) and (top != bottom or not top):
                return summary
    if cells and not uses_own_row and "!" not in plain and all(index == column for _, index in cells):
        return summary if len(cells) > 1 else Flag("worked out from another cell of its column", False, column)
    return None
