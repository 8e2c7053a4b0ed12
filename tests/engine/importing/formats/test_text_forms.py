import csv
import io
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.importing import (
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_ROWS,
    Expected,
    Question,
    read_table,
    table_from_text,
)
from engine.support.errors import InputError
from tests.reading import observations

YES_NO = Expected("yes-no", (1,))
NUMBER = Expected("number", (1,))
COUNT = Expected("count", (1,))
SHARED = Path(__file__).parents[4].parent / "shared" / "data"


def values(text, expected, **options):
    return observations(table_from_text(text), expected, **options).values.ravel().tolist()


def saved(tmp_path, content):
    path = tmp_path / "data.csv"
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("item,result\n1,pass\n2,fail\n3,pass\n", (2, 3, 4)),
        ("item;result\r\n1;pass\r\n2;fail\r\n3;pass", (2, 3, 4)),
        ("item\tresult\r1\tpass\r2\tfail\r3\tpass\r", (2, 3, 4)),
        ("item   result\n 1   pass\n 2   fail\n 3   pass\n", (2, 3, 4)),
        ('0 "19/07/2008 11:55:00"\r\r\n1 "19/07/2008 12:32:00"\r\r\n0 "19/07/2008 13:17:00"\r\r\n', (1, 2, 3)),
        ("sep=;\nitem;result\n1;pass\n2;fail\n3;pass\n", (3, 4, 5)),
        ("Lot 7, line 2\n\nitem,result\n1,pass\n\n2, FAIL \n,\n3,\xa0Pass\n", (4, 6, 8)),
        ("Lot,4711\nDate,2024-03-01\nitem,result,note\n1,pass,\n2,fail,dent\n3,pass,\n", (4, 5, 6)),
        ("Final inspection\n1,pass\n2,fail\n3,pass\n", (2, 3, 4)),
        ('item,result,note\n1,pass,"two\nlines"\n2,fail,\n3,pass,\n', (2, 4, 5)),
        ("result;note\npass\nfail;dent\npass\n", (2, 3, 4)),
        ("pass\nfail\npass\n", (1, 2, 3)),
        ("seal\nok\nnot ok\nok\n", (2, 3, 4)),
        ("fail\n0\n1\n0\n", (2, 3, 4)),
        ("Defective?\nno\nyes\nno\n", (2, 3, 4)),
        ("Pass/Fail\npass\nfail\npass\n", (2, 3, 4)),
        ("# Source: gauge 2\nseal\npass\nfail\npass\n", (3, 4, 5)),
    ],
)
def test_forms_give_the_same_observations_with_the_editors_row_numbers(text, rows):
    reading = observations(table_from_text(text), YES_NO)
    assert reading.values.tolist() == [[0.0], [1.0], [0.0]]
    assert reading.row_numbers == rows


def test_notes_tell_what_was_passed_over():
    reading = observations(table_from_text("Lot 7\n\npart;width\n;mm\nA;1,5\n\nB;2,5\nTotal;4\n"), NUMBER)
    assert reading.parts.columns == (("A", "B"), ("1,5", "2,5"))
    assert reading.account.notes == [
        "Columns are separated by semicolons.",
        'Row 3 is the header: "part" and "width".',
        "Passed over as a title: row 1.",
        "Passed over as empty: row 6.",
        "Passed over as units: row 4.",
        "Passed over as a summary: row 8.",
        'Not used: "part".',
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("fial\npass\npass\n", YES_NO),
        ("pas\npass\nfail\n", YES_NO),
        ("rework\npass\nfail\n", YES_NO),
        ("scratched\nclean\nclean\n", YES_NO),
        ("Ann,scratched\nBob,clean\nCy,clean\n", YES_NO),
        ("n/a\n1.5\n2.5\n", NUMBER),
        ("7O.3\n70.5\n70.1\n", NUMBER),
        ("P-1,oops\nP-2,70.5\nP-3,70.1\n", NUMBER),
        ("O\n1\n0\n", COUNT),
    ],
)
def test_a_first_row_that_may_be_a_value_is_asked(text, expected):
    with pytest.raises(Question, match="Row 1") as asked:
        values(text, expected)
    assert (asked.value.topic, asked.value.choices) == ("header", ("yes", "no"))
    assert table_from_text(text, header="yes").row_numbers == (2, 3)
    assert table_from_text(text, header="no").row_numbers == (1, 2, 3)


