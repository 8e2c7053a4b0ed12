"""The file beside this one was saved by the last release that wrote format 1; the figures are those that it gave."""

import json
from pathlib import Path

from pytest import approx

import engine
from engine.book import Book, decide_alike
from engine.files import plan_file, spec_tree
from engine.inspection.dispatch import inspector_for
from engine.inspection.run import Run

SAVED = Path(__file__).with_name("curtailed-runs-format-1.seqplan").read_bytes()


def stop_of(run):
    course = inspector_for(engine.design(run.spec)).follow(run.entries)
    return course.decision, course.n


def test_runs_from_format_1_keep_their_stop_however_often_they_are_saved():
    content = SAVED
    for _ in range(3):
        book = plan_file.decode(content)
        assert list(map(stop_of, book.runs)) == [("upper", 40), (None, 10), ("null", 100), ("upper", 40)]
        content = plan_file.encode(book)
        assert json.loads(content)["format"] == plan_file.FORMAT


def test_they_keep_their_estimates_and_their_fingerprint():
    runs = plan_file.decode(SAVED).runs
    for run, estimate in ((runs[0], 0.103416487), (runs[2], 0.026162085), (runs[3], 0.129263376)):
        inspector = inspector_for(engine.design(run.spec))
        assert inspector.infer(inspector.follow(run.entries)).estimate.value == approx(estimate)
    assert spec_tree.fingerprint(runs[0].spec) == "5AE7-4EC6-C6DE-28D5"


def test_a_new_run_in_such_a_file_stops_at_the_item():
    old = plan_file.decode(SAVED)
    assert not decide_alike(old.spec, old.runs[0].spec)
    new = Run.begin(old.spec, "new").after(old.runs[0].log[0])
    book = plan_file.decode(plan_file.encode(Book(old.spec, (old.runs[0], new))))
    assert list(map(stop_of, book.runs)) == [("upper", 40), ("upper", 3)]
