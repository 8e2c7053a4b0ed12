import errno
import os
import subprocess
import sys
from pathlib import Path
from statistics import NormalDist

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from engine.records.journal import Journal
from engine.records.storage import read_plan_file
from tests import plans, real_data
from tests.effort import long

LOT = plans.spec(plans.BINOMIAL, 0.01, 0.10, max_n=65, labels={"upper": "Scrap <it>", "event": "Bent"})


@pytest.fixture
def tab(user):
    user.open(LOT)
    return user.show(user.window.inspection)


def banner(tab):
    return tab.banner.text


def test_a_run_by_keys_and_buttons_stops_at_the_first_crossing(user, tab):
    assert tab.pad.hasFocus()
    assert tab.pad.buttons[1].text().startswith("Bent")
    user.strike("000")
    assert "21 more good items accept the lot; 2 more “Bent” give “Scrap <it>”." in banner(tab)
    for _ in range(2):
        user.click(tab.pad.buttons[1])
    assert banner(tab) == "Stop: Scrap <it> / Decided after 5 items, with 2 “Bent”."
    assert "90 % interval" in tab.findings.text
    assert "without correcting" not in tab.findings.text
    user.click(tab.findings.more)
    tab.pad.setFocus()
    findings = tab.findings.text
    assert "40 % without correcting" in findings
    user.strike("0" * 30)
    assert banner(tab).endswith("30 entries came after the decision: they are on record, and do not count.")
    assert [tab.log.content.text(line, 3) for line in (4, 5)] == ["", "unused"]
    assert tab.findings.text == findings
    assert tab.chart.chart.series[0].y.tolist() == [0, 0, 0, 0, 1, 2]
    user.enter(tab.findings.confidence, "80 %")
    assert "80 % interval" in tab.findings.text


def test_undoing_and_correcting_are_logged(user, tab):
    user.strike("011")
    QTest.keyClick(tab.pad, Qt.Key.Key_Backspace)
    user.wait()
    assert "So far 2 items" in banner(tab)
    with user.answering(user.correcting(lambda pad: user.click(pad.buttons[1], wait=False))):
        user.click_cell(tab.log, 0, 1, double=True)
    user.wait()
    assert banner(tab).startswith("Stop: Scrap")
    assert [tab.corrections.content.text(line, 1) for line in range(2)] == [
        "Entry 3, “Bent”, removed. This withdrew “Scrap <it>” after 3 items",
        "Entry 1 changed from “Good” to “Bent” by Inspector: A slip",
    ]


def test_a_run_given_up_claims_nothing(user, tab):
    user.strike("00")
    user.click(tab.give_up)
    assert "no decision" in banner(tab)
    assert not tab.pad.isEnabled()
    assert not tab.findings.isVisible()
    user.click(tab.give_up)
    assert banner(tab).startswith("Continue")


def test_groups_of_untied_pairs_are_approximate(user, tab):
    user.open(plans.spec(plans.pairs(0.3), 1, 3, max_n=40, group=10, rule="untied-pairs"))
    for field, text in zip(tab.pad.fields, "25", strict=True):
        user.type(field, text, then=Qt.Key.Key_Return)
    user.wait()
    assert "So far 10 pairs" in banner(tab)
    assert "Approximate" in banner(tab)


def test_a_run_keeps_the_plan_that_it_began_with(user, tab, tmp_path):
    user.type(tab.header.lot, "A-17", then=None)
    user.click(tab.pad.buttons[0])
    user.enter(user.window.wizard.risks.max_n, "5")
    assert tab.revision.isVisible()
    user.strike("0" * 6)
    assert "So far 7 items" in banner(tab)
    user.click(tab.header.next_lot)
    user.strike("0" * 5)
    assert banner(tab).startswith("Stop: Accept")
    with user.answering(tmp_path / "lots"):
        user.press("Ctrl+S")
    book, _ = read_plan_file(tmp_path / "lots.seqplan")
    assert [(run.lot, run.spec.max_n, len(run.entries)) for run in book.runs] == [("A-17", 65, 7), ("", 5, 5)]
    tab.open_lot(user.window.document.runs[0].id)
    user.strike("0")
    assert "So far 8 items" in banner(tab)


