"""Reads a table from a file or from pasted text."""

import os
import re
import stat
from dataclasses import replace
from pathlib import Path

from engine.data.decoding import NOT_A_TABLE, decode
from engine.data.delimited import read_delimited
from engine.data.limits import MAX_FILE_BYTES
from engine.data.phrases import quoted
from engine.data.table import Table
from engine.data.workbook import read_workbook
from engine.errors import InputError
from engine.progress import Progress, silent

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_BINARIES = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"SQLite format")
_MARKUP = re.compile(r"\ufeff?\s*(?:<(?:\?xml|!doctype|html|table)|\{\\rtf|\[?\s*\{\s*\")", re.IGNORECASE)


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | str | None = None,
    progress: Progress = silent,
) -> Table:
    """Reads CSV, TSV, text or xlsx, told apart by content. What is left as None is detected.

    `header` also takes a question's choices, "yes" and "no". `delimiter` is a character or a key of `DELIMITERS`.
    """
    content = _read_bytes(Path(path))
    if content.startswith(_ZIP):
        table = read_workbook(content, sheet, _header_answer(header), progress)
        progress(1.0)
        return table
    if content.startswith(_OLD_OFFICE):
        raise InputError("This is an old .xls workbook, or one with a password. Save it as plain .xlsx or as CSV.")
    if content.startswith(_OTHER_BINARIES):
        raise InputError(NOT_A_TABLE)
    decoded = decode(content, encoding)
    if _MARKUP.match(decoded.text[:1_000]):
        raise InputError(NOT_A_TABLE)
    table = table_from_text(decoded.text, delimiter=delimiter, header=header, progress=progress)
    return replace(table, encoding=decoded.encoding, encoding_guessed=decoded.guessed, source_notes=(decoded.note,))


def table_from_text(
    text: str, *, delimiter: str | None = None, header: bool | str | None = None, progress: Progress = silent
) -> Table:
    """Reads text from the clipboard as `read_table` reads a file."""
    table = read_delimited(text, delimiter, _header_answer(header), progress)
    progress(1.0)
    return table


def _header_answer(header: bool | str | None) -> bool | None:
    if not isinstance(header, str):
        return header
    if header not in ("yes", "no"):
        raise InputError(f"Whether there is a header is answered with yes or no, not {quoted(header)}.")
    return header == "yes"


def _read_bytes(path: Path) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder, not a file.")
        if status.st_size <= MAX_FILE_BYTES:
            with path.open("rb") as file:
                # A pipe has no size to check beforehand.
                content = file.read() if stat.S_ISREG(status.st_mode) else file.read(MAX_FILE_BYTES + 1)
            if len(content) <= MAX_FILE_BYTES:
                return content
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from error
    raise InputError(f"{path} is larger than {MAX_FILE_BYTES // 1_000_000} MB, the most that can be read.")
