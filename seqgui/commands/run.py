"""Apply a plan to a data file."""

import argparse
import sys
from dataclasses import asdict
from typing import Any

from engine import InputError
from engine.inspection.inspector import Comparison, Inference, SamplePath, check_confidence, matching_confidence
from seqgui.commands import data_options, recording
from seqgui.commands.output import print_json, print_table
from seqgui.presentation import findings, run_wording
from seqgui.presentation.distance_to_go import distance_to_go, small_print

_JSON_CONFIDENCE = 0.95
"""Programs rely on this default, whatever the plan."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a .seqplan file")
    parser.add_argument("data", metavar="DATA", help="a CSV, text, workbook or Q-DAS file")
    data_options.add_arguments(parser)
    recording.add_arguments(parser)
    parser.add_argument("--strict", action="store_true", help="every warning is an error")
    parser.add_argument(
        "--confidence",
        metavar="LEVEL",
        type=float,
        help="of the intervals (default: to match the plan; 0.95 with --json)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(options: argparse.Namespace) -> None:
    if (confidence := options.confidence) is not None:
        check_confidence(confidence)
    inspected = recording.inspect(options)
    inspector, imported, sample = inspected.inspector, inspected.imported, inspected.sample
    spec, warnings = inspector.spec, inspected.warnings
    if confidence is None:
        confidence = _JSON_CONFIDENCE if options.json else matching_confidence(spec)
    comparison = inference = None
    try:
        if sample.decision:
            comparison = inspector.compare(sample, confidence)
            inference = inspector.infer(sample, confidence)
    except InputError as refusal:  # the verdict stands without its estimates
        warnings.append(str(refusal))
    for warning in warnings:
        print(f"seqgui: warning: {warning}", file=sys.stderr)
    if options.json:
        print_json(
            _tree(sample, inference)
            | {"confidence": confidence, "comparison": _comparison_tree(comparison), "warnings": warnings}
        )
        return
    for line in (*imported.reading.account.notes, *(each.text for each in imported.reading.explanations)):
        print(line)
    print(f"\n{run_wording.outcome(spec, sample)}.")
    notes = run_wording.notes(spec, sample, imported.lots[0].entries)
    for line in (*notes, *inspected.remarks, *(f"Warning: {each}" for each in warnings)):
        print(line)
    if sample.decision is None and (ways := inspector.ways_to_decide(sample)):
        print(distance_to_go(spec, ways, sample.n), small_print(spec, ways, sample.n))
    elif found := comparison or inference:
        lead = findings.lead(spec, sample, found)
        print()
        print_table(lead.rows)
        print(f"{lead.note}\n" if lead.note else "")
        print_table(findings.other_figures(spec, comparison, inference))
        print(findings.methods(comparison, inference))


def _tree(sample: SamplePath, found: Inference | None) -> dict[str, Any]:
    tree: dict[str, Any] = {
        "decision": sample.decision or "continue",
        "n": sample.n,
        "unused": sample.unused,
        "log_ratio": {side: float(path[-1]) if path.size else 0.0 for side, path in sample.log_ratio.items()},
        "approximate": sample.approximate,
        "inference": None,
    }
    if sample.nonconforming:
        tree["nonconforming"] = sample.nonconforming
    if found is None:
        return tree
    inference = {"p_upper": found.p_upper, "p_lower": found.p_lower, **_estimate_tree(asdict(found.estimate))}
    if found.odds_ratio:
        inference |= {"odds_ratio": _estimate_tree(asdict(found.odds_ratio)), "table": found.table}
    if found.mean:
        inference["mean"] = _estimate_tree(asdict(found.mean))
    if found.unbiased:
        inference["unbiased"] = found.unbiased
    return tree | {"inference": inference | {"method": found.method}}


def _comparison_tree(found: Comparison | None) -> dict[str, Any] | None:
    if found is None:
        return None
    tree = {key: _estimate_tree(asdict(estimate)) for key, estimate in found.estimates.items()}
    for key, (events, size) in found.counts.items():
        tree[key] |= {"events": events, "size": size}
    return tree | {"approximate": found.approximate, "method": found.method}


def _estimate_tree(estimate: dict[str, Any]) -> dict[str, Any]:
    return {"estimate": estimate.pop("value"), **estimate}
