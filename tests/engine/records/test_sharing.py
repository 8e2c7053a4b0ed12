"""SEQGUI_ROUNDS=200 makes the test of kills a soak test."""

import itertools
import multiprocessing
import os
import random
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine.records import lock, sharing
from engine.records.journal import Journal
from engine.records.plan_file import Pinned
from engine.records.storage import read_plan_file, write_plan_file
from seqgui.cli import main
from tests import plans
from tests.effort import ROUNDS
from tests.lots import BAD, GOOD, key, names, plain_file, scheme_file, with_lot


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.seqplan"


def two_benches(path, plan_file):
    write_plan_file(plan_file, path)
    return sharing.open_shared(path), sharing.open_shared(path)


def shorter(max_n):
    return plans.plan(plans.BINOMIAL, 0.2, 0.6, max_n=max_n).spec


def test_lots_kept_plans_and_the_rest_merge_without_a_question(path):
    first, second = two_benches(path, with_lot(scheme_file(), "old", "0", lot_size=100))
    one = with_lot(first.base.approved("Eve"), "A", "0", lot_size=500)
    sharing.save(first, replace(one.with_run(key(one.runs[0], "1")), part="Bolt", pinned=(Pinned("x", shorter(9)),)))
    saved = sharing.save(second, replace(with_lot(second.base, "B", "1", lot_size=30), supplier="Acme"))
    found = read_plan_file(path)[0]
    assert not saved.merged.has_conflicts
    assert (names(found), len(found.runs[0].entries), len(found.scheme.kept)) == (["old", "A", "B"], 2, 3)
    assert (found.part, found.supplier, found.approval.by, len(found.pinned)) == ("Bolt", "Acme", "Eve", 1)
    assert sharing.refreshed(replace(saved.origin, digest="")).base.runs[2] is saved.origin.base.runs[2]


@pytest.mark.parametrize("keep", ["ours", "theirs"])
def test_one_lot_changed_twice_is_a_conflict_whose_loser_stays_void(path, keep):
    first, second = two_benches(path, with_lot(plain_file(), "A", "0"))
    sharing.save(first, first.base.with_run(key(first.base.runs[0], "0")))
    ours = with_lot(second.base.with_run(key(second.base.runs[0], "1")), "B", GOOD)
    saved = sharing.save(second, ours, with_plan=False)
    assert ([run.lot for run in saved.merged.lots], names(read_plan_file(path)[0])) == (["A"], ["A", "B"])
    update = sharing.updated(ours, second, saved.origin)
    assert sharing.save(update.origin, update.plan_file).merged.has_conflicts
    assert not sharing.save(update.origin, update.plan_file, keep=keep).merged.has_conflicts
    standing, _, void = read_plan_file(path)[0].runs
    assert (standing.entries.values.sum(), void.entries.values.sum()) == ((1, 0) if keep == "ours" else (0, 1))
    assert (standing.void, bool(void.void)) == (None, True)


def test_a_changed_plan_is_taken_unless_both_changed_it_and_lots_never_wait(path):
    first, second = two_benches(path, plain_file())
    sharing.save(first, replace(first.base, spec=shorter(12)))
    assert sharing.updated(second.base, second, sharing.refreshed(second)).takes_their_plan
    ours = with_lot(replace(second.base, spec=shorter(10)), "A", BAD)
    saved = sharing.save(second, ours, with_plan=False)
    assert (saved.merged.has_conflicts, saved.origin.base.spec.max_n, names(saved.origin.base)) == (False, 12, ["A"])
    update = sharing.updated(ours, second, saved.origin)
    assert (update.takes_their_plan, update.plan_file.spec.max_n) == (False, 10)
    assert sharing.save(update.origin, update.plan_file).merged.plan_conflicts
    assert sharing.save(update.origin, update.plan_file, keep="ours").origin.base.spec.max_n == 10


def test_lots_come_back_into_a_file_that_was_restored_from_a_backup(path):
    origin, _ = two_benches(path, with_lot(plain_file(), "A", "1"))
    backup, ours = path.read_bytes(), with_lot(origin.base.with_run(key(origin.base.runs[0], "11")), "B", GOOD)
    origin = sharing.save(origin, ours).origin
    path.write_bytes(backup)
    assert sharing.save(origin, origin.base).origin.base.runs == ours.runs


