import pytest

from engine.validation import SOURCES


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: f"{source.__module__.split('.')[-1]}.{source.__name__}")
def test_reference_values(source):
    checks = list(source())
    assert [(check.title, figure) for check in checks for figure in check.figures if not figure.passed] == []
    assert checks
    assert all(check.passed for check in checks)
