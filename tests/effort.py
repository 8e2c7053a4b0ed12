"""How much of the costly tests is run: a sample by default, and all of it in `.ci/run`."""

import os

import pytest

_PERCENTAGE = int(os.environ.get("SEQGUI_EXAMPLES", "15"))
AT_FULL_LENGTH = _PERCENTAGE >= 100
ROUNDS = int(os.environ.get("SEQGUI_ROUNDS", "1"))

long = pytest.mark.skipif(not AT_FULL_LENGTH, reason="runs with SEQGUI_EXAMPLES=100")


def share_of(examples):
    return max(1, examples * _PERCENTAGE // 100)


def long_case(*values):
    return pytest.param(*values, marks=long)


def sample_of(cases, by_default):
    """All the cases, of which those that `by_default` does not hold for are long."""
    return [case if by_default(case) else long_case(case) for case in cases]
