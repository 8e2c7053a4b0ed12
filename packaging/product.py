"""Names and places that the packaging scripts share.

This folder must never get an `__init__.py`: it would then hide the `packaging` library that pip and pytest import.
"""

import runpy
import sys
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
BUILD = ROOT / "build"
DIST = ROOT / "dist"
ICON = ROOT / "resources" / "icon.svg"
EXAMPLES = ROOT / "resources" / "examples"

NAME = "SeqGUI"
COMMAND = "seqgui"
WINDOWED_PROGRAM = "seqgui-window"
VERSION: str = runpy.run_path(str(ROOT / "engine" / "support" / "version.py"))["__version__"]
NOTICES = "THIRD-PARTY-NOTICES.txt"
BUNDLE = DIST / (f"{NAME}.app" if sys.platform == "darwin" else COMMAND)

Entry = tuple[str, str, str]
"""A row of PyInstaller's tables: the name in the bundle, the file that it comes from, and its kind."""


def own_sources() -> list[Path]:
    return sorted(path for package in ("engine", "seqgui") for path in (ROOT / package).rglob("*.py"))


def own_modules() -> list[str]:
    return [".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in own_sources()]


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in files_in(folder))
