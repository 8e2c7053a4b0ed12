"""Short ways to make lots in tests."""

from dataclasses import replace
from functools import cache

from engine.inspection.entries import Entries
from engine.records.adopting import standard_plan, starting_from
from engine.records.events import keyed
from engine.records.lots import begin_lot
from engine.records.plan_file import PlanFile
from engine.records.verdicts import with_verdicts
from engine.schemes.scheme import Scheme
from tests import plans

GOOD, BAD = "0" * 8, "111"


@cache
def plain_file():
    """Its plan accepts GOOD after 4 items, and rejects BAD after 3."""
    return PlanFile(plans.plan(plans.BINOMIAL, 0.2, 0.6, max_n=16).spec)


@cache
def scheme_file():
    """For a lot of 100: normal is n = 20, Ac 2; tightened n = 20, Ac 1; reduced n = 8, Ac 1, Re 3."""
    return starting_from(plain_file(), standard_plan(Scheme(100, 4.0)), matched=False)


def key(run, results):
    for result in results:
        run = run.after(keyed(Entries.singles(run.spec, [[int(result)]])))
    return with_verdicts([run])[0]


def with_lot(plan_file, name, results, **options):
    new = begin_lot(plan_file, name, "Ann", **options)
    return replace(plan_file, scheme=new.scheme).with_run(key(new.run, results))


def names(plan_file):
    return [run.lot for run in plan_file.runs]
