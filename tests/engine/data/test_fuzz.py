import io
import random
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

from engine.data import Expected, read_table
from engine.errors import InputError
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


def test_any_text_gives_observations_or_an_input_error(tmp_path):
    rng = random.Random(1)
    path = tmp_path / "data"
    read = 0
    for _ in range(2_000):
        cells, width, delimiter = rng.sample(CELLS, rng.randint(1, 4)), rng.randint(1, 3), rng.choice(",;\t ")
        lines = [delimiter.join(rng.choices(cells, k=rng.choice([width] * 9 + [2]))) for _ in range(rng.randint(0, 6))]
        content = "\n".join(lines).encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")
        path.write_bytes(damaged(content, rng) if rng.random() < 0.2 else content)
        read += is_read(path, rng)
    assert read > 50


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
