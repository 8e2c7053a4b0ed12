"""Q-DAS transfer files: a .dfq, or a .dfd that describes the characteristics with a .dfx that holds their values."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from engine.importing.tables.cells import StoredNumber, name_key, tidy
from engine.importing.tables.limits import ROWS_PER_REPORT, check_size
from engine.importing.tables.phrases import quoted
from engine.importing.tables.table import Flag, Table
from engine.support.errors import InputError
from engine.support.progress import Progress

_BETWEEN_CHARACTERISTICS, _BETWEEN_FIELDS = "\x0f", "\x14"
SEPARATORS = _BETWEEN_CHARACTERISTICS + _BETWEEN_FIELDS
_KEY_LINE = re.compile(r"K(\d{4})(?:/(\d{1,9}))?(?:/(\d{1,9}))?((?:/\d+)*)(?:[ \t](.*))?")
_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)

_VALUE, _ATTRIBUTE, _TIME, _EVENTS, _BATCH, _COMMENT, _SAMPLE_SIZE, _DEFECTS = 1, 2, 4, 5, 6, 9, 20, 21
_PART_NUMBER, _PART_NAME = 1001, 1002
_NUMBER_KEY, _NAME, _KIND = 2001, 2002, 2004
_SPECIFICATION = {2101: "nominal", 2110: "lower limit", 2111: "upper limit", 2142: "unit"}
_MEASURED_FIELDS = (_VALUE, _ATTRIBUTE, _TIME, _EVENTS, _BATCH)
_COUNTED_FIELDS = (_SAMPLE_SIZE, _DEFECTS, 0, _ATTRIBUTE, _TIME, _EVENTS, _BATCH)
_READING_KEYS = frozenset([*_MEASURED_FIELDS, _COMMENT, _SAMPLE_SIZE, _DEFECTS])
_NO_VALUE = ("255", "256")
_SAMPLE_SIZE_FACTOR = 1_000  # K0020 holds the sample size times this
_TIME_FORMS = ("%d.%m.%Y/%H:%M:%S", "%d.%m.%y/%H:%M:%S", "%d.%m.%Y/%H:%M", "%Y-%m-%d/%H:%M:%S", "%d.%m.%Y")
_HEAD_BYTES = 4_000

Reading = dict[int, str]
"""One value with all that goes with it, by key."""


@dataclass
class _Characteristic:
    part: int
    keys: dict[int, str] = field(default_factory=dict)
    readings: list[tuple[int, Reading]] = field(default_factory=list)
    """Each with the number of its row."""


def is_qdas(content: bytes) -> bool:
    """By a description's keys: serial numbers such as K0001 also stand first in ordinary tables."""
    head = content[:_HEAD_BYTES].replace(b"\0", b"").decode("ascii", "ignore").replace("\r", "\n").lstrip()
    starts_with_count = re.match(r"K0100 +\d+ *\n(?!K0101 .*\nK0102 )", head)
    is_described = re.search(r"^K100[12][/ ]", head, re.MULTILINE) and re.search(r"^K200[12][/ ]", head, re.MULTILINE)
    return bool(starts_with_count or (re.match(r"K\d{4}[/ ]", head) and is_described))


