import datetime
import zipfile

import openpyxl
import pytest

from engine.data import Expected, Question, read_table
from engine.errors import InputError
from tests.reading import observations

NUMBER = Expected("number", (1,))
SHEET = "xl/worksheets/sheet1.xml"
WIDTHS = [["width"], [1.5], [2.5], [3.5]]


def workbook(tmp_path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    path = tmp_path / "workbook.dat"
    book.save(path)
    return path


def rewritten(path, old, new, part=SHEET):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def values(path, expected=NUMBER, **options):
    return observations(read_table(path), expected, **options).values.ravel().tolist()


def test_booleans_under_a_title_beside_dates(tmp_path):
    day = datetime.datetime(2024, 3, 1)
    path = workbook(tmp_path, Lot=[["Lot 7"], [], [None, "when", "leak"], [None, day, False], [], [None, day, True]])
    reading = observations(read_table(path), Expected("yes-no", (1,)))
    assert (reading.values.tolist(), reading.account.results, reading.row_numbers) == ([[0], [1]], (2,), (4, 6))


def test_stored_numbers_have_no_decimal_question(tmp_path):
    path = workbook(tmp_path, Lot=[["width"], [1.234], [987], ["2,5"]])
    assert values(path) == values(path, decimal=",") == [1.234, 987, 2.5]


def test_the_only_sheet_with_data_is_taken(tmp_path):
    table = read_table(workbook(tmp_path, Notes=[["Measured on the new gauge"]], Empty=[], Lot=WIDTHS))
    assert (table.sheet, table.sheets) == ("Lot", ("Notes", "Empty", "Lot"))


def test_several_sheets_with_data_are_asked(tmp_path):
    path = workbook(tmp_path, Monday=WIDTHS, Tuesday=[["width"], [7]])
    with pytest.raises(Question) as asked:
        read_table(path)
    assert (asked.value.topic, asked.value.choices) == ("sheet", ("Monday", "Tuesday"))
    assert read_table(path, sheet="tuesday").columns == (("7",),)
    with pytest.raises(InputError, match='no sheet "Friday"'):
        read_table(path, sheet="Friday")


@pytest.mark.parametrize(("cell", "message"), [("=1+1", "formula that has no saved result"), ("#DIV/0!", "#DIV/0!")])
def test_cells_without_a_value_are_named(tmp_path, cell, message):
    with pytest.raises(InputError, match=f'Row 3, column "width".*{message}'):
        values(workbook(tmp_path, Lot=[["width"], [1.5], [cell], [2.5]]))


def test_a_formula_gives_its_saved_result(tmp_path):
    path = workbook(tmp_path, Lot=[["width"], [1.5], [], ["=1+1"], [], [2.5]])
    assert values(rewritten(path, b"<v />", b"<v>2</v>")) == [1.5, 2, 2.5]


def test_an_unlabelled_average_is_no_observation(tmp_path):
    path = rewritten(workbook(tmp_path, Lot=[*WIDTHS, ["=AVERAGE(A2:A4)"]]), b"<v />", b"<v>2.5</v>")
    with pytest.raises(InputError, match=r"Row 5.*sums up its own column"):
        values(path)


def test_too_small_a_declared_size_loses_no_rows(tmp_path):
    assert values(rewritten(workbook(tmp_path, Lot=WIDTHS), b"A1:A4", b"A1:A2")) == [1.5, 2.5, 3.5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"A1:A4", b"A1:XFD1048576", "more than 1,000 columns"),
        (b'<row r="4"', b'<row r="999999999"', "more than 2,000,000 rows"),
        (b"</sheetData>", b"", "damaged"),
    ],
)
def test_refusals(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_table(rewritten(workbook(tmp_path, Lot=WIDTHS), old, new))


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    path = workbook(tmp_path, Lot=WIDTHS)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b"")
        archive.filelist[-1].file_size = 3_000_000_000
    with pytest.raises(InputError, match="unpacks to 3,000 MB"):
        read_table(path)


@pytest.mark.parametrize("calls_allowed", [0, 12])
def test_cancelling_is_not_mistaken_for_damage(tmp_path, calls_allowed):
    calls = []

    def progress(fraction):
        calls.append(fraction)
        if len(calls) > calls_allowed:
            raise TimeoutError("cancelled")

    with pytest.raises(TimeoutError, match="cancelled"):
        read_table(workbook(tmp_path, Lot=WIDTHS), progress=progress)
