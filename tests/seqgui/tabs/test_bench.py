"""An approved plan at the bench: lots, their record, and the way back to the design."""

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QToolTip

from engine.records.adopting import standard_plan, starting_from
from engine.records.plan_file import PlanFile
from engine.records.storage import read_plan_file
from engine.schemes.scheme import Scheme
from tests import plans
from tests.effort import long

# Two defectives reject, and four good items accept.
LOT = plans.spec(plans.BINOMIAL, 0.1, 0.55, max_n=12)


def filling(user, *texts, refused=""):
    """Fills a form in. If it is to be refused, checks why, and cancels."""

    def fill(dialog):
        for field, text in zip(dialog.fields.values(), texts, strict=False):
            user.type(field, text, then=None)
        user.click(dialog.confirm, wait=False)
        assert refused in dialog.problem.text()
        assert dialog.isVisible() == bool(refused)
        if refused:
            dialog.reject()

    return fill


def each_as_a_run(user):
    def answer(dialog):
        user.until(lambda: not dialog.jobs.busy)
        if "Rows by “Lot”" in dialog.form.choices:  # the second time, the answer is remembered
            user.choose(dialog.form.choices["Rows by “Lot”"], "Each as a run", wait=False)
        user.until(dialog.confirm.isEnabled, 5)
        user.click(dialog.confirm, wait=False)

    return answer


def approve(user, path):
    with user.answering(filling(user, "Engineer"), path):
        user.click(user.window.approval.approve)
    return user.window.inspection


def start(user, lot, *answers):
    if user.window.inspection.bench.run.id:
        user.press("F2")
    with user.answering(*answers) as messages:
        user.scan(lot)
    return messages


def saved(user, path):
    user.wait()
    return read_plan_file(path)[0]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lots.seqplan"


def test_an_approved_plan_changes_only_by_a_deliberate_step(user, path):
    user.waits_for_advice = False
    user.open(plans.spec(plans.pairs(0.4), 1, 20, max_n=16, rate_range={"baseline": [0.3, 0.5]}))
    window = user.window
    user.enter(window.wizard.risks.max_n, "14")
    with user.answering(filling(user, "", refused="your name")):
        user.click(window.approval.approve)
    tab, approved = approve(user, path), user.spec
    window.files.open(path)
    user.wait()
    assert (window.focusWidget(), tab.pad.isEnabled()) == (tab.header.lot, False)
    assert "Revision 1, approved by Engineer" in window.approval.message.text()
    assert not any(each.isVisible() for each in (window.wizard, window.advice))
    assert not window.tabs.isTabVisible(window.tabs.indexOf(window.truncation))

    user.show(window.rates)
    assert not any(each.isEnabled() for each in (window.rates.ends[0][0], window.curves.rates.sliders[0]))
    for keys in ("Ctrl+Z", "Ctrl+Y"):
        user.press(keys, window.tabs)
    window.analysis.set_max_n(9)  # as a late job would
    assert (user.spec, window.isWindowModified(), window.notice.isVisible()) == (approved, False, True)

    with user.answering("Change the design"):
        user.click(window.approval.revise)
    user.enter(window.wizard.risks.max_n, "12")
    assert window.approval.message.text() == "Revision 2 is not approved."
    assert "not on an approved plan" in user.show(tab).warnings.text()
    user.press("Ctrl+Z", window.wizard.risks.max_n)
    user.click(window.approval.back)
    user.press("Ctrl+Y", window.tabs)
    assert (user.spec, window.wizard.isVisible(), tab.isVisible()) == (approved, False, True)


