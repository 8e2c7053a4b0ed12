import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from types import SimpleNamespace

import openpyxl
import pytest
from PySide6.QtGui import QAction
from pytest import approx

import engine
from engine.inspection.entries import Entries
from engine.records.events import Event, now
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from engine.records.storage import write_plan_file
from engine.support.progress import silent
from seqgui.assets import examples
from seqgui.cli import main
from seqgui.documents.blocks import Table
from seqgui.documents.record import inspection_record
from tests import plans
from tests.effort import sample_of
from tests.pdfs import needs_poppler, pdf_pages

HOSTILE = {"null": "=SUM(A1)", "upper": "<b>Größe</b> & {x}", "row": "@burr"}


@pytest.fixture
def saved(tmp_path, qapp):
    spec = plans.example(labels=HOSTILE, title="=1+1 <i>gauge</i>").balanced("alpha").spec
    run = Run.begin(spec, "+Lot 7", "QC").after(Event(now(), "add", Entries.singles(spec, [(1, 0)] + [(1, 1)] * 8)))
    write_plan_file(
        PlanFile(spec, (run.after(Event(now(), "correct", Entries.singles(spec, [(0, 0)]), index=0)),)),
        tmp_path / "plan.seqplan",
    )
    return tmp_path / "plan.seqplan"


@needs_poppler
@pytest.mark.parametrize(("paper", "size"), [("a4", "595 x 842"), ("letter", "612 x 792")])
def test_the_plan_report(saved, tmp_path, paper, size):
    assert main(["report", str(saved), "--output", str(tmp_path / "r.pdf"), "--paper", paper]) == 0
    pages = pdf_pages(tmp_path / "r.pdf")
    text = " ".join(" ".join(pages).split())
    for expected in (
        "=1+1 <i>gauge</i>",
        "<b>Größe</b> & {x}",
        "False alarm α′",
        "0.1021",
        "147 final limits",
        "Approved by",
        "SeqGUI 0.",
    ):
        assert expected in text
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, start=1))
    assert len({re.search(r"Plan ([0-9A-F-]{19})", page)[1] for page in pages}) == 1
    assert sum("Limit for" in page for page in pages) >= 2, "a long table repeats its headings"
    assert size in subprocess.run(["pdfinfo", tmp_path / "r.pdf"], capture_output=True, text=True, check=True).stdout
    listed = subprocess.run(
        ["pdfimages", "-list", tmp_path / "r.pdf"], capture_output=True, text=True, check=True
    ).stdout
    assert len(listed.splitlines()) == 2, "the charts are vectors"


@needs_poppler
def test_the_record_needs_no_display(saved, tmp_path, monkeypatch):
    for name in ("DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    command = [
        "from seqgui.cli import main; raise SystemExit(main())",
        "report",
        saved,
        "--output",
        tmp_path / "r.pdf",
        "--document",
        "record",
    ]
    subprocess.run([sys.executable, "-c", *command], check=True)
    text = " ".join(" ".join(pdf_pages(tmp_path / "r.pdf")).split())
    for expected in (
        "+Lot 7",
        "after 7 items",
        "2 entries came after",
        "Entry 1 changed from “@burr only” to “Neither”",
        "90 % interval",
    ):
        assert expected in text


def test_the_workbook_has_real_numbers_native_charts_and_no_formulas(saved, tmp_path):
    assert main(["report", str(saved), "--output", str(tmp_path / "r.xlsx")]) == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    cells = [cell for sheet in book for line in sheet.iter_rows() for cell in line]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert "=SUM(A1)" in [cell.value for cell in cells]
    [beta] = [line for line in book["Plan report"].iter_rows(values_only=True) if line[0] == "Miss β′"]
    assert beta[2:5] == (approx(0.10208301, abs=1e-8), 0.1, "missed")
    assert (0.4, approx(0.10208301)) in [line[:2] for line in book["OC"].iter_rows(values_only=True)]
    assert (book["Edits"].max_row, "Lots" in book.sheetnames) == (148, True)
    assert len([name for name in zipfile.ZipFile(tmp_path / "r.xlsx").namelist() if "charts/chart" in name]) == 4


@pytest.mark.parametrize(
    "path",
    sample_of([each for each in examples() if "unknown" not in each.name], lambda path: int(path.name[:2]) % 2),
    ids=lambda path: path.stem,
)
def test_every_example_can_be_documented(path, tmp_path, qapp, few_paths):
    assert main(["report", str(path), "--output", str(tmp_path / "r.pdf")]) == 0
    assert (tmp_path / "r.pdf").stat().st_size > 4000


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [("r.txt", [], ".pdf or .xlsx"), ("r.pdf", ["--run", "2"], "holds 1 run"), ("no/r.pdf", [], "no such")],
)
def test_a_wrong_request_is_told_why(saved, tmp_path, capsys, name, flags, message):
    assert main(["report", str(saved), "--output", str(tmp_path / name), *flags]) == 2
    assert message in capsys.readouterr().err


