"""The tables of a web page, which ERP systems often save under the name .xls."""

import re
from html.parser import HTMLParser

from engine.importing.formats.workbooks.sheet import Cell, Sheet, Watch, stored_number
from engine.importing.formats.workbooks.xml_tags import CHUNK_BYTES, Attributes
from engine.importing.tables.cells import NUMBER_WITH, tidy
from engine.importing.tables.limits import MAX_COLUMNS, check_size
from engine.importing.tables.table import Flag, Row

_HIDING = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)|(?<![-\w])height\s*:\s*0(?![.\d])", re.I)
_STRIKING = re.compile("line-through", re.IGNORECASE)
_CLASS_SELECTOR = re.compile(r"\w*\.([-\w]+)")
_NOTE = "The file is a web page. Rows that a script or a separate style sheet hides are read like any other."


def web_page_sheet(text: str, watch: Watch) -> Sheet | None:
    """All tables, one below the other, as a spreadsheet program shows them: a long list is often cut into pages."""
    watch.total_bytes = len(text)
    page = _Page(watch)
    for start in range(0, len(text), CHUNK_BYTES):
        watch.advance(CHUNK_BYTES)
        page.feed(text[start : start + CHUNK_BYTES])
    page.close()
    page.end_row()
    if page.rows and page.open_tables > 0:
        raise ValueError("The page is cut short.")
    return page.sheet if page.rows else None


class _Page(HTMLParser):
    def __init__(self, watch: Watch) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self.sheet = Sheet("", rows=self.rows, notes=(_NOTE,))
        self.open_tables = 0
        self._watch = watch
        self._class_styles: dict[str, str] = {}
        self._table_style = self._section_style = self._row_style = self._unshown_tag = ""
        self._in_foot = self._is_struck = False
        self._number = self._column = 0
        self._cells: dict[int, Cell] | None = None
        self._cell: Attributes | None = None
        self._pieces: list[str] = []
        self._merged_until: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        style = self._style(attributes)
        if tag in ("table", "thead", "tbody", "tfoot"):
            self.end_row()
            self._merged_until.clear()
            self._section_style, self._in_foot = style, tag == "tfoot"
            if tag == "table":
                self._table_style, self._column = style, 0
                self.open_tables += 1
        elif tag == "tr":
            self._start_row(style)
        elif tag in ("td", "th"):
            self._end_cell()
            if self._cells is None:
                self._start_row("")
            self._cell, self._is_struck = attributes, bool(_STRIKING.search(style + self._row_style))
        elif tag == "col":
            span = _span(attributes.get("span"))
            if _HIDING.search(style):
                self.sheet.hide_columns(self._column, span)
            self._column += span
        elif tag in ("style", "script", "comment"):
            self._unshown_tag = tag
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag == "sup":
            self.handle_data("^")  # or 10² would read 102
        self._is_struck |= tag in ("s", "strike", "del") or bool(_STRIKING.search(style))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table"):
            self.end_row()
            self.open_tables -= tag == "table"
        elif tag == self._unshown_tag:
            self._unshown_tag = ""

    def handle_data(self, data: str) -> None:
        if self._unshown_tag == "style":
            for rule in data.replace("<!--", "").split("}"):
                selectors, _, declarations = rule.partition("{")
                for selector in selectors.split(","):
                    if found := _CLASS_SELECTOR.fullmatch(selector.strip()):
                        self._class_styles[found[1]] = declarations
        elif self._cell is not None and not self._unshown_tag:
            self._pieces.append(data)

    def _style(self, attributes: Attributes) -> str:
        styles = [self._class_styles.get(name, "") for name in attributes.get("class", "").split()]
        return ";".join([*styles, attributes.get("style", ""), "display:none" if "hidden" in attributes else ""])

    def _start_row(self, style: str) -> None:
        self.end_row()
        self._number += 1
        self._cells, self._column, self._row_style = {}, 0, self._table_style + self._section_style + style

    def _end_cell(self) -> None:
        if self._cell is None or self._cells is None:
            return
        while self._merged_until.get(self._column, 0) >= self._number:
            self._column += 1
        # Excel adds the number in full, which the text shows rounded; but also a date's serial number.
        text, exact = tidy(" ".join("".join(self._pieces).split())), self._cell.get("x:num", "")
        if re.fullmatch(r"-?\d+(\.\d+)?(E[-+]?\d+)?", exact) and any(n.fullmatch(text) for n in NUMBER_WITH.values()):
            text = stored_number(exact)
        if text:
            check_size(1, self._column + 1)
            self._cells[self._column] = Cell(text, self._cell.get("x:fmla", ""), self._is_struck)
            if _HIDING.search(self._style(self._cell)):
                self.sheet.flag(self._number, (Flag("hidden", False, self._column),))
        across, down = _span(self._cell.get("colspan")), _span(self._cell.get("rowspan"))
        if down > 1:
            self.sheet.merge(self._column, self._number, down)
            for column in range(self._column, min(self._column + across, MAX_COLUMNS)):
                self._merged_until[column] = self._number + down - 1
        self._column += across
        self._cell, self._pieces = None, []

    def end_row(self) -> None:
        self._end_cell()
        if self._cells:
            is_hidden = bool(_HIDING.search(self._row_style))
            self.rows.extend(self._watch.held(self.sheet.enter(self._number, self._cells, is_hidden)))
            if self._in_foot:
                self.sheet.flag(self._number, (Flag("the foot of a table", False),))
        self._cells = None


def _span(text: str | None) -> int:
    return max(1, int(text)) if text and text.isdecimal() else 1
