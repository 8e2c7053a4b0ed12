"""List the lots of a plan file. It can first record a decision about them."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine import InputError, design
from engine.records.digest import digest, digests
from engine.records.history import History, LotRow, history
from engine.records.lots import without_lots
from engine.records.plan_file import PlanFile
from engine.records.severity import switched
from engine.records.sharing import editing, open_shared
from engine.records.storage import write_plan_file
from engine.records.verdicts import Inspectors, disagreement
from engine.schemes.switching import Status
from seqgui.commands.output import print_json, print_table
from seqgui.presentation import lot_wording, run_wording

_SWITCHES: dict[str, tuple[Status, str]] = {
    "--reduce": ("reduced", "consent to reduced inspection, vouching that production is steady"),
    "--normal": ("normal", "end reduced inspection"),
    "--resume": ("tightened", "resume discontinued inspection, on tightened"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", type=Path, help="a .seqplan file")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--verify", action="store_true", help="work every verdict out again; status 1 if one differs")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--check", metavar="DIGEST", help="find the lot of a printed record; status 1 unless it is as printed")
    add("--continue-in", metavar="FILE", type=Path, help="start a new file with this plan and no lots")
    add("--approve", action="store_true", help="approve the plan as it stands; needs --by")
    add("--void", metavar="LOT", help="void the last lot of this name; needs --by and --reason")
    add("--rename", metavar=("LOT", "NAME"), nargs=2, help="correct a lot's name; needs --by and --reason")
    for flag, (severity, meaning) in _SWITCHES.items():
        add(flag, action="store_const", const=severity, dest="switch", help=f"{meaning}; needs --by")
    parser.add_argument("--by", metavar="NAME", default="", help="who decides")
    parser.add_argument("--reason", metavar="TEXT", default="", help="why")


def execute(options: argparse.Namespace) -> int:
    origin = open_shared(options.plan)
    plan_file = origin.base
    assert plan_file is not None
    if options.approve or options.switch or options.rename or options.void is not None:
        with editing(origin) as held:
            held.plan_file = plan_file = _decided(held.plan_file, options)
    elif options.by or options.reason:
        raise InputError("--by and --reason go with --approve, --void, --rename, --reduce, --normal or --resume.")
    if options.continue_in:
        if options.continue_in.exists():
            raise InputError(f"“{options.continue_in}” exists already. Choose another name.")
        write_plan_file(plan_file := without_lots(plan_file), options.continue_in)
    found = history(plan_file)
    if options.check is not None:
        return _check(found, options.check, options.json)
    warnings = _disagreements(found) if options.verify else []
    for warning in warnings:
        print(f"seqgui: warning: {warning}", file=sys.stderr)
    if options.json:
        print_json({"lots": [_tree(row) for row in found.rows], "next_severity": found.next_severity})
    else:
        _print(found)
    return int(bool(warnings))


def _decided(plan_file: PlanFile, options: argparse.Namespace) -> PlanFile:
    try:
        if options.approve:
            return replace(plan_file, spec=design(plan_file.spec).spec).approved(options.by)
        if options.switch:
            return switched(plan_file, options.switch, options.by, options.reason)
        name, new_name = options.rename or (options.void, None)
        if not (named := plan_file.lots_named(name)):
            raise InputError(f"The file has no lot “{name}” that is not void.")
        run = named[-1]
        if new_name is None:
            return plan_file.with_run(run.after(run.voiding(options.by, options.reason)))
        if not new_name.strip() or any(each not in named for each in plan_file.lots_named(new_name)):
            raise InputError(f"The new name must be one that no other lot has. You entered “{new_name}”.")
        return plan_file.with_run(run.after(run.amending("lot", new_name, options.by, options.reason)))
    except InputError as error:
        if error.field not in ("by", "reason"):
            raise
        raise InputError(f"{error} Use --by and --reason.") from error


def _tree(row: LotRow) -> dict[str, Any]:
    run, decision = row.run, row.verdict.decision if row.verdict else "continue"
    return {"lot": run.lot, "decision": decision, "n": row.n, "severity": run.severity, "void": bool(run.void)}


def _print(found: History) -> None:
    rows = [lot_wording.LOT_HEADINGS, *map(lot_wording.lot_cells, found.rows)]
    filled = [place for place in range(len(rows[0])) if any(row[place] for row in rows[1:])]
    if found.rows:
        print_table([[" ".join(row[place].split()) for place in filled] for row in rows])
    else:
        print("The file holds no lots.")
    if found.switching and found.switching.changes:
        print()
        print_table([[run_wording.clock(each.time), each.severity, each.reason] for each in found.switching.changes])
    if summary := lot_wording.summary(found):
        print()
        print_table(summary)


def _disagreements(found: History) -> list[str]:
    inspectors = Inspectors()
    texts = ((row.run, disagreement(row.run, inspectors.follow(row.run))) for row in found.rows if row.verdict)
    return [f"Lot “{run.lot}”: {text}" for run, text in texts if text]


def _check(found: History, printed: str, as_json: bool) -> int:
    digits = "".join(filter(str.isalnum, printed)).upper()
    wanted = "-".join(digits[start : start + 4] for start in range(0, len(digits), 4))
    row = next((row for row in reversed(found.rows) if wanted in digests(row.run)), None)
    is_current = row is not None and digest(row.run) == wanted
    if as_json:
        print_json({"lots": [_tree(row)] if row else [], "as_printed": is_current})
    elif row is None:
        print(f"No lot in this file has the digest {wanted}.")
    else:
        changed = f"has been added to since it was printed, last on {run_wording.clock(row.run.last_changed)}"
        state = "is as printed" if is_current else changed
        print(f"The record of lot “{row.run.lot}” {state}. Its verdict: {lot_wording.verdict_text(row)}.")
    return int(not is_current)
