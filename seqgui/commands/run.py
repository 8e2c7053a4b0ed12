"""Apply a plan to a data file."""

import argparse
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from engine import InputError, design
from engine.files.plan_file import read_book
from engine.inspection.dispatch import inspector_for
from engine.inspection.inspector import Course, Inference, check_confidence
from engine.text import counted
from seqgui import run_wording
from seqgui.commands import data_options
from seqgui.commands.output import print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a .seqplan file")
    parser.add_argument("data", metavar="DATA", help="a CSV, text, workbook or Q-DAS file")
    data_options.add_arguments(parser)
    parser.add_argument("--strict", action="store_true", help="every warning is an error")
    parser.add_argument(
        "--confidence", metavar="LEVEL", type=float, default=0.95, help="of the interval (default: 0.95)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(options: argparse.Namespace) -> None:
    book, _ = read_book(Path(options.plan))
    check_confidence(options.confidence)
    spec, inspector = book.spec, inspector_for(design(book.spec))
    imported = data_options.import_file(Path(options.data), book, inspector, options)
    warnings = imported.warnings
    if warnings and options.strict:
        raise InputError(" ".join(warnings))
    course = inspector.follow(imported.lots[0].entries)
    inference = None
    try:
        inference = inspector.infer(course, options.confidence) if course.decision else None
    except InputError as refusal:  # the verdict stands without its estimates
        warnings.append(str(refusal))
    for warning in warnings:
        print(f"seqgui: warning: {warning}", file=sys.stderr)
    if options.json:
        print_json(_tree(course, inference) | {"warnings": warnings})
        return
    for line in (*imported.reading.account.notes, *(each.text for each in imported.reading.explanations)):
        print(line)
    print(f"\n{run_wording.outcome(spec, course)}.")
    for line in (*run_wording.notes(course), *(f"Warning: {each}" for each in warnings)):
        print(line)
    if course.decision is None and course.n < spec.max_n:
        print(f"It needs at least {counted(inspector.fewest_more(course), f'more {spec.model.unit}')}.")
    elif inference:
        print()
        print_table(run_wording.findings(spec, course, inference))
        print(inference.method)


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