def test_lots_are_left_resumed_resubmitted_corrected_and_voided(user, path):
    user.open(LOT)
    tab = approve(user, path)
    start(user, "1001")
    assert tab.banner.lead.text() == "4 good items accept the lot; 2 defectives reject it."
    user.key_in("1")
    user.press("F3")
    user.key_in("Burr\r")
    start(user, "1002")
    user.key_in("0000")
    assert [run.verdict and run.verdict.decision for run in saved(user, path).runs] == [None, "null"]

    user.scan("1001")  # after a verdict, a scan is the next lot's number
    assert (tab.banner.headline.text(), "“1002”: “Accept the lot”" in tab.banner.text) == ("Start lot 1001?", True)
    assert "left unfinished after 1 item" in start(user, "", "Resume it")[0]
    user.scan("0011")
    user.key_in("1")
    user.scan("burr")
    assert tab.banner.headline.text() == "Stop: Reject the lot"
    assert [(part.identifier, part.defect) for part in map(tab.bench.run.part, (0, 1))] == [
        ("", "Burr"),
        ("0011", "Burr"),
    ]

    assert "“Reject the lot”" in start(user, "1001", "It is a resubmission")[0]
    for _ in range(2):
        user.scan("S1")
        user.key_in("0")
    assert "is entry 1 already" in tab.pad.problem.text()
    user.click(tab.pad.query.buttons[1])
    user.key_in("000")
    user.wait()
    user.press("Backspace")  # the last keystroke is a slip, but the one before it is not
    with user.answering(filling(user, "Inspector", refused="a reason")):
        user.press("Backspace")

    with user.answering(user.correcting(lambda pad: user.click(pad.buttons[1], wait=False))):
        user.click(tab.correct)
    assert tab.header.lot.isReadOnly()
    with user.answering(filling(user, "1003", "Inspector", "Misread")):
        user.click(tab.rename)
    tab.open_lot(user.window.document.runs[1].id)
    with user.answering(filling(user, "Engineer", "Wrong part")):
        user.click(tab.void)
    assert (tab.banner.headline.text(), tab.pad.isEnabled()) == ("Void", False)

    first, second, third = saved(user, path).runs
    assert (first.verdict.decision, first.approval.by, second.void.reason) == ("upper", "Engineer", "Wrong part")
    assert (third.lot, third.resubmitted, third.entries.values.ravel().tolist()) == ("1003", True, [0, 0, 1])
    assert [each.text.split(" by ")[-1] for each in third.corrections[1:]] == [
        "Inspector: A slip",
        "Inspector: Misread",
    ]

    user.press("F2")
    QGuiApplication.clipboard().setText("Lot,Result\n1001,pass\n1001,fail\n1004,pass\n1004,pass\n")
    for answer in ("Leave these out", "Import as resubmissions"):
        with user.answering(each_as_a_run(user), answer):
            user.click(tab.paste)
    imported = [(run.lot, run.resubmitted) for run in user.window.document.runs[3:]]
    assert imported == [("1004", False), ("1001", True), ("1004", True)]


def open_scheme(user, matched=False):
    user.open(LOT, wait=False)
    present = standard_plan(Scheme(20, 2.5))
    user.window.document.open(starting_from(PlanFile(present.spec), present, matched))
    user.wait()


@long
def test_twelve_lots_take_a_supplier_to_tightened_and_back(user, path):
    """Lots of 20 at AQL 2.5: 5 items on normal and 8 on tightened, with no defective allowed."""
    open_scheme(user)
    tab, said = approve(user, path), []
    for number, is_bad in enumerate([0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0], start=1):
        start(user, f"{number:04}")
        assert tab.banner.headline.text() == "How large is the lot?"
        user.key_in("20\r")
        said.append(tab.severity.text())
        user.key_in(str(is_bad) + "0" * (tab.bench.run.spec.max_n - 1))
        assert tab.banner.headline.text() == ("Stop: Reject the lot" if is_bad else "Stop: Accept the lot")
    expected = [("normal", 5)] * 4 + [("tightened", 8)] * 5 + [("normal", 5)] * 3
    assert [(run.severity, run.verdict.n) for run in saved(user, path).runs] == expected
    assert [line.split()[0].lower() for line in said] == [severity for severity, _ in expected]
    user.focus(tab.header.size_field)
    user.key_in("0")
    assert (tab.header.size_field.text(), "void the lot" in QToolTip.text()) == ("20", True)
    QToolTip.hideText()
    user.until(lambda: not QToolTip.isVisible())
    assert ("rejected" in said[4], "accepted" in said[9], tab.revision.isVisible()) == (True, True, False)


def test_lots_from_one_table_switch_as_they_come_in(user, path):
    """Five good items would accept C on normal inspection, but A and B have led to tightened."""
    open_scheme(user)
    tab = approve(user, path)
    rows = ["A,fail"] * 5 + ["B,fail"] * 5 + ["C,pass"] * 5 + ["C,fail"] * 3
    QGuiApplication.clipboard().setText("\n".join(["Lot,Result", *rows]))
    with user.answering(each_as_a_run(user), *(filling(user, lot, "20") for lot in "ABC")):
        user.click(tab.paste)
    found = [(run.lot, run.severity, run.verdict.decision) for run in saved(user, path).runs]
    assert found == [("A", "normal", "upper"), ("B", "normal", "upper"), ("C", "tightened", "upper")]


@long
@pytest.mark.parametrize("matched", [False, True])
def test_discarding_a_saved_change_brings_back_the_scheme_and_its_plans(user, path, matched):
    user.waits_for_advice = False
    open_scheme(user, matched)
    window = user.window
    approve(user, path)
    for lot in ("0001", "0002", "0003"):
        start(user, lot)
        user.key_in("20\tQC\r")
        user.key_in("1" * 8)
    approved = saved(user, path)
    assert [cell.severity for cell in approved.scheme.kept] == ["normal", "tightened"]
    with user.answering("Change the design"):
        user.click(window.approval.revise)
    user.click(window.wizard.present.leave)
    user.enter(window.wizard.hypotheses.values["upper"], "60")
    user.press("Ctrl+S")
    window.files.open(path)
    assert saved(user, path).scheme is None
    with user.answering("Discard the changes"):
        user.click(window.approval.back)
    restored = saved(user, path)
    assert (restored.scheme, restored.present) == (approved.scheme, approved.present)
    assert (restored.approval, window.document.is_locked) == (approved.approval, True)
