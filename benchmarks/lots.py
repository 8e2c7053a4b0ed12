"""A long history of lots: opening and listing it, against the released version, and adding to it.

Times are the processor's, since other work on the machine would otherwise decide the ratios.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from benchmarks.measuring import faster
from benchmarks.released import ROOT, SKIPPED, released_copy
from engine import design, read_spec
from engine.counts.plan import CountPlan
from engine.hypotheses import CONTINUE
from engine.inspection.entries import Entries
from engine.records import sharing
from engine.records.events import keyed
from engine.records.history import history
from engine.records.journal import Journal
from engine.records.plan_file import MOST_LOTS
from engine.records.pooling import pooled
from engine.records.run import Run
from engine.records.storage import read_plan_file, write_plan_file
from seqgui.presentation.lot_wording import lot_cells

_EXAMPLE = ROOT / "resources/examples/01-incoming-lot.seqplan"
_ENTRIES = 44  # the good items after which the first example accepts a lot

_RELEASED_LISTING = """
import sys, time
from pathlib import Path
from engine.files.plan_file import read_book

started = time.process_time()
book, _ = read_book(Path(sys.argv[1]))
names = [f"{run.lot}, revision {book.revision_of(run.spec)}" for run in book.runs]
print(time.process_time() - started)
"""


def _write_format_1(path: Path, lots: int) -> Path:
    """Every tenth lot is rejected by its last three items. Each entry is an event with a time of its own."""
    plan = json.loads(_EXAMPLE.read_text(encoding="utf-8"))
    chance, clock, runs = random.Random(1), datetime(2026, 1, 1, tzinfo=UTC), []
    for lot in range(lots):
        log = []
        for item in range(_ENTRIES):
            clock += timedelta(seconds=chance.randint(2, 40))
            result = int(lot % 10 == 0 and item >= _ENTRIES - 3)
            log.append({"time": clock.isoformat(), "action": "add", "values": [result]})
        runs.append({"revision": 1, "lot": f"L-{lot}", "inspector": "QC", "notes": "", "log": log})
    revision = {key: value for key, value in plan.items() if key != "format"}
    path.write_text(json.dumps(plan | {"format": 1, "revisions": [revision], "runs": runs}), encoding="utf-8")
    return path


def _seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def _listing(path: Path, repeats: int = 1) -> float:
    """Unlike the released version's list, this has each lot's verdict."""
    return _seconds(lambda: [lot_cells(row) for row in history(read_plan_file(path)[0]).rows], repeats)


def _against_released() -> Iterator[str]:
    with released_copy() as folder:
        if folder is None:
            yield SKIPPED
            return
        old, new = _write_format_1(Path(folder, "old.seqplan"), 2500), Path(folder, "new.seqplan")
        write_plan_file(read_plan_file(old)[0], new)
        command = [sys.executable, "-c", _RELEASED_LISTING, str(old)]
        theirs = min(float(subprocess.check_output(command, cwd=folder)) for _ in range(2))
        for name, path in (("format 1", old), ("format 2", new)):
            yield f"2,500 lots, {name}, {path.stat().st_size / 1e6:.1f} MB: {faster(_listing(path, 2), theirs, 5)}"


def _growth() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        for lots in (MOST_LOTS // 10, MOST_LOTS):
            # Room is left for the lots that are added.
            yield f"{lots:,} lots: {_costs(Path(folder, str(lots)), lots - 2)}"


def _costs(folder: Path, lots: int) -> str:
    folder.mkdir()
    old, path = _write_format_1(folder / "old.seqplan", lots), folder / "new.seqplan"
    from_format_1 = _listing(old)
    write_plan_file(read_plan_file(old)[0], path)
    # As many lots in all for each size, so that a machine whose speed drifts favours neither.
    listing = float(np.mean([_listing(path) for _ in range(2 * MOST_LOTS // lots)]))
    origin = sharing.open_shared(path)
    assert origin.base is not None
    plan_file, journal = origin.base, Journal(folder / "journal")
    event = keyed(Entries.singles(plan_file.spec, [[0]]))

    def first_entry() -> None:
        journal.start(plan_file.with_run(Run.begin(plan_file.spec).after(event)), origin)

    entry = _seconds(first_entry, 3)
    origin = sharing.save(origin, plan_file.with_run(Run.begin(plan_file.spec).after(event))).origin
    assert origin.base is not None
    ours = origin.base.with_run(Run.begin(plan_file.spec).after(event))
    alone = _seconds(lambda: sharing.save(origin, ours))
    merging = _seconds(lambda: sharing.save(replace(origin, digest=""), ours))
    return (
        f"{path.stat().st_size / 1e6:.1f} MB; open and list {listing:.2f} s, from format 1 {from_format_1:.2f} s; "
        f"a lot's first entry {1000 * entry:.0f} ms; a save {alone:.2f} s, after another bench's {merging:.2f} s"
    )


def _pooling() -> Iterator[str]:
    """Simulated histories of 25 lots under the first example's plan. The last has lots of two qualities."""
    plan, chance = design(read_spec(_EXAMPLE)), np.random.default_rng(1)
    limits, shape = CountPlan.of(plan).limits_by_trial(), (2000, 25)
    for rates in ([0.01], [0.03], [0.06], [0.01, 0.01, 0.01, 0.01, 0.11]):
        counts = (
            chance.random((*shape, plan.spec.max_n), dtype=np.float32) < chance.choice(rates, (*shape, 1))
        ).cumsum(2)
        last = (limits.decide(counts) != CONTINUE).argmax(axis=2)
        n, x, rate = last + 1, np.take_along_axis(counts, last[..., None], 2)[..., 0], float(np.mean(rates))
        found = [pooled(plan.spec, totals) for totals in np.stack([n, x, 0 * n], axis=2).astype(float)]
        covered = np.mean([each.interval[0] <= rate <= each.interval[1] for each in found])
        yield (
            f"{rates}: mean of the lots' rates {(x / n).mean():.2%}; pooled {np.mean([each.value for each in found]):.2%}, "
            f"whose interval covers {rate:.0%} in {covered:.1%}; "
            f"lots said to differ in {np.mean([each.lots_differ for each in found]):.1%}"
        )


BENCHMARKS: dict[str, Callable[[], Iterator[str]]] = {
    "lots-released": _against_released,
    "lots-growth": _growth,
    "lots-pooling": _pooling,
}
