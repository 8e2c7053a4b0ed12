"""Finds the rows that are no parts: nominal values, limits, units, summaries and signatures.

Structure comes first: such a row has a word, or nothing, where its neighbours have a number that names the part. A
row is passed over only if its label or its lack of a result confirms that. Any other odd row is asked about.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence

from engine.importing.tables import column_names, vocabulary
from engine.importing.tables.cells import (
    is_missing,
    is_number,
    is_time_stamp,
    is_units_row,
    label_key,
    name_key,
    rough_number,
)
from engine.importing.tables.limits import MAX_TITLE_ROWS, SAMPLE_ROWS
from engine.importing.tables.phrases import quoted
from engine.importing.tables.table import Flag, Table
from engine.importing.tables.word_lists import WordList, words_of

_SPECIFICATION = WordList(
    "nominal* nom target spec specs specification* limit* tol tolerance* upper lower high low plus minus usl lsl ucl "
    "lcl utl ltl unit units uom soll* nenn* *grenz* *toleranz* obere* untere* otg utg ogw ugw einheit cible unité "
    "objetivo tolerancia unidad tolleranza nominał номинал допуск 上限 下限 规格 規格 公差 标称 基準 单位 単位 상한 하한 규격"
)
_SUMMARY = WordList(
    "total* subtotal* grand sum overall max maximum min minimum mean average avg median range std* stdev sd sigma "
    "deviation variance count cp cpk pp ppk yield *summe gesamt* mittel* spannweite standardabw* anzahl moyenne somme "
    "écart étendue media promedio suma máx* mín* massimo totaal gemiddeld* razem średnia итого всего сумма среднее "
    "合计 合計 总计 総計 小计 小計 平均 最大 最小 합계 평균 최대 최소"
)
_WITHDRAWN = WordList(
    "void voided invalid deleted cancelled canceled aborted duplicate excluded ignore master calibration setup dummy "
    "golden retest ungültig gelöscht storniert meister* kalibrier* annulé étalon anulado 无效 無効"
)
_LABEL_WORDS = 4
"""A longer text is a comment, not the label of a row."""
_KEY_SHARE = 0.3
"""Parts may be fewer than the rows of limits and summaries around them."""
_MOST_SUMMARIES = 6
"""Count, mean, deviation, range, largest and smallest."""
_FEW_TEXTS = 50
_LETTER, _NUMBER = re.compile(r"[^\W\d_]"), re.compile(r"\d+")


def find_non_parts(table: Table, results: Sequence[int], empty_is_result: bool = False) -> dict[int, Flag]:
    """By index among the table's rows. `results` are the columns that will be read, as far as they are known."""
    rows = _Rows(table, results, empty_is_result)
    count = len(table.row_numbers)
    found: dict[int, Flag] = {}
    for edge in (range(min(count, MAX_TITLE_ROWS)), range(count - 1, max(count - MAX_TITLE_ROWS, 0) - 1, -1)):
        for index in edge:
            if (flag := rows.judge(index, at_edge=True)) is None:
                break
            found[index] = flag
    for index in rows.suspects():
        if index not in found and (flag := rows.judge(index, at_edge=False)):
            found[index] = flag
    if results and count - 1 not in found:
        found |= rows.unlabelled_summaries(found)
    return found


def row_label(table: Table, index: int) -> str:
    return next(filter(None, table.row(index)), "")


def _has_digit(cell: str) -> bool:
    return cell[-1:].isdigit() or any(map(str.isdigit, cell))


def _is_word(cell: str) -> bool:
    return bool(cell) and not _has_digit(cell) and not is_missing(label_key(cell))


def _form(cell: str) -> str:
    """The same for SN-7, SN-12 and SN-12R, and for A and B."""
    form = _NUMBER.sub("9", _LETTER.sub("a", cell))
    return form[: form.rfind("9") + 1] or form


def _of_another_form(cells: Sequence[str]) -> set[str]:
    """The cells above and below an unbroken run of codes of one form, as "+3s" is below 1, 2 and 3."""
    forms = [*map(_form, cells)]
    usual, count = Counter(forms).most_common(1)[0]
    start = forms.index(usual)
    run = cells[start : start + count]
    is_run = forms[start : start + count] == [usual] * count and len(set(run)) == count >= max(2, len(cells) / 2)
    is_codes = (usual == "a" or "9" in usual) and not any((rough_number(cell) or 0) % 1 for cell in run)
    others = {*cells} - {*run, ""} if is_run and is_codes else set()
    return {cell for cell in others if not is_time_stamp(cell) and not is_number(cell)}


