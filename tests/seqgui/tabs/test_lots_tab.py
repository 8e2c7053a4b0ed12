from dataclasses import replace

import openpyxl
from PySide6.QtCore import QDate, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QLineEdit

from engine.records.history import history
from engine.records.storage import read_plan_file, write_plan_file
from seqgui.presentation import rematch_wording
from tests.histories import scheme_file, with_lot
from tests.user import LEFT

GOOD, BAD = [0] * 32, [1] * 32


def lots_tab(user, plan_file, path):
    user.waits_for_advice = False
    user.open(plan_file.spec, wait=False)
    write_plan_file(plan_file, path)
    user.window.files.open(path)
    user.press(f"Ctrl+{user.window.tabs.indexOf(user.window.lots) + 1}", user.window)
    return user.window.lots


def column(tab, heading):
    model = tab.list.table.content
    return [model.text(row, list(model.headings).index(heading)) for row in range(model.rowCount())]


def signing(*texts):
    def answer(dialog):
        fields = [each for each in dialog.findChildren(QLineEdit) if each.isVisible()]
        for field, text in zip(fields, texts, strict=True):
            field.selectAll()
            QTest.keyClicks(field, text)
        QTest.mouseClick(dialog.confirm, LEFT)

    return answer


def test_an_engineer_reviews_the_lots_from_the_keyboard(user, tmp_path):
    plan_file = scheme_file()
    for day, (name, results) in enumerate([("L8", GOOD), ("L9", BAD), ("L10", GOOD), ("L11", BAD)]):
        plan_file = with_lot(plan_file, name, results[:20], 30 * day, defect="Burr" * (name == "L9"))
    tab = lots_tab(user, with_lot(plan_file, "L9", GOOD, 120, resubmitted=True), tmp_path / "bolts.seqplan")
    lots, window = tab.list, user.window
    assert window.focusWidget() is lots.table
    assert column(tab, "Lot") == ["L9 (resubmitted)", "L11", "L10", "L9", "L8"]
    assert tab.summary.accepted.text == "Lots accepted 50 % 2 of 4 lots"
    assert tab.summary.defects.content.text(0, 0) == "Burr"
    assert tab.severity.headline.text() == "Next lot: tightened inspection"
    assert "2 of 3 consecutive lots were rejected" in tab.severity.reason.text()

    header = lots.table.horizontalHeader()
    place = header.rect().center()
    place.setX(header.sectionViewportPosition(1) + 12)
    QTest.mouseClick(header.viewport(), LEFT, pos=place)
    assert column(tab, "No.") == ["1", "2", "5", "3", "4"]
    menu = lots.sort.menu()
    menu.popup(lots.sort.pos())
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(menu, key)
    assert column(tab, "No.") == ["1", "2", "3", "4", "5"]
    user.choose(lots.kind, "Reject")
    assert (column(tab, "Lot"), lots.count.text()) == (["L9", "L11"], "2 of 5 lots")
    user.choose(lots.kind, "Every")

    user.press("Ctrl+F")
    user.type(window.focusWidget(), "l11", then=Qt.Key.Key_Return)
    with user.answering(signing("L12", "Eng", "Misread")):
        user.press("F2")
    assert (column(tab, "Lot"), column(tab, "Remark")) == (["L12"], ["It began as “L11”."])
    with user.answering(signing("Eng", "Wrong part")):
        user.press("Del", lots.table)
    assert column(tab, "Verdict") == ["Void"]
    assert "Wrong part" in lots.details.text()
    assert not lots.void.isEnabled()
    assert tab.summary.accepted.text == "Lots accepted 67 % 2 of 3 lots"
    assert tab.severity.headline.text() == "Next lot: normal inspection"

    user.enter(tab.supplier, "Acme")
    user.until(lambda: read_plan_file(tmp_path / "bolts.seqplan")[0].supplier == "Acme", 10)
    user.choose(tab.period.choice, "Other dates")
    tab.period.first.setDate(QDate(2025, 2, 1))
    tab.period.last.setDate(QDate(2025, 3, 31))
    user.wait()
    user.enter(lots.search, "")
    assert (column(tab, "Lot"), tab.summary.accepted.text) == (["L9", "L10"], "Lots accepted 50 % 1 of 2 lots")
    with user.answering(tmp_path / "book"):
        user.click(tab.workbook)
    assert openpyxl.load_workbook(tmp_path / "book.xlsx")["Lots"].max_row == 3
    with user.answering(lambda preview: preview.reject()):
        user.click(tab.report)

    user.press("End", lots.table)
    user.press("Down")
    user.press("Return")
    assert (window.tabs.currentWidget(), window.inspection.in_hand()[0].lot) == (window.inspection, "L10")
    user.show(tab)
    assert (window.focusWidget(), lots.selected.run.lot) == (lots.table, "L10")


