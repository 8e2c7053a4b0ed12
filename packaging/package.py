"""Builds the bundle with `build_app.spec`, and wraps it in an installer for this system. Both go to `dist/`."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

import deb
import disk_image
import nsis
from product import BUILD, BUNDLE, DIST, ROOT, size_of

INSTALLED_LIMIT_MB = 200
DOWNLOAD_LIMIT_MB = 80


def freeze(spec: Path, destination: Path) -> None:
    options = ["--noconfirm", "--clean", "--log-level=WARN", f"--workpath={BUILD}", f"--distpath={destination}"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, spec], check=True)


def check_size(what: str, size: int, limit_mb: int) -> None:
    print(f"{what}: {size / 1e6:.1f} MB (limit {limit_mb} MB)", flush=True)
    if size > limit_mb * 1e6:
        raise SystemExit(f"{what} is over its limit. packaging/trimming.py says what is left out.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bundle-only", action="store_true", help="build the folder, and no installer")
    options = parser.parse_args()

    freeze(ROOT / "build_app.spec", DIST)
    check_size(str(BUNDLE.relative_to(ROOT)), size_of(BUNDLE), INSTALLED_LIMIT_MB)
    if options.bundle_only:
        return
    staging = BUILD / "installer"
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir()
    wrap = {"win32": nsis.wrap, "darwin": disk_image.wrap}.get(sys.platform, deb.wrap)
    installer = wrap(BUNDLE, staging, DIST)
    check_size(str(installer.relative_to(ROOT)), installer.stat().st_size, DOWNLOAD_LIMIT_MB)


if __name__ == "__main__":
    main()
