"""Short ways to make a file with a history of lots."""

from dataclasses import replace
from datetime import datetime, timedelta

from engine.inspection.entries import Entries
from engine.records.adopting import standard_plan, starting_from
from engine.records.events import Event
from engine.records.lots import begin_lot
from engine.records.plan_file import PlanFile
from engine.records.verdicts import with_verdicts
from engine.schemes.scheme import Scheme

FIRST_DAY = datetime.fromisoformat("2025-01-06T08:00:00+01:00")


def scheme_file(lot_size=100, aql=2.5, matched=False):
    """By default, samples of 20 with Ac 1."""
    present = standard_plan(Scheme(lot_size, aql))
    return starting_from(PlanFile(present.spec), present, matched)


def with_lot(plan_file, name, results, day=0, defect="", **heading):
    """Keys the results on a day after the first. The first that is not 0 gets the kind of defect."""
    new = begin_lot(plan_file, name, heading.pop("inspector", "QC"), **heading)
    time = (FIRST_DAY + timedelta(days=day)).isoformat()
    rows = [row if isinstance(row, tuple) else (row,) for row in results]
    entries = Entries.singles(new.run.spec, rows)
    run = new.run.after(Event(time, "add", entries, seconds=tuple(range(len(rows)))))
    if defect:
        first = next(index for index, row in enumerate(rows) if any(row))
        run = run.after(replace(run.describing_part(first, defect=defect), time=time))
    [decided] = with_verdicts([run])
    if decided.verdict:
        run = run.after(replace(decided.packed_log[-1], time=time))
    return replace(plan_file.with_run(run), scheme=new.scheme)


def changed(plan_file, index, make_event):
    run = plan_file.runs[index]
    return plan_file.with_run(run.after(make_event(run)))
