"""Reads a table from a file or from pasted text."""

import codecs
import email
import os
import re
import stat
from dataclasses import replace
from pathlib import Path

from engine.importing.formats.decoding import CODE_PAGES, NOT_A_TABLE, Decoded, decode
from engine.importing.formats.delimited import read_delimited
from engine.importing.formats.qdas import SEPARATORS, is_qdas, read_qdas
from engine.importing.formats.workbooks.reader import WORKBOOK_SIGNATURES, read_markup, read_workbook
from engine.importing.tables.limits import MAX_FILE_BYTES
from engine.importing.tables.phrases import quoted
from engine.importing.tables.table import Table
from engine.support.errors import InputError
from engine.support.progress import Progress, silent

DATA_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".dat", ".data"),
    *(".xlsx", ".xlsm", ".xls", ".ods", ".fods", ".xml", ".htm", ".html", ".mht", ".mhtml"),
    *(".dfq", ".dfd", ".dfx"),
)
"""For a file dialog. The reader itself goes by content."""

_OTHER_BINARIES = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"SQLite format")
_MARKUP = re.compile(
    r"\ufeff?\s*<(?:\?xml|!doctype|!--|(?:html|head|body|meta|style|table|div|h\d|p|(?:ss:)?workbook)[\s>])",
    re.IGNORECASE,
)
_OTHER_TEXTS = re.compile(r"\ufeff?\s*(?:\{\\rtf|\[?\s*\{\s*\")")
_DECLARED_ENCODING = re.compile(rb"<(?:\?xml[^>]*encoding|meta[^>]*charset)=[\"']?([-\w]+)", re.IGNORECASE)
_WEB_ARCHIVE = b"MIME-Version:"
_HEAD = 2_000
_WINDOWS_SUPERSETS = {"iso8859-1": "cp1252", "gb2312": "gbk", "shift_jis": "cp932", "euc_kr": "cp949", "big5": "cp950"}


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | str | None = None,
    progress: Progress = silent,
) -> Table:
    """Reads text, a workbook or a Q-DAS file, told apart by content. What is left as None is detected.

    `header` also takes a question's choices, "yes" and "no". `delimiter` is a character or a key of `DELIMITERS`.
    """
    table = _read_file(Path(path), sheet, encoding, delimiter, _header_answer(header), progress)
    progress(1.0)
    return table


def _read_file(
    path: Path, sheet: str | None, encoding: str | None, delimiter: str | None, header: bool | None, progress: Progress
) -> Table:
    content = _read_bytes(path)
    if content.startswith(WORKBOOK_SIGNATURES):
        return read_workbook(content, sheet, header, progress)
    if content.startswith(_OTHER_BINARIES):
        raise InputError(NOT_A_TABLE)
    if is_qdas(content) or path.suffix.lower() == ".dfx":
        return _read_qdas_files(path, content, encoding, progress)
    if content.startswith(_WEB_ARCHIVE):
        content = _page_in_archive(content)
    decoded = decode(content, encoding, declared=_declared_encoding(content))
    if _OTHER_TEXTS.match(decoded.text[:_HEAD]):
        raise InputError(NOT_A_TABLE)
    if _MARKUP.match(decoded.text[:_HEAD]):
        return _with_encoding(read_markup(decoded.text, sheet, header, progress), decoded)
    return _with_encoding(read_delimited(decoded.text, delimiter, header, progress), decoded)


def _with_encoding(table: Table, decoded: Decoded) -> Table:
    notes = (decoded.note, *table.source_notes)
    return replace(table, encoding=decoded.encoding, encoding_guessed=decoded.guessed, source_notes=notes)


def _declared_encoding(content: bytes) -> str | None:
    """The code page that XML or a web page names. UTF-8 is recognised anyway, and is often declared in error."""
    declared = _DECLARED_ENCODING.search(content[:_HEAD])
    if not declared or content.startswith(codecs.BOM_UTF8):
        return None
    try:
        name = codecs.lookup(declared[1].decode()).name
    except LookupError:
        return None
    name = _WINDOWS_SUPERSETS.get(name, name)
    return name if name in CODE_PAGES or name.startswith(("iso8859", "euc", "gb", "koi8")) else None


def _page_in_archive(content: bytes) -> bytes:
    """The one page with a table in an MHTML file."""
    parts = (part for part in email.message_from_bytes(content).walk() if part.get_content_type() == "text/html")
    pages = [page for part in parts if isinstance(page := part.get_payload(decode=True), bytes)]
    tables = [page for page in pages if b"<td" in page.lower() and b"<frameset" not in page.lower()]
    if len(tables) != 1:
        raise InputError("This web archive does not hold just one sheet. Save the sheet as .xlsx or CSV.")
    return tables[0]


def _read_qdas_files(path: Path, content: bytes, encoding: str | None, progress: Progress) -> Table:
    if path.suffix.lower() == ".dfd":
        contents = [content, _read_bytes(_companion(path, ".dfx", "values"))]
    elif path.suffix.lower() == ".dfx" and not is_qdas(content):
        contents = [_read_bytes(_companion(path, ".dfd", "description")), content]
    else:
        contents = [b"", content]
    description, values = (decode(part, encoding, separators=SEPARATORS) for part in contents)
    table = read_qdas(description.text, values.text, progress)
    return _with_encoding(table, description if description.guessed else values)


def _companion(path: Path, suffix: str, role: str) -> Path:
    for spelling in (suffix, suffix.upper(), suffix.title()):
        if path.with_suffix(spelling).is_file():
            return path.with_suffix(spelling)
    raise InputError(f"{path.name} needs the {role} in {path.with_suffix(suffix).name}, which is not in its folder.")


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
