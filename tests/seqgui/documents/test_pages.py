import re

import openpyxl
import pytest
from PySide6.QtGui import QPageRanges, QPdfWriter

from seqgui.documents import pages
from seqgui.documents.blocks import Paragraph, Report
from seqgui.documents.workbook import write_workbook
from tests.pdfs import HAS_POPPLER, pages_in, text_of


@pytest.mark.parametrize(("asked", "printed"), [("2", 1), ("2-3", 2), ("1,3", 2)])
def test_only_the_pages_that_were_asked_for_are_printed(qapp, tmp_path, asked, printed):
    report = Report("Sheet", "Long", "footer", [Paragraph(f"Line {number}") for number in range(200)])
    writer = QPdfWriter(str(tmp_path / "part.pdf"))
    writer.setPageRanges(QPageRanges.fromString(asked))
    pages.paint_pages(report, writer)
    assert pages_in(tmp_path / "part.pdf") == printed
    if HAS_POPPLER:
        text = text_of(tmp_path / "part.pdf")
        assert re.findall(r"Page (\d) of", text) == re.findall(r"\d", asked)


def test_characters_that_cannot_be_printed_are_named(qapp, tmp_path):
    layout, path = pages.page_layout("a4"), tmp_path / "r.pdf"
    assert pages.write_pdf(Report("Plan", "α′ ≤ 5 %", "", []), path, layout) == ""
    assert "U+10FFFD" in pages.write_pdf(Report("Plan", "Lot \U0010fffd", "", []), path, layout)


def test_a_character_that_xml_forbids_leaves_the_workbook_readable(tmp_path):
    write_workbook(Report("Plan", "Lot \uffff7", "", []), tmp_path / "r.xlsx")
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").active["A1"].value == "Lot \ufffd7"
