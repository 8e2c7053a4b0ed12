import configparser
import shutil
import sys
from xml.etree import ElementTree

import pytest

import deb
import nsis
import product
from engine.records.storage import SUFFIX


@pytest.fixture
def bundle(tmp_path):
    folder = tmp_path / "bundle"
    (folder / "_internal" / "a$b").mkdir(parents=True)
    for name in ("seqgui", f"_internal/{product.NOTICES}", "_internal/a$b/data"):
        (folder / name).write_text(name)
    return folder


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_the_menu_entry_names_the_packages_own_command_icon_and_file_type(bundle, tmp_path):
    deb.lay_out(bundle, tmp_path / "root")
    usr = tmp_path / "root" / "usr"
    menu = configparser.ConfigParser(interpolation=None)
    menu.read(usr / "share/applications/seqgui.desktop")
    entry = menu["Desktop Entry"]
    file_type = ElementTree.parse(usr / "share/mime/packages/seqgui.xml").find("{*}mime-type")
    assert (usr / "bin" / entry["Exec"].split()[0]).is_file()
    assert (usr / f"share/icons/hicolor/48x48/apps/{entry['Icon']}.png").is_file()
    assert entry["MimeType"] == f"{file_type.get('type')};"
    assert file_type.find("{*}glob").get("pattern") == f"*{SUFFIX}"


def test_the_uninstaller_names_each_file_and_removes_only_empty_folders(bundle):
    assert sorted(nsis.removal_script(bundle).splitlines()[:3]) == [
        rf'Delete "$INSTDIR\_internal\{product.NOTICES}"',
        r'Delete "$INSTDIR\_internal\a$$b\data"',
        r'Delete "$INSTDIR\seqgui"',
    ]
    assert nsis.removal_script(bundle).splitlines()[3:] == [
        r'RMDir "$INSTDIR\_internal\a$$b"',
        r'RMDir "$INSTDIR\_internal"',
    ]


@pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
def test_the_windows_installer_compiles_and_asks_for_no_rights(bundle, tmp_path):
    assert b'level="asInvoker"' in nsis.wrap(bundle, tmp_path, tmp_path).read_bytes()
