"""Apply a plan to a data file."""

import argparse
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from engine import InputError, design
from engine.families import inspector_for
from engine.inspection.inspector import Inference, SamplePath, check_confidence
from engine.records.storage import read_plan_file
from seqgui.commands import data_options
from seqgui.commands.output import print_json, print_table
from seqgui.presentation import run_wording
from seqgui.presentation.distance_to_go import distance_to_go, small_print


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
    plan_file, _ = read_plan_file(Path(options.plan))
    check_confidence(options.confidence)
    spec, inspector = plan_file.spec, inspector_for(design(plan_file.spec))
    imported = data_options.import_file(Path(options.data), plan_file, inspector, options)
    warnings = imported.warnings
    if warnings and options.strict:
        raise InputError(" ".join(warnings))
    sample = inspector.follow(imported.lots[0].entries)
    inference = None
    try:
        inference = inspector.infer(sample, options.confidence) if sample.decision else None
    except InputError as refusal:  # the verdict stands without its estimates
        warnings.append(str(refusal))
    for warning in warnings:
        print(f"seqgui: warning: {warning}", file=sys.stderr)
    if options.json:
        print_json(_tree(sample, inference) | {"warnings": warnings})
        return
    for line in (*imported.reading.account.notes, *(each.text for each in imported.reading.explanations)):
        print(line)
    print(f"\n{run_wording.outcome(spec, sample)}.")
    for line in (*run_wording.notes(sample), *(f"Warning: {each}" for each in warnings)):
        print(line)
    if sample.decision is None and (ways := inspector.ways_to_decide(sample)):
        print(distance_to_go(spec, ways, sample.n), small_print(spec, ways, sample.n))
    elif inference:
        print()
        print_table(run_wording.findings(spec, sample, inference))
        print(inference.method)


def _tree(sample: SamplePath, found: Inference | None) -> dict[str, Any]:
    tree = {
        "decision": sample.decision or "continue",
        "n": sample.n,
        "unused": sample.unused,
        "log_ratio": {side: float(path[-1]) if path.size else 0.0 for side, path in sample.log_ratio.items()},
        "approximate": sample.approximate,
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
