"""Write a plan's documents as a PDF or an xlsx workbook."""

import argparse
import sys
from datetime import date
from pathlib import Path

from engine import InputError
from engine.inspection.inspector import check_confidence
from engine.records.plan_file import PlanFile
from engine.records.storage import read_plan_file
from engine.support.progress import silent
from engine.support.text import counted
from seqgui.commands.output import check_output
from seqgui.documents.blocks import Report
from seqgui.documents.equivalence import equivalence_report
from seqgui.documents.plan_report import plan_report
from seqgui.documents.record import inspection_record
from seqgui.documents.sheet import make_sheet
from seqgui.documents.supplier import supplier_report
from seqgui.presentation.dates import Period


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a .seqplan file")
    parser.add_argument("--output", metavar="FILE", required=True, type=Path, help="a name that ends in .pdf or .xlsx")
    parser.add_argument(
        "--document",
        choices=["plan", "sheet", "record", "supplier", "equivalence"],
        default="plan",
        help="the plan report (default), the inspection sheet, a run's record, the supplier report, "
        "or the comparison with today's plan",
    )
    parser.add_argument("--run", type=int, metavar="N", help="the run to record, counted from 1 (default: the last)")
    parser.add_argument(
        "--confidence",
        metavar="LEVEL",
        type=float,
        help="of a record's intervals (default: the level that matches the plan)",
    )
    for flag, end in (("--since", "first"), ("--until", "last")):
        parser.add_argument(
            flag, metavar="DATE", help=f"the {end} day of a supplier report or a workbook, as 2026-03-31"
        )
    parser.add_argument("--paper", choices=["a4", "letter"], help="default: that of your locale")


def execute(options: argparse.Namespace) -> None:
    suffix = options.output.suffix.lower()
    if suffix not in (".pdf", ".xlsx"):
        raise InputError(f"--output must end in .pdf or .xlsx. You entered “{options.output}”.")
    if options.confidence is not None:
        check_confidence(options.confidence)
    period = _period(options)
    lists_lots = suffix == ".xlsx" and options.document == "plan" and options.run is None
    if period != Period() and not (lists_lots or options.document == "supplier"):
        raise InputError("--since and --until are for the supplier report and for the workbook of all lots.")
    if options.document == "supplier" and options.run is not None:
        raise InputError(
            "A supplier report covers many lots. Leave --run out, or choose its days with --since and --until."
        )
    plan_file, _ = read_plan_file(Path(options.plan))
    check_output(options.output)
    if suffix == ".pdf":
        from seqgui.documents.headless import write_pdf

        write_pdf(_document(plan_file, options), options.output, options.paper)
    elif lists_lots:
        from seqgui.documents.lot_sheets import write_lots_workbook

        if warning := write_lots_workbook(plan_file, period, options.output, silent):
            print(warning, file=sys.stderr)
    else:
        from seqgui.documents.workbook import write_workbook

        write_workbook(_document(plan_file, options), options.output)


def _period(options: argparse.Namespace) -> Period:
    period = Period(_day(options.since, "--since"), _day(options.until, "--until"))
    if period.first and period.last and period.first > period.last:
        raise InputError(f"--since must not be later than --until. You entered {period}.")
    return period


def _day(text: str | None, flag: str) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{flag} must be a day, written as 2026-03-31. You entered “{text}”.") from None


def _document(plan_file: PlanFile, options: argparse.Namespace) -> Report:
    if options.document == "supplier":
        return supplier_report(plan_file, _period(options), silent)
    if options.document == "equivalence":
        return equivalence_report(plan_file, silent)
    if options.document != "record" and options.run is None:
        if options.document == "plan":
            return plan_report(plan_file.spec, silent, plan_file.scheme)
        sheet = make_sheet(plan_file.spec, silent, plan_file.scheme)
        if sheet.stand_in:
            print(sheet.difference, file=sys.stderr)
        return sheet.report
    number = len(plan_file.runs) if options.run is None else options.run
    if not 1 <= number <= len(plan_file.runs):
        raise InputError(f"There is no such run to record: the file holds {counted(len(plan_file.runs), 'run')}.")
    return inspection_record(plan_file, plan_file.runs[number - 1], options.confidence, silent)
