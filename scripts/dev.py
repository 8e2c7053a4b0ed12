#!/usr/bin/env python3
"""Sets up `.venv` with the locked versions, then runs, tests, checks or packages SeqGUI. Needs only Python 3.11+."""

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


def missing_system_packages(task: str) -> list[str]:
    python = f"python3.{sys.version_info.minor}"
    present = {package: loads(library) for library, package in QT_LIBRARIES.items()}
    present["fonts-dejavu-core"] = any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))
    present[f"{python}-venv"] = importlib.util.find_spec("ensurepip") is not None
    if task == "package":
        present["binutils"] = bool(shutil.which("objdump"))
        present["dpkg-dev"] = bool(shutil.which("dpkg-shlibdeps"))
        present["libcups2"] = loads("libcups.so.2")
        # A bundle runs on Python's shared library, which Debian packages apart.
        present[f"lib{python}"] = sys.base_prefix != "/usr" or loads(f"lib{python}.so.1.0")
    return [package for package in present if not present[package]]


def install_system_packages(task: str) -> None:
    """On Debian, installs what the task lacks, or stops with the one line that does."""
    if not shutil.which("apt-get") or not (missing := missing_system_packages(task)):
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
    parser.add_argument("task", choices=["run", "test", "check", "package", "setup", "lock"])
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="passed on to seqgui, pytest or the packager")
    options = parser.parse_args()
    if options.task == "lock":
        # With no header and no annotations, the lock holds names and versions alone.
        flags = ["--universal", "--python-version", "3.11", "--no-header", "--no-annotate", "--quiet"]
        call("uv", "pip", "compile", "pyproject.toml", "--extra", "dev", *flags, "-o", LOCK, *options.arguments)
        return
    install_system_packages(options.task)
    set_up()
    if options.task == "run":
        raise SystemExit(subprocess.call([str(BIN / "seqgui"), *options.arguments]))
    if options.task == "test":
        call(BIN / "python", "-m", "pytest", *(options.arguments or ["--numprocesses=auto", "--dist=worksteal"]))
    if options.task == "package":
        call(BIN / "python", "packaging/package.py", *options.arguments)
    if options.task == "check":
        call(BIN / "ruff", "check", ".")
        call(BIN / "ruff", "format", "--check", ".")
        call(BIN / "mypy")
        call(BIN / "lint-imports")


if __name__ == "__main__":
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 - this script is where an older Python is turned away
        raise SystemExit("SeqGUI needs Python 3.11 or later.")
    main()
