"""The files in `resources/`."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel or a frozen program carries the folder inside the package; a checkout has it beside.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def examples() -> list[Path]:
    return sorted((RESOURCES / "examples").glob("*.seqplan"))
