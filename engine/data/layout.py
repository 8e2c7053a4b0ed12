"""Finds the table among its titles, header, units and totals."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise, zip_longest

from engine.data import vocabulary
from engine.data.cells import is_missing, is_number, label_key, name_key
from engine.data.header import Profile, Verdict, judge
from engine.data.limits import MAX_TITLE_ROWS, ROWS_PER_REPORT, SAMPLE_ROWS, check_size
from engine.data.phrases import listed, quoted
from engine.data.table import Row, Table
from engine.errors import InputError
from engine.text import counted

_FOOT_ROWS = 10


def arrange(rows: Iterator[Row], header: bool | None, delimiter: str | None) -> Table:
    """Builds a table from the rows that hold anything. `delimiter` is None for a workbook."""
    head = list(islice(rows, SAMPLE_ROWS))
    if not head:
        raise InputError("There is no data to read.")
    check_size(len(head), max(len(cells) for _, cells in head))
    start, verdict = _find_start(head, delimiter)
    has_header = verdict is Verdict.HEADER if header is None else header
    notes = [_passed_over("title", [number for number, _ in head[:start]])] if start else []
    head = head[start:]
    units = head.pop(1)[0] if has_header and len(head) > 1 and _is_units(head[1][1]) else None
    if units:
        notes.append(f"Row {units} holds units and was passed over.")

    columns, numbers = _gather(chain(head, rows), head, delimiter)
    breaks = _rows_within_cells(columns, numbers) if delimiter is not None else set()
    empty = [n for a, b in pairwise(numbers) if b > a + 1 for n in range(a + 1, b) if n != units and n not in breaks]
    if empty:
        notes.append(_passed_over("empty", empty))
    table = Table(columns, numbers, header_given=header is not None, delimiter=delimiter, row_notes=tuple(notes))
    table = _without_total(table.with_header(has_header))
    return replace(table, header_in_doubt=header is None and verdict in (Verdict.MIXED, Verdict.UNSURE))


def _passed_over(kind: str, numbers: Sequence[int]) -> str:
    if len(numbers) == 1:
        return f"The {kind} row {numbers[0]} was passed over."
    return f"The {kind} rows {listed(numbers)} were passed over."


def _profiles(rows: Sequence[Row], width: int) -> list[Profile]:
    return [Profile(cells[index] for _, cells in rows if index < len(cells)) for index in range(width)]


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _find_start(head: Sequence[Row], delimiter: str | None) -> tuple[int, Verdict]:
    """The index of the table's first row, and what that row seems to be."""
    width = max(len(cells) for _, cells in head)
    body = head[min((len(head) + 1) // 2, MAX_TITLE_ROWS) :]
    profiles = _profiles(body, width)
    usual_filled = Counter(_filled(cells) for _, cells in body or head).most_common(1)[0][0]

    start = first = _end_of_title_block(head, body, profiles, delimiter) if delimiter else 0
    past_data = False
    for index, (_, cells) in enumerate(head[first:MAX_TITLE_ROWS], first):
        verdict = judge(cells, profiles)
        is_full = _filled(cells) >= usual_filled
        is_repeated = any(cells == later for _, later in head[index + 1 :]) and verdict is not Verdict.HEADER
        if is_full and (verdict is Verdict.DATA or is_repeated):
            break
        # A short row of values, such as a date, is a title only above a full header.
        past_data = past_data or verdict is Verdict.DATA
        if verdict is Verdict.HEADER and (is_full or not past_data):
            if _filled(cells) >= min(usual_filled, _filled(head[start][1])) and not _is_units(cells):
                start = index
        elif verdict is Verdict.MIXED and is_full and _filled(cells) > 2:
            break
    if delimiter and usual_filled > 1 and start + 1 < len(head) and _is_lone_title(head[start][1], profiles):
        start += 1

    verdict = judge(head[start][1], _profiles(head[start + 1 :], width))
    if start > first and verdict is not Verdict.MIXED and _may_follow_header(head[start - 1], head[start]):
        return start, Verdict.UNSURE
    return start, verdict


def _end_of_title_block(head: Sequence[Row], body: Sequence[Row], profiles: Sequence[Profile], delimiter: str) -> int:
    """Lines of text that an empty line sets apart, and that do not split into the table's columns."""
    usual_width = Counter(len(cells) for _, cells in body or head).most_common(1)[0][0]
    end = 0
    for index, ((number, cells), (following, _)) in enumerate(pairwise(head[:MAX_TITLE_ROWS])):
        verdict = judge(cells, profiles)
        # A header can be wider than rows that leave out their last cells.
        is_wide_header = len(cells) > usual_width and verdict is Verdict.HEADER and delimiter != " "
        if len(cells) == usual_width or verdict is Verdict.DATA or is_wide_header:
            break
        if following > number + 1:
            end = index + 1
    return end


def _is_lone_title(cells: Sequence[str], profiles: Sequence[Profile]) -> bool:
    return len(cells) == 1 and not is_number(cells[0]) and judge(cells, profiles) is not Verdict.DATA


def _may_follow_header(above: Row, row: Row) -> bool:
    """Of two rows of words, the lower is the header under a title, or a stray value under the header."""
    (number_above, cells_above), (number, cells) = above, row
    if _filled(cells_above) < _filled(cells) or any(name_key(cell) in vocabulary.COMMON_NAMES for cell in cells):
        return False
    if any(name_key(cell) in vocabulary.COMMON_NAMES for cell in cells_above):
        return True
    return number == number_above + 1 and not cells_above[0].startswith("#") and ":" not in cells_above[0]


def _is_units(cells: Sequence[str]) -> bool:
    keys = [name_key(cell) for cell in cells if cell.strip("-")]
    bare = [key.strip("[]()") for key in keys]
    # A lone N is more likely "no" than newtons.
    return any(key in vocabulary.UNITS and key != "n" for key in bare) and all(
        inner in vocabulary.UNITS or (inner != key and not is_number(inner) and not is_missing(inner))
        for key, inner in zip(keys, bare, strict=True)
    )


def _gather(
    rows: Iterator[Row], head: Sequence[Row], delimiter: str | None
) -> tuple[tuple[tuple[str, ...], ...], tuple[int, ...]]:
    # Pieces are tuples, which the garbage collector stops visiting; growing lists would double the time.
    pieces: list[list[tuple[str, ...]]] = []
    numbers: list[tuple[int, ...]] = []
    gathered = 0
    while batch := list(islice(rows, ROWS_PER_REPORT)):
        records = [cells for _, cells in batch]
        widths = set(map(len, records))
        check_size(gathered + len(batch), max(len(pieces), *widths))
        if delimiter is not None and widths != {len(head[0][1])}:
            _check_alignment(batch, head[0], delimiter)
        pieces.extend([("",) * gathered] for _ in range(max(widths) - len(pieces)))
        for column, cells in zip_longest(pieces, zip_longest(*records, fillvalue="")):
            column.append(cells or ("",) * len(batch))
        numbers.append(tuple(number for number, _ in batch))
        gathered += len(batch)
    columns = [tuple(chain.from_iterable(column)) for column in pieces]
    while len(columns) > 1 and not any(columns[-1]):
        columns.pop()
    return tuple(columns), tuple(chain.from_iterable(numbers))


def _check_alignment(rows: Sequence[Row], first: Row, delimiter: str) -> None:
    """A cell too many shifts the others, and so does a cell too few between spaces."""
    width = len(first[1])
    for number, cells in rows:
        if any(cells[width:]) or (delimiter == " " and len(cells) < width):
            cause = "A cell may be missing" if delimiter == " " else "A value may hold the separator and need quotes"
            raise InputError(
                f"Row {number}, {quoted(delimiter.join(cells))}, has {counted(len(cells), 'cell')}, "
                f"but row {first[0]} has {width}. {cause}."
            )


def _rows_within_cells(columns: Sequence[Sequence[str]], numbers: Sequence[int]) -> set[int]:
    """The lines taken up by cells with line breaks, which are not empty rows."""
    return {
        number + offset
        for index, (number, following) in enumerate(pairwise(numbers))
        if following > number + 1
        for offset in range(1, 1 + sum(column[index].count("\n") for column in columns))
    }


def _without_total(table: Table) -> Table:
    """A last row marked as the total is passed over. With other summaries it is unclear where the data ends."""
    last = len(table.row_numbers) - 1
    for index in range(max(1, last - _FOOT_ROWS), last + 1):
        column = next((column for column, cells in enumerate(table.columns) if cells[index]), 0)
        cell = table.columns[column][index]
        word = label_key(cell).rstrip(": ")
        if word not in vocabulary.SUMMARIES or (word == "average" and table.columns[column].count(cell) > 1):
            continue
        if index < last or word not in vocabulary.TOTALS:
            raise table.fault(column, cell, "marks a summary, not an observation. Remove the summary rows")
        return replace(
            table,
            columns=tuple(cells[:-1] for cells in table.columns),
            row_numbers=table.row_numbers[:-1],
            row_notes=(*table.row_notes, f"Row {table.row_numbers[-1]} holds a total and was passed over."),
        )
    return table
