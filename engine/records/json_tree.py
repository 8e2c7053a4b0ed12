"""JSON with messages that say where a file is wrong, and a layout that people can read.

msgspec and cattrs would let a repeated key pass, and suggest no key for a misspelt one.
"""

import difflib
import json
import math
import types
import typing
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import MISSING, asdict, dataclass, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar

import numpy as np

from engine.support.arrays import Floats
from engine.support.errors import InputError

T = TypeVar("T")

one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def parse(content: bytes) -> "Node":
    if not content.strip():
        raise InputError("The file is empty.")
    try:
        return Node(json.loads(content, object_pairs_hook=_without_repeats), "")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise InputError(f"Line {line} is not UTF-8 text. If this is a plan file, save it as UTF-8.") from error
    except json.JSONDecodeError as error:
        found, cause = error.doc[error.pos : error.pos + 1], error.msg
        if not found.isprintable() and found not in "\r\n":
            cause = f"there is an invisible character, U+{ord(found):04X}. Delete it or type a space"
        raise InputError(f"It is not valid JSON at line {error.lineno}, column {error.colno}: {cause}.") from error
    except InputError:
        raise
    except (RecursionError, ValueError) as error:
        raise InputError("It is not a plan file: it is nested too deeply or holds an enormous number.") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"The key “{_printable(key)}” is given twice.")
    return found


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()[:60]


def _suggestion(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower()[:60], known, n=1)
    return f"Did you mean “{close[0]}”?" if close else f"Expected one of: {', '.join(known)}."


class Node:
    """A JSON value and its path in the file."""

    __slots__ = ("_parent", "_step", "value")

    def __init__(self, value: Any, step: str | int, parent: "Node | None" = None) -> None:
        self.value, self._step, self._parent = value, step, parent

    @property
    def path(self) -> str:
        """Spelt out only for a message, since a long history has a million values."""
        if self._parent is None:
            return str(self._step)
        step = f"[{self._step}]" if isinstance(self._step, int) else f".{_printable(self._step)}"
        return (self._parent.path + step).lstrip(".")

    def _expect(self, holds: bool, wanted: str) -> Any:
        if not holds:
            found = {"dict": "an object", "list": "a list"}.get(type(self.value).__name__)
            found = found or _printable(json.dumps(self.value, ensure_ascii=False))
            raise InputError(f"Expected {wanted}, but found {found}.", self.path)
        return self.value

    def _members(self) -> dict[str, Any]:
        return self.value if type(self.value) is dict else self._expect(False, "an object in braces")

    def _child(self, key: str) -> "Node":
        return Node(self._members()[key], key, self)

    def allow(self, known: Collection[str]) -> "Node":
        for key in self._members():
            if key not in known:
                advice = _suggestion(key, known) if known else "None belong here."
                raise InputError(f"The key “{_printable(key)}” is not known. {advice}", self.path)
        return self

    def get(self, key: str) -> "Node | None":
        return self._child(key) if self._members().get(key) is not None else None

    def __getitem__(self, key: str) -> "Node":
        if key not in self._members():
            raise InputError(f"The key “{key}” is missing.", self.path)
        return self._child(key)

    def items(self) -> list[tuple[str, "Node"]]:
        return [(key, self._child(key)) for key in self._members()]

    def __iter__(self) -> Iterator["Node"]:
        listed = self._expect(isinstance(self.value, list), "a list in brackets")
        return (Node(value, index, self) for index, value in enumerate(listed))

    def number(self) -> float:
        is_number = type(self.value) in (int, float)
        return float(self._expect(is_number and abs(self.value) < 1e300 and math.isfinite(self.value), "a number"))

    def numbers(self, count: int) -> tuple[float, ...]:
        self._expect(isinstance(self.value, list) and len(self.value) == count, f"a list of {count} numbers")
        return tuple(each.number() for each in self)

    def array(self) -> Floats:
        listed = self._expect(isinstance(self.value, list), "a list of numbers")
        if set(map(type, listed)) <= {int, float}:
            with suppress(OverflowError):
                if np.abs(found := np.array(listed, dtype=float)).max(initial=0) < 1e300:
                    return found
        return np.array([each.number() for each in self])

    def whole(self) -> int:
        is_number = type(self.value) in (int, float)
        return int(self._expect(is_number and abs(self.value) < 1e18 and self.value % 1 == 0, "a whole number"))

    def flag(self) -> bool:
        return self._expect(isinstance(self.value, bool), "true or false")

    def text(self) -> str:
        self._expect(isinstance(self.value, str), "text in quotes")
        return self._expect(self.value.encode(errors="replace").decode() == self.value, "valid Unicode text")

    def choice(self, known: Mapping[str, T]) -> T:
        if self.text() not in known:
            raise InputError(f"“{_printable(self.value)}” is not known. {_suggestion(self.value, known)}", self.path)
        return known[self.value]

    def record(self, shape: type[T], besides: Collection[str] = ()) -> T:
        """Reads a dataclass whose fields are the keys."""
        keys = _keys_of(typing.cast(type, shape))
        members, given = self.allow([*keys, *besides]).value, {}
        for key, (hint, is_required) in keys.items():
            if is_required or members.get(key) is not None:
                given[key] = self[key]._typed(hint)
        return shape(**given)

    def kind_of(self, known: Mapping[str, type[T]], besides: Collection[str] = ()) -> T:
        """Reads the dataclass that the key "kind" names."""
        if "kind" not in self._members():
            self.allow({"kind", *besides, *(field.name for shape in known.values() for field in fields(shape))})  # type: ignore[arg-type]
        return self.record(self["kind"].choice(known), ["kind", *besides])

    def _typed(self, hint: Any) -> Any:
        if hint in _READERS:
            return _READERS[hint](self)
        origin, arguments = typing.get_origin(hint), typing.get_args(hint)
        if origin in (types.UnionType, typing.Union):
            return None if self.value is None else self._typed(arguments[0])
        if origin is tuple:
            return tuple(each._typed(arguments[0]) for each in self)
        if origin is typing.Literal:
            return self.choice({option: option for option in arguments})
        return self.record(hint)


