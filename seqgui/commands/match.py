"""Write the sequential plan that protects as a plan does, with the least inspection at the usual rate."""

import argparse
from dataclasses import replace
from pathlib import Path

from engine import design
from engine.records.adopting import starting_from, todays_plan
from engine.records.storage import read_plan_file, write_plan_file
from engine.studies.equivalence import equivalence
from engine.support.text import counted
from seqgui.commands.output import check_new_plan, print_table
from seqgui.presentation import present_wording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a .seqplan file for defectives or defects")
    parser.add_argument(
        "--usual",
        metavar="RATE",
        type=float,
        help="the rate that most lots have, as a fraction (default: half the AQL, or half the rate accepted 95 %% of the time)",
    )
    parser.add_argument("--max-n", metavar="N", type=int, help="the largest sample (default: 1.5 times today's)")
    parser.add_argument("--group", metavar="N", type=int, help="decide only after each tray of so many items")
    parser.add_argument("--output", metavar="PLAN", type=Path, required=True, help="the .seqplan file to write")


def execute(options: argparse.Namespace) -> None:
    source, _ = read_plan_file(options.plan)
    in_place = options.output.exists() and options.output.samefile(options.plan)
    if not in_place:
        check_new_plan(options.output)
    present = todays_plan(source)
    given = {name: value for name in ("usual", "max_n", "group") if (value := getattr(options, name)) is not None}
    present = replace(present, matching=replace(present.matching, **given))
    without_runs = replace(source, runs=(), present=None, approvals=(), switches=())
    plan_file = starting_from(source if in_place else without_runs, present, matched=True)
    write_plan_file(plan_file, options.output)

    assert plan_file.present is not None
    found = equivalence(plan_file.present, design(plan_file.spec))
    print(f"Today: {present_wording.todays_plan(present)}")
    if found.is_todays_plan:
        print(present_wording.what_it_does(found))
    else:
        print(f"New: {present_wording.new_plan(found)}", "", present_wording.protection(found), sep="\n")
        print_table(present_wording.protection_rows(found))
        print("", present_wording.saving(found, source.costs), sep="\n")
        print_table(present_wording.saving_rows(found))
    for remark in present_wording.remarks(found):
        print(f"\n{remark}")
    if source.runs and not in_place:
        print(f"\nThe history of {counted(len(source.runs), 'lot')} stays in “{options.plan}”. The new file has none.")