def test_a_full_disk_is_told_and_loses_nothing(user, tab, monkeypatch):
    user.strike("01")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch, user.answering("OK", "OK") as messages:
        patch.setattr(os, "fsync", full)
        user.strike("1")
        user.strike("1")
    assert all("not recorded" in text and "disk is full" in text for text in messages)
    user.strike("00")
    [journal] = Path(os.environ["SEQGUI_HOME"]).glob("recovery/*.journal")
    assert Journal(journal).read()[0].runs[0].entries.values.ravel().tolist() == [0, 1, 0, 0]


def test_a_read_only_file_is_told_and_loses_nothing(user, tab, tmp_path, monkeypatch):
    with user.answering(tmp_path / "lots"):
        user.press("Ctrl+S")
    user.strike("01")
    monkeypatch.setattr(os, "access", lambda *_: False)
    with user.answering("OK") as messages:
        user.press("Ctrl+S")
    assert "permission is denied" in messages[0]
    assert user.window.isWindowModified()
    assert len(tab.bench.run.entries) == 2


def test_two_windows_on_one_file(new_user, tmp_path):
    path = plans.write(tmp_path, plans.example_tree())
    first, second = new_user(), new_user()
    for user, keys in ((first, "1"), (second, "22")):
        user.window.files.open(path)
        user.wait()
        user.show(user.window.inspection)
        user.strike(keys)
    first.press("Ctrl+S")
    second.press("Ctrl+S")
    assert [len(run.entries) for run in read_plan_file(path)[0].runs] == [1, 2]
    assert len(second.window.inspection.bench.run.entries) == 2


@long
def test_a_killed_process_gives_its_run_back_whole(new_user):
    command = [sys.executable, "-m", "tests.keep_entering"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[3]) as process:
        for _ in range(25):
            shown = int(process.stdout.readline())
        process.kill()
        shown = max([shown, *map(int, process.stdout.read().split())])
    user = new_user()
    with user.answering("Recover"):
        user.window.files.offer_recovery()
    user.wait()
    run = user.window.inspection.bench.run
    assert user.window.inspection.isVisible()
    assert shown <= len(run.entries) <= shown + 1
    assert run.entries.values[:, 0].tolist() == [index % 2 for index in range(len(run.entries))]


def test_what_is_ambiguous_is_asked(user, tab):
    QGuiApplication.clipboard().setText("-1\n-1\n1\n-1\n")

    def answer(dialog):
        user.until(lambda: not dialog.jobs.busy)
        assert not dialog.confirm.isEnabled()
        user.choose(dialog.form.choices["Label for “Bent”"], "1", exactly=True)
        user.until(dialog.confirm.isEnabled)
        assert [dialog.sheet.content.text(line, 1) for line in (1, 2)] == ["Good", "Bent"]
        user.click(dialog.confirm, wait=False)

    with user.answering(answer):
        user.press("Ctrl+V", tab.pad)
    user.wait()
    assert "So far 4 items" in banner(tab)
    user.click(tab.undo)
    assert not tab.bench.run.entries


def test_a_run_exports_and_imports_again(user, tab, tmp_path):
    user.strike("01000")
    entries = tab.bench.run.entries
    with user.answering(tmp_path / "run"):
        user.click(tab.export)
    user.click(tab.header.next_lot)

    def accept(dialog):
        user.until(dialog.confirm.isEnabled)
        user.click(dialog.confirm, wait=False)

    with user.answering(tmp_path / "run.csv", accept):
        user.click(tab.import_file)
    assert [run.entries for run in user.window.document.runs] == [entries, entries]


