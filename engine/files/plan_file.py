"""Reading and writing `*.seqplan`."""

import os
from pathlib import Path

from engine.errors import InputError
from engine.files import json_tree, spec_tree
from engine.files.atomic import cause, write_atomically
from engine.spec import Spec

FORMAT = 1
SUFFIX = ".seqplan"
LARGEST_FILE = 200_000_000


def read_spec(path: str | os.PathLike[str]) -> Spec:
    """Reads a plan file. Anything wrong with it raises `InputError`, whose message names the file and the place."""
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(LARGEST_FILE + 1)
        return decode(content)
    except OSError as error:
        raise InputError(f"Cannot open “{path}”: {cause(error)}.") from error
    except InputError as error:
        place = f" at “{error.field}”" if error.field else ""
        raise InputError(f"Cannot read “{Path(path).name}”{place}. {error}", error.field) from error


def write_spec(spec: Spec, path: str | os.PathLike[str]) -> None:
    """Writes a plan file, all or nothing. Pass a plan's `spec` to save its resolved stopping region too."""
    write_atomically(Path(path), encode(spec))


def decode(content: bytes) -> Spec:
    if len(content) > LARGEST_FILE:
        raise InputError(f"It is larger than {LARGEST_FILE // 10**6} MB, so it is not a plan file.")
    tree = json_tree.parse(content)
    # A newer file is told so before any of its keys is called unknown.
    if (stated := tree.get("format")) and stated.whole() > FORMAT:
        raise InputError(
            f"It was saved by a newer SeqGUI, in format {stated.whole()}; this one reads up to format {FORMAT}. "
            "Install the newer release to open it."
        )
    tree.allow(["format", *spec_tree.KEYS])
    if tree["format"].whole() < 1:
        raise InputError(f"Formats are numbered from 1, but found {tree['format'].whole()}.", "format")
    return spec_tree.read(tree)


def encode(spec: Spec) -> bytes:
    return (json_tree.layout({"format": FORMAT, **spec_tree.write(spec)}) + "\n").encode(errors="replace")