def _kind_named(label: str) -> str | None:
    if len(words_of(label)) > _LABEL_WORDS:
        return None
    return "a summary" if _SUMMARY.is_in(label) else "a specification" if _SPECIFICATION.is_in(label) else None


class _Rows:
    def __init__(self, table: Table, results: Sequence[int], empty_is_result: bool) -> None:
        self._table, self._results, self._empty_is_result = table, results, empty_is_result
        self._samples = [cells[:SAMPLE_ROWS] for cells in table.columns]
        self._others = [column for column, cells in enumerate(table.columns) if column not in results and any(cells)]
        self._labels = [column for column in self._others if not column_names.COMMENT.is_in(table.names[column])]
        self._keys = [column for column in self._labels if self._names_parts(column)]
        self._odd_codes = {column: _of_another_form(self._samples[column]) for column in self._labels[:1]}
        self._header = tuple(map(name_key, table.header))
        self._usual_results = {
            label_key(cell)
            for column in results
            for cell, count in Counter(self._samples[column]).items()
            if cell and count > 1
        }

    def _names_parts(self, column: int) -> bool:
        """It holds whole numbers, codes or times. Decimals are measurements, which a row of limits has too."""
        cells = self._samples[column]
        coded = [cell for cell in cells if _has_digit(cell)]
        decimals = sum((rough_number(cell) or 0) % 1 != 0 for cell in coded)
        # However few the parts, a first column that says something else in every row names them.
        names_rows = column == 0 and len(set(cells) - {""}) == len(cells) and not any(" " in cell for cell in coded)
        return (names_rows or len(coded) >= max(2, _KEY_SHARE * len(cells))) and 2 * decimals < len(coded)

    def _is_left_blank_often(self, column: int) -> bool:
        """As where only the first row of each subgroup is numbered."""
        cells = self._samples[column]
        filled = [index for index, cell in enumerate(cells) if _has_digit(cell)]
        return cells[filled[0] : filled[-1]].count("") > (0 if len(filled) < 4 else len(filled) // 2)

    def suspects(self) -> list[int]:
        """The rows that are worth a look, found quickly, since there may be millions."""
        found: set[int] = set()
        for column in self._labels:
            cells = self._table.columns[column]
            if column in self._keys[:1]:
                found.update(index for index, cell in enumerate(cells) if not (cell[-1:].isdigit() or _has_digit(cell)))
            elif len(set(self._samples[column])) <= _FEW_TEXTS:
                odd = {cell for cell in set(cells) if _is_word(cell) and (_kind_named(cell) or _WITHDRAWN.is_in(cell))}
                found.update(index for index, cell in enumerate(cells) if cell in odd)
        for column in self._results[:1] if self._header else ():
            cells, name = self._table.columns[column], self._table.header[column]
            if name in cells and not vocabulary.is_known(label_key(name)):
                found.update(index for index, cell in enumerate(cells) if cell == name)
        return sorted(found)

    def judge(self, index: int, at_edge: bool) -> Flag | None:
        row = self._table.row(index)
        if tuple(map(name_key, row)) == self._header and not vocabulary.is_known(label_key(row[0])):
            return Flag("a repeat of the header", True)
        if index == 0 and self._header and is_units_row(row):
            return Flag("units", True)
        misfit = self._misfit(row, at_edge)
        label = next((row[column] for column in (misfit, *self._labels) if column is not None and row[column]), "")
        if misfit is None:
            return self._by_words_alone(row)
        # A part that only lacks its time may have a serial number such as SD-7, which is no standard deviation.
        has_code = misfit in self._keys[1:] and not row[misfit]
        if not has_code and (kind := _kind_named(label) or _kind_named(row_label(self._table, index))):
            return Flag(kind, True)
        if self._results and not self._may_hold_result(row):
            # Between the parts, a line of text may be the heading of another lot.
            return Flag("text with no result", True) if at_edge else Flag("a heading between the parts", False)
        others = "the rows that name a part" if misfit in self._keys else "the other rows"
        return Flag(f"unlike {others} under {quoted(self._table.names[misfit])}", False)

    def _misfit(self, row: Sequence[str], at_edge: bool) -> int | None:
        """A column in which the parts have a number or a code, and this row has none."""
        for place, column in enumerate(self._keys):
            cell = row[column]
            if _is_word(cell) and (place == 0 or _kind_named(cell)):
                return column
            if place == 0 and at_edge and cell and _kind_named(cell) and self._is_other_code(column, cell):
                return column
            if place and at_edge and not cell and self._is_time_of_every_part(column):
                return column
        for column, odd in self._odd_codes.items() if at_edge else ():
            if row[column] in odd:
                return column
        first = self._keys[0] if self._keys else None
        if first is not None and not row[first] and not self._is_left_blank_often(first):
            is_bare = not any(row[column] for column in self._keys)
            is_labelled = any(_kind_named(row[column]) for column in self._labels)
            return first if is_labelled or (at_edge and is_bare) else None
        if first is None and at_edge:
            return self._blank_where_others_are_filled(row)
        return None

    def _is_time_of_every_part(self, column: int) -> bool:
        cells = self._samples[column]
        times = sum(map(is_time_stamp, cells))
        return times >= 2 * (len(cells) - times) and not self._is_left_blank_often(column)

    def _is_other_code(self, column: int, cell: str) -> bool:
        """As "Total (30)" or "Limit 1" is among serial numbers."""
        letters = Counter(map(words_of, self._samples[column])).most_common(1)[0][0]
        return words_of(cell)[:1] != letters[:1] and not is_time_stamp(cell)

    def _blank_where_others_are_filled(self, row: Sequence[str]) -> int | None:
        for column in self._labels:
            cells = self._samples[column]
            filled = [index for index, cell in enumerate(cells) if cell]
            is_unbroken = len(filled) > 1 and len(filled) == filled[-1] - filled[0] + 1
            if not row[column] and is_unbroken and 2 * len(filled) > len(cells):
                return column
            # A label beside a column of bare readings.
            is_block = _is_word(row[column]) and (is_unbroken or filled == [len(cells) - 1] * (column == 0))
            if row[column] and 2 * len(filled) < len(cells) and (is_block or _kind_named(row[column])):
                return column
        return None

    def _by_words_alone(self, row: Sequence[str]) -> Flag | None:
        """Nothing in its form sets the row apart, and Max may be the inspector."""
        for column in self._labels:
            cell, cells = row[column], self._samples[column]
            if not _is_word(cell) or len(set(cells)) == 1:
                continue
            if _WITHDRAWN.is_all_of(cell):
                return Flag(f"marked {quoted(cell)}", False)
            is_circumstance = column_names.CIRCUMSTANCE.is_in(self._table.names[column]) and self._keys
            is_label = _SUMMARY.is_all_of(cell) or (_kind_named(cell) and cells.count(cell) <= 1 and not self._keys)
            if not is_circumstance and (is_label or _SPECIFICATION.is_all_of(cell)) and cells.count(cell) <= 1:
                is_total = label_key(cell).rstrip(": ") in vocabulary.SUMMARIES and column == self._labels[0]
                return Flag("a summary", True) if is_total and not self._keys else Flag(f"marked {quoted(cell)}", False)
        return None

    def _may_hold_result(self, row: Sequence[str]) -> bool:
        cells = [row[column] for column in self._results]
        if not any(cells):
            return self._empty_is_result and not any(row[column] for column in self._others[1:])
        has_numbers = 2 * sum(map(_has_digit, self._samples[self._results[0]])) > len(self._samples[0])
        return any(
            label_key(cell) in self._usual_results
            or (is_number(cell.split()[0]) if has_numbers else vocabulary.is_known(label_key(cell)))
            for cell in cells
            if cell
        )

    def unlabelled_summaries(self, non_parts: dict[int, Flag]) -> dict[int, Flag]:
        """The last rows of a column of bare readings, if they can be worked out from the others."""
        row_numbers, column = self._table.row_numbers, self._table.columns[self._results[0]]
        if self._keys or len(row_numbers) > SAMPLE_ROWS:
            return {}
        cells = {index: cell for index, cell in enumerate(column) if index not in non_parts}
        numbers = {index: number for index, cell in cells.items() if (number := rough_number(cell)) is not None}
        if len(numbers) < max(4, len(cells)):
            return {}
        gaps = [index for index in [*numbers][3:] if row_numbers[index] > row_numbers[index - 1] + 1]
        if len(gaps) == 1:
            above = {number for index, number in numbers.items() if index < gaps[0]}
            below = {index: number for index, number in numbers.items() if index >= gaps[0]}
            if len(above) > 2 and len(below) <= _MOST_SUMMARIES and {min(above), max(above)} <= {*below.values()}:
                return dict.fromkeys(below, Flag("set apart, with the largest and smallest of the values above", False))
        *others, last = numbers.values()
        is_set_apart = len(column) - 1 in gaps
        is_finer = len(column[-1]) > max(map(len, [*cells.values()][:-1]))
        is_sum = math.isclose(last, sum(others)) and last > max(others) and (is_set_apart or last > 2 * max(others))
        is_mean = abs(last - sum(others) / len(others)) < (max(others) - min(others)) / 20
        if is_sum or (is_mean and (is_set_apart or is_finer) and len(set(others)) > 2):
            return {len(column) - 1: Flag("the sum or the mean of the rows above it", False)}
        return {}
