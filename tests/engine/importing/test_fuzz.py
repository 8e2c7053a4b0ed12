import io
import random
import re
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

from engine.importing import Expected, read_table
from engine.support.errors import InputError
from tests.effort import share_of
from tests.engine.importing.formats.test_workbook_formats import FIXTURES, SPREADSHEET_ML, WEB_ARCHIVE, WEB_PAGE
from tests.reading import observations

CELLS = [
    *["pass", "fail", "0", "1", "-1", "1,5", "1.234", "1,234", "1 234", "2.5", "1e999", "nan", "", "", " ", '"', '""'],
    *["result", "Total", "mm", "f", "p", "é", "−3", "'=x", "2024-03-01", "sep=;", "```", "\x00", "\xa0", "１", "a b"],
]
EXPECTED = [
    Expected("yes-no", (1,), ("result",), ("é", "p"), ("p", "a b")),
    Expected("yes-no", (2,)),
    Expected("count", (1,)),
    Expected("number", (1, 2), typical=(1.0,)),
]


@pytest.fixture(autouse=True)
def capped_memory():
    tracemalloc.start()
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


def is_read(path, rng):
    """Whether the file gave observations; anything but sound ones or an InputError fails."""
    expected = rng.choice(EXPECTED)
    try:
        reading = observations(
            read_table(path, header=rng.choice([None, None, True, False])),
            expected,
            columns=rng.choice([None, None, [1], ["2", "1"]]),
            events=rng.choice([None, [rng.choice(CELLS)]]) if expected.kind == "yes-no" else None,
            empty=rng.choice([None, "no"]),
            decimal=rng.choice([None, None, ".", ","]),
        )
    except InputError:
        return False
    assert reading.values.shape == (len(reading.row_numbers), len(reading.account.results))
    assert len(reading.account.results) in expected.count
    assert np.isfinite(reading.values).all()
    assert reading.account.notes
    return True


def damaged(content, rng):
    start = rng.randrange(len(content) + 1)
    return content[:start] + rng.randbytes(rng.randrange(3)) + content[start + rng.randrange(4) :]


def with_another_number(content, rng):
    number = rng.choice(list(re.finditer(rb"\d+", content)))
    other = rng.choice([b"0", b"-1", b"7", b"999999999", b"1e999", b"", b"9" * 5_000])
    return content[: number.start()] + other + content[number.end() :]


def test_any_text_gives_observations_or_an_input_error(tmp_path):
    rng = random.Random(1)
    path = tmp_path / "data"
    read = 0
    for _ in range(share_of(2_000)):
        cells, width, delimiter = rng.sample(CELLS, rng.randint(1, 4)), rng.randint(1, 3), rng.choice(",;\t ")
        lines = [delimiter.join(rng.choices(cells, k=rng.choice([width] * 9 + [2]))) for _ in range(rng.randint(0, 6))]
        content = "\n".join(lines).encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")
        path.write_bytes(damaged(content, rng) if rng.random() < 0.2 else content)
        read += is_read(path, rng)
    assert read > share_of(50)


def test_any_workbook_gives_observations_or_an_input_error(tmp_path):
    rng = random.Random(2)
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [["result", "x"], [1, 0], [0, 1], [1, 1]]:
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    path = tmp_path / "data"
    read = 0
    for _ in range(150):
        victim = rng.choice([*parts, "xl/worksheets/sheet1.xml", "xl/workbook.xml"])
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, damaged(content, rng) if name == victim else content)
        if rng.random() < 0.2:
            path.write_bytes(damaged(path.read_bytes(), rng))
        read += is_read(path, rng)
    assert read > 5


def test_any_open_document_gives_observations_or_an_input_error(tmp_path):
    rng = random.Random(3)
    with zipfile.ZipFile(FIXTURES / "marked.ods") as archive:
        kind, content = archive.read("mimetype"), archive.read("content.xml")
    path = tmp_path / "data"
    for _ in range(40):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("mimetype", kind)
            archive.writestr("content.xml", with_another_number(content, rng))
        is_read(path, rng)


@pytest.mark.parametrize("form", ["xls", "xml", "html", "mhtml", "dfq"])
def test_any_damage_gives_observations_or_an_input_error(tmp_path, form):
    content = {
        "xls": (FIXTURES / "marked.xls").read_bytes(),
        "xml": SPREADSHEET_ML.encode("cp1252"),
        "html": WEB_PAGE.encode("cp1252"),
        "mhtml": WEB_ARCHIVE,
        "dfq": b"K0100 2\nK1001 A\nK2002/1 a\nK2004/2 1\n1\x140\x141.3.2026/8:0:0\x0f1000\x141\nK0001/1/2 0\nK0002/0 0\n",
    }[form]
    rng = random.Random(4)
    path = tmp_path / "data"
    for _ in range(share_of(60)):
        start = rng.randrange(len(content))
        overwritten = content[:start] + rng.randbytes(2) + content[start + 2 :]
        path.write_bytes(rng.choice([overwritten, damaged(content, rng), with_another_number(content, rng)]))
        is_read(path, rng)
