"""The licence notices for what a bundle holds. A file of unknown origin, or under the GPL, stops the build."""

import platform
import re
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from product import COMMAND, NAME, PACKAGING, ROOT, VERSION, Entry

_TEXTS = PACKAGING / "licenses"
_LICENCE_FILE = re.compile(r"(?i)(licen[cs]e|copying|notice|legal code)(?!.*\.pyc?$)")
_GPL_LIBRARIES = re.compile(r"(?i)readline|gdbm|Qt6?(Charts|DataVisualization|Graphs|Quick3D|VirtualKeyboard)")
_PYTHON = "Python"
_QT = ("pyside6_essentials", "shiboken6")
_PYINSTALLER = "pyinstaller"  # under the GPL, with an exception for the programs that it builds


class LicenceError(Exception):
    pass


def compose(entries: Iterable[Entry]) -> str:
    libraries = _native_libraries_by_owner(entries)
    sections = [_python_section(libraries.pop(_PYTHON, []))]
    if qt_libraries := [library for name in _QT for library in libraries.pop(name, [])]:
        sections.append(_qt_section(qt_libraries))
    libraries.setdefault(_PYINSTALLER, [])  # its launcher is in every program
    sections += [_package_section(metadata.distribution(name), libraries[name]) for name in sorted(libraries)]
    return "\n".join([f"{NAME} {VERSION} includes the following software, each under its own licence.\n", *sections])


def is_gpl(licence: str) -> bool:
    """Whether every choice that a licence expression offers is the GPL or the AGPL."""
    return all(re.search(r"\bA?GPL|GNU (Affero )?General Public", choice) for choice in licence.split(" OR "))


@cache
def _packages_by_file() -> dict[Path, str]:
    return {
        Path(str(file.locate())).resolve(): name
        for package in metadata.distributions()
        for name in [package.name.lower().replace("-", "_")]
        for file in package.files or []
    }


def _native_libraries_by_owner(entries: Iterable[Entry]) -> dict[str, list[str]]:
    """Every owner of a bundled file is a key, even one that brings no library."""
    libraries: dict[str, list[str]] = defaultdict(list)
    for name, source, kind in entries:
        if kind == "SYMLINK" or source in (None, "-"):  # a namespace package has no file
            continue
        if kind in ("BINARY", "EXTENSION") and _GPL_LIBRARIES.search(name):
            raise LicenceError(f"{name} is under the GPL. Leave it out in packaging/trimming.py.")
        path = Path(source).resolve()
        owner = _packages_by_file().get(path) or _owner_outside_packages(path)
        if owner != COMMAND:
            libraries[owner] += [Path(name).name] if kind == "BINARY" else []
    return libraries


def _owner_outside_packages(path: Path) -> str:
    if "site-packages" not in path.parts:
        if path.is_relative_to(ROOT):
            return COMMAND
        # On Linux the prefix may be /usr, which holds much besides Python.
        home = sysconfig.get_path("stdlib") if sys.platform == "linux" else sys.base_prefix
        if path.is_relative_to(Path(home).resolve()) or path.name.startswith("libpython"):
            return _PYTHON
    raise LicenceError(f"No licence is known for {path}. Leave it out in packaging/trimming.py, or add its notice.")


def _section(title: str, libraries: list[str], texts: Iterable[str]) -> str:
    listed = "".join(f"  {library}\n" for library in sorted(set(libraries)))
    head = f"{'=' * 79}\n{title}\n{'=' * 79}\n" + (f"Native libraries:\n{listed}" if listed else "")
    return f"{head}\n" + f"\n{'-' * 79}\n".join(texts)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _python_section(libraries: list[str]) -> str:
    for folder in (sys.base_prefix, sysconfig.get_path("stdlib")):
        if (licence := Path(folder) / "LICENSE.txt").exists():
            return _section(f"Python {platform.python_version()}", libraries, [_read(licence)])
    raise LicenceError("This Python has no LICENSE.txt.")


def _qt_section(libraries: list[str]) -> str:
    """Qt's wheels carry no licence text."""
    names = ["Qt.txt", "LGPL-3.0.txt", "GPL-3.0.txt"]
    if any(library.startswith("libicu") for library in libraries):
        names.append("ICU.txt")
    title = f"Qt, PySide6 and Shiboken6 {metadata.version(_QT[0])}"
    return _section(title, libraries, [_read(_TEXTS / name) for name in names])


def _package_section(package: metadata.Distribution, libraries: list[str]) -> str:
    declared = [
        value.partition("\n")[0]
        for field in ("License-Expression", "License", "Classifier")
        for value in package.metadata.get_all(field, [])
    ]
    if package.name.lower() != _PYINSTALLER and any(map(is_gpl, declared)):
        raise LicenceError(f"{package.name} is under the GPL.")
    files = [file for file in package.files or [] if _LICENCE_FILE.search(file.name)]
    if not files:
        raise LicenceError(f"{package.name} comes with no licence text.")
    texts = [f"{file.as_posix()}\n\n{_read(Path(str(file.locate())))}" for file in files]
    return _section(f"{package.name} {package.version}", libraries, texts)
