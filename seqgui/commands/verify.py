"""Recompute the published tables on this machine. The exit status is 1 if any figure is wrong."""

import argparse
from pathlib import Path

from engine import InputError
from engine.validation import verify
from seqgui.commands.output import check_output, print_table
from seqgui.documents.checks import FIGURE_HEADINGS, figure_row, verdict_of

FAILED = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--details", action="store_true", help="print every expected figure beside the computed one")
    parser.add_argument("--output", metavar="FILE", type=Path, help="also save the full report, as a .pdf")


def execute(options: argparse.Namespace) -> int:
    if options.output and options.output.suffix.lower() != ".pdf":
        raise InputError(f"--output must end in .pdf. You entered “{options.output}”.")
    if options.output:
        check_output(options.output)
    checks = []
    for check in verify():
        checks.append(check)
        print(f"{'pass' if check.passed else 'FAIL'}  {check.title}", flush=True)
        if shown := [figure for figure in check.figures if options.details or not figure.passed]:
            print_table([["    ", *cells] for cells in (FIGURE_HEADINGS, *map(figure_row, shown))])
    print(f"\n{verdict_of(checks)}")
    if options.output:
        from seqgui.documents.checks import verification
        from seqgui.documents.headless import write_pdf

        write_pdf(verification(checks), options.output, None)
    return 0 if all(check.passed for check in checks) else FAILED
