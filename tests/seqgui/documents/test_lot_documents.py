from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

from engine.inspection.entries import Entries
from engine.records.digest import digest
from engine.records.events import keyed
from engine.records.plan_file import PlanFile
from engine.records.storage import read_plan_file, write_plan_file
from seqgui.cli import main
from seqgui.documents import lot_sheets, sheet_rows
from tests import plans
from tests.histories import changed, scheme_file, with_lot
from tests.pdfs import needs_poppler, pdf_pages

GOOD, BAD = [0] * 20, [1, 1] + [0] * 18


def report(plan_file, path, *flags):
    write_plan_file(plan_file, path.with_suffix(".seqplan"))
    return main(["report", str(path.with_suffix(".seqplan")), "--output", str(path), *flags])


def records(sheet):
    headings, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.fixture(scope="module")
def five_lots():
    plan_file = replace(scheme_file(), part="Bolt", supplier="=Acme <b>")
    plan_file = with_lot(plan_file, "=A1", GOOD, day=0)
    plan_file = with_lot(plan_file, "L2", BAD, day=10, defect="Burr")
    plan_file = with_lot(plan_file, "L2", GOOD, day=20, resubmitted=True)
    plan_file = changed(with_lot(plan_file, "L3", BAD, day=30), -1, lambda run: run.voiding("Eng", "Wrong part"))
    return with_lot(plan_file, "L4", [0, 1, 0], day=40)


@needs_poppler
def test_the_supplier_report_counts_first_submissions_and_hides_no_rejection(five_lots, tmp_path, qapp):
    assert report(five_lots, tmp_path / "s.pdf", "--document", "supplier") == 0
    [page] = (" ".join(each.split()) for each in pdf_pages(tmp_path / "s.pdf"))
    for expected in (
        "=Acme <b>",
        "2025-01-06 to 2025-02-15: 5 lots",
        "50 % (1 of 2 lots)",
        "Rate of “Defective” 5 %",
        "Not counted: 1 resubmitted, 1 void, 1 open.",
        "Burr 1 33 % No kind given 2 67 %",
        "Resubmitted on 2025-01-26: Accept the lot.",
        "Voided by Eng: Wrong part",
    ):
        assert expected in page


@needs_poppler
def test_the_supplier_report_stays_on_one_page_whatever_was_typed(tmp_path, qapp):
    long = "Wide MMM words\n" * 30
    plan_file = scheme_file()
    spec = replace(plan_file.spec, title=long, labels={"event": long, "upper": long})
    plan_file = replace(plan_file, spec=spec, scheme=plan_file.scheme.following(spec), part=long, supplier=long)
    plan_file = plan_file.approved(long)
    for day, is_bad in enumerate([1, 1, 0, 0, 0, 0, 0] * 4):
        results = [1] * 32 if is_bad else [0] * 32
        plan_file = with_lot(plan_file, f"{day} {long}", results, day, defect=f"{day} {long}" * is_bad)
    for _ in range(6):
        plan_file = changed(with_lot(plan_file, long, [1] * 20, 30), -1, lambda run: run.voiding(long, long))
    assert report(plan_file, tmp_path / "s.pdf", "--document", "supplier", "--paper", "letter") == 0
    [page] = pdf_pages(tmp_path / "s.pdf")
    assert "Lots rejected: the last 8 of 14" in page
    assert "Changes of severity: the last 4 of 8" in page


def test_the_workbook_has_one_sheet_of_lots_and_one_of_entries(five_lots, tmp_path):
    assert report(five_lots, tmp_path / "w.xlsx") == 0
    assert report(replace(five_lots, runs=()), tmp_path / "bare.xlsx") == 0
    book, bare = (openpyxl.load_workbook(tmp_path / name) for name in ("w.xlsx", "bare.xlsx"))
    assert book.sheetnames == ["Plan report", "Lots", "Entries", *bare.sheetnames[1:]]
    assert not [cell for sheet in book for line in sheet.iter_rows() for cell in line if cell.data_type == "f"]
    lots, entries = records(book["Lots"]), records(book["Entries"])
    assert [
        (each["Lot"], each["Verdict"], each["Submission"], each["Inspected"], each["Defective"]) for each in lots
    ] == [
        ("=A1", "Accept the lot", "First", 20, 0),
        ("L2", "Reject the lot", "First", 20, 2),
        ("L2", "Accept the lot", "Resubmitted", 20, 0),
        ("L3", "Void", "First", 20, 2),
        ("L4", "Open", "First", 3, 1),
    ]
    assert [each["Digest"] for each in lots] == list(map(digest, read_plan_file(tmp_path / "w.seqplan")[0].runs))
    assert lots[3]["Remarks and corrections"].count("Wrong part") == 1
    assert [sum(each["Defective"] for each in entries if each["Lot no."] == lot["No."]) for lot in lots] == [
        0,
        2,
        0,
        2,
        1,
    ]
    assert (entries[20]["Kind of defect"], entries[21]["Entered"]) == ("Burr", datetime(2025, 1, 16, 8, 0, 1))
    assert [each["Remark"] for each in entries[::20]] == [None, None, "resubmitted", "void lot", None]


