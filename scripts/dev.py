#!/usr/bin/env python3
"""Sets up `.venv` with the locked versions, then runs, tests or checks SeqGUI. Needs only Python 3.11 or later."""

from __future__ import annotations

import argparse
import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
LOCK = ROOT / "scripts" / "requirements.lock"

QT_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
}


def call(*command: str | Path) -> None:
    status = subprocess.call([str(word) for word in command], cwd=ROOT)
    if status:
        raise SystemExit(status)


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system_packages() -> None:
    """On Debian, installs what Qt and `venv` lack, or stops with the one line that does."""
    if not shutil.which("apt-get"):
        return
    missing = [package for library, package in QT_LIBRARIES.items() if not loads(library)]
    if not VENV.exists() and importlib.util.find_spec("ensurepip") is None:
        missing.append(f"python3.{sys.version_info.minor}-venv")
    if not missing:
        return
    if os.geteuid() == 0:
        as_root = []
    elif shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0:
        as_root = ["sudo", "-n"]
    else:
        line = f"sudo apt-get update && sudo apt-get install -y {' '.join(missing)}"
        raise SystemExit(f"Some system packages are missing. Run this line, then try again:\n\n    {line}\n")
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    call(*apt, "update")
    call(*apt, "install", "-y", "--no-install-recommends", *missing)


def set_up() -> None:
    install_system_packages()
    stamp = VENV / "installed.sha256"
    # The path counts too: a moved checkout leaves the commands in `.venv` pointing at the old place.
    wanted = hashlib.sha256(LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv; this takes a minute or two the first time.", flush=True)
    call(sys.executable, "-m", "venv", "--clear", VENV)
    pip: list[str | Path] = [BIN / "python", "-m", "pip", "install", "--quiet", "--no-deps"]
    call(*pip, "--requirement", LOCK)
    call(*pip, "--editable", ROOT)
    stamp.write_text(wanted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["run", "test", "check", "setup", "lock"])
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="passed on to seqgui or pytest")
    options = parser.parse_args()
    if options.task == "lock":
        # With no header and no annotations, the lock holds names and versions alone.
        flags = ["--universal", "--python-version", "3.11", "--no-header", "--no-annotate", "--quiet"]
        call("uv", "pip", "compile", "pyproject.toml", "--extra", "dev", *flags, "-o", LOCK, *options.arguments)
        return
    set_up()
    if options.task == "run":
        raise SystemExit(subprocess.call([str(BIN / "seqgui"), *options.arguments]))
    if options.task == "test":
        call(BIN / "python", "-m", "pytest", *options.arguments)
    if options.task == "check":
        call(BIN / "ruff", "check", ".")
        call(BIN / "ruff", "format", "--check", ".")
        call(BIN / "mypy")
        call(BIN / "lint-imports")


if __name__ == "__main__":
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 - this script is where an older Python is turned away
        raise SystemExit("SeqGUI needs Python 3.11 or later.")
    main()
