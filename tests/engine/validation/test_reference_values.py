import itertools

import pytest

from engine.validation import SOURCES, rates
from tests.effort import AT_FULL_LENGTH


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: f"{source.__module__.split('.')[-1]}.{source.__name__}")
def test_reference_values(source):
    is_sampled = source is rates.optimal and not AT_FULL_LENGTH  # each of its checks is a search of some seconds
    checks = list(itertools.islice(source(), 2 if is_sampled else None))
    assert [(check.title, figure) for check in checks for figure in check.figures if not figure.passed] == []
    assert checks
    assert all(check.passed for check in checks)
