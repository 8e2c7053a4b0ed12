"""The Lots tab and the workbook, with a tenth of the most lots that a file holds, and with all of them."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import engine
from benchmarks.measuring import seconds, spec
from benchmarks.window import Driver
from engine.inspection.entries import Entries
from engine.models import Binomial
from engine.records.events import Event
from engine.records.plan_file import MOST_LOTS, PlanFile
from engine.records.run import Run
from engine.records.verdicts import with_verdicts
from engine.support.progress import silent
from seqgui.documents.lot_sheets import write_lots_workbook
from seqgui.presentation.dates import Period

_ENTRIES = 44


def _with_lots(count: int) -> PlanFile:
    """Hourly lots, of which every twentieth has defectives."""
    plan = engine.design(spec(Binomial(), 0.01, 0.06, 120)).spec
    good, bad = (Entries.singles(plan, [[index >= first] for index in range(_ENTRIES)]) for first in (_ENTRIES, 41))
    start, keyed = datetime.fromisoformat("2024-01-01T06:00:00+01:00"), tuple(range(_ENTRIES))
    runs = []
    for index in range(count):
        time = (start + timedelta(hours=index)).isoformat()
        event = Event(time, "add", good if index % 20 else bad, seconds=keyed)
        runs.append(Run.begin(plan, f"L-{index + 1}", "QC").after(event))
    return PlanFile(plan, with_verdicts(runs))


def _tab() -> Iterator[str]:
    driver, most = Driver(), _with_lots(MOST_LOTS)
    window, lots, times = driver.window, driver.window.lots.list, []
    for count in (MOST_LOTS // 10, MOST_LOTS):
        window.document.open(replace(most, runs=most.runs[:count]))
        driver.settle()
        window.tabs.setCurrentWidget(window.lots)
        driver.settle()
        times.append(sum(driver.stalls))
        header = lots.table.horizontalHeader()
        acts: list[Callable[[], object]] = [
            partial(header.sectionClicked.emit, place) for place in range(header.count())
        ]
        acts += [partial(lots.search.setText, text) for text in ("l", "l-1", "l-12", "")]
        slowest = max(seconds(act) + seconds(lots.table.viewport().repaint) for act in acts)
        yield f"{count:,} lots: listed, {driver.stalled()}; slowest sort or search {1000 * slowest:.0f} ms"
    yield f"ten times the lots take {times[1] / times[0]:.1f} times as long"
    driver.close()


def _workbook() -> Iterator[str]:
    most, times = _with_lots(MOST_LOTS), []
    with tempfile.TemporaryDirectory() as folder:
        for count in (MOST_LOTS // 10, MOST_LOTS):
            plan_file, path = replace(most, runs=most.runs[:count]), Path(folder) / "lots.xlsx"
            times.append(seconds(partial(write_lots_workbook, plan_file, Period(), path, silent)))
            yield f"{count:,} lots of {_ENTRIES} entries: {times[-1]:.1f} s"
    yield f"ten times the lots take {times[1] / times[0]:.1f} times as long"


BENCHMARKS = {"window-lots": _tab, "workbook": _workbook}
