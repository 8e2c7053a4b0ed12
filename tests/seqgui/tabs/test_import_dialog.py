import json
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from engine import read_spec
from engine.records.storage import read_plan_file
from seqgui.cli import main
from seqgui.documents.blocks import Paragraph, Table
from seqgui.documents.record import inspection_record
from tests import plans

CASES = Path(__file__).parents[2] / "fixtures" / "cases"


class Importer:
    """Works the dialog, and waits for each new reading."""

    def __init__(self, user, dialog):
        self.user, self.dialog = user, dialog
        self.settle()

    def settle(self):
        self.user.until(lambda: not self.dialog.jobs.busy)

    def choose(self, caption, text):
        self.user.choose(self.dialog.form.choices[caption], text, wait=False)
        self.settle()

    def pick(self, *path):
        menu = self.dialog.sheet.menu
        for text in path:
            self.user.until(menu.isVisible, 5)
            [action] = [each for each in menu.actions() if each.text() == text]
            QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
            menu = next((each for each in menu.findChildren(QMenu) if each.menuAction() is action), None)
        self.settle()

    def mark_column(self, column, *path):
        header = self.dialog.sheet.horizontalHeader()
        self.dialog.sheet.scrollTo(self.dialog.sheet.content.index(0, column + 2))
        place = QPoint(header.sectionViewportPosition(column + 2) + 10, 5)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)
        self.pick(*path)

    def mark_row(self, line, text):
        sheet = self.dialog.sheet
        place = sheet.visualRect(sheet.content.index(line, 0)).center()
        QTest.mouseClick(sheet.viewport(), Qt.MouseButton.LeftButton, pos=place)
        self.pick(text)

    def click(self, button):
        self.user.click(button, wait=False)
        self.settle()

    @property
    def roles(self):
        return [each.removesuffix(" ▾") for each in self.dialog.sheet.content.headings[2:]]

    def read_as(self, *lines):
        return [self.dialog.sheet.content.text(line, 1) for line in lines]

    @property
    def sentence(self):
        return self.dialog.sentences[0][0].text()


@pytest.fixture
def bring_in(user, tmp_path):
    """Imports a case, or text in which a slash between spaces ends a line, and gives the banner."""

    def importing(data, steps=lambda _: None, plan=None):
        if plan:
            user.open(read_spec(CASES / f"{plan}.seqplan"))
        tab = user.show(user.window.inspection)
        if tab.header.next_lot.isEnabled():
            user.click(tab.header.next_lot)
        path = CASES / data
        if " / " in data:
            (path := tmp_path / "today.csv").write_text(data.replace(" / ", "\n"), encoding="utf-8")

        def work(dialog):
            steps(Importer(user, dialog))
            user.click(dialog.confirm, wait=False)

        with user.answering(path, work):
            user.click(tab.import_file, wait=False)
        user.wait()
        return tab.banner.text

    return importing


def test_a_column_that_means_conformity_is_shown_with_a_switch(bring_in):
    def steps(importer):
        assert importer.sentence == "“No” under “Meets spec” counts as Defective: 30 of 30."
        importer.click(importer.dialog.sentences[0][1])
        assert importer.sentence.startswith("Nothing under “Meets spec” counts as Defective")
        assert importer.read_as(1) == ["Good"]
        importer.click(importer.dialog.sentences[0][1])
        assert "30 of 30" in importer.dialog.warnings.text()

    assert bring_in("meets_spec.csv", steps, "lot").startswith("Stop: Reject the lot / Decided after 2 items")


def test_the_sheet_marks_every_row_and_column_and_each_can_be_changed(user, bring_in):
    def steps(importer):
        assert importer.roles == ["Identifier", "Not used", "Value"]
        assert importer.read_as(0, 1, 3) == ["Header", "Passed over: a specification", "74.001"]
        importer.mark_row(3, "Pass over")
        importer.mark_row(2, "Read as data")
        assert importer.read_as(2, 3) == ["73.95", "Passed over: you chose"]
        importer.mark_row(2, "Pass over")
        importer.mark_column(1, "Comment")
        assert importer.roles == ["Identifier", "Comment", "Value"]

    bring_in("limit_rows.csv", steps, "mean74")
    log = user.window.inspection.log.content
    assert [log.text(0, place) for place in range(4)] == ["1", "73.998", "SN002", "PASS"]