def read_qdas(description: str, values: str, progress: Progress) -> Table:
    """`description` is the .dfd, or empty for a .dfq. Rows are numbered by their lines in `values`."""
    file = _File()
    for text in (description, values):
        text = text.removeprefix("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        check_size(text.count("\n"), 1)
        lines = text.split("\n")
        for number, line in enumerate(lines, 1):
            if number % ROWS_PER_REPORT == 0:
                progress(number / len(lines))
            if line := line.strip(" \t\x1a"):
                file.read_line(number, line)
    return _table(file)


class _File:
    def __init__(self) -> None:
        self.characteristics: dict[int, _Characteristic] = {}
        self.common_keys: dict[int, str] = {}
        self.parts: dict[int, dict[int, str]] = defaultdict(dict)
        self.rows: list[int] = []
        self._part = 1
        self._last_read: set[int] = set()
        self._last_row = 0
        self._rows_of_part: dict[int, list[int]] = defaultdict(list)
        self._part_sizes: Counter[int] = Counter()
        self._described_after_values: dict[int, list[int]] = defaultdict(list)

    def key(self, characteristic: _Characteristic, key: int) -> str:
        return characteristic.keys.get(key) or self.common_keys.get(key, "")

    def is_counted(self, characteristic: _Characteristic) -> bool:
        return self.key(characteristic, _KIND) == "1"

    def read_line(self, number: int, line: str) -> None:
        found = _KEY_LINE.fullmatch(line)
        if not found:
            self._read_value_line(number, line)
            return
        key, text = int(found[1]), found[5] or ""
        if 1000 <= key < 2000:
            self._part = int(found[2] or self._part)
            self.parts[self._part][key] = tidy(text)
            return
        # Without an index, a line may list the values of all characteristics.
        entries = [(int(found[2]), text)] if found[2] else enumerate(text.split(_BETWEEN_CHARACTERISTICS), 1)
        for index, entry in entries:
            if 2000 <= key < 3000:
                (self._characteristic(index).keys if index else self.common_keys)[key] = tidy(entry)
            elif key in _READING_KEYS:
                if found[4]:
                    raise InputError(f"Row {number} belongs to a gauge study, which cannot be read as a sample.")
                self._read_value_key(number, key, index, int(found[3] or 0), tidy(entry))

    def _characteristic(self, index: int) -> _Characteristic:
        if index not in self.characteristics:
            check_size(1, len(self.characteristics) + 1)
            self.characteristics[index] = _Characteristic(self._part)
            self._part_sizes[self._part] += 1
            if self.rows and self._part > 1:
                self._described_after_values[self._part].append(index)
        return self.characteristics[index]

    def _start_row(self, number: int) -> None:
        self.rows.append(number)
        check_size(len(self.rows), len(self.characteristics))

    def _add(self, index: int, row: int, reading: Reading) -> None:
        characteristic = self._characteristic(index)
        characteristic.readings.append((row, reading))
        rows = self._rows_of_part[characteristic.part]
        if not rows or rows[-1] < row:
            rows.append(row)
        if row != self._last_row:
            self._last_row, self._last_read = row, set()
        self._last_read.add(index)

    def _next_row(self, characteristic: _Characteristic, number: int) -> int:
        """Key lines come item by item, or characteristic by characteristic; either way the nth values go together."""
        rows = self._rows_of_part[characteristic.part]
        following = bisect_right(rows, characteristic.readings[-1][0]) if characteristic.readings else 0
        if following < len(rows):
            return rows[following]
        if self.rows[-1:] != [number]:
            self._start_row(number)
        return number

    def _read_value_line(self, number: int, line: str) -> None:
        self._start_row(number)
        entries = line.split(_BETWEEN_CHARACTERISTICS)
        # Where each part's values follow its own description, they may begin at its first characteristic.
        late = self._described_after_values.get(self._part, [])
        first = min(late) if len(entries) <= len(late) == self._part_sizes[self._part] else 1
        for index, entry in enumerate(entries, first):
            if entry.strip():
                keys = _COUNTED_FIELDS if self.is_counted(self._characteristic(index)) else _MEASURED_FIELDS
                self._add(index, number, dict(zip(keys, map(tidy, entry.split(_BETWEEN_FIELDS)), strict=False)))

    def _read_value_key(self, number: int, key: int, index: int, position: int, text: str) -> None:
        """A value starts a reading. Any other key adds to the last one, or to that at `position`."""
        if index == 0 and key in (_VALUE, _SAMPLE_SIZE, _DEFECTS):
            raise InputError(f"Row {number} gives one value for all characteristics, which cannot be read.")
        for target in [index] if index else list(self.characteristics if position else self._last_read):
            characteristic = self._characteristic(target)
            readings = characteristic.readings
            if 0 < position <= len(readings):
                readings[position - 1][1][key] = text
            elif key == _VALUE or (key in (_SAMPLE_SIZE, _DEFECTS) and (not readings or key in readings[-1][1])):
                self._add(target, self._next_row(characteristic, number), {key: text})
            elif readings and not position:
                readings[-1][1][key] = text
            elif key == _ATTRIBUTE and text != "0":
                raise InputError(f"Row {number} gives an attribute for a value that the file has not given.")


def _table(file: _File) -> Table:
    if not file.rows or not file.characteristics:
        raise InputError("This Q-DAS file holds no values.")
    check_size(len(file.rows), len(file.characteristics))
    characteristics = [file.characteristics[index] for index in sorted(file.characteristics)]
    names = [
        file.key(found, _NAME) or file.key(found, _NUMBER_KEY) or f"Characteristic {index}"
        for index, found in sorted(file.characteristics.items())
    ]
    flags: dict[int, list[Flag]] = defaultdict(list)
    columns, sizes = [], []
    for column, characteristic in enumerate(characteristics):
        by_row = dict(characteristic.readings)
        readings = [by_row.get(number, {}) for number in file.rows]
        is_counted = file.is_counted(characteristic)
        cells = []
        for number, reading in zip(file.rows, readings, strict=True):
            cell, flag = _cell(reading, is_counted, column)
            cells.append(cell)
            if flag:
                flags[number].append(flag)
        columns.append(tuple(cells))
        if is_counted:
            sizes.append((column, tuple(map(_sample_size, readings))))
    names = _distinct(names)
    extras = [
        ("Sample size" if len(sizes) == 1 else f"Sample size of {names[column]}", cells) for column, cells in sizes
    ]
    extras += [(name, cells) for name, cells in _bookkeeping(file, characteristics) if any(cells)]
    check_size(len(file.rows), len(columns) + len(extras))
    return Table(
        columns=(*columns, *(cells for _, cells in extras)),
        row_numbers=tuple(file.rows),
        header=tuple(_distinct([*names, *(name for name, _ in extras)])),
        header_row=0,
        header_given=True,
        flags={number: tuple(flags[number]) for number in sorted(flags)},
        source_notes=("This is a Q-DAS file.", *_specifications(file, characteristics, names)),
    )


def _number(text: str) -> str:
    """Q-DAS groups no thousands, so a comma is a decimal mark. Any other text stays, to be named as a fault."""
    if not _NUMBER.fullmatch(text):
        return text
    return StoredNumber(repr(float(text.replace(",", "."))).removesuffix(".0"))


def _sample_size(reading: Reading) -> str:
    size = _number(reading.get(_SAMPLE_SIZE, ""))
    if not isinstance(size, StoredNumber) or float(size) % _SAMPLE_SIZE_FACTOR:
        return ""
    return _number(repr(float(size) / _SAMPLE_SIZE_FACTOR))


def _cell(reading: Reading, is_counted: bool, column: int) -> tuple[str, Flag | None]:
    attribute = _number(reading.get(_ATTRIBUTE) or "0")
    if attribute in _NO_VALUE:
        return "", Flag(f"marked as having no value (attribute {attribute})", True, column)
    if not any(reading.get(key) for key in (_VALUE, _SAMPLE_SIZE, _DEFECTS)):
        return "", Flag("without a value", True, column)
    cell = _number(reading.get(_DEFECTS, reading.get(_VALUE, "")) if is_counted else reading.get(_VALUE, ""))
    if attribute != "0":
        return cell, Flag(f"marked with the attribute {attribute}", False, column)
    if is_counted and not (_sample_size(reading) and _DEFECTS in reading):
        # Some programs write value and attribute here, whose 0 would pass for "no defects".
        return "no sample size with a count", None
    return cell, None


def _bookkeeping(file: _File, characteristics: Sequence[_Characteristic]) -> Iterator[tuple[str, tuple[str, ...]]]:
    by_row: dict[int, list[tuple[_Characteristic, Reading]]] = defaultdict(list)
    for characteristic in characteristics:
        for number, reading in characteristic.readings:
            by_row[number].append((characteristic, reading))
    rows = [by_row[number] for number in file.rows]
    yield "Time", tuple(_iso_time(next((r[_TIME] for _, r in row if r.get(_TIME)), "")) for row in rows)
    # A batch is written with # in front, so a lone # is none.
    yield "Batch", tuple(_joined([r.get(_BATCH, "").removeprefix("#") for _, r in row]) for row in rows)
    yield "Comment", tuple(_joined([r.get(_COMMENT, "") for _, r in row]) for row in rows)
    if len(parts := sorted({characteristic.part for characteristic in characteristics})) > 1:
        titles = [file.parts[p].get(_PART_NUMBER) or file.parts[p].get(_PART_NAME) or f"Part {p}" for p in parts]
        names = dict(zip(parts, _distinct(titles), strict=True))
        yield "Part", tuple(_joined([names[found.part] for found, _ in row]) for row in rows)


def _joined(texts: Sequence[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _iso_time(text: str) -> str:
    """A time in another form stays as written: 3/4/2026 may be in March or in April."""
    for form in _TIME_FORMS if text else ():
        try:
            return datetime.strptime(text, form).isoformat()
        except ValueError:
            continue
    return text


def _distinct(names: Sequence[str]) -> list[str]:
    taken: set[str] = set()
    repeats: Counter[str] = Counter()
    distinct = []
    for name in names:
        candidate = name
        while name_key(candidate) in taken:
            repeats[name] += 1
            candidate = f"{name} ({repeats[name] + 1})"
        taken.add(name_key(candidate))
        distinct.append(candidate)
    return distinct


def _specifications(file: _File, characteristics: Sequence[_Characteristic], names: Sequence[str]) -> Iterator[str]:
    for characteristic, name in zip(characteristics, names, strict=True):
        facts = [
            f"{title} {_number(text)}"
            for key, title in _SPECIFICATION.items()
            if (text := file.key(characteristic, key))
        ]
        kind = file.key(characteristic, _KIND)
        if file.is_counted(characteristic):
            facts.insert(0, "the defects counted in each sample")
        elif kind not in ("", "0"):
            facts.insert(0, f"codes of kind {kind} and no measurements")
        if facts:
            yield f"{quoted(name)}: {', '.join(facts)}."
