"""Finds where a table starts below its titles, and whether it has a header."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise, zip_longest

from engine.importing.tables import vocabulary
from engine.importing.tables.cells import is_number, is_units_row, name_key
from engine.importing.tables.header import Profile, Verdict, judge
from engine.importing.tables.limits import MAX_TITLE_ROWS, ROWS_PER_REPORT, SAMPLE_ROWS, check_size
from engine.importing.tables.phrases import rows_phrase
from engine.importing.tables.table import Row, Table
from engine.support.errors import InputError


def arrange(rows: Iterator[Row], header: bool | None, delimiter: str | None) -> Table:
    """Builds a table from the rows that hold anything. `delimiter` is None for a workbook."""
    head = list(islice(rows, SAMPLE_ROWS))
    if not head:
        raise InputError("There is no data to read.")
    check_size(len(head), max(len(cells) for _, cells in head))
    start, verdict = _find_start(head, delimiter)
    has_header = verdict is Verdict.HEADER if header is None else header
    titles, head = tuple(head[:start]), head[start:]
    columns, numbers, misaligned = _gather(chain(head, rows), len(head[0][1]), delimiter)
    breaks = _rows_within_cells(columns, numbers) if delimiter is not None else set()
    empty = [n for a, b in pairwise(numbers) if b > a + 1 for n in range(a + 1, b) if n not in breaks]
    table = Table(
        columns,
        numbers,
        titles=titles,
        misaligned=misaligned,
        header_given=header is not None,
        delimiter=delimiter,
        row_notes=(f"Passed over as empty: {rows_phrase(empty)}.",) if empty else (),
    )
    in_doubt = header is None and verdict in (Verdict.MIXED, Verdict.UNSURE)
    return replace(table.with_header(has_header), header_in_doubt=in_doubt)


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
            if _filled(cells) >= min(usual_filled, _filled(head[start][1])) and not is_units_row(cells):
                start = index
        elif verdict is Verdict.MIXED and is_full and _filled(cells) > 2:
            # Rows of limits may stand above the header, but once there is a header they are the table's.
            has_header = judge(head[start][1], profiles) is Verdict.HEADER
            if has_header and _filled(head[start][1]) >= usual_filled:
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


def _gather(
    rows: Iterator[Row], width: int, delimiter: str | None
) -> tuple[tuple[tuple[str, ...], ...], tuple[int, ...], dict[int, tuple[int, int]]]:
    """The columns, the rows' numbers, and the lines whose cells do not line up with the first's."""
    misaligned: dict[int, tuple[int, int]] = {}
    # Pieces are tuples, which the garbage collector stops visiting; growing lists would double the time.
    pieces: list[list[tuple[str, ...]]] = []
    numbers: list[tuple[int, ...]] = []
    gathered = 0
    while batch := list(islice(rows, ROWS_PER_REPORT)):
        records = [cells for _, cells in batch]
        widths = set(map(len, records))
        check_size(gathered + len(batch), max(len(pieces), *widths))
        if delimiter is not None and widths != {width}:
            misaligned |= {
                number: (len(cells), width)
                for number, cells in batch
                if any(cells[width:]) or (delimiter == " " and len(cells) < width)
            }
        pieces.extend([("",) * gathered] for _ in range(max(widths) - len(pieces)))
        for column, cells in zip_longest(pieces, zip_longest(*records, fillvalue="")):
            column.append(cells or ("",) * len(batch))
        numbers.append(tuple(number for number, _ in batch))
        gathered += len(batch)
    columns = [tuple(chain.from_iterable(column)) for column in pieces]
    while len(columns) > 1 and not any(columns[-1]):
        columns.pop()
    return tuple(columns), tuple(chain.from_iterable(numbers)), misaligned


def _rows_within_cells(columns: Sequence[Sequence[str]], numbers: Sequence[int]) -> set[int]:
    """The lines taken up by cells with line breaks, which are not empty rows."""
    return {
        number + offset
        for index, (number, following) in enumerate(pairwise(numbers))
        if following > number + 1
        for offset in range(1, 1 + sum(column[index].count("\n") for column in columns))
    }
