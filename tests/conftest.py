import gc
import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.effort import AT_FULL_LENGTH

# Off-screen, Qt finds no fonts on Windows.
os.environ.setdefault("QT_QPA_PLATFORM", "windows" if sys.platform == "win32" else "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What the imports made lives for good. Setting it aside shortens the collection that follows each window."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def few_paths(monkeypatch):
    """For a test that needs a simulated plan, but not its precision."""
    if not AT_FULL_LENGTH:
        monkeypatch.setattr("engine.measurements.simulated_plan._MOST_IN_A_BATCH", 2000)
