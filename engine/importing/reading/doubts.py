"""Settles, from what the plan expects, what a table alone leaves open; or asks."""

from collections.abc import Sequence
from dataclasses import replace

from engine.importing.formats.decoding import CODE_PAGES
from engine.importing.reading.expected import Expected
from engine.importing.tables.cells import NUMBER_WITH, is_number, label_key, name_key, with_plain_signs
from engine.importing.tables.header import Profile, Verdict, judge
from engine.importing.tables.limits import SAMPLE_ROWS
from engine.importing.tables.phrases import quoted, quoted_list
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.records.answers import Answers


def check_encoding(table: Table, words: Sequence[str]) -> None:
    """Asks if one of `words` would be found under another code page than the guessed one."""
    if not table.encoding_guessed or table.encoding is None:
        return
    texts = {text for cells in (table.header, *table.columns) for text in cells[:SAMPLE_ROWS] if not text.isascii()}
    absent = {name_key(word) for word in words} - set(map(name_key, texts))
    for text in sorted(texts):
        spellings = {page: text.encode(table.encoding, "replace").decode(page, "replace") for page in CODE_PAGES}
        pages = [page for page, spelling in spellings.items() if name_key(spelling) in absent]
        if pages:
            raise Question(
                f"{quoted(text)} would read {quoted(spellings[pages[0]])} in the encoding {pages[0]}. "
                "Which encoding was the file saved in?",
                "encoding",
                [*pages, table.encoding],
            )


def settle_comma(table: Table, expected: Expected, answers: Answers) -> Table:
    """Lines such as 74,5 hold one number or two."""
    if not table.comma_in_doubt:
        return table
    split, decimal = replace(table, comma_in_doubt=False), answers.decimal
    wants_later_column = any(name_key(column) not in ("1", name_key(table.names[0])) for column in answers.columns)
    if expected.kind == "yes-no" or 1 not in expected.count or wants_later_column or answers.sizes:
        return split
    lines = tuple(",".join(filter(None, cells)) for cells in zip(*table.columns, strict=True))
    numbers = [with_plain_signs(line) for line in lines[:SAMPLE_ROWS] if is_number(line)]
    if decimal == ",":
        header = (", ".join(table.header),) if table.header else ()
        return replace(split, columns=(lines,), header=header, delimiter="", misaligned={})
    example = next((line for line in lines if "," in line and is_number(line)), None)
    if example is None:
        return split
    problem = f"Row {table.row_numbers[lines.index(example)]}, {quoted(example)}, may be one number or several."
    if all(map(NUMBER_WITH["."].fullmatch, numbers)):
        raise Question(f"{problem} Is the separator of columns a comma, or none?", "delimiter", ("comma", "none"))
    if decimal == "." or expected.kind == "count":
        return split
    raise Question(f"{problem} Is the decimal mark a comma, or a point with commas between columns?", "decimal", ",.")


def settle_header(table: Table, names: Sequence[str], labels: Sequence[str]) -> Table:
    """`names` are known to be column names, and `labels` to be values."""
    if table.header_given or not (table.header_in_doubt or (table.has_header and labels)):
        return table
    first_row = table.header or tuple(cells[0] for cells in table.columns)
    label_keys = frozenset(map(label_key, labels))
    first_below = 0 if table.has_header else 1
    profiles = [Profile(cells[first_below:SAMPLE_ROWS]) for cells in table.columns]
    has_label = any(label_key(cell) in label_keys for cell in first_row)
    if table.has_header and not has_label:
        return table
    verdict = judge(first_row, profiles, label_keys)
    if has_label and verdict is Verdict.DATA:
        return table.with_header(False)
    is_named = any(name_key(cell) in map(name_key, names) and not is_number(cell) for cell in first_row if cell)
    if is_named or (table.has_header and verdict is Verdict.HEADER):
        return table.with_header(True)
    raise Question(
        f"Row {table.header_row or table.row_numbers[0]} holds {quoted_list([cell for cell in first_row if cell])}, "
        "which may name the columns or be the first observation. Is this row a header?",
        "header",
        ("yes", "no"),
    )
