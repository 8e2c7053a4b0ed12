"""The verification, in words and as a document."""

import platform
from collections.abc import Sequence
from datetime import date

import numpy as np

from engine.support.text import plain, rounded
from engine.support.version import __version__
from engine.validation.check import Check, Figure
from seqgui.documents.blocks import Block, Facts, Heading, Paragraph, Report, Table

FIGURE_HEADINGS = ("Figure", "Expected", "Computed", "Tolerance", "Result")


def figure_row(figure: Figure) -> list[str]:
    expected = f"at most {plain(figure.expected, 10)}" if figure.at_most else plain(figure.expected, 10)
    result = "pass" if figure.passed else "FAIL"
    return [figure.name, expected, plain(figure.computed, 10), f"{figure.tolerance:.2g}", result]


def check_row(check: Check) -> list[str]:
    return [check.title, rounded(len(check.figures)), "pass" if check.passed else "FAIL"]


def verdict_of(checks: Sequence[Check]) -> str:
    if failed := sum(not check.passed for check in checks):
        return f"{failed} of {len(checks)} tables came out wrong. Do not rely on this installation."
    return f"All {len(checks)} tables, with {sum(len(check.figures) for check in checks):,} figures, came out right."


def verification(checks: Sequence[Check]) -> Report:
    blocks: list[Block] = [
        Paragraph(verdict_of(checks), strong=True),
        Facts([("Program", f"SeqGUI {__version__}"), ("System", platform.platform()), ("NumPy", np.__version__)]),
        Table("Summary", ["Table", "Figures", "Result"], [check_row(each) for each in checks]),
    ]
    for check in checks:
        blocks += [
            Heading(check.title),
            Table("Figures", FIGURE_HEADINGS, [figure_row(each) for each in check.figures]),
        ]
    return Report("Verification", "Published tables, recomputed", f"SeqGUI {__version__} · {date.today()}", blocks)
