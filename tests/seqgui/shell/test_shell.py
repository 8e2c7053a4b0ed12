import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QLabel, QMessageBox

import engine
from seqgui.shell.faults import FaultReporter
from seqgui.shell.verdict import Card
from tests import plans

LARGE = plans.spec(plans.known(0.5, 0.45), 0.225, 0.25, max_n=1000)


def test_a_stale_result_is_never_delivered(user):
    jobs, delivered, release = user.window.jobs, [], threading.Event()
    jobs.start("lane", lambda _: release.wait() and "old", delivered.append)
    jobs.start("lane", lambda _: "new", delivered.append)
    release.set()
    user.wait()
    assert delivered == ["new"]


def test_a_long_job_shows_progress_and_can_be_stopped_and_resumed(user, monkeypatch):
    # With no first figures, which may come before any progress shows, the plan stays dimmed throughout.
    monkeypatch.setattr("seqgui.state.jobs.ProgressToken.publish", lambda token, result: None)
    window = user.window
    user.open(LARGE, wait=False)
    activity = window.toolbar.activity
    user.until(lambda: activity.isVisible() and activity.bar.value() > 0 and window.verdict.dimmer.isVisible())
    user.click(window.toolbar.activity.stop)
    assert "stopped" in window.advice.message.text()
    assert window.verdict.dimmer.isVisible()
    user.click(window.advice.offer, wait=False)
    assert window.jobs.busy
    user.type(window.wizard.risks.max_n, "5")
    user.until(lambda: window.analysis.fresh)
    assert window.analysis.figures.spec == user.spec


def test_the_whole_window_turns_dark_with_the_system(user, qapp):
    window, light = user.window, qapp.palette()
    try:
        qapp.setPalette(QPalette(QColor("#353535")))
        for part in (window.verdict.findChild(Card), window.toolbar, window.curves):
            user.until(lambda part=part: part.grab().toImage().pixelColor(8, 4).lightness() < 128)
        assert window.curves.palette().text().color().lightness() > 128
    finally:
        qapp.setPalette(light)


def test_closing_during_a_job(user):
    user.open(LARGE, wait=False)
    user.until(user.window.toolbar.activity.isVisible)
    assert user.window.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("seqgui")]


def test_a_bad_file_is_explained_and_left_alone(user, tmp_path):
    path, before = plans.write(tmp_path, plans.example_tree(format=7)), user.spec
    content = path.read_bytes()
    with user.answering(path, "OK") as messages:
        user.press("Ctrl+O")
    assert "newer SeqGUI" in messages[0]
    assert (path.read_bytes(), user.spec, user.window.document.path) == (content, before, None)


def test_unsaved_work_is_asked_about(user, tmp_path):
    user.type(user.window.wizard.risks.max_n, "44", then=None)
    with user.answering("Cancel"):
        assert not user.window.close()
    with user.answering("Save", tmp_path / "kept"):
        user.new_plan()
    assert engine.read_spec(tmp_path / "kept.seqplan").max_n == 44
    assert user.spec.max_n != 44


def test_recent_files_and_examples(new_user, tmp_path):
    first = new_user()
    with first.answering(plans.write(tmp_path, plans.example_tree(max_n=12))):
        first.press("Ctrl+O")
    second = new_user()
    menus = second.window.menus
    menus.file.aboutToShow.emit()
    menus.recent.actions()[0].trigger()
    assert second.spec.max_n == 12
    menus.examples.actions()[0].trigger()
    assert (second.spec.title, second.window.document.path) == (menus.examples.actions()[0].text(), None)


def test_an_unexpected_error_is_shown_and_logged_and_loses_no_work(new_user, monkeypatch):
    user = new_user()
    window = user.window
    reporter = FaultReporter(window, window.recovery.update)
    monkeypatch.setattr(sys, "excepthook", reporter)
    window.document.change(replace(user.spec, title="Precious"), "retitle")
    with user.answering("OK") as messages:
        window.jobs.start("lane", lambda _: 1 / 0, print)
        user.wait()
    assert "recovery copy is on disk" in messages[0]
    assert "ZeroDivisionError" in reporter.log_file.read_text()
    assert user.spec.title == "Precious"
    assert not [box for box in window.findChildren(QMessageBox) if box.isVisible()]

    other = new_user()
    assert not list(other.window.recovery.orphans()), "a living window's copy is its own"


@pytest.mark.parametrize("width", [0, 1366])
def test_no_figure_or_button_is_clipped_in_a_narrow_window(user, width):
    labels = {"a": "Old line", "b": "New line"}
    user.open(plans.spec(plans.pairs(0.4), 1, 9, 0.1, max_n=30, labels=labels, shown_as="rate"))
    user.window.resize(width, 640)
    tab = user.show(user.window.inspection)
    verdict = user.window.verdict
    assert user.window.width() <= max(width, 1280)
    assert all(card.isVisible() and verdict.rect().contains(card.geometry()) for card in verdict.findChildren(Card))
    for label in verdict.findChildren(QLabel):
        assert not label.isVisible() or label.width() >= label.sizeHint().width(), label.text()
    for button in tab.pad.buttons:
        assert "…" not in button.text()
        assert button.fontMetrics().size(0, button.text()).width() < button.width()
    assert user.window.wizard.hypotheses.scale.currentText() == "Rate of New line"


def test_no_limit_is_clipped_after_a_change_of_model(user):
    user.open(plans.spec(plans.BINOMIAL, 0.1, 0.3, max_n=20))
    table = user.show(user.window.limits).table
    user.open(plans.spec(plans.known(), 0.25, 0.4, max_n=25))
    user.show(user.window.limits)
    assert all(table.columnWidth(column) >= table.sizeHintForColumn(column) for column in range(11))
