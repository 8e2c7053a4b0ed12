"""Turns the bytes of a text file into text."""

import codecs
import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from engine.importing.formats.code_pages import CODE_PAGES, is_latin, page_of_known_words, plausible_pages
from engine.importing.tables.phrases import listed, quoted
from engine.importing.tables.question import Question
from engine.support.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 65_536
_ENOUGH_FOR_STATISTICS = 100  # bytes beyond ASCII; on a few words charset_normalizer is often wrong
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_UNDECODED_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
NOT_A_TABLE = "This is neither a text table nor a workbook that can be read. Save the data as CSV or .xlsx."


class Decoded(NamedTuple):
    text: str
    encoding: str
    note: str
    guessed: bool = False


def decode(content: bytes, encoding: str | None, *, declared: str | None = None, separators: str = "") -> Decoded:
    """`declared` is the code page that the file names, which holds unless it is UTF-8 after all.

    `separators` are control characters that belong to the format, and are no sign of a binary file.
    """
    encoding = encoding or _unicode_form(content)
    if encoding:
        text = _decode_as(content, encoding)
        _refuse_binary(text[:_SAMPLE_BYTES], separators)
        return Decoded(text, encoding, f"The encoding is {encoding.upper()}.")
    text = content.decode("utf-8", "surrogateescape")
    _refuse_binary(text[:_SAMPLE_BYTES], separators)
    if text.isascii() or not _UNDECODED.search(text):
        return Decoded(text, "utf-8", "The encoding is UTF-8.")
    if declared:
        return Decoded(_decode_as(content, declared), declared, f"The encoding is {declared.upper()}.")
    cells = _non_ascii_cells(content)
    page = None if content.startswith(codecs.BOM_UTF8) else page_of_known_words(cells)
    if page is None and (content.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(b" ".join(cells))):
        note = "The encoding is UTF-8, with stray bytes that were read as CP1252."
        return Decoded(text.translate(_UNDECODED_AS_WESTERN), "utf-8", note)
    page = page or _code_page(cells)
    return Decoded(_decode_as(content, page), page, f"The encoding seems to be {page.upper()}.", guessed=True)


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit and Latin letter.
    head = content[:_SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError:
        raise _encoding_question(f"The file is damaged or is not {encoding.upper()} text.") from None
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a known encoding. Examples are utf-8 and cp1252.") from None


def _refuse_binary(sample: str, separators: str) -> None:
    if sum(found not in separators for found in _CONTROL.findall(sample)) > max(1, len(sample) / 20):
        raise InputError(NOT_A_TABLE)


def _non_ascii_cells(content: bytes) -> list[bytes]:
    """Only these cells tell code pages apart; thousands of digits would drown them."""
    cells = (
        cell for line in content.splitlines() if not line.isascii() for cell in re.split(rb"[,;\t\x0f\x14<>]", line)
    )
    return list(dict.fromkeys(islice((cell for cell in cells if not cell.isascii()), 1_000)))


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "surrogateescape")
    stray = len(_UNDECODED.findall(text))
    return sum(not letter.isascii() for letter in text) - stray > 2 * stray


def _code_page(cells: Sequence[bytes]) -> str:
    sample = b" ".join(cells)
    if is_latin(sample):
        return "cp1252"
    plausible = plausible_pages(cells)
    if len({sample.decode(page) for page in plausible}) == 1:
        return plausible[0]
    if sum(byte > 0x7F for byte in sample) >= _ENOUGH_FOR_STATISTICS:
        from charset_normalizer import from_bytes

        best = from_bytes(sample, cp_isolation=plausible or list(CODE_PAGES), preemptive_behaviour=False).best()
        if best is not None and best.encoding in CODE_PAGES:
            return best.encoding
    longest = max(cells, key=len)
    examples = [f"{quoted(longest.decode(page))} in {page}" for page in plausible]
    problem = f"The same text reads {listed(examples)}." if examples else "The file's encoding could not be recognised."
    raise _encoding_question(problem, plausible)


def _encoding_question(problem: str, likely: Sequence[str] = ()) -> Question:
    choices = dict.fromkeys([*likely, "utf-8", "utf-16", *CODE_PAGES])
    return Question(f"{problem} Which encoding was it saved in?", "encoding", choices)
