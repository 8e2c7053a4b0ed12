"""Lists of words that are looked for within a name or a label, in the languages of common gauges and ERP systems."""

import re
import unicodedata
from functools import lru_cache

_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LETTERS = re.compile(r"[^\W\d_]+|#")
_LATIN_ACCENTS = re.compile(r"(?<=[a-z])[\u0300-\u036f]+")


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """In lower case and without accents, digits or punctuation. camelCase counts as two words."""
    bare = _LATIN_ACCENTS.sub("", unicodedata.normalize("NFKD", _WORD_BREAK.sub(" ", text)).casefold())
    return tuple(_LETTERS.findall(unicodedata.normalize("NFC", bare)))


class WordList:
    """Entries are separated by spaces. `_` joins the words of a phrase, and `*` stands for any further letters."""

    def __init__(self, entries: str) -> None:
        self._any = "|".join(map(_pattern, sorted(entries.split(), key=len, reverse=True)))
        self._one = re.compile(rf"\b(?:{self._any})\b")

    def is_in(self, text: str) -> bool:
        return bool(self._one.search(" ".join(words_of(text))))

    def without(self, text: str) -> str:
        return " ".join(self._one.sub("", " ".join(words_of(text))).split())

    def is_all_of(self, text: str) -> bool:
        return self.is_in(text) and not self.without(text)


def _pattern(entry: str) -> str:
    # Chinese, Japanese and Korean names have no spaces between their words.
    if unicodedata.east_asian_width(entry[0]) == "W":
        entry = f"*{entry}*"
    return r"\w*".join(" ".join(words_of(piece)) for piece in entry.split("*"))
