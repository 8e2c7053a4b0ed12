import os
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine.inspection.entries import Entries
from engine.records import sharing
from engine.records.events import keyed
from engine.records.journal import Journal
from engine.records.lots import begin_lot
from engine.records.storage import read_plan_file, write_plan_file
from tests import plans
from tests.lots import BAD, GOOD, key, names, plain_file, with_lot


@pytest.fixture
def path(tmp_path, user):
    write_plan_file(with_lot(plain_file(), "old", GOOD), found := tmp_path / "lots.seqplan")
    user.waits_for_advice = False
    user.open(plain_file().spec, wait=False)
    user.window.files.open(found)
    user.wait()
    return found


def enter(user, name, results):
    document = user.window.document
    run = next(iter(document.plan_file.lots_named(name)), None) or begin_lot(document.plan_file, name).run
    for result in results:
        run = document.record(run, keyed(Entries.singles(run.spec, [[int(result)]])))
    user.wait()


def elsewhere(path, change):
    with sharing.editing(sharing.open_shared(path)) as held:
        held.plan_file = change(held.plan_file)


def look(user):
    user.window.files.autosave.synchronise()
    user.wait()


def test_a_finished_lot_is_saved_unasked_and_only_a_conflict_is_asked_about(user, path):
    window = user.window
    elsewhere(path, lambda found: with_lot(found, "theirs", GOOD))
    enter(user, "mine", BAD)
    saved = read_plan_file(path)[0]
    assert names(saved) == names(window.document) == ["old", "theirs", "mine"]
    assert (saved.runs[2].verdict.decision, window.isWindowModified()) == ("upper", False)

    engine.write_spec(plans.plan(plans.BINOMIAL, 0.2, 0.6, max_n=12).spec, path)
    elsewhere(path, lambda found: with_lot(found, "both", "0"))
    look(user)
    assert (user.spec.max_n, "plan has been changed" in window.notice.message.text()) == (12, True)

    elsewhere(path, lambda found: found.approved("Eve"))
    look(user)
    assert window.document.is_locked
    window.document.set_locked(False)
    window.document.change(replace(user.spec, max_n=10), "an experiment")
    elsewhere(path, lambda found: found.with_run(key(found.runs[3], "0")))
    enter(user, "both", "1111")
    assert "“both” too" in window.notice.message.text()
    assert engine.read_spec(path).max_n == 12
    with user.answering("Keep mine") as messages:
        user.click(window.notice.offer)
    saved = read_plan_file(path)[0]
    assert "marked void" in messages[0]
    assert [(len(run.entries), bool(run.void)) for run in saved.runs[3:]] == [(5, False), (2, True)]
    assert (saved.spec.max_n, window.isWindowModified(), window.notice.isVisible()) == (10, False, False)


def test_a_lot_outlives_a_share_that_is_away_and_a_crash(user, path, monkeypatch):
    window = user.window
    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda name, _: Path(name) != path)
        enter(user, "first", BAD)
        assert "not yet in the file" in window.notice.message.text()
    look(user)
    assert (names(read_plan_file(path)[0]), window.notice.isVisible()) == (["old", "first"], False)

    enter(user, "second", "1")
    [journal] = Path(os.environ["SEQGUI_HOME"]).glob("recovery/*.journal")
    assert names(Journal(journal).read()[0]) == ["second"]
    journal.with_name("left.journal").write_bytes(journal.read_bytes())
    user.open(plain_file().spec)
    with user.answering("Recover"):
        window.files.offer_recovery()
    user.wait()
    assert names(window.document) == names(read_plan_file(path)[0]) == ["old", "first", "second"]

    window.document.approve("Eve")
    enter(user, "left", "0")
    with user.answering(path.with_name("next.seqplan")):
        window.files.continue_in_new_file()
    assert (names(read_plan_file(path)[0])[-1], window.document.plan_file.approval.by) == ("left", "Eve")
    assert (window.document.path.name, window.document.runs, user.spec) == ("next.seqplan", (), plain_file().spec)
