import os
import socket
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest

import engine
from engine.records.journal import Journal
from engine.records.plan_file import PlanFile
from engine.records.storage import read_plan_file
from seqgui import cli
from seqgui.state import analysis
from seqgui.widgets.dialogs import file_name
from tests import plans
from tests.effort import long_case

TUNED = plans.spec(plans.BINOMIAL, 0.2, 0.6, max_n=16, rule={"kind": "sprt", "tune": True})


@pytest.fixture
def path(tmp_path):
    return tmp_path / "records.seqplan"


@pytest.fixture
def inspector(user):
    """Has entered three results, and saved none."""
    user.open(TUNED)
    user.show(user.window.inspection)
    user.strike("010")
    return user


@pytest.fixture
def tuning(inspector, monkeypatch):
    """A design that goes on until the event is set."""
    may_end, evaluate = threading.Event(), analysis._evaluate

    def slowly(spec, token):
        while not may_end.wait(0.005):
            token.check()
        return evaluate(spec, token)

    monkeypatch.setattr(analysis, "_evaluate", slowly)
    inspector.type(inspector.window.wizard.risks.max_n, "20")
    return may_end


def entries(book):
    return [run.entries.values.ravel().tolist() for run in book.runs]


def save_at_once(user, path):
    user.focus(user.window)
    with user.answering(path):
        QTest.keyClick(user.window, Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert not user.window.isWindowModified()


def save_pdf(preview):
    next(each for each in preview.findChildren(QAction) if each.text() == "Save as PDF…").trigger()
    preview.reject()


@pytest.mark.parametrize(
    "kind", ["plan.seqplan", "report.pdf", "oc.csv", *map(long_case, ["book.xlsx", "run.csv", "oc.png", "oc.svg"])]
)
def test_every_dialog_adds_its_suffix_and_asks_before_that_replaces_a_file(inspector, tmp_path, kind):
    window, suffix = inspector.window, Path(kind).suffix

    def save(*answers):
        with inspector.answering(*[save_pdf] * (suffix == ".pdf"), *answers) as messages:
            if kind.startswith("oc"):
                inspector.show(window.curves)
                next(each for each in window.curves.oc.actions() if suffix[1:].upper() in each.text()).trigger()
            elif suffix == ".csv":
                inspector.click(window.inspection.export)
            elif suffix == ".xlsx":
                window.menus.documents["workbook"].trigger()
            else:
                inspector.press("Ctrl+P" if suffix == ".pdf" else "Ctrl+Shift+S")
        return messages

    old = tmp_path / f"records{suffix}"
    old.write_text("precious")
    messages = save(tmp_path / "records", "Choose another name", tmp_path / "AQL 0.65")
    assert f"“{old.name}” already exists" in messages[0]
    assert old.read_text() == "precious"
    assert (tmp_path / f"AQL 0.65{suffix}").stat().st_size > len("precious")


def test_a_plan_is_replaced_only_on_a_clear_yes_and_after_one_question(inspector, path):
    path.write_text("precious")
    for answers in (["Cancel"], [lambda box: QTest.keyClick(box, Qt.Key.Key_Return), lambda dialog: dialog.reject()]):
        with inspector.answering(path.with_name("records."), *answers):
            inspector.press("Ctrl+S")
        assert (path.read_text(), inspector.window.isWindowModified()) == ("precious", True)
    for typed, answer in ((path.with_suffix(""), "Replace"), (path, "Yes")):
        with inspector.answering(typed, answer):
            inspector.press("Ctrl+Shift+S")
        assert entries(read_plan_file(path)[0]) == [[0, 1, 0]]


@pytest.mark.parametrize(
    ("title", "name"), [("AQL 0.65", "AQL 0.65"), ("../a:b.", "a b"), ("...", "plan"), ("Aux", "_Aux")]
)
def test_a_suggested_name_keeps_its_figures_and_suits_every_system(title, name):
    assert file_name(title, ".pdf") == f"{name}.pdf"


def test_entries_are_saved_while_the_design_is_infeasible_and_open_again(inspector, path):
    window = inspector.window
    inspector.enter(window.wizard.risks.max_n, "3")
    assert window.analysis.refusal
    save_at_once(inspector, path)
    inspector.new_plan()
    with inspector.answering(path):
        inspector.press("Ctrl+O")
    assert (inspector.spec.max_n, window.document.runs[0].spec.max_n) == (3, 16)
    assert entries(window.document) == [[0, 1, 0]]
    assert window.advice.offer.text().startswith("Use ")
    assert "So far 3 items" in window.inspection.banner.text


def test_entries_are_saved_during_tuning_and_the_region_follows(inspector, tuning, path):
    save_at_once(inspector, path)
    book, _ = read_plan_file(path)
    assert (entries(book), book.spec.max_n, book.spec.approved_region) == ([[0, 1, 0]], 20, None)
    tuning.set()
    inspector.wait()
    assert engine.read_spec(path).approved_region == inspector.window.analysis.plan.region
    assert not inspector.window.isWindowModified()
    inspector.press("Ctrl+S")  # with no question about a change by another program


def test_the_region_does_not_follow_into_a_file_that_another_has_changed(inspector, tuning, path):
    save_at_once(inspector, path)
    path.write_text("theirs")
    tuning.set()
    inspector.wait()
    assert path.read_text() == "theirs"


def test_closing_during_tuning_saves_the_entries(inspector, tuning, path):
    with inspector.answering("Save", path):
        QTest.keyClick(inspector.window, Qt.Key.Key_Q, Qt.KeyboardModifier.ControlModifier)
    assert not inspector.window.isVisible()
    assert (entries(read_plan_file(path)[0]), engine.read_spec(path).max_n) == ([[0, 1, 0]], 20)


def test_a_wrong_field_holds_up_no_save_and_is_said_to_be_left_out(inspector, path):
    window, field = inspector.window, inspector.window.wizard.risks.max_n
    inspector.enter(field, "2o")
    with inspector.answering("Cancel") as messages:
        inspector.press("Ctrl+Q")
    assert "but not the value on the left" in messages[0]
    save_at_once(inspector, path)
    assert (entries(read_plan_file(path)[0]), engine.read_spec(path).max_n, field.text()) == ([[0, 1, 0]], 16, "2o")
    assert window.notice.isVisible()
    inspector.enter(field, "3o")
    with inspector.answering("Cancel") as messages:
        inspector.press("Ctrl+Q")
    assert "would be lost" in messages[0]
    inspector.enter(field, "20")
    inspector.press("Ctrl+S")
    assert (engine.read_spec(path).max_n, window.notice.isVisible()) == (20, False)


def test_what_is_typed_but_cannot_be_saved_is_named_before_closing(user):
    user.open(plans.spec(plans.normal(), 0, 1, max_n=14))
    tab = user.show(user.window.inspection)
    user.enter(tab.header.lot, "A-17")
    user.type(tab.pad.fields[0], "0.42", then=None)
    with user.answering("Cancel") as messages:
        user.press("Ctrl+Q")
    assert user.window.isVisible()
    assert "“0.42”" in messages[0]
    assert "“A-17”" in messages[0]


@pytest.fixture
def orphan():
    journal = Journal(Path(os.environ["SEQGUI_HOME"], "recovery", "left.journal"))
    journal.path.parent.mkdir(parents=True, exist_ok=True)
    journal.start(PlanFile(TUNED), None)
    return journal.path


def test_a_recovery_copy_is_offered_whatever_its_dead_lock_says(user, orphan):
    reused_process = f"{os.getpid()}\n{Path('/proc/self/exe').resolve().name}\n{socket.gethostname()}\n"
    for lock in ("", "\0" * 40, "4321\nseqgui\nthe-old-host-name\n", reused_process):
        orphan.with_suffix(".lock").write_text(lock)
        with user.answering("Recover" if lock == reused_process else "Later") as messages:
            user.window.files.offer_recovery()
        assert "kept whole" in messages[0]
    assert (user.spec, orphan.exists()) == (TUNED, False)


def test_a_damaged_recovery_copy_is_told_once_and_kept(user, orphan):
    orphan.write_text("{\n")
    with user.answering("Keep it") as messages:
        user.window.files.offer_recovery()
        user.window.files.offer_recovery()
    assert "cannot be read" in messages[0]
    assert orphan.with_suffix(".damaged").read_text() == "{\n"


@pytest.mark.parametrize("command", ["report", "verify"])
def test_the_output_of_a_command_never_replaces_a_plan(tmp_path, capsys, command):
    plan = plans.write(tmp_path, plans.example_tree(), "plan.pdf")
    before = plan.read_bytes()
    assert cli.main([command, *[str(plan)] * (command == "report"), "--output", str(plan)]) == 2
    assert "is a plan file" in capsys.readouterr().err
    assert plan.read_bytes() == before
