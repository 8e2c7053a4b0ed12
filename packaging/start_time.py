"""Times the built bundle from launch to its first visible window, in turns with a bare PySide6 and pyqtgraph window.

On Linux it needs a display and xdotool: run it under `xvfb-run`.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import desktop
from package import freeze
from product import BUILD, BUNDLE, COMMAND, NAME, PACKAGING

TARGET_RATIO = 1.3
_YARDSTICKS = BUILD / "yardsticks"


def seconds_to_window(program: Path) -> float:
    with tempfile.TemporaryDirectory() as home:
        # SeqGUI sets this for itself, and NumPy loads faster for it.
        environment = {**os.environ, "SEQGUI_HOME": home, "OPENBLAS_NUM_THREADS": "1"}
        started = time.perf_counter()
        with subprocess.Popen([program], env=environment) as process:
            try:
                desktop.wait_for(lambda: desktop.find_window(NAME), process)
                return time.perf_counter() - started
            finally:
                process.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--reuse", action="store_true", help="do not freeze the bare window again")
    options = parser.parse_args()
    if not BUNDLE.exists():
        parser.error("build the bundle first: python3 scripts/dev.py package")
    if not options.reuse:
        freeze(PACKAGING / "bare_window.spec", _YARDSTICKS)
    bare = {name: _YARDSTICKS / name / name for name in ("bare-default", "bare-trimmed")}
    programs = {NAME: BUNDLE / COMMAND, **bare}

    with desktop.display_held_open():
        rounds = [{name: seconds_to_window(path) for name, path in programs.items()} for _ in range(options.rounds + 1)]
    del rounds[0]  # it fills the disk cache
    for name in programs:
        times = [each[name] for each in rounds]
        print(f"{name:14}median {statistics.median(times):.3f} s, from {min(times):.3f} to {max(times):.3f}")
    for name in bare:
        ratio = statistics.median(each[NAME] / each[name] for each in rounds)
        print(f"Ratio to {name}: {ratio:.2f} (target {TARGET_RATIO}: {'met' if ratio <= TARGET_RATIO else 'missed'})")


if __name__ == "__main__":
    main()
