"""The Debian package."""

import hashlib
import os
import shutil
import subprocess
from pathlib import Path

import icons
from product import COMMAND, ICON, NOTICES, PACKAGING, VERSION, files_in, size_of

_TEMPLATES = PACKAGING / "linux"
_ELF = b"\x7fELF"


def wrap(bundle: Path, staging: Path, destination: Path) -> Path:
    if not shutil.which("dpkg-shlibdeps"):
        raise SystemExit(f"A .deb needs Debian's dpkg-dev. The program in {bundle} runs as it is.")
    root = staging / "debian" / COMMAND  # where dpkg-shlibdeps expects a package
    lay_out(bundle, root)
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    sums = "".join(
        f"{hashlib.md5(path.read_bytes()).hexdigest()}  {path.relative_to(root)}\n" for path in files_in(root)
    )
    kibibytes = size_of(root) // 1024
    _write(root / "DEBIAN" / "md5sums", sums.encode())
    control = (_TEMPLATES / "control").read_text(encoding="utf-8")
    libraries = _library_dependencies(root, staging)
    control = control.format(version=VERSION, architecture=architecture, kibibytes=kibibytes, libraries=libraries)
    _write(root / "DEBIAN" / "control", control.encode())
    _make_readable_by_all(root)
    package = destination / f"{COMMAND}_{VERSION}_{architecture}.deb"
    subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "-z1", "--build", root, package], check=True)
    return package


def lay_out(bundle: Path, root: Path) -> None:
    """The package needs no scripts: dpkg's triggers refresh the menus, icons and file types."""
    shutil.copytree(bundle, root / "usr/lib" / COMMAND, symlinks=True)
    (root / "usr/bin").mkdir()
    (root / "usr/bin" / COMMAND).symlink_to(f"../lib/{COMMAND}/{COMMAND}")
    files = {
        f"applications/{COMMAND}.desktop": (_TEMPLATES / "seqgui.desktop").read_bytes(),
        f"mime/packages/{COMMAND}.xml": (_TEMPLATES / "seqgui.xml").read_bytes(),
        f"doc/{COMMAND}/copyright": (bundle / "_internal" / NOTICES).read_bytes(),
        f"icons/hicolor/scalable/apps/{COMMAND}.svg": ICON.read_bytes(),
        **{f"icons/hicolor/{size}x{size}/apps/{COMMAND}.png": icons.png(size) for size in icons.SIZES},
    }
    for name, content in files.items():
        _write(root / "usr/share" / name, content)


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _is_elf(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(len(_ELF)) == _ELF


def _library_dependencies(root: Path, staging: Path) -> str:
    """Fails if the bundle needs a library that neither it nor an installed package has."""
    _write(staging / "debian" / "control", f"Source: {COMMAND}\n\nPackage: {COMMAND}\nArchitecture: any\n".encode())
    own_libraries = root / "usr/lib" / COMMAND / "_internal"
    programs = [path for path in files_in(root) if _is_elf(path)]
    command: list[str | Path] = ["dpkg-shlibdeps", "-O", "--warnings=0", f"-l{own_libraries}", *programs]
    found = subprocess.run(command, cwd=staging, text=True, capture_output=True)
    if found.returncode:
        raise SystemExit(found.stderr)
    return found.stdout.strip().removeprefix("shlibs:Depends=")


def _make_readable_by_all(root: Path) -> None:
    """Whatever the builder's umask."""
    for path in (root, *root.rglob("*")):
        if not path.is_symlink():
            path.chmod(0o755 if path.is_dir() or (path.name == COMMAND and os.access(path, os.X_OK)) else 0o644)