def test_the_plans_words_settle_the_first_row():
    leak = Expected("yes-no", (1,), event_labels=("Leak",), other_labels=("pass",))
    assert values("leak\npass\npass\n", leak) == [1, 0, 0]
    assert values("leak\n0\n1\n", leak) == [0, 1]
    assert values("scratched\nclean\nclean\n", YES_NO, events=["scratched"]) == [1, 0, 0]
    assert values("Na\n1.5\n2.5\n", NUMBER, columns=["na"]) == [1.5, 2.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("width\noops\n1.5\n2.5\n", 'Row 2.*"oops"'),
        ("1.5\n2.5\noops\n3.5\n", 'Row 3, column 1: "oops" is not a number'),
        ('width\n1.5\n""\n2.5\n', 'Row 3, column "width": the cell is empty'),
        ("part,width\nA,1.5\nB,2,5\nC,3.5\n", "Row 3.*has 3 cells, but row 1 has 2"),
        ("part width depth\nA1 1.5 7\nA2 8\nA3 3.5 7\n", "Row 3.*has 2 cells"),
        ('width,note\n1.5,"open\n2.5,x\n', "Row 2 opens a quotation mark"),
        ('width,note\n1.5,dent\n2.5,"\n3.5,"\n4.5,x\n', "Row 3 opens a quotation mark"),
        ("part,width\nAnn,1\nBob,3\nMax,2\n", 'Row 4 .* is marked "Max". Skip it'),
        ("part,width\n", "no observations below the header in row 1"),
        (" \n\n", "no data"),
    ],
)
def test_faults_name_their_row(text, message):
    with pytest.raises(InputError, match=message):
        values(text, NUMBER)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    table = read_table(saved(tmp_path, "Größe;Prüfer\n1,5;José\n2,5;Zoë\n".encode(encoding)))
    assert (table.names, table.columns[1]) == (("Größe", "Prüfer"), ("José", "Zoë"))


def test_a_code_page_that_hides_the_plans_words_is_asked(tmp_path):
    path = saved(tmp_path, "wynik\nzły\ndobry\ndobry\n".encode("cp1250"))
    expected = Expected("yes-no", (1,), event_labels=("zły",), other_labels=("dobry",))
    with pytest.raises(Question) as asked:
        observations(read_table(path), expected)
    assert asked.value.topic == "encoding"
    table = read_table(path, encoding=asked.value.choices[0])
    assert observations(table, expected).values.tolist() == [[1], [0], [0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"%PDF-1.7\n1 0 obj", "neither a text table"),
        (bytes(range(256)), "neither a text table"),
        (b"<html><table>", "neither a text table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"1\n" * (MAX_ROWS + 1), "more than 2,000,000 rows"),
        (b"1;" * MAX_COLUMNS + b"1", "more than 1,000 columns"),
        ((b"1;" * 99 + b"1\n") * 9 + b"1\n" * 300_000, "cells"),
    ],
    ids=["xls", "pdf", "binary", "html", "zip", "rows", "columns", "cells"],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_table(saved(tmp_path, content), delimiter=";")


def test_unreadable_paths(tmp_path):
    large = tmp_path / "large.csv"
    with large.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for path, message in ((tmp_path, "folder"), (tmp_path / "absent", "cannot be read"), (large, "larger than")):
        with pytest.raises(InputError, match=message):
            read_table(path)


def test_progress_rises_to_one():
    reading, converting = [], []
    table = table_from_text("1.5\n2.5\n" * 15_000, progress=reading.append)
    assert observations(table, NUMBER, progress=converting.append).values.sum() == 60_000
    for fractions in (reading, converting):
        assert len(fractions) > 5
        assert fractions == sorted(fractions)
        assert fractions[-1] == 1


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(
    outcomes=st.lists(st.booleans(), min_size=1, max_size=70),
    words=st.sampled_from([("pass", "fail"), ("OK", "NOK"), ("0", "1"), ("no", "yes"), ("no defect", "defect")]),
    delimiter=st.sampled_from(",;\t"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    title=st.sampled_from(["", "Lot 7, line 2\n\n"]),
    has_header=st.booleans(),
    has_stamp=st.booleans(),
)
def test_no_row_is_lost_or_turned(outcomes, words, delimiter, quoting, title, has_header, has_stamp):
    rows = [["when", "result"]] * has_header + [["2024-03-01 08:00", words[outcome]] for outcome in outcomes]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(row[not has_stamp :] for row in rows)

    assert values(title + text.getvalue(), YES_NO) == outcomes


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public data sets are not beside the project")
@pytest.mark.parametrize(
    ("name", "expected", "options", "shape", "first"),
    [
        ("secom_labels.data", YES_NO, {"events": ["1"]}, (1567, 1), [[0], [0], [1]]),
        (
            "secom_pass_fail.csv",
            Expected("yes-no", (2,)),
            {"columns": ["night", "fail"]},
            (1567, 2),
            [[0, 0], [0, 0], [0, 1]],
        ),
        ("orangejuice.csv", COUNT, {"columns": ["D"]}, (54, 1), [[12], [15], [8]]),
        ("pistonrings.csv", Expected("number", (1, 2)), {}, (200, 1), [[74.03], [74.002], [74.019]]),
    ],
)
def test_public_data(name, expected, options, shape, first):
    reading = observations(read_table(SHARED / name), expected, **options)
    assert (reading.values.shape, reading.values[:3].tolist()) == (shape, first)
