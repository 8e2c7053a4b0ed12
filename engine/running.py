"""Applying a plan to observations that are held in memory."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.inspection.inspector import Inference, Inspector, SamplePath
from engine.plan import Plan
from engine.support.errors import InputError
from engine.support.text import counted


@dataclass(frozen=True)
class Outcome:
    """`decision` is "null", "upper", "lower" or "continue", and `n` the number of observations that were used."""

    decision: str
    n: int
    _inspector: Inspector = field(repr=False, compare=False)
    _sample: SamplePath = field(repr=False, compare=False)

    @property
    def warnings(self) -> list[str]:
        """Where the observations contradict what the plan assumes."""
        return list(self._sample.warnings)

    def inference(self, confidence: float = 0.95) -> Inference:
        """The estimate, its interval and the p-values, which allow for the stop."""
        if self._sample.decision is None:
            raise InputError("There is no estimate before the plan has decided.")
        return self._inspector.infer(self._sample, confidence)


def run(plan: Plan, observations: ArrayLike) -> Outcome:
    """Follows the observations, in order, to the plan's first decision. Each is a number, or a row of numbers."""
    entries = _entries(plan, observations)
    entries.check(plan.spec, row_numbers=np.arange(1, len(entries) + 1))
    inspector = inspector_for(plan)
    sample = inspector.follow(entries)
    return Outcome(sample.decision or "continue", sample.n, inspector, sample)


def _entries(plan: Plan, observations: ArrayLike) -> Entries:
    recording = plan.spec.model.recording
    most = len(recording.names)
    shape = f"Give a sequence with {'one number' if most == 1 else 'a row of ' + counted(most, 'number')} for each observation."
    try:
        rows = np.array(observations, dtype=float)
    except (TypeError, ValueError):
        raise InputError(shape) from None
    if rows.ndim and not len(rows):
        return Entries.none(plan.spec)
    rows = rows[:, None] if rows.ndim == 1 else rows
    if rows.ndim != 2 or not most - recording.optional <= rows.shape[1] <= most:
        raise InputError(shape)
    if (missing := np.isnan(rows).any(axis=1)).any():
        raise InputError(f"Row {missing.argmax() + 1}: a value is missing.")
    return Entries.singles(plan.spec, rows)