@real_data.needed
@real_data.each_case
def test_real_data(user, tab, case):
    user.open(plans.spec_of(case.plan), wait=False)
    user.until(lambda: user.window.analysis.fresh)

    def pick(dialog):
        def settle():
            user.until(lambda: not dialog.jobs.busy)

        settle()
        if case.counts:
            user.choose(dialog.form.choices["Each row is"], "A group", wait=False)
        for position, name in enumerate(case.columns):
            settle()
            choice = [
                each for caption, each in dialog.form.choices.items() if "Column" in caption and each.isVisible()
            ][position]
            user.choose(choice, f"Column {name}" if name.isdigit() else name, exactly=True, wait=False)
        settle()
        if case.event:
            user.choose(dialog.form.choices["Label for “Defective”"], case.event, exactly=True, wait=False)
            settle()
        user.click(dialog.confirm, wait=False)

    with user.answering(real_data.FOLDER / case.file, pick):
        user.click(tab.import_file, wait=False)
    user.until(lambda: banner(tab).startswith("Stop"))
    assert banner(tab).startswith(f"Stop: {user.spec.label(case.decision)} / Decided after {case.n} items")
    if case.file == "pistonrings.csv":
        user.wait()
        user.click(tab.findings.more)
        user.enter(tab.findings.confidence, "95")
        assert all(each in tab.findings.text for each in ("74.00491", "74.00017 to 74.00946", "0.0214 for above 74"))


def test_a_value_far_off_target_is_pointed_out(user):
    user.open(plans.spec(plans.normal(0.02), 25, 25.015, max_n=30))
    tab = user.show(user.window.inspection)
    user.type(tab.pad.fields[0], "250.1", then=Qt.Key.Key_Return)
    user.click(tab.pad.confirm)
    assert "Entry 1 is 11,255 σ off target" in banner(tab)


def test_the_decision_names_the_users_process(user):
    user.open(plans.spec(plans.pairs(0.4), 1, None, 0.1, max_n=30, labels={"b": "New {line}"}))
    tab = user.show(user.window.inspection)
    user.strike("1" * 6)
    assert tab.banner.headline.text() == "Stop: New {line} has the lower rate"


def test_two_processes_lead_with_their_rates_and_the_guaranteed_interval_waits_for_a_click(user):
    user.open(plans.spec(plans.pairs(0.2), 1, 8, max_n=40, alpha=0.01, labels={"a": "Old", "b": "New"}))
    tab = user.show(user.window.inspection)
    user.strike("10" + "2" * 12)
    n, lines = tab.tracker.status.sample.n, tab.findings.text.splitlines()
    assert lines[0] == " | Observed | 98 % interval (approximate)"
    assert tab.findings.confidence.value() == 0.98
    assert lines[1].startswith(f"New, Defective | {100 * (n - 2) / n:.0f} % ({n - 2} of {n}) | ")
    assert lines[3].startswith(f"Difference | {100 * (n - 3) / n:.0f} percentage points higher | ")
    assert lines[4].startswith(f"Ratio | {n - 2} times as often | ")
    assert "∞" not in tab.findings.text
    assert tab.tracker.inference is None
    user.click(tab.findings.more)
    assert tab.findings.text.splitlines()[:6] == lines[:6]
    assert "Guaranteed interval" in tab.findings.text


def test_a_mean_is_also_given_as_the_fraction_beyond_the_limit(user):
    user.open(plans.spec(plans.normal(lower_limit=-2), 0, None, -1, max_n=20, shown_as="fraction_below"))
    tab = user.show(user.window.inspection)
    for _ in range(3):
        user.type(tab.pad.fields[0], "-1.6", then=Qt.Key.Key_Return)
    user.wait()
    low, high = (100 * NormalDist(mean).cdf(-2) for mean in tab.tracker.inference.estimate.interval[::-1])
    assert f"| {low:.3g} % to {high:.3g} %" in tab.findings.text


def test_the_time_of_an_import_is_marked_as_such(user, tab):
    user.strike("0")
    QGuiApplication.clipboard().setText("pass\nfail\n")

    def confirm(dialog):
        user.until(dialog.confirm.isEnabled)
        user.click(dialog.confirm, wait=False)

    with user.answering(confirm):
        user.click(tab.paste)
    user.wait()
    assert [tab.log.content.text(line, 2).endswith("(import)") for line in range(3)] == [False, True, True]


