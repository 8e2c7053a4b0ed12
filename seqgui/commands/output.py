"""Printing for people and for programs."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from engine import InputError
from engine.records.storage import read_plan_file


def print_json(tree: Any) -> None:
    print(json.dumps(_finite(tree)))


def _finite(tree: Any) -> Any:
    """JSON has no infinity, so an unbounded end is null."""
    if isinstance(tree, dict):
        return {key: _finite(value) for key, value in tree.items()}
    if isinstance(tree, list | tuple):
        return [_finite(value) for value in tree]
    return None if isinstance(tree, float) and not math.isfinite(tree) else tree


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def check_output(path: Path) -> None:
    """A document replaces an older one, as scripts expect, but never a plan and its runs, under whatever name."""
    try:
        read_plan_file(path)
    except InputError:
        return
    raise InputError(f"“{path}” is a plan file, which --output would overwrite. Choose another name.")


def check_new_plan(path: Path) -> None:
    """A new plan replaces an older one, as scripts expect, but never a record of lots, nor a file that is no plan."""
    if not path.is_file() or not path.stat().st_size:
        return
    try:
        runs = read_plan_file(path)[0].runs
    except InputError:
        raise InputError(
            f"“{path}” is no plan that can be read, and --output would overwrite it. Choose another name."
        ) from None
    if runs:
        raise InputError(f"“{path}” holds a record of lots, which --output would overwrite. Choose another name.")
