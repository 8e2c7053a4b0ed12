"""The macOS disk image."""

import platform
import subprocess
from pathlib import Path

from product import NAME, NOTICES, VERSION


def wrap(bundle: Path, staging: Path, destination: Path) -> Path:
    subprocess.run(["ditto", bundle, staging / bundle.name], check=True)  # keeps the signature whole
    (staging / "Applications").symlink_to("/Applications")
    (staging / NOTICES).write_bytes((bundle / "Contents" / "Resources" / NOTICES).read_bytes())
    image = destination / f"{NAME}-{VERSION}-{platform.machine()}.dmg"
    options = ["-volname", NAME, "-fs", "HFS+", "-format", "ULMO", "-ov"]
    subprocess.run(["hdiutil", "create", *options, "-srcfolder", staging, image], check=True)
    return image