def test_ctrl_z_at_the_bench_takes_back_the_entry_and_leaves_the_plan(user, tab):
    user.enter(user.window.wizard.risks.max_n, "70")
    user.strike("00")
    for _ in range(3):
        user.press("Ctrl+Z", tab.pad)
    assert (len(tab.bench.run.entries), len(tab.bench.run.corrections), user.spec.max_n) == (0, 2, 70)
    user.strike("0")
    user.type(tab.header.lot, "L-7", then=None)
    user.press("Ctrl+Z", tab.header.lot)
    assert (tab.header.lot.text(), len(tab.bench.run.entries)) == ("", 1)
    user.press("Ctrl+Z", user.window.wizard.risks.max_n)
    assert user.spec.max_n == 65


def test_new_names_are_not_called_other_figures(user, tab):
    user.strike("0")
    names = user.window.wizard.names
    user.click(names.fold.toggle)
    user.enter(names.plan_title, "Brackets")
    assert not tab.revision.isVisible()
    user.enter(names.labels["event"], "Cracked")
    assert tab.revision.text() == "The plan's limits are the same, but this run keeps the names that it began with."


def test_a_check_sheet_is_asked_about_and_the_log_goes_to_the_stop(user, tab):
    QGuiApplication.clipboard().setText("Part,Result\n" + "".join(f"{n},{'x' * (n == 3)}\n" for n in range(1, 200)))

    def answer(dialog):
        user.until(lambda: "An empty cell means" in dialog.form.choices)
        assert not dialog.confirm.isEnabled()
        user.choose(dialog.form.choices["An empty cell means"], "no", exactly=True, wait=False)
        user.until(dialog.confirm.isEnabled)
        user.click(dialog.confirm, wait=False)

    with user.answering(answer):
        user.click(tab.paste)
    user.wait()
    assert tab.bench.run.entries.values.nonzero()[0].tolist() == [2]
    deciding = tab.log.content.index(tab.tracker.status.sample.n - 1, 0)
    assert deciding.row() > 40
    assert tab.log.viewport().rect().contains(tab.log.visualRect(deciding).center())


def test_an_interval_that_includes_the_null_is_explained(user):
    user.open(plans.spec(plans.BINOMIAL, 0.1, 0.3, max_n=30, alpha=0.2))
    tab = user.show(user.window.inspection)
    user.strike("0011")
    assert banner(tab).startswith("Stop: Reject")
    assert "60 % interval" in tab.findings.text
    user.enter(tab.findings.confidence, "95")
    assert "includes 10 %. The decision stands." in tab.findings.text
    user.enter(tab.findings.confidence, "50")
    assert "50 % interval" in tab.findings.text
    assert "stands" not in tab.findings.text


def test_a_value_off_the_chart_is_marked(user):
    user.open(plans.spec(plans.normal(0.02), 25, 25.015, max_n=29, rule="mixture"))
    assert [place for place, _ in user.window.curves.oc.chart.marks] == pytest.approx([25, 25.015, 24.985])
    tab = user.show(user.window.inspection)
    user.type(tab.pad.fields[0], "2.498", then=Qt.Key.Key_Return)
    user.click(tab.pad.confirm)
    assert "Off the scale" in [each.name for each in tab.chart.chart.series]


def test_ctrl_z_at_the_bench_is_for_the_plan_if_that_changed_last(user, tab):
    user.strike("00")
    user.enter(user.window.wizard.risks.max_n, "70")
    user.press("Ctrl+Z", tab.pad)
    assert (len(tab.bench.run.entries), user.spec.max_n) == (2, 65)


def test_another_plan_opens_after_a_stopped_calculation(user, tab):
    user.enter(user.window.wizard.risks.max_n, "70")
    user.strike("0")
    user.window.analysis.stop()
    user.open(LOT)
    assert banner(tab).startswith("Ready")


def test_a_click_from_a_new_name_to_the_pad_keeps_the_focus(user):
    user.open(plans.spec(plans.normal(), 0, 1, max_n=9))
    tab, names = user.show(user.window.inspection), user.window.wizard.names
    user.click(names.fold.toggle)
    user.type(names.labels["value"], "Bore", then=None)
    QTest.mouseClick(tab.pad.fields[0], Qt.MouseButton.LeftButton)
    user.wait()
    assert (tab.pad.fields[0].accessibleName(), tab.pad.fields[0].hasFocus()) == ("Bore", True)
