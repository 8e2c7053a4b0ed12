"""The Windows installer."""

import os
import shutil
import subprocess
from pathlib import Path, PureWindowsPath

import icons
from product import NAME, PACKAGING, VERSION, files_in, size_of


def wrap(bundle: Path, staging: Path, destination: Path) -> Path:
    installer = destination / f"{NAME}-{VERSION}-setup.exe"
    (staging / "icon.ico").write_bytes(icons.ico())
    (staging / "remove.nsh").write_text(removal_script(bundle), encoding="utf-8")
    definitions = {
        "VERSION": VERSION,
        "BUNDLE_FILES": bundle / "*",
        "KIBIBYTES": size_of(bundle) // 1024,
        "ICON": staging / "icon.ico",
        "REMOVAL_SCRIPT": staging / "remove.nsh",
        "OUTPUT": installer,
    }
    options = ["-V2", "-WX", "-INPUTCHARSET", "UTF8", *(f"-D{name}={value}" for name, value in definitions.items())]
    subprocess.run([_compiler(), *options, PACKAGING / "windows" / "installer.nsi"], check=True)
    return installer


def removal_script(bundle: Path) -> str:
    """Names every file, so that whatever a user keeps in the program's folder survives."""

    def installed(path: Path) -> str:
        return "$INSTDIR\\" + str(PureWindowsPath(path.relative_to(bundle))).replace("$", "$$")

    innermost_first = sorted((path for path in bundle.rglob("*") if path.is_dir()), reverse=True)
    lines = [f'Delete "{installed(path)}"\n' for path in files_in(bundle)]
    return "".join(lines + [f'RMDir "{installed(path)}"\n' for path in innermost_first])


def _compiler() -> str:
    usual_folder = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    found = shutil.which("makensis") or shutil.which("makensis", path=usual_folder)
    if not found:
        raise SystemExit("The installer needs NSIS. Run this line, then try again:\n\n    winget install NSIS.NSIS\n")
    return found