def test_entries_past_a_sheets_end_are_announced_and_a_period_gets_them(five_lots, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(lot_sheets, "MOST_ROWS", 43)
    monkeypatch.setattr(sheet_rows, "_ROWS_AT_ONCE", 10)
    for flags, lots, with_entries in (([], [1, 2, 3, 4, 5], {3, 4, 5}), (["--until", "2025-01-16"], [1, 2], {1, 2})):
        assert report(five_lots, tmp_path / "w.xlsx", *flags) == 0
        book = openpyxl.load_workbook(tmp_path / "w.xlsx")
        assert [each["No."] for each in records(book["Lots"])] == lots
        assert {each["Lot no."] for each in records(book["Entries"])} == with_entries
        assert ("the first 2 lots are left out" in capsys.readouterr().err) == (not flags)


def test_any_text_and_any_keyed_time_comes_back_from_the_sheets(tmp_path):
    name = " <a href='x'>&amp; Größe\n批 "
    plan_file = with_lot(scheme_file(), "A", [0, 0, 0], inspector="bell\x07")
    plan_file = changed(plan_file, 0, lambda run: run.undoing())
    plan_file = changed(plan_file, 0, lambda run: keyed(run.entries[:1], serial=name, defect="-"))
    plan_file = changed(plan_file, 0, lambda run: run.correcting(0, Entries.singles(run.spec, [[1]]), "Eng", "Slip"))
    assert report(plan_file, tmp_path / "w.xlsx") == 0
    book, [run] = openpyxl.load_workbook(tmp_path / "w.xlsx"), plan_file.runs
    entries, [lot] = records(book["Entries"]), records(book["Lots"])
    assert [each["Entered"].isoformat() for each in entries] == [run.time_of(index)[:19] for index in range(3)]
    assert (entries[2]["Serial number"], entries[0]["Remark"]) == (name.strip(), "corrected")
    assert [cell.quotePrefix for cell in book["Entries"][4] if cell.value == "-"] == [True]
    assert (lot["Inspector"], "by Eng: Slip" in lot["Remarks and corrections"]) == ("bell\ufffd", True)
    assert openpyxl.load_workbook(tmp_path / "w.xlsx", read_only=True)["Entries"].max_row == 4


def test_lots_of_different_models_get_their_own_columns(tmp_path):
    counted = with_lot(PlanFile(plans.plan(plans.BINOMIAL, 0.01, 0.1, max_n=30).spec), "A", [1, 1, 0])
    measured = replace(counted, spec=plans.plan(plans.normal(), 0, 1, max_n=10).spec)
    assert report(with_lot(measured, "B", [0.25, -0.5]), tmp_path / "w.xlsx") == 0
    book = openpyxl.load_workbook(tmp_path / "w.xlsx")
    assert [each["Count or mean"] for each in records(book["Lots"])] == [2, approx(-0.125)]
    assert [(*list(each.values())[3:5], each["Remark"]) for each in records(book["Entries"])][1:4] == [
        (1, None, None),
        (0, None, "unused"),
        (None, 0.25, None),
    ]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--since", "2025-01-01"], "are for the supplier report"),
        (["--document", "supplier", "--since", "1.2.2025"], "written as 2026-03-31"),
        (["--document", "supplier", "--since", "2025-02-01", "--until", "2025-01-01"], "not be later"),
        (["--document", "supplier", "--since", "2026-01-01"], "No lot began in this period: from 2026-01-01"),
        (["--document", "supplier", "--run", "1"], "covers many lots"),
    ],
)
def test_a_wrong_period_is_told_why(five_lots, tmp_path, capsys, flags, message):
    assert report(five_lots, tmp_path / "s.pdf", *flags) == 2
    assert message in capsys.readouterr().err
