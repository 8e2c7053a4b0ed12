"""SEQGUI_ROUNDS=200 makes the process tests a soak test."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest

from engine.records.journal import Journal
from engine.records.storage import read_plan_file
from seqgui.assets import examples
from tests import plans
from tests.effort import ROUNDS

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_start_and_an_exit_at_any_moment_are_clean(seed):
    chance = random.Random(seed)
    command = [sys.executable, "-m", "tests.start_and_quit", str(chance.randrange(1500)), chance.choice(examples())]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=120)
    assert (done.returncode, [line for line in done.stderr.splitlines() if "This plugin" not in line]) == (0, [])
    assert not (Path(os.environ["SEQGUI_HOME"]) / "seqgui.log").exists()


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_kill_during_saves_and_entries_loses_nothing_confirmed(seed, tmp_path):
    chance, path = random.Random(seed), plans.write(tmp_path, plans.example_tree())
    with subprocess.Popen(
        [sys.executable, "-m", "tests.keep_entering", path], stdout=subprocess.PIPE, text=True, cwd=ROOT
    ) as process:
        for _ in range(chance.randint(1, 12)):
            shown = int(process.stdout.readline())
        time.sleep(chance.choice([0.003, 0.03]) * chance.random())
        process.kill()
        shown = max([shown, *map(int, process.stdout.read().split())])
    books = [
        read_plan_file(path)[0],
        *(Journal(each).read()[0] for each in Path(os.environ["SEQGUI_HOME"]).glob("recovery/*.journal")),
    ]
    kept = max((book.runs[0].entries.values[:, 0].tolist() for book in books if book.runs), key=len)
    assert len(kept) >= shown
    assert kept == [index % 2 for index in range(len(kept))]


def test_a_file_that_the_system_hands_over_is_opened():
    script = """
import sys
from PySide6.QtGui import QFileOpenEvent
from seqgui import application
from seqgui.shell.file_commands import FileCommands

def hand_over(files):
    running = application.QApplication.instance()
    running.sendEvent(running, QFileOpenEvent(sys.argv[1]))
    print(files.name)
    running.quit()

FileCommands.offer_recovery = hand_over
sys.exit(application.run(None))
"""
    done = subprocess.run(
        [sys.executable, "-c", script, examples()[0]], capture_output=True, text=True, cwd=ROOT, timeout=60
    )
    assert (done.returncode, examples()[0].stem in done.stdout) == (0, True), done.stderr


def test_a_command_ends_quietly_when_its_reader_has_left():
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    command = [sys.executable, "main.py", "lots", examples()[0]]
    with os.fdopen(writing_end, "wb") as closed_pipe:
        done = subprocess.run(command, stdout=closed_pipe, stderr=subprocess.PIPE, cwd=ROOT, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")