def test_every_lot_becomes_a_run_of_its_own(user, bring_in):
    def steps(importer):
        assert not importer.dialog.confirm.isEnabled()
        importer.choose("Rows by “Lot”", "Only A")
        assert importer.dialog.message.text().startswith("25 entries")
        importer.choose("Rows by “Lot”", "Each as a run")
        assert "as 2 runs" in importer.dialog.message.text()

    assert bring_in("two_lots.csv", steps, "lot").startswith("Stop: Reject the lot / Decided after 2 items")
    assert [(run.lot, run.entries.values.any()) for run in user.window.document.runs] == [("A", False), ("B", True)]


def test_hidden_rows_and_odd_rows_are_asked_about(bring_in):
    assert "Reject" in bring_in("filtered.xlsx", lambda importer: importer.choose("Hidden rows", "skip"), "lot")

    def steps(importer):
        assert importer.read_as(1, 2) == ["?", ""]
        importer.choose("Row 2", "Skip")

    assert "So far 2 items" in bring_in("Osa;Mitta / Yläraja;74,05 / 1;74,012 / 2;74,009", steps, "mean74")


def test_rows_can_be_groups_or_several_observations(bring_in):
    assert "22 items" in bring_in("short_sample.csv", lambda each: each.choose("Group sizes", "Inspected"), "lot50")
    assert "after 4 items" in bring_in("stages.csv", lambda each: each.choose("Each row is", "Checks"), "lot")

    def steps(importer):
        assert importer.dialog.message.text().endswith("If they are successive observations, change “Each row is”.")
        importer.choose("Each row is", "Several")

    assert "after 5" in bring_in("subgroups_wide.csv", steps, "mean74")


def test_each_process_is_asked_about_by_its_column(user, bring_in):
    def steps(importer):
        for column in ("Old", "New"):
            importer.choose(f"“Defective” under “{column}”", "Scrap")

    user.open(plans.spec(plans.pairs(0.4), 1, 20, max_n=16))
    bring_in("Old,New / OK,Scrap / Scrap,OK / OK,OK", steps)
    assert user.window.inspection.bench.run.entries.values.tolist() == [[0, 1], [1, 0], [0, 0]]


def test_tomorrows_file_takes_one_click_even_after_reopening(user, bring_in, tmp_path, capsys):
    def steps(importer):
        importer.mark_column(3, "Value")
        importer.choose("Row 2", "Skip")
        importer.mark_column(1, "Only the rows with", "Bore")

    layout = "Part,Feature,Heat,Mitta / Yläraja,Bore,20.1,74.05 / {0}1,Bore,20.2,{1} / {0}1,Len,20.2,12.0 / {0}2,Bore,20.3,{1}"
    assert "So far 2 items" in bring_in(layout.format("A", "74.012"), steps, "mean74")
    with user.answering(tmp_path / "ring"):
        user.press("Ctrl+S")
    user.window.files.open(tmp_path / "ring.seqplan")
    user.wait()
    bring_in(layout.format("B", "74.003"))
    run = user.window.document.runs[1]
    assert (run.entries.values.ravel().tolist(), run.part(1).identifier) == ([74.003, 74.003], "B2")
    assert main(["run", str(tmp_path / "ring.seqplan"), str(tmp_path / "today.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["n"] == 2


def test_what_may_differ_tomorrow_is_asked_again(bring_in):
    def first(importer):
        importer.choose("Rows by “Lot”", "Only A")
        importer.choose("Label for “Defective”", "(none)")

    def second(importer):
        importer.choose("Rows by “Lot”", "Only B")
        assert not importer.dialog.confirm.isEnabled()
        importer.choose("Label for “Defective”", "naarmu")

    assert "Continue" in bring_in("Lot,Result / A,puhdas / A,puhdas / B,puhdas", first, "lot")
    assert "Reject" in bring_in("Lot,Result / A,puhdas / B,naarmu / B,naarmu", second)


def test_parts_and_warnings_stay_with_the_run_and_its_record(user, bring_in, tmp_path):
    bring_in("Serial,Date,Time,Result,Note / S2,2026-03-02,08:00,fail,=1+1 / S1,2026-03-01,08:00,fail,", plan="lot")
    assert "newest row comes first" in user.window.inspection.warnings.text()
    with user.answering(tmp_path / "lot"):
        user.press("Ctrl+S")
    book, _ = read_plan_file(tmp_path / "lot.seqplan")
    assert book.runs == user.window.document.runs
    blocks = inspection_record(book, book.runs[0], 0.95, lambda _: None).blocks
    assert any("newest row" in each.text for each in blocks if isinstance(each, Paragraph))
    assert [each for each in blocks if isinstance(each, Table)][-1].rows[0][2:5] == ["S2", "2026-03-02 08:00", "=1+1"]
    user.click(user.window.inspection.undo)
    assert not user.window.inspection.warnings.isVisible()
