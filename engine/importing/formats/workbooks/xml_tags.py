"""Streams XML as a flat series of tags, so that no document is ever held as a tree."""

from collections.abc import Iterator
from typing import IO
from xml.parsers import expat

from engine.importing.formats.workbooks.sheet import Watch

CHUNK_BYTES = 65_536
_DEEPEST = 1_000  # expat keeps every open tag in memory; workbooks nest about twenty

Attributes = dict[str, str]
Tag = tuple[str, Attributes, str]
"""The name ("row", or "/row" at its end), the attributes, and the text since the tag before."""


def xml_tags(file: IO[bytes], watch: Watch, encoding: str | None = None) -> Iterator[Tag]:
    """Names lose their namespaces, which are all that sets strict .xlsx apart from the usual kind."""
    tags: list[Tag] = []
    texts: list[str] = []
    depth = 0

    def add(name: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += -1 if name[0] == "/" else 1
        if depth > _DEEPEST:
            raise ValueError("The tags are nested too deeply.")
        tags.append((name, attributes, "".join(texts)))
        texts.clear()

    def start(name: str, attributes: Attributes) -> None:
        add(name.rpartition(" ")[2], {key.rpartition(" ")[2]: value for key, value in attributes.items()})

    def refuse_entity(*_: object) -> None:
        raise ValueError("Entities can expand without bound, and no spreadsheet program declares any.")

    parser = expat.ParserCreate(encoding, namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda name: add("/" + name.rpartition(" ")[2], {})
    parser.CharacterDataHandler = texts.append
    parser.EntityDeclHandler = refuse_entity
    while True:
        chunk = file.read(CHUNK_BYTES)
        watch.advance(len(chunk))
        parser.Parse(chunk, not chunk)
        yield from tags
        tags.clear()
        if not chunk:
            return


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def is_zero(size: str | None) -> bool:
    """Whether a height or width, with or without a unit, is nothing."""
    return size is not None and "0" in size and not any(digit in size for digit in "123456789")
