"""What the bundle leaves out, of all that PyInstaller finds."""

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path, PurePath
from typing import Any

import icu_data
from product import PACKAGING, Entry

EXCLUDED_MODULES = [
    *(f"scipy.{name}" for name in ("cluster", "datasets", "differentiate", "integrate", "interpolate", "io")),
    *(f"scipy.{name}" for name in ("ndimage", "odr", "signal", "stats")),
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "OpenGL", "OpenGLWidgets", "Test", "UiTools")),
    *(f"pyqtgraph.{name}" for name in ("console", "examples", "flowchart", "jupyter", "opengl")),
    # Development tools, which the libraries import only for their own tests and builds.
    *("_pytest", "hypothesis", "mypy", "pkg_resources", "pygments", "pytest", "rich", "setuptools", "_distutils_hack"),
    # readline and gdbm are under the GPL.
    *("readline", "dbm", "curses", "sqlite3", "tkinter", "pydoc_data"),
    # SeqGUI uses no network, and without OpenSSL hashlib falls back on Python's own digests.
    *("ssl", "_ssl", "_hashlib"),
]
RUNTIME_HOOKS = [str(PACKAGING / "without_opengl.py")]

_QT_LIBRARIES = {"Core", "DBus", "Gui", "PrintSupport", "Svg", "Widgets", "XcbQpa"}
_QT_PLUGINS = {
    *("qxcb", "qwindows", "qcocoa", "qoffscreen"),
    *("qsvg", "qsvgicon"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin", "qxdgdesktopportal"),
    "cupsprintersupport",
}
_UNUSED_FILES = re.compile(
    r"""
      PySide6/(Qt/)?translations/
    | opengl32sw\.dll$
    | (^|/)(api-ms-win-[^/]*|ucrtbase)\.dll$  # part of Windows 10 and later
    | pyqtgraph/colors/maps/(?!viridis)
    | pyqtgraph/icons/peegee/
    | \.(pyi|ui)$
    """,
    re.VERBOSE,
)
# Qt is passed on unchanged, and `strip` corrupts the libraries that were renamed to go into a wheel.
_NOT_TO_STRIP = re.compile(r"(PySide6|shiboken6|\w+\.libs)/")


def is_used(name: str) -> bool:
    """Whether the file of this name in the bundle is needed."""
    path = PurePath(name).as_posix()
    if plugin := re.match(r"PySide6/(?:Qt/)?plugins/.*/(?:lib)?([^./]+)", path):
        return plugin[1] in _QT_PLUGINS
    if library := re.search(r"(?:^|/)(?:lib)?Qt6?(\w+)(?:\.so|\.dll|\.framework|$)", path):
        return library[1] in _QT_LIBRARIES
    return not _UNUSED_FILES.search(path)


def _is_from_distribution(entry: Entry) -> bool:
    """A Linux system library is left to the package manager, which keeps it patched and in step with the drivers."""
    name, source, kind = entry
    in_system = re.match(r"(/usr)?/lib(64)?/", source) is not None
    return kind == "BINARY" and in_system and not name.startswith("libpython")


def leave_out_unused(analysis: Any) -> None:
    analysis.datas = [entry for entry in analysis.datas if is_used(entry[0])]
    analysis.binaries = [entry for entry in analysis.binaries if is_used(entry[0])]
    if sys.platform == "linux":
        analysis.binaries = [entry for entry in analysis.binaries if not _is_from_distribution(entry)]


def shrink_libraries(analysis: Any, folder: Path) -> None:
    if sys.platform == "linux":
        analysis.binaries = [_shrunk(entry, folder / "shrunk") for entry in link_duplicates(analysis.binaries)]


def link_duplicates(entries: list[Entry]) -> list[Entry]:
    """NumPy and SciPy each bring the same Fortran libraries."""
    first_names: dict[tuple[str, bytes], str] = {}
    linked = []
    for name, source, kind in entries:
        if kind == "BINARY":
            identity = PurePath(name).name, hashlib.sha256(Path(source).read_bytes()).digest()
            if (first := first_names.setdefault(identity, name)) != name:
                source, kind = os.path.relpath(first, PurePath(name).parent), "SYMLINK"
        linked.append((name, source, kind))
    return linked


def _shrunk(entry: Entry, folder: Path) -> Entry:
    name, source, kind = entry
    if kind == "SYMLINK":
        return entry
    smaller = folder / name
    smaller.parent.mkdir(parents=True, exist_ok=True)
    if smaller.name.startswith("libicudata."):
        icu_data.cut_down(Path(source), smaller)
    elif _NOT_TO_STRIP.match(name):
        return entry
    else:
        subprocess.run(["strip", "--strip-unneeded", "-o", smaller, source], check=True)
    return name, str(smaller), kind
