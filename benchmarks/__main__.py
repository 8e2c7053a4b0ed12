"""Runs every benchmark, or those named, each in a process of its own so that its peak memory is its own."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from benchmarks import lots, lots_tab, matching, plain_method, rival_package, scaling, tables, window
from benchmarks.measuring import peak_memory

BENCHMARKS: dict[str, Callable[[], Iterator[str]]] = {
    "plain-method": plain_method.run,
    "matching": matching.run,
    **rival_package.BENCHMARKS,
    **window.BENCHMARKS,
    **lots_tab.BENCHMARKS,
    **tables.BENCHMARKS,
    **scaling.BENCHMARKS,
    **lots.BENCHMARKS,
}


def main(names: list[str]) -> int:
    if len(names) == 1 and names[0] in BENCHMARKS:
        for line in BENCHMARKS[names[0]]():
            print(f"  {line}", flush=True)
        print(f"  peak memory of the process: {peak_memory()}")
        return 0
    status = 0
    with tempfile.TemporaryDirectory() as home:
        for name in (each for each in BENCHMARKS if not names or each.startswith(tuple(names))):
            print(name, flush=True)
            status |= subprocess.call(
                [sys.executable, "-m", "benchmarks", name], env=os.environ | {"SEQGUI_HOME": home}
            )
    return status


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
