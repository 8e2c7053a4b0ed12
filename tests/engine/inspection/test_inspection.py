import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from engine.families import inspector_for
from engine.importing import Account, Answers, read_table
from engine.importing.importer import import_entries
from engine.inspection.entries import Entries
from engine.records import storage
from engine.records.csv_text import csv_bytes
from engine.records.events import Event, now
from engine.records.export import export_rows
from engine.records.journal import Journal
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from engine.records.sharing import Origin
from tests import oracle
from tests.plans import BINOMIAL, example, known, pairs, plan, spec_of


@settings(max_examples=80)
@given(oracle.small_plans(), st.integers(0, 1000), st.integers(1, 12))
def test_a_course_stops_where_the_rule_does(case, seed, length):
    written, value = case
    inspector, outcomes = inspector_for(engine.design(spec_of(written))), list(oracle.outcomes(written["model"], value))
    seen = [outcomes[i] for i in np.random.default_rng(seed).integers(len(outcomes), size=length)]
    n = next((n for n in range(1, length + 1) if oracle.decide(written, seen[:n])), length)
    sample = inspector.follow(Entries.singles(inspector.spec, seen))
    assert (sample.decision, sample.n, sample.unused) == (oracle.decide(written, seen[:n]), n, length - n)
    for side, path in sample.log_ratio.items():
        assert path[-1] == approx(oracle.log_ratio(written, seen[:n], written["hypotheses"][side]["value"]), abs=1e-9)


def test_edits_decide_the_last_trial():
    seen = [[1]] + [[0]] * 29
    for edits, decision in (({}, "null"), ({"upper": [[1]]}, "upper")):
        designed = plan(BINOMIAL, 0.01, 0.06, max_n=30, edits=edits, limits={"final": 1})
        assert inspector_for(designed).follow(Entries.singles(designed.spec, seen)).decision == decision


def test_group_totals_give_the_same_course_as_the_items():
    designed = plan(known(0.4, 0.5), 0.2, 0.3, max_n=23, group=5)
    items = Entries.singles(designed.spec, np.random.default_rng(4).random((23, 2)) < 0.5)
    groups = Entries.groups(designed.spec, np.add.reduceat(items.values, range(0, 23, 5)))
    assert groups.sizes.tolist() == [5, 5, 5, 5, 3]
    by_items, by_groups = (inspector_for(designed).follow(each) for each in (items, groups))
    assert (by_items.decision, by_items.n) == (by_groups.decision, by_groups.n)
    assert by_items.log_ratio["upper"][-1] == approx(by_groups.log_ratio["upper"][-1])


def test_unordered_groups_use_walds_estimate_and_say_so():
    designed = plan(pairs(0.3), 1, 3, max_n=100, group=10, rule="untied-pairs")
    inspector = inspector_for(designed)
    sample = inspector.follow(Entries.groups(designed.spec, [[4, 3], [1, 9], [2, 9]]))
    a, b = np.arange(10) < 4, np.random.default_rng(2).permuted(np.tile(np.arange(10) < 3, (20_000, 1)), axis=1)
    assert sample.x[0] == approx((~a & b).sum(axis=1).mean(), abs=0.02)
    assert sample.log_ratio["upper"][0] == approx(1.8 * np.log(3) - 4.6 * np.log(2))
    assert (sample.decision, sample.n, sample.approximate) == ("upper", 30, True)
    assert inspector.infer(sample).method.startswith("Approximate")


@pytest.mark.parametrize(
    ("sizes", "values", "message"),
    [([5], [[6, 0, 0]], "5 items cannot give"), ([5], [[4, 4, 2]], "cannot give")],
)
def test_impossible_entries_are_refused(sizes, values, message):
    with pytest.raises(engine.InputError, match=message):
        Entries(np.array(sizes), np.array(values, dtype=float)).check(example(group=5).spec)


def corrected_run(spec, observations):
    run = Run.begin(spec, "Lot 7", "QC").after(Event(now(), "add", Entries.singles(spec, observations), source="a.csv"))
    run = run.after(Event(now(), "correct", Entries.singles(spec, observations[:1]), index=1))
    run = run.after(Event(now(), "add", Entries.singles(spec, observations[:1])))
    return run.after(run.undoing())


def test_the_log_keeps_corrections():
    run = corrected_run(example().spec, [(1, 1), (1, 0), (0, 0)])
    assert [run.entries.describe(run.spec, index) for index in range(3)] == ["Both", "Both", "Neither"]
    assert [each.text for each in run.corrections] == [
        "Entry 2 changed from “Defect A only” to “Both”",
        "Entry 4, “Both”, removed",
    ]
    with pytest.raises(engine.InputError, match="given up"):
        run.after(Event(now(), "give-up")).after(run.undoing())


def test_runs_keep_their_revisions_through_the_file():
    first, second = example(shown_as="ratio").balanced("alpha").spec, plan(BINOMIAL, 0.1, 0.3, max_n=9).spec
    runs = (
        corrected_run(first, [(1, 1), (0, 1)]),
        corrected_run(second, [(1,), (0,)]),
        corrected_run(first, [(0, 0)] * 2),
    )
    book = storage.decode(storage.encode(PlanFile(example(max_n=30).spec, runs)))
    assert book.runs == runs
    assert [book.revision_of(spec) for spec in (*(run.spec for run in book.runs), book.spec)] == [1, 2, 1, 3]


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize(
    "designed",
    [
        plan(BINOMIAL, 0.1, 0.3, max_n=12, group=4, labels={"event": "=pass", "no_event": "Größe, ok"}),
        example(group=4, labels={"row": "@burr"}),
        plan(pairs(0.2), 1, 3, max_n=20, group=4),
    ],
    ids=["binomial", "table", "pairs"],
)
def test_an_export_imports_unchanged(designed, grouped, tmp_path):
    spec = designed.spec
    run = corrected_run(spec, np.random.default_rng(1).random((8, len(spec.model.recording.names))) < 0.5)
    if grouped:
        run = run.after(Event(now(), "add", Entries.groups(spec, [[2] * spec.model.recording.width], after=8)))
    (tmp_path / "run.csv").write_bytes(csv_bytes(export_rows(run, used=5)))
    imported = import_entries(inspector_for(engine.design(spec)), Account(read_table(tmp_path / "run.csv")), Answers())
    assert imported.lots[0].entries == run.entries


def test_a_journal_cut_short_gives_every_whole_entry(tmp_path):
    journal, run = Journal(tmp_path / "journal"), corrected_run(example().spec, [(1, 1), (1, 0)])
    journal.start(PlanFile(run.spec, (run,)), Origin(tmp_path / "plan", "digest"))
    event = Event(now(), "add", Entries.singles(run.spec, [(0, 0)]))
    for _ in range(2):
        journal.append(0, event)
    journal.path.write_bytes(journal.path.read_bytes()[:-5])
    assert journal.read() == (PlanFile(run.spec, (run.after(event),)), Origin(tmp_path / "plan", "digest"))
