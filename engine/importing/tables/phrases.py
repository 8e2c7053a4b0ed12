"""Pieces of messages."""

from collections.abc import Sequence
from itertools import groupby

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


def rows_phrase(numbers: Sequence[int]) -> str:
    """Rising row numbers, as in "rows 2 and 5 to 9"."""
    spans = [f"{span[0]} to {span[-1]}" if len(span) > 2 else ", ".join(map(str, span)) for span in _spans(numbers)]
    return f"row{'s' * (len(numbers) > 1)} {listed(numbers if len(numbers) == 2 else spans)}"


def rows_answer(numbers: Sequence[int]) -> str:
    """The same rows as they are typed: "2,5-9"."""
    return ",".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in _spans(numbers))


def _spans(numbers: Sequence[int]) -> list[list[int]]:
    return [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
