"""Judges whether a row names the columns or belongs to the data."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto

from engine.importing.tables import vocabulary
from engine.importing.tables.cells import is_missing, is_quantity, is_time_stamp, label_key

_DAMAGED_NUMBER = re.compile(r"^\W*\d|\d[.,]\d|^.[.,]?\d\d+$|^(?:ca|approx|about|circa|around|over|under)\b.*\d|^\W+$")


class Verdict(Enum):
    HEADER = auto()
    DATA = auto()
    MIXED = auto()
    """Some cells look like names and others like values."""
    UNSURE = auto()


class _Vote(Enum):
    NAME = auto()
    VALUE = auto()
    EITHER = auto()
    THIRD_WORD = auto()
    """A word above two unknown labels: their name, unless the column lists something like inspectors."""


class Profile:
    """What the cells of one column are like."""

    def __init__(self, cells: Iterable[str]) -> None:
        filled = [cell for cell in cells if cell]
        keys = [label_key(cell) for cell in filled]
        self.keys = frozenset(keys)
        self.shapes = frozenset(map(_shape, keys))
        self.is_figures = 2 * sum(map(_is_figure, filled)) > len(filled)
        self.is_words = not self.is_figures and 2 * sum(map(vocabulary.is_known, keys)) > len(keys)
        self.is_codes = bool(keys) and all("9" in shape for shape in self.shapes)
        self.has_verdicts = any(found.is_verdict for key in self.keys if (found := vocabulary.meaning(key)))


def judge(row: Sequence[str], profiles: Sequence[Profile], labels: frozenset[str] = frozenset()) -> Verdict:
    """`labels` are further words known to be values."""
    votes = {_vote(cell, profile, labels) for cell, profile in zip(row, profiles, strict=False) if cell}
    if _Vote.NAME in votes:
        return Verdict.MIXED if _Vote.VALUE in votes else Verdict.HEADER
    if _Vote.VALUE in votes or not votes:
        return Verdict.DATA
    return Verdict.HEADER if votes == {_Vote.THIRD_WORD} else Verdict.UNSURE


def _vote(cell: str, below: Profile, labels: frozenset[str]) -> _Vote:
    key = label_key(cell)
    if _is_figure(cell):
        return _Vote.VALUE if below.is_figures or key in below.keys or not below.keys else _Vote.EITHER
    if below.is_figures:
        return _vote_above_figures(key)
    if key in below.keys:
        return _Vote.VALUE
    if key in labels or vocabulary.is_known(key):
        return _vote_on_label(key, below, labels)
    if key in vocabulary.COMMON_NAMES:
        return _Vote.NAME
    if "9" in _shape(key) and _shape(key) in below.shapes:
        return _Vote.VALUE
    if _is_stray(key) or _DAMAGED_NUMBER.search(key) or _is_misspelt(key, below.keys | labels):
        return _Vote.EITHER
    if below.is_words:
        return _Vote.EITHER if vocabulary.is_slip_for_known(key, below.has_verdicts) else _Vote.NAME
    if below.is_codes or not below.keys:
        return _Vote.NAME
    return _Vote.THIRD_WORD if len(below.keys) == 2 else _Vote.EITHER


def _vote_above_figures(key: str) -> _Vote:
    if key in vocabulary.COMMON_NAMES:
        return _Vote.NAME
    is_suspect = _is_stray(key) or key in ("yes", "no", "true", "false") or _DAMAGED_NUMBER.search(key)
    return _Vote.EITHER if is_suspect else _Vote.NAME


def _vote_on_label(key: str, below: Profile, labels: frozenset[str]) -> _Vote:
    meaning = vocabulary.meaning(key, below.keys)
    is_answer = meaning is not None and not meaning.is_verdict
    if below.is_words and not below.has_verdicts and not is_answer:
        # As with "defective" above yes and no; but the plan may set its own word against "no".
        return _Vote.EITHER if key in labels and len(below.keys) == 1 else _Vote.NAME
    if len(below.keys) > 1 or (below.has_verdicts and is_answer):
        return _Vote.EITHER
    return _Vote.VALUE if key in labels or below.is_words or not below.keys else _Vote.EITHER


def _is_figure(cell: str) -> bool:
    return is_quantity(cell) or is_time_stamp(cell)


def _is_stray(key: str) -> bool:
    return is_missing(key) or key in vocabulary.STRAY_VALUES or not any(map(str.isalnum, key))


def _is_misspelt(key: str, words: frozenset[str]) -> bool:
    """A slip of the finger, or one label with a remark, as in "pass?"; a name such as "pass/fail" is neither."""
    parts = set(re.findall(r"\w+", key))
    has_remark = len(parts & words) == 1 and sum(map(vocabulary.is_known, parts)) <= 1
    return has_remark or any(vocabulary.is_slip_for(key, word) for word in words)


def _shape(key: str) -> str:
    return re.sub(r"\d+", "9", key)
