import ast
import struct
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

import icons
import icu_data
import notices
import package
import product
import trimming


def imported_modules(source):
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_application_imports_nothing_that_the_bundle_leaves_out():
    imported = {name for source in product.own_sources() for name in imported_modules(source)}
    left_out = tuple(f"{name}." for name in trimming.EXCLUDED_MODULES)
    assert not [name for name in imported if f"{name}.".startswith(left_out)]
    qt_modules = {name.split(".")[1] for name in imported if name.startswith("PySide6.Qt")}
    assert all(trimming.is_used(f"PySide6/Qt6{name.removeprefix('Qt')}.dll") for name in qt_modules)


def test_modules_that_are_imported_by_name_are_listed():
    assert {"seqgui", "seqgui.commands.evaluate", "engine.models"} <= set(product.own_modules())


@pytest.mark.parametrize(
    ("name", "used"),
    [
        ("PySide6/Qt/plugins/platforms/libqoffscreen.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/wayland-shell-integration/libxdg-shell.so", False),
        ("PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so", False),
        ("PySide6/Qt/lib/libQt6Svg.so.6", True),
        ("PySide6/Qt/lib/QtCore.framework/Versions/A/QtCore", True),
        ("PySide6/Qt/lib/QtQuick.framework/Resources", False),
        ("PySide6/Qt6Network.dll", False),
        ("PySide6/QtWidgets.pyd", True),
        ("pyqtgraph/colors/maps/viridis.csv", True),
        ("pyqtgraph/colors/maps/CET-C1.csv", False),
    ],
)
def test_what_is_kept_on_each_system(name, used):
    assert trimming.is_used(name) == used


def test_only_identical_libraries_become_links(tmp_path):
    entries = []
    for folder, content in (("a", "same"), ("b", "same"), ("c", "other")):
        (tmp_path / folder).write_text(content)
        entries.append((f"{folder}/lib.so", str(tmp_path / folder), "BINARY"))
    first, second, third = trimming.link_duplicates(entries)
    assert (first, third) == (entries[0], entries[2])
    assert (Path(second[1]), second[2]) == (Path("../a/lib.so"), "SYMLINK")


def test_icu_data_survives_repacking():
    header, items = struct.pack("=H", 16) + bytes(14), {b"icu/a.res": b"a" * 16, b"icu/coll/b.res": b"b" * 32}
    packed = icu_data.pack(header, items)
    assert icu_data.unpack(packed) == (header, items)
    assert packed.index(b"a" * 16) % 16 == 0


def test_notices_cover_what_is_bundled_and_no_more():
    modules = ["numpy/__init__.py", "xlsxwriter/__init__.py", "xlrd/__init__.py"]
    entries = [(name, str(metadata.distribution("numpy").locate_file(name)), "PYMODULE") for name in modules]
    qt = metadata.distribution("pyside6-essentials")
    library = next(file for file in qt.files if "QtCore." in file.name)
    text = notices.compose([*entries, ("libQt6Core.so.6", str(library.locate()), "BINARY")])
    for expected in (
        "NumPy Developers",
        "John McNamara",
        "xlrd",
        "PYTHON SOFTWARE FOUNDATION",
        "GNU LESSER",
        "libQt6Core.so.6",
    ):
        assert expected in text
    assert "pyqtgraph" not in text


@pytest.mark.parametrize(("name", "reason"), [("libreadline.so.8", "under the GPL"), ("libother.so", "No licence")])
def test_a_library_that_may_not_be_passed_on_stops_the_build(name, reason):
    with pytest.raises(notices.LicenceError, match=reason):
        notices.compose([(name, f"/elsewhere/{name}", "BINARY")])


def test_the_gpl_is_told_from_its_relatives():
    assert all(map(notices.is_gpl, ["GPL-3.0-only", "AGPL-3.0", "GNU General Public License v2 (GPLv2)"]))
    assert not any(map(notices.is_gpl, ["MIT", "LGPL-2.1", "LGPL-3.0-only OR GPL-3.0-only"]))


def test_a_size_over_the_limit_stops_the_build():
    package.check_size("The bundle", 200_000_000, 200)
    with pytest.raises(SystemExit, match="over its limit"):
        package.check_size("The bundle", 200_000_001, 200)


@pytest.mark.parametrize("draw", [icons.ico, icons.icns])
def test_icons_are_readable(draw, qapp):
    image = QImage.fromData(draw(), draw.__name__)
    assert image.pixelColor(image.width() // 2, image.height() // 2).alpha() == 255


def test_the_folder_does_not_hide_the_packaging_library():
    subprocess.run([sys.executable, "-c", "import packaging.version"], cwd=product.ROOT, check=True)