def test_a_recovery_copy_holds_only_what_is_unsaved(path, tmp_path):
    origin, _ = two_benches(path, with_lot(plain_file(), "A", GOOD))
    journal = Journal(tmp_path / "journal")
    journal.start(with_lot(origin.base, "B", "1"), origin)
    unsaved, earlier = journal.read()
    assert names(unsaved) == ["B"]
    assert names(sharing.updated(unsaved, earlier, sharing.refreshed(earlier)).plan_file) == ["A", "B"]


def test_a_held_lock_is_told_and_a_plan_with_no_lots_leaves_no_lock_file(path, monkeypatch):
    origin, _ = two_benches(path, plain_file())
    monkeypatch.setattr(lock, "LONGEST_WAIT", 0.02)
    with lock.locked(path), pytest.raises(engine.InputError, match="Another window or command"):
        sharing.save(origin, origin.base)
    sharing.save(origin, origin.base)
    assert list(path.parent.iterdir()) == [path]


def keep_writing(path, data, name, confirmed):
    """One writer is the command. The other saves as a window does, from its own copy of the file."""
    origin = sharing.open_shared(path)
    for number in itertools.count():
        lot = f"{name}-{number}"
        if name.startswith("window"):
            origin = sharing.save(origin, with_lot(origin.base, lot, BAD), with_plan=False).origin
        elif main(["run", str(path), str(data), "--record", "--lot", lot]):
            sys.exit(1)
        os.write(confirmed, f"{lot}\n".encode())


@pytest.mark.skipif(sys.platform != "linux", reason="it forks, so that a writer starts in milliseconds")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_kills_of_two_writers_lose_nothing_confirmed(path, tmp_path):
    chance, data, log = random.Random(1), tmp_path / "data.csv", tmp_path / "confirmed"
    data.write_text("Result\n" + "Defective\n" * 3)
    write_plan_file(with_lot(plain_file(), "first", BAD), path)
    assert main(["run", str(path), str(data)]) == 0  # so that no writer has to load the libraries
    with log.open("ab") as confirmed:

        def start(name):
            arguments = path, data, name, confirmed.fileno()
            writer = multiprocessing.get_context("fork").Process(target=keep_writing, name=name, args=arguments)
            writer.start()
            return writer

        writers = {kind: start(kind) for kind in ("window", "command")}
        try:
            for turn in range(ROUNDS):
                kind, deadline = ("window", "command")[turn % 2], time.monotonic() + 60
                while f"{writers[kind].name}-0" not in log.read_text():
                    assert time.monotonic() < deadline, "the lock is stuck"
                    time.sleep(0.005)
                time.sleep(0.05 * chance.random())
                assert writers[kind].is_alive()
                writers[kind].kill()
                writers[kind].join()
                writers[kind] = start(f"{kind}{turn}")
        finally:
            for writer in writers.values():
                writer.kill()
                writer.join()
    runs, lots = read_plan_file(path)[0].runs, log.read_text().split()
    print(f"{ROUNDS} kills; confirmed:", {kind: sum(kind in lot for lot in lots) for kind in writers})
    assert set(lots) <= {run.lot for run in runs}
    assert len({run.lot for run in runs}) == len(runs)
    assert {run.verdict.decision for run in runs} == {"upper"}


def test_another_program_holds_the_lock_until_it_is_killed(path, monkeypatch):
    script = """
import sys, pathlib
from engine.records.lock import locked
with locked(pathlib.Path(sys.argv[1])):
    print("held", flush=True)
    sys.stdin.read()
"""
    origin, _ = two_benches(path, plain_file())
    command, pipe = [sys.executable, "-c", script, path], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=Path(__file__).parents[3]) as holder:
        assert holder.stdout.readline().strip() == b"held"
        with monkeypatch.context() as patch, pytest.raises(engine.InputError, match="Another window or command"):
            patch.setattr(lock, "LONGEST_WAIT", 0.02)
            sharing.save(origin, origin.base)
        holder.kill()
    sharing.save(origin, with_lot(origin.base, "A", GOOD))
    assert names(read_plan_file(path)[0]) == ["A"]
