"""The released version, from git, for benchmarks that time it in the same run."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RELEASED = "c5175b6"
ROOT = Path(__file__).parents[1]
SKIPPED = f"skipped: it needs the commit {RELEASED} from git"


@contextmanager
def released_copy() -> Iterator[Path | None]:
    """A folder that holds its source, or None without the commit."""
    archive = subprocess.run(["git", "archive", RELEASED, "engine", "seqgui"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        yield None
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)
