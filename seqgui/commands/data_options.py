"""The flags that say how a data file is to be read."""

import argparse
from dataclasses import fields, replace
from pathlib import Path

from engine import InputError
from engine.importing import Account, Answers, Question
from engine.importing.importer import Imported, import_entries
from engine.importing.memory import load_table, recall
from engine.inspection.inspector import Inspector
from engine.records.plan_file import PlanFile
from engine.records.run import Run

_MOST_CHOICES = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--columns", metavar="C,C", help="the columns to read, by name or by number from 1")
    add("--event", metavar="LABEL", action="append", help="the label that counts as yes; repeat it for each column")
    add("--counts", action="store_true", help="each row is one group's count")
    add("--sizes", metavar="COLUMN", help="each row is a group of that many items or units; or none")
    add("--where", metavar="COLUMN=VALUE", action="append", help="only those rows, or all with the value *; repeatable")
    add = parser.add_mutually_exclusive_group().add_argument
    for name, meaning in (
        ("across", "the columns are successive observations, row by row, left to right"),
        ("any", "an item is the event if any of the columns is"),
    ):
        add(f"--{name}", action="store_const", const=name, dest="several", help=meaning)
    add = parser.add_argument_group("needed only when the file is ambiguous").add_argument
    for name in ("sheet", "encoding", "delimiter", "decimal"):
        add(f"--{name}")
    add("--header", metavar="yes|no|ROW", help="whether the first row holds names, or which row does")
    add("--empty", choices=["no"], help="what an empty cell means on a check sheet")
    add("--hidden", choices=["skip", "read"], help="what to do with a workbook's hidden and filtered rows")
    add("--skip", metavar="ROWS", action="append", help="rows to pass over, such as 2,30-34, or a row's first cell")
    add("--keep", metavar="ROWS", action="append", help="rows to read although they look like no parts")


def import_file(
    path: Path, plan_file: PlanFile, inspector: Inspector, options: argparse.Namespace, run: Run
) -> Imported:
    """With no flags, the answers that the plan remembers for this layout are used."""
    answers, remembered = _answers(options), None
    try:
        table, remembered = (
            recall(path, plan_file.spec, plan_file.runs) if answers == Answers() else (load_table(path, answers), None)
        )
        if options.columns in table.names:
            answers = replace(answers, columns=(options.columns,))
        account = Account(
            table, remarks=["The plan's remembered answers for this layout were used."] * bool(remembered)
        )
        return import_entries(inspector, account, replace(remembered, lot=None) if remembered else answers, run)
    except Question as question:
        raise InputError(f"{question} {_how_to_answer(question)}") from question


def _answers(options: argparse.Namespace) -> Answers:
    given = {each.name: getattr(options, each.name, None) for each in fields(Answers)}
    given |= {"events": options.event, "columns": None if options.columns is None else options.columns.split(",")}
    return Answers(**{key: tuple(v) if isinstance(v, list) else v for key, v in given.items() if v is not None})  # type: ignore[arg-type]


def _how_to_answer(question: Question) -> str:
    if question.topic == "skip":
        return f"Answer with --skip {question.choices[0]} or --keep {question.choices[0]}."
    shown = question.choices
    if len(shown) > _MOST_CHOICES:
        shown = (*shown[: _MOST_CHOICES - 1], shown[-1])
    choices = ", ".join(f"“{choice}”" for choice in shown)
    others = "".join(f" With --{topic}, {meaning}." for topic, meaning in question.other_ways.items())
    others += " The last reads all rows as one lot." * (question.topic == "where")
    return f"Answer with --{question.topic}; the choices are {choices}.{others}"