@needs_poppler
def test_the_file_menu_previews_and_saves(user, tmp_path):
    def save_and_close(preview):
        [action] = [each for each in preview.findChildren(QAction) if each.text() == "Save as PDF…"]
        action.trigger()
        preview.reject()

    with user.answering(save_and_close, tmp_path / "report"):
        user.press("Ctrl+P")
    assert "Plan report" in pdf_pages(tmp_path / "report.pdf")[0]
    with user.answering("OK") as messages:
        user.window.menus.documents["record"].trigger()
    assert "no run" in messages[0]
    tab = user.show(user.window.inspection)
    user.click(tab.pad.buttons[0])
    with user.answering(save_and_close, tmp_path / "record"):
        user.click(tab.record)
    assert "There is no decision" in pdf_pages(tmp_path / "record.pdf")[0]
    with user.answering(tmp_path / "book"):
        user.window.menus.documents["workbook"].trigger()
    assert "Lots" in openpyxl.load_workbook(tmp_path / "book.xlsx").sheetnames


def test_a_record_says_what_each_risk_is_the_chance_of_and_takes_a_later_title():
    spec = plans.plan(plans.BINOMIAL, 0.01, 0.1, max_n=65).spec
    run = Run.begin(spec, "L7").after(Event(now(), "add", Entries.singles(spec, [[0]] * 24)))
    record = inspection_record(PlanFile(replace(spec, title="Bolts"), (run,)), run, 0.95, silent)
    [risks] = [block.rows for block in record.blocks if isinstance(block, Table) and block.title == "Risks"]
    assert [row[1] for row in risks] == ["deciding “Reject the lot” at 1 %", "deciding “Accept the lot” at 10 %"]
    assert (record.title, record.lot) == ("Bolts", "L7")


def test_no_pdf_is_written_without_fonts(saved, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("seqgui.documents.pages.QFontDatabase", SimpleNamespace(families=list))
    assert main(["report", str(saved), "--output", str(tmp_path / "blank.pdf")]) == 2
    assert "no fonts" in capsys.readouterr().err
    assert not (tmp_path / "blank.pdf").exists()


@pytest.mark.parametrize(
    ("spec", "observations", "expected"),
    [
        (
            plans.spec(plans.BINOMIAL, 0.01, 0.10, max_n=65),
            [[0], [1], [1]],
            "Count of “Defective”: 2. The limit for “Reject the lot” at that point: ≥ 2.",
        ),
        (
            plans.spec(plans.known(), 0.25, 0.40, max_n=25),
            [[1, 0]] * 3,
            "“Defect A”: 3. Items with “Defect B”: 0. Items with both: 0. The limit for “No link found” at that point: ≤ 0.",
        ),
        # Wald's line at n = 2: σ·(ln 18 + n/2).
        (
            plans.spec(plans.normal(2), 10, 12, max_n=9),
            [[14], [15]],
            "Sum of (value − 10): 9. The limit for “Too high” at that point: ≥ 7.7807.",
        ),
    ],
)
def test_the_record_gives_the_limit_that_was_crossed(spec, observations, expected):
    spec = engine.design(spec).spec
    run = Run.begin(spec).after(Event(now(), "add", Entries.singles(spec, observations)))
    paper = inspection_record(PlanFile(spec, (run,)), run, 0.95, silent)
    assert any(expected in getattr(block, "text", "") for block in paper.blocks)


def test_the_record_says_when_a_correction_withdrew_a_decision():
    spec = plans.plan(plans.BINOMIAL, 0.01, 0.10, max_n=65).spec
    run = Run.begin(spec).after(Event("2026-01-31T14:05:00+01:00", "add", Entries.singles(spec, [[0], [1], [1], [0]])))
    for index in (3, 1):
        run = run.after(Event("2026-01-31T15:00:00+01:00", "correct", Entries.singles(spec, [[index // 3]]), index))
    run = run.after(Event("2026-01-31T15:00:00+01:00", "correct", Entries.singles(spec, [[0]]), 2))
    blocks = inspection_record(PlanFile(spec, (run,)), run, 0.95, silent).blocks
    [table] = [each for each in blocks if getattr(each, "title", "") == "Corrections"]
    assert [row[1].partition(". ")[2] for row in table.rows] == ["", "", "This withdrew “Reject the lot” after 4 items"]
    assert table.rows[2][2] == "2026-01-31 14:05:00"
    assert "Corrections withdrew 1 earlier decision; see below." in [getattr(each, "text", "") for each in blocks]
