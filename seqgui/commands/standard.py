"""Write the scheme of MIL-STD-105E / Z1.4 for a lot size, level and AQL. Its plan is the normal single one."""

import argparse
from pathlib import Path

from engine import design
from engine.records.adopting import standard_plan, starting_from
from engine.records.plan_file import PlanFile
from engine.records.storage import write_plan_file
from engine.schemes.scheme import Scheme
from engine.studies.equivalence import equivalence
from seqgui.commands.output import check_new_plan, print_table
from seqgui.presentation import present_wording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lot-size", metavar="N", type=int, required=True, help="the items in a lot")
    parser.add_argument("--aql", type=float, required=True, help="in percent, as the standard prints it: 0.65")
    parser.add_argument("--level", default="II", help="I, II (the default), III, or S-1 to S-4")
    parser.add_argument("--defects", action="store_true", help="count defects per 100 units, not defective items")
    parser.add_argument("--output", metavar="PLAN", type=Path, required=True, help="the .seqplan file to write")


def execute(options: argparse.Namespace) -> None:
    standard = Scheme(options.lot_size, options.aql, options.level, options.defects)
    check_new_plan(options.output)
    present = standard_plan(standard)
    plan_file = starting_from(PlanFile(present.spec), present, matched=False)
    write_plan_file(plan_file, options.output)
    found = equivalence(present, design(plan_file.spec))
    print(present_wording.todays_plan(present), present_wording.what_it_does(found), "", sep="\n")
    print_table(present_wording.severity_rows(standard))