def test_reduced_inspection_and_a_new_match_each_need_the_engineers_word(user, tmp_path):
    plan_file = scheme_file(50, 6.5).approved("Eng")
    for day in range(10):
        plan_file = with_lot(plan_file, f"L{day}", GOOD, day)
    tab = lots_tab(user, plan_file, tmp_path / "bolts.seqplan")
    document = user.window.document

    def agree(dialog):
        user.click(dialog.confirm, wait=False)
        assert "tick" in dialog.problem.text()
        user.click(dialog.findChild(QCheckBox), wait=False)
        user.click(dialog.confirm, wait=False)
        assert "engineer's name" in dialog.problem.text()
        assert not document.plan_file.switches
        signing("Eng", "")(dialog)

    with user.answering(agree):
        user.click(tab.severity.offer)
    assert tab.severity.headline.text() == "Next lot: reduced inspection"
    with user.answering(signing("Eng", "Strike")):
        user.click(tab.severity.offer)
    assert "ended by Eng. Reason: Strike" in tab.severity.reason.text()
    assert not tab.severity.offer.isVisible()

    assert tab.rematch.message.text() == "A plan matched for 0 % may inspect less."
    with user.answering("Keep the plan"):
        user.click(tab.rematch.button)
    assert document.plan_file.approval
    with user.answering("Start a new revision") as asked:
        user.click(tab.rematch.button)
    assert "the plan in use inspects 8.0 items a lot" in asked[0]
    assert "customer's consent" in asked[0]
    assert (document.spec.rule.usual, document.scheme.matching.usual, document.plan_file.approval) == (0, 0, None)
    assert (document.runs, document.is_locked) == (plan_file.runs, False)
    assert not tab.rematch.isVisible()
    worse = with_lot(document.plan_file, "L10", BAD, 10)
    assert rematch_wording.offer(history(worse))[2:] == (
        "The plan is matched for 0 %; the lots show 2.4 %.",
        "Match again…",
        True,
    )
    with user.answering("Discard the changes"):
        user.click(user.window.approval.back)
    assert (document.scheme.matching, document.is_locked) == (None, True)


def test_discontinued_inspection_is_resumed_on_tightened(user, tmp_path):
    plan_file = scheme_file()
    for day in range(7):
        plan_file = with_lot(plan_file, f"L{day}", BAD, day)
    tab = lots_tab(user, replace(plan_file, part="Bolt"), tmp_path / "bolts.seqplan")
    assert (tab.part.text(), tab.severity.headline.text()) == ("Bolt", "Inspection is discontinued")
    with user.answering("Cancel"):
        user.enter(tab.part, "0012345")
    assert tab.part.text() == user.window.document.plan_file.part == "Bolt"

    def resume(dialog):
        user.click(dialog.findChild(QCheckBox), wait=False)
        signing("Eng", "New die")(dialog)

    with user.answering(resume):
        user.click(tab.severity.offer)
    assert history(user.window.document.plan_file).next_severity == "tightened"
    user.open(plan_file.spec)
    assert user.show(tab).message.text().startswith("No lot has been inspected yet")
    assert (tab.part.text(), tab.severity.isVisible(), tab.report.isEnabled()) == ("", False, False)
