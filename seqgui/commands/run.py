"""Apply a plan to a data file."""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from engine import InputError, design, read_spec
from engine.data import Question, read_table
from engine.inspection.dispatch import inspector_for
from engine.inspection.inspector import Course, Inference, check_confidence
from engine.inspection.transfer import Imported, import_entries
from engine.spec import Spec
from engine.text import counted
from seqgui import run_wording
from seqgui.commands.output import print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a .seqplan file")
    parser.add_argument("data", metavar="DATA", help="a CSV, TSV, text or xlsx file")
    parser.add_argument("--columns", metavar="C,C", help="the columns to read, by name or by number from 1")
    parser.add_argument(
        "--event", metavar="LABEL", action="append", help="the label that counts as yes; repeat it for each column"
    )
    parser.add_argument("--counts", action="store_true", help="each row is one group's count")
    parser.add_argument(
        "--confidence", metavar="LEVEL", type=float, default=0.95, help="of the interval (default: 0.95)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    asked = parser.add_argument_group("needed only when the file is ambiguous")
    for name in ("sheet", "encoding", "delimiter", "decimal"):
        asked.add_argument(f"--{name}")
    asked.add_argument("--empty", choices=["no"], help="what an empty cell means on a check sheet")
    asked.add_argument("--header", choices=["yes", "no"], help="whether the first row holds names")


def execute(options: argparse.Namespace) -> None:
    spec = read_spec(options.plan)
    check_confidence(options.confidence)
    imported = _read(spec, options)
    inspector = inspector_for(design(spec))
    course = inspector.follow(imported.entries)
    inference = inspector.infer(course, options.confidence) if course.decision else None
    if options.json:
        print_json(_tree(course, inference))
        return
    for line in (*imported.reading.table.notes, *(each.text for each in imported.reading.explanations)):
        print(line)
    print(f"\n{run_wording.outcome(spec, course)}.")
    for line in run_wording.notes(course):
        print(line)
    if inference is None and course.n < spec.max_n:
        print(f"It needs at least {counted(inspector.fewest_more(course), f'more {spec.model.unit}')}.")
    elif inference:
        print()
        print_table(run_wording.findings(spec, course, inference))
        print(inference.method)


def _read(spec: Spec, options: argparse.Namespace) -> Imported:
    try:
        layout = {name: getattr(options, name) for name in ("sheet", "encoding", "delimiter", "header")}
        table = read_table(Path(options.data), **layout)
        columns = None
        if options.columns is not None:
            columns = [options.columns] if options.columns in table.names else options.columns.split(",")
        return import_entries(
            spec,
            table,
            counts=options.counts,
            columns=columns,
            events=options.event,
            decimal=options.decimal,
            empty=options.empty,
        )
    except Question as question:
        choices = ", ".join(f"“{choice}”" for choice in question.choices[:12])
        raise InputError(f"{question} Answer with --{question.topic}; the choices are {choices}.") from question


def _tree(course: Course, found: Inference | None) -> dict[str, Any]:
    tree = {
        "decision": course.decision or "continue",
        "n": course.n,
        "unused": course.unused,
        "log_ratio": {side: float(path[-1]) if path.size else 0.0 for side, path in course.log_ratio.items()},
        "approximate": course.approximate,
        "inference": None,
    }
    if found is None:
        return tree
    inference = {"p_upper": found.p_upper, "p_lower": found.p_lower, **_estimate_tree(asdict(found.estimate))}
    if found.odds_ratio:
        inference |= {"odds_ratio": _estimate_tree(asdict(found.odds_ratio)), "table": found.table}
    if found.unbiased:
        inference["unbiased"] = found.unbiased
    return tree | {"inference": inference | {"method": found.method}}


def _estimate_tree(estimate: dict[str, Any]) -> dict[str, Any]:
    return {"estimate": estimate.pop("value"), **estimate}
