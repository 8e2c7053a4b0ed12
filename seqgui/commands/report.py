"""Write a plan's documents as a PDF or an xlsx workbook."""

import argparse
from pathlib import Path

from engine import InputError
from engine.book import Book
from engine.files.plan_file import read_book
from engine.inspection.inspector import check_confidence
from engine.progress import silent
from engine.text import counted
from seqgui.commands.output import check_output
from seqgui.report.blocks import Paper
from seqgui.report.plan_report import plan_report
from seqgui.report.record import inspection_record, whole_book
from seqgui.report.sheet import inspection_sheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a .seqplan file")
    parser.add_argument("--output", metavar="FILE", required=True, type=Path, help="a name that ends in .pdf or .xlsx")
    parser.add_argument(
        "--document",
        choices=["plan", "sheet", "record"],
        default="plan",
        help="the plan report (default), the inspection sheet, or a run's record",
    )
    parser.add_argument("--run", type=int, metavar="N", help="the run to record, counted from 1 (default: the last)")
    parser.add_argument(
        "--confidence", metavar="LEVEL", type=float, default=0.95, help="of a record's interval (default: 0.95)"
    )
    parser.add_argument("--paper", choices=["a4", "letter"], help="default: that of your locale")


def execute(options: argparse.Namespace) -> None:
    suffix = options.output.suffix.lower()
    if suffix not in (".pdf", ".xlsx"):
        raise InputError(f"--output must end in .pdf or .xlsx. You entered “{options.output}”.")
    check_confidence(options.confidence)
    book, _ = read_book(Path(options.plan))
    check_output(options.output)
    if suffix == ".pdf":
        from seqgui.report.headless import write_pdf

        write_pdf(_document(book, options), options.output, options.paper)
    else:
        from seqgui.report.workbook import write_workbook

        everything = options.document == "plan" and options.run is None
        write_workbook(
            whole_book(book, options.confidence, silent) if everything else [_document(book, options)],
            options.output,
        )


def _document(book: Book, options: argparse.Namespace) -> Paper:
    if options.document != "record" and options.run is None:
        return (plan_report if options.document == "plan" else inspection_sheet)(book.spec, silent)
    number = len(book.runs) if options.run is None else options.run
    if not 1 <= number <= len(book.runs):
        raise InputError(f"There is no such run to record: the file holds {counted(len(book.runs), 'run')}.")
    return inspection_record(book, book.runs[number - 1], options.confidence, silent)