_READERS = {float: Node.number, int: Node.whole, bool: Node.flag, str: Node.text}


@cache
def _keys_of(shape: type) -> dict[str, tuple[Any, bool]]:
    """Each field's type, and whether it is required."""
    assert is_dataclass(shape)
    hints = typing.get_type_hints(shape)
    return {field.name: (hints[field.name], field.default is MISSING) for field in fields(shape)}


def record_tree(record: Any, without: Collection[Any] = ()) -> dict[str, Any]:
    """The inverse of `Node.record` and `Node.kind_of`. It leaves out None, False and the values in `without`."""

    def given(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        return {key: value for key, value in pairs if value is not None and value is not False and value not in without}

    return ({"kind": record.kind} if hasattr(record, "kind") else {}) | asdict(record, dict_factory=given)


@dataclass(frozen=True)
class LaidOut:
    """JSON text that `layout` takes as it is."""

    text: str


def layout(value: Any, indent: str = "") -> str:
    """Indented JSON in which an object or list of plain values stays on one line."""
    if isinstance(value, LaidOut):
        return value.text
    if _is_flat(value):
        return one_line(value)
    inner = indent + "  "
    if isinstance(value, dict):
        lines = [f"{inner}{layout(key)}: {layout(member, inner)}" for key, member in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    return "[\n" + ",\n".join(inner + layout(member, inner) for member in value) + f"\n{indent}]"


def _is_flat(value: Any) -> bool:
    members = value.values() if isinstance(value, dict) else value if isinstance(value, list | tuple) else []
    return set(map(type, members)).isdisjoint({dict, list, tuple, LaidOut})
