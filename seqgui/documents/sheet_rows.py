"""Streams a long sheet's rows into a workbook that XlsxWriter has made.

XlsxWriter takes several times as long over each cell, and would hold a million rows in memory. So it writes such a sheet with
two blank rows, whose formats the real rows take: the first a column's own, and the second that for text like a formula.
"""

import html
import io
import math
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from engine.support.progress import Progress, part
from seqgui.documents.blocks import Listing

FORMULA_MARKS = "=+-@"
_LONGEST_CELL = 32_000
_LINE_HEIGHT, _TALLEST_ROW = 15, 409  # points; a spreadsheet does not fit rows to their text as it opens them
_ROWS_AT_ONCE = 1_000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")


def safe(text: str) -> str:
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)[:_LONGEST_CELL]


def with_rows(workbook: bytes, listings: Mapping[int, Listing], progress: Progress) -> bytes:
    """`listings` are by their sheet's index."""
    by_name = {f"xl/worksheets/sheet{index + 1}.xml": listing for index, listing in listings.items()}
    stream, done, total = io.BytesIO(), 0, max(sum(each.length for each in listings.values()), 1)
    with ZipFile(io.BytesIO(workbook)) as source, ZipFile(stream, "w", ZIP_DEFLATED, compresslevel=2) as target:
        for name in source.namelist():
            with target.open(name, "w") as member:
                if (listing := by_name.get(name)) is None:
                    member.write(source.read(name))
                    continue
                stage = part(progress, done / total, (done + listing.length) / total)
                for piece in _sheet(source.read(name).decode(), listing, stage):
                    member.write(piece.encode())
                done += listing.length
    return stream.getvalue()


def _sheet(xml: str, listing: Listing, progress: Progress) -> Iterator[str]:
    start, end = xml.index('<row r="2"'), xml.index("</sheetData>")
    letters = [xl_col_to_name(place) for place in range(len(listing.columns))]
    styles = dict(re.findall(r'<c r="([A-Z]+[23])" s="(\d+)"', xml[start:end]))
    columns = [(letter, styles[f"{letter}2"], styles[f"{letter}3"]) for letter in letters]
    wrapping = [(place, each.width * 9 // 10) for place, each in enumerate(listing.columns) if each.wraps]
    pieces = [xml[:start].replace(f':{letters[-1]}3"', f':{letters[-1]}{listing.length + 1}"', 1)]
    for number, cells in enumerate(listing.rows, start=2):
        row = str(number)
        lines = max([len(str(cells[place])) // width + 1 for place, width in wrapping], default=1)
        height = f' ht="{min(lines * _LINE_HEIGHT, _TALLEST_ROW)}" customHeight="1"' if lines > 1 else ""
        pieces.append(f'<row r="{row}"{height}>')
        for (letter, style, quoted), cell in zip(columns, cells, strict=True):
            if isinstance(cell, str):
                if cell:
                    pieces.append(
                        f'<c r="{letter}{row}" s="{quoted if cell[0] in FORMULA_MARKS else style}" {_text(cell)}'
                    )
            elif cell is not None and math.isfinite(cell):
                pieces.append(f'<c r="{letter}{row}" s="{style}"><v>{cell}</v></c>')
        pieces.append("</row>")
        if number % _ROWS_AT_ONCE == 0:
            progress(number / (listing.length + 1))
            yield "".join(pieces)
            pieces = []
    yield "".join(pieces) + xml[end:]


@lru_cache(maxsize=64)
def _text(text: str) -> str:
    """Excel reads _x0041_ as “A” unless its underscore is itself escaped."""
    escaped = _LIKE_AN_ESCAPE.sub("_x005F_", html.escape(safe(text), quote=False))
    return f't="inlineStr"><is><t xml:space="preserve">{escaped}</t></is></c>'
