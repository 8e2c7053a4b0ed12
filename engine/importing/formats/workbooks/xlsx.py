"""Office Open XML workbooks (ECMA-376), transitional and strict."""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, time
from zipfile import ZipFile

from engine.importing.formats.workbooks.formulas import column_index, column_letters
from engine.importing.formats.workbooks.number_formats import Kind, format_kind, serial_time
from engine.importing.formats.workbooks.sheet import TOO_MUCH, Cell, Sheet, Watch, stored_number, text_of
from engine.importing.formats.workbooks.xml_tags import Attributes, Tag, is_on, is_zero, xml_tags
from engine.importing.tables.cells import tidy
from engine.importing.tables.limits import MAX_COLUMNS, check_size
from engine.importing.tables.table import Flag, Row
from engine.support.errors import InputError

_LARGEST_OTHER_PART = 20_000_000  # styles and lists of sheets are held in memory at many times their size
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
_REFERENCE = re.compile(r'"[^"]*"|(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(\[!])')
_ESCAPED_CHARACTER = re.compile("_x(00[0-9A-F]{2})_")


class XlsxBook:
    def __init__(self, archive: ZipFile, part: str, watch: Watch) -> None:
        self._archive, self._watch = archive, watch
        self._parts = {name.lower(): name for name in archive.namelist()}
        self._counts_from_1904 = self._awaits_calculation = False
        self._strings: list[str] = []
        self._styles: list[tuple[Kind, bool]] = []
        self.sheets: list[Sheet] = []
        links = self._links(part)
        for kind, target in dict(links.values()).items():
            if kind == "sharedStrings":
                self._read_strings(target)
            elif kind == "styles":
                self._read_styles(target)
        for name, attributes, _ in self._tags(part):
            if name == "workbookPr" and "date1904" in attributes:
                self._counts_from_1904 = is_on(attributes["date1904"])
            elif name == "calcPr":
                self._awaits_calculation = is_on(attributes.get("fullCalcOnLoad"))
            elif name == "sheet" and attributes.get("id") and links[attributes["id"]][0] == "worksheet":
                sheet = Sheet(attributes["name"], attributes.get("state", "visible") == "visible")
                sheet.rows = self._rows(sheet, links[attributes["id"]][1])
                self.sheets.append(sheet)

    def _tags(self, part: str, *, holds_cells: bool = False) -> Iterator[Tag]:
        if not holds_cells and self._archive.getinfo(self._parts[part.lower()]).file_size > _LARGEST_OTHER_PART:
            raise InputError(TOO_MUCH)
        with self._archive.open(self._parts[part.lower()]) as file:
            yield from xml_tags(file, self._watch)

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, file = posixpath.split(part)
        listing = f"{folder}/_rels/{file}.rels"
        if listing.lower() not in self._parts:
            return {}
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for name, link, _ in self._tags(listing)
            if name == "Relationship"
        }

    def _read_strings(self, part: str) -> None:
        if part.lower() in self._parts:
            tags = self._tags(part, holds_cells=True)
            self._strings = [_rich_text(tags, "/si") for name, _, _ in tags if name == "si"]

    def _read_styles(self, part: str) -> None:
        if part.lower() not in self._parts:
            return
        codes: dict[int, str] = {}
        struck_fonts: list[bool] = []
        section = ""
        for name, attributes, _ in self._tags(part):
            if name in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs", "extLst"):
                section = name
            elif (section, name) == ("numFmts", "numFmt"):
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif (section, name) == ("fonts", "font"):
                struck_fonts.append(False)
            elif (section, name) == ("fonts", "strike"):
                struck_fonts[-1] = is_on(attributes.get("val", "1"))
            elif (section, name) == ("cellXfs", "xf"):
                identifier, font = int(attributes.get("numFmtId", 0)), int(attributes.get("fontId", 0))
                is_struck = font < len(struck_fonts) and struck_fonts[font]
                self._styles.append((format_kind(identifier, codes.get(identifier)), is_struck))

    def _rows(self, sheet: Sheet, part: str) -> Iterator[Row]:
        tags = self._tags(part, holds_cells=True)
        shared_formulas: dict[str, tuple[str, int, int]] = {}
        cells: dict[int, Cell] = {}
        number, column, is_hidden = 0, -1, False
        for name, attributes, _ in tags:
            if name == "c":
                column = _position(attributes["r"])[1] if "r" in attributes else column + 1
                cell = self._cell(tags, attributes, (number, column), shared_formulas)
                if cell.text != "":
                    check_size(1, column + 1)
                    cells[column] = cell
            elif name == "row":
                number, column, cells = int(float(attributes.get("r", number + 1))), -1, {}
                is_hidden = is_on(attributes.get("hidden")) or is_zero(attributes.get("ht"))
            elif name == "/row":
                yield from sheet.enter(number, cells, is_hidden)
                cells = {}
            elif name == "col" and (is_on(attributes.get("hidden")) or is_zero(attributes.get("width"))):
                first = int(attributes["min"])
                sheet.hide_columns(first - 1, int(attributes["max"]) - first + 1)
            elif name == "mergeCell":
                (top, left), (bottom, _) = _corners(attributes["ref"])
                sheet.merge(left, top, bottom - top + 1)
        for kind, target in set(self._links(part).values()):
            if kind == "table" and target.lower() in self._parts:
                self._flag_totals(sheet, target)

    def _cell(
        self,
        tags: Iterator[Tag],
        attributes: Attributes,
        place: tuple[int, int],
        shared_formulas: dict[str, tuple[str, int, int]],
    ) -> Cell:
        value = formula = ""
        group = None
        for name, inner, text in tags:
            if name == "/c":
                break
            if name == "/v":
                value = text
            elif name == "is":
                value = _rich_text(tags, "/is")
            elif name == "f":
                group = inner.get("si")
            elif name == "/f":
                if group is not None and text:
                    shared_formulas[group] = (text, *place)
                elif group in shared_formulas:
                    text = _moved(*shared_formulas[group], *place)
                formula = "=" + (text or "?")
        style = int(attributes.get("s") or 0)
        kind, is_struck = self._styles[style] if style < len(self._styles) else ("number", False)
        stored_as = attributes.get("t", "n")
        # Libraries that cannot calculate save no result, or a 0 and a request to calculate on opening.
        if formula and ((not value and stored_as != "str") or (value == "0" and self._awaits_calculation)):
            return Cell(None, formula, is_struck)
        return Cell(self._text(value, stored_as, kind), formula, is_struck, kind == "percent")

    def _text(self, value: str, stored_as: str, kind: Kind) -> str:
        if not value.strip():
            return ""
        if stored_as == "n":
            is_time = kind in ("date", "duration")
            return serial_time(float(value), kind, self._counts_from_1904) if is_time else stored_number(value)
        if stored_as == "s":
            return self._strings[int(value)]
        if stored_as == "b":
            return text_of(is_on(value))
        if stored_as == "d" and not value.startswith("P"):
            return text_of(datetime.fromisoformat(value) if "-" in value[:5] else time.fromisoformat(value))
        return tidy(value)

    def _flag_totals(self, sheet: Sheet, part: str) -> None:
        for name, attributes, _ in self._tags(part):
            if name == "table" and int(attributes.get("totalsRowCount", 0)):
                (_, left), (bottom, right) = _corners(attributes["ref"])
                # Only in the table's own columns: other data may stand beside it.
                columns = range(left, min(right + 1, MAX_COLUMNS))
                others = tuple(flag for flag in sheet.flags.get(bottom, ()) if flag.column not in columns)
                sheet.flags[bottom] = others + tuple(Flag("the total of a table", True, column) for column in columns)


