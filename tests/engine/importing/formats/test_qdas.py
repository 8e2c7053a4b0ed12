import pytest

from engine.importing import Expected, read_table
from engine.importing.tables.cells import StoredNumber
from engine.support.errors import InputError
from tests import real_data
from tests.reading import observations

DESCRIPTION = "K0100 2\nK1001 Ring\nK2002/1 Größe\nK2101/1 74\nK2110/1 73.95\nK2111/1 74.05\nK2001/2 7\nK2142/0 mm\n"


def saved(tmp_path, text, name="lot.dfq"):
    """A bar stands between characteristics, and a tilde between fields."""
    (tmp_path / name).write_bytes(text.replace("|", "\x0f").replace("~", "\x14").replace("\n", "\r\n").encode("cp1252"))
    return tmp_path / name


def test_two_values_need_no_question(tmp_path):
    text = "K0100 1\nK1001/1 Ring 74\nK2002/1 Diameter\nK2101/1 74\n74.012~0~01.03.2026/08:00:00\n74.009~0~1.3.2026/8:1:0\n"
    table = read_table(saved(tmp_path, text, "any.txt"))
    reading = observations(table, Expected("number", (1,)))
    assert (reading.values.tolist(), reading.row_numbers) == ([[74.012], [74.009]], (5, 6))
    assert table.columns[1] == ("2026-03-01T08:00:00", "2026-03-01T08:01:00")


def test_value_lines(tmp_path):
    table = read_table(saved(tmp_path, DESCRIPTION + "7.40120000000000E+0001~0~~~#L7|1,234\nK0009/0 dent\n74|2\n"))
    assert table.header == ("Größe", "7", "Batch", "Comment")
    assert table.columns == (("74.012", "74"), ("1.234", "2"), ("L7", ""), ("dent", ""))
    assert all(isinstance(cell, StoredNumber) for cell in table.columns[1])
    assert (table.row_numbers, table.flags) == ((9, 11), {})
    assert '"Größe": nominal 74, lower limit 73.95, upper limit 74.05, unit mm.' in table.notes


@pytest.mark.parametrize(
    "values",
    [
        "K0001/1 1\nK0001/2 3\nK0001/1 2\nK0001/2 4\n",
        "K0001/1 1\nK0001/1 2\nK0001/2 3\nK0001/2 4\n",
        "K0001 1|3\nK0001 2|4\n",
        "K0001/1/1 1\nK0001/1/2 2\nK0001/2/1 3\nK0001/2/2 4\n",
    ],
)
def test_key_lines_in_any_order(tmp_path, values):
    table = read_table(saved(tmp_path, DESCRIPTION + values + "K0006/2 B\n"))
    assert table.columns == (("1", "2"), ("3", "4"), ("", "B"))


def test_attributes_and_absent_values(tmp_path):
    table = read_table(saved(tmp_path, DESCRIPTION + "0~255|1\n1|0~256\n1~2|1\n1\n|1\n5|5\nK0002/2 255\n"))
    assert table.columns == (("", "1", "1", "1", "", "5"), ("1", "", "1", "", "1", ""))
    flags = [(flag.is_certain, flag.column) for (flag,) in table.flags.values()]
    assert flags == [(True, 0), (True, 1), (False, 0), (True, 1), (True, 0), (True, 1)]


@pytest.mark.parametrize(
    "values", ["50000~2~0~0\n20000~0~0~0\n", "K0020 50000\nK0021 2\nK0020 20000\nK0021 0\n"], ids=["lines", "keys"]
)
def test_an_attribute_characteristic_is_a_count_beside_its_sample_size(tmp_path, values):
    table = read_table(saved(tmp_path, "K0100 1\nK2002 Burr\nK2004 1\n" + values))
    assert (table.header, table.columns, table.flags) == (("Burr", "Sample size"), (("2", "0"), ("50", "20")), {})


def test_an_attribute_characteristic_without_sample_sizes_gives_no_count(tmp_path):
    table = read_table(saved(tmp_path, "K0100 1\nK2002 Burr\nK2004 1\n1~0\n1~0\n"))
    with pytest.raises(InputError, match="no sample size"):
        observations(table, Expected("count", (1,)), columns=["Burr"])


@pytest.mark.parametrize(
    "body",
    [
        "K1001/2 B\nK2002/2 Time\nK0001/1 1\nK0001/2 2\n",
        "1\nK1001/2 B\nK2002/2 Time\n2\n",
        "1\nK1001/2 B\nK2002/2 Time\n|2\n",
    ],
)
def test_several_parts_with_the_same_names(tmp_path, body):
    table = read_table(saved(tmp_path, "K0100 2\nK1001/1 A\nK2002/1 Time\n" + body))
    assert table.header == ("Time", "Time (2)", "Part")
    assert table.columns == (("1", ""), ("", "2"), ("A", "B"))


@pytest.mark.parametrize("opened", ["lot.dfd", "lot.DFX"])
def test_either_half_of_a_pair_opens_both(tmp_path, opened):
    halves = [saved(tmp_path, DESCRIPTION, "lot.dfd"), saved(tmp_path, "1|3\n2|4\n", "lot.DFX")]
    table = read_table(tmp_path / opened)
    assert (table.names[0], table.columns, table.row_numbers) == ("Größe", (("1", "2"), ("3", "4")), (1, 2))
    next(half for half in halves if half.name != opened).unlink()
    with pytest.raises(InputError, match="not in its folder"):
        read_table(tmp_path / opened)


def test_a_description_alone_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no values"):
        read_table(saved(tmp_path, DESCRIPTION))


def test_serial_numbers_are_no_keys(tmp_path):
    table = read_table(saved(tmp_path, "K1001 74.1\nK1002 74.2\nK1003 74.3\n", "lot.txt"))
    assert table.columns[1] == ("74.1", "74.2", "74.3")


@real_data.needed
def test_a_real_file():
    table = read_table(real_data.FOLDER / "testmeasures.dfq")
    assert table.header[:3] == ("Diameter", "Diameter before drill", "Time")
    assert table.columns[0] == ("249.96", "249.83", "249.93", "249.88", "249.78")
