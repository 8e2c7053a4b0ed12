"""Converts between the top-left cell of a 2×2 table with given margins and its odds ratio."""

from typing import Any

import numpy as np

from engine.support.arrays import Floats


def corner(odds_ratio: Any, row: Any, column: Any, total: Any = 1) -> Any:
    """The root x, within the margins, of x · (total − row − column + x) = odds_ratio · (row − x) · (column − x)."""
    linear = total + (row + column) * (odds_ratio - 1)
    root = np.sqrt(np.maximum(linear**2 - 4 * odds_ratio * (odds_ratio - 1) * row * column, 0))
    # Of the two forms of the quadratic formula, use the one that is free of cancellation.
    with np.errstate(divide="ignore", invalid="ignore"):
        for_positive = 2 * odds_ratio * row * column / (linear + root)
        return np.where(linear > 0, for_positive, (root - linear) / (2 * (1 - np.asarray(odds_ratio, dtype=float))))


def cells(p11: Any, row: float, column: float) -> Floats:
    """The four cell probabilities, in the last axis: both, the row's only, the column's only, neither."""
    return np.maximum(np.stack([p11, row - p11, column - p11, (1 - row) - (column - p11)], axis=-1), 0)


def odds_ratio(p11: Any, row: float, column: float) -> Any:
    both, row_only, column_only, neither = np.moveaxis(cells(p11, row, column), -1, 0)
    with np.errstate(divide="ignore"):
        return both * neither / (row_only * column_only)


def scaled_rate(rate: Any, odds_ratio: Any) -> Any:
    """The rate whose odds are `odds_ratio` times those of `rate`."""
    return rate * odds_ratio / (1 - rate + rate * odds_ratio)
