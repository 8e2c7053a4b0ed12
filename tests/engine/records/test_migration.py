"""The file beside this one was saved by the last release that wrote format 1; the figures are those that it gave."""

import json
from pathlib import Path

from pytest import approx

import engine
from engine.families import inspector_for
from engine.records import spec_tree, storage
from engine.records.plan_file import PlanFile, decide_alike
from engine.records.run import Run

SAVED = (Path(__file__).parents[2] / "fixtures" / "curtailed-runs-format-1.seqplan").read_bytes()


def stop_of(run):
    sample = inspector_for(engine.design(run.spec)).follow(run.entries)
    return sample.decision, sample.n


def test_runs_from_format_1_keep_their_stop_however_often_they_are_saved():
    content = SAVED
    for _ in range(3):
        book = storage.decode(content)
        assert list(map(stop_of, book.runs)) == [("upper", 40), (None, 10), ("null", 100), ("upper", 40)]
        content = storage.encode(book)
        assert json.loads(content)["format"] == storage.FORMAT


def test_they_keep_their_estimates_and_their_fingerprint():
    runs = storage.decode(SAVED).runs
    for run, estimate in ((runs[0], 0.103416487), (runs[2], 0.026162085), (runs[3], 0.129263376)):
        inspector = inspector_for(engine.design(run.spec))
        assert inspector.infer(inspector.follow(run.entries)).estimate.value == approx(estimate)
    assert spec_tree.fingerprint(runs[0].spec) == "5AE7-4EC6-C6DE-28D5"


def test_a_new_run_in_such_a_file_stops_at_the_item():
    old = storage.decode(SAVED)
    assert not decide_alike(old.spec, old.runs[0].spec)
    new = Run.begin(old.spec, "new").after(old.runs[0].log[0])
    book = storage.decode(storage.encode(PlanFile(old.spec, (old.runs[0], new))))
    assert list(map(stop_of, book.runs)) == [("upper", 40), ("upper", 3)]
