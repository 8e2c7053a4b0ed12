"""Cuts down the 32 MB of Unicode data that Qt brings on Linux.

Qt asks ICU for collation, case, character sets and time zones; its number and date formats are its own. The library is
one array in ICU's "common data" format: a header, a table of (name, content) offsets, the names, and the contents.
"""

import re
import struct
import subprocess
from pathlib import Path

# Word breaks, spelt-out numbers, transliteration, and the translated names of things.
_UNUSED = re.compile(rb"/(brkitr|rbnf|translit|curr|lang|region|unit|zone)/")
_FORMAT_NAME, _FORMAT_NAME_OFFSET = b"CmnD", 12
_ALIGNMENT = 16


def unpack(data: bytes) -> tuple[bytes, dict[bytes, bytes]]:
    (header_size,) = struct.unpack_from("=H", data)
    header, body = data[:header_size], data[header_size:]
    (count,) = struct.unpack_from("=I", body)
    table = list(struct.iter_unpack("=II", body[4 : 4 + 8 * count]))
    ends = [start for _, start in table[1:]] + [len(body)]
    return header, {
        body[name : body.index(0, name)]: body[start:end] for (name, start), end in zip(table, ends, strict=True)
    }


def pack(header: bytes, items: dict[bytes, bytes]) -> bytes:
    name_offset = 4 + 8 * len(items)
    names = b"".join(name + b"\0" for name in items)
    names += bytes(-(name_offset + len(names)) % _ALIGNMENT)
    content_offset = name_offset + len(names)
    table = [struct.pack("=I", len(items))]
    for name, content in items.items():
        table.append(struct.pack("=II", name_offset, content_offset))
        name_offset += len(name) + 1
        content_offset += len(content)
    return b"".join([header, *table, names, *items.values()])


def cut_down(library: Path, target: Path) -> None:
    symbol = f"icudt{library.suffix[1:]}_dat"
    symbols = subprocess.check_output(["nm", "--dynamic", "--portability", library], text=True)
    size = next(int(line.split()[3], 16) for line in symbols.splitlines() if line.startswith(symbol))
    image = library.read_bytes()
    start = image.index(_FORMAT_NAME) - _FORMAT_NAME_OFFSET
    header, items = unpack(image[start : start + size])

    folder = target.parent
    (folder / "icu.dat").write_bytes(pack(header, {name: items[name] for name in items if not _UNUSED.search(name)}))
    source = f'.section .rodata\n.balign {_ALIGNMENT}\n.globl {symbol}\n.type {symbol}, %object\n{symbol}: .incbin "icu.dat"\n'
    subprocess.run(["as", "--noexecstack", "-o", "icu.o"], input=source, text=True, cwd=folder, check=True)
    subprocess.run(["ld", "-shared", "-soname", library.name, "-o", target.name, "icu.o"], cwd=folder, check=True)
