"""Redraws the pictures in docs/images from the real window: `python -m scripts.screenshots`."""

import os
import tempfile
import time
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QApplication, QWidget

from engine import design
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.records.adopting import standard_plan, starting_from
from engine.records.events import Event
from engine.records.lots import begin_lot
from engine.records.plan_file import PlanFile
from engine.records.provenance import Provenance
from engine.records.sharing import Origin
from engine.records.verdicts import with_verdicts
from engine.schemes.scheme import Scheme
from seqgui.assets import examples
from seqgui.shell.storage import home
from seqgui.shell.window import MainWindow

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def settle(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() < quiet_since + 0.5:
        QApplication.processEvents()
        time.sleep(0.01)
        if window.jobs.busy:
            quiet_since = time.monotonic()


def show(window: MainWindow, example: str, tab: QWidget) -> None:
    window.document.mark_saved(None)
    window.files.open(next(path for path in examples() if example in path.name), as_example=True)
    window.tabs.setCurrentWidget(tab)
    settle(window)


def save(window: MainWindow, name: str) -> None:
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"))


def supplier_history() -> PlanFile:
    """Simulated weekly lots under a matched scheme, with a bad stretch."""
    present, random = standard_plan(Scheme(2000, 1.0)), np.random.default_rng(3)
    plan_file = starting_from(PlanFile(present.spec, part="Flange bolt M8", supplier="Supplier A"), present, True)
    plan_file = plan_file.approved("Quality engineer")
    for week in range(36):
        rate, resubmitted = 0.08 if week in (26, 28, 29) else 0.005, week == 30
        new = begin_lot(plan_file, f"B-{101 + week - resubmitted}", "Bench 1", 2000, resubmitted)
        time = (datetime.now().astimezone() - timedelta(weeks=36 - week)).isoformat(timespec="seconds")
        entries = Entries.singles(new.run.spec, random.random((new.run.spec.max_n, 1)) < rate)
        used = inspector_for(design(new.run.spec)).follow(entries).used
        kinds = tuple(random.choice(["Burr", "Burr", "Thread"]).item() * int(each) for each in used.values[:, 0])
        [run] = with_verdicts([new.run.after(Event(time, "add", used, provenance=Provenance(defects=kinds)))])
        run = run.after(run.voiding("Quality engineer", "Wrong part")) if week == 33 else run
        plan_file = replace(plan_file.with_run(run), scheme=new.scheme)
    return plan_file


def draw_bench(window: MainWindow) -> None:
    show(window, "incoming-lot", window.inspection)
    window.document.mark_saved(Origin(home() / "Incoming lots.seqplan", ""))
    window.document.approve("Quality engineering")
    window.inspection.bench.next_lot("2417-B")
    window.inspection.header.start.click()
    for item in range(1, 28):
        window.inspection.pad.serial.setText(f"B{1200 + 7 * item}")
        window.inspection.pad.buttons[item == 17].click()
    save(window, "inspection")


def draw_all(window: MainWindow) -> None:
    window.show_start()
    save(window, "start")

    show(window, "incoming-lot", window.curves)
    save(window, "curves")

    show(window, "less-than", window.saving)
    window.wizard.present.match.click()
    save(window, "saving")

    show(window, "known-margins", window.truncation)
    window.truncation.balance["alpha"].click()
    save(window, "rebalance")

    show(window, "unknown-margins", window.rates)
    save(window, "unknown-rates")

    draw_bench(window)

    window.document.open(supplier_history())
    window.tabs.setCurrentWidget(window.lots)
    save(window, "lots")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SEQGUI_HOME"] = folder
        application = QApplication([])
        application.setStyle("Fusion")
        window = MainWindow()
        window.resize(1366, 740)
        window.show()
        draw_all(window)
        window.document.mark_saved(None)
        window.close()


if __name__ == "__main__":
    main()