def _rich_text(tags: Iterator[Tag], end: str) -> str:
    """Leaves out the phonetic guide (rPh) that Japanese Excel saves with each text."""
    pieces = []
    is_guide = False
    for name, _, text in tags:
        if name == end:
            break
        if name in ("rPh", "/rPh"):
            is_guide = name == "rPh"
        elif name == "/t" and not is_guide:
            pieces.append(text)
    return tidy(_ESCAPED_CHARACTER.sub(lambda code: chr(int(code[1], 16)), "".join(pieces)))


def _position(address: str) -> tuple[int, int]:
    found = _ADDRESS.fullmatch(address.upper())
    if not found:
        raise ValueError(f"{address} is not a cell's address.")
    return int(found[2]), column_index(found[1])


def _corners(area: str) -> tuple[tuple[int, int], tuple[int, int]]:
    first, _, last = area.partition(":")
    return _position(first), _position(last or first)


def _moved(formula: str, from_row: int, from_column: int, row: int, column: int) -> str:
    """A formula that was filled across or down is saved only for its first cell."""

    def move(reference: re.Match[str]) -> str:
        fixed_column, letters, fixed_row, number = reference.groups()
        if letters is None:
            return reference[0]
        letters = letters if fixed_column else column_letters(column_index(letters) + column - from_column)
        return f"{fixed_column}{letters}{fixed_row}{number if fixed_row else int(number) + row - from_row}"

    return _REFERENCE.sub(move, formula)
