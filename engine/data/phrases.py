"""Pieces of messages."""

from collections.abc import Sequence

_LONGEST_QUOTE = 60
_LONGEST_LIST = 8


def quoted(text: str) -> str:
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return '"' + "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in shown) + '"'


def listed(items: Sequence[object]) -> str:
    words = [str(item) for item in items[:_LONGEST_LIST]]
    if len(items) > _LONGEST_LIST:
        words.append(f"{len(items) - _LONGEST_LIST:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted_list(texts: Sequence[str]) -> str:
    return listed([quoted(text) for text in texts])
