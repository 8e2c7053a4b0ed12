import datetime
import zipfile

import openpyxl
import pytest

from engine.importing import Expected, Question, read_table
from engine.importing.formats.workbooks.formulas import summary_flag
from engine.importing.formats.workbooks.number_formats import format_kind
from engine.importing.tables.table import Flag
from engine.support.errors import InputError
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
    assert read_table(path).flags[5][0] == Flag("a formula that sums up its own column", True, 0)


@pytest.mark.parametrize(
    ("formula", "is_certain"),
    [
        *((formula, True) for formula in ("=SUM(B2:B8)", "=ROUND(_xlfn.STDEV.S($B$2:$B$8),3)", "=AVERAGE(A2:F8)")),
        *((formula, True) for formula in ("=SUBTOTAL(109,Lot[Width])", "=B2+B3+B4", '=COUNTIF(B:B,"x")')),
        ("=COUNTIF(B2:B8,A9)", True),
        ("=B8/30", False),
        *((formula, None) for formula in ("=AVERAGE(C9:G9)", "=AVERAGE(Raw!B2:B8)", "=A9-$B$1", "=SUM(A2:A9)")),
        *(
            (formula, None)
            for formula in ('=IF(A9>MAX(B1:B2),"NG","OK")', "=[@Width]-AVERAGE(Lot[Width])", "=LOG10(2)")
        ),
        ("=VLOOKUP(A9,A20:C30,2)", None),
    ],
)
def test_formulas_in_b9(formula, is_certain):
    flag = summary_flag(formula, 9, 1)
    assert (flag and flag.is_certain) is is_certain


def test_a_formula_that_was_filled_across_sums_up_each_column(tmp_path):
    path = workbook(tmp_path, Lot=[["a", "b"], [1, 2], [3, 4], ["=X", "=Y"]])
    rewritten(path, b"<f>X</f><v />", b'<f t="shared" si="0" ref="A4:B4">SUM(A2:A3)</f><v>4</v>')
    rewritten(path, b"<f>Y</f><v />", b'<f t="shared" si="0"/><v>6</v>')
    assert {flag.column for flag in read_table(path).flags[4] if flag.is_certain} >= {0, 1}


def test_a_zero_that_awaits_calculation_is_no_result(tmp_path):
    path = rewritten(workbook(tmp_path, Lot=[["width"], [1.5], ["=1+1"], [2.5]]), b"<v />", b"<v>0</v>")
    assert read_table(path).columns == (("1.5", "=1+1", "2.5"),)


def test_the_total_of_a_table_needs_no_formula(tmp_path):
    book = openpyxl.Workbook()
    for row in [["part", "width"], ["A", 1.5], ["B", 2.5], ["C", 4]]:
        book.active.append(row)
    book.active.add_table(openpyxl.worksheet.table.Table(displayName="Lot", ref="A1:B4", totalsRowCount=1))
    book.save(tmp_path / "lot.xlsx")
    assert Flag("the total of a table", True, 1) in read_table(tmp_path / "lot.xlsx").flags[4]


def test_a_row_without_height_is_hidden(tmp_path):
    path = rewritten(workbook(tmp_path, Lot=WIDTHS), b'<row r="3"', b'<row r="3" ht="0" customHeight="1"')
    assert read_table(path).hidden_rows == {3}


def test_strict_workbooks(tmp_path):
    path = workbook(tmp_path, Lot=[["when", "width"], [7, 1.5]])
    rewritten(path, b't="n"><v>7<', b't="d"><v>2026-03-01T08:00:00<')
    for part in (SHEET, "xl/workbook.xml", "xl/styles.xml"):
        rewritten(path, b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml", part)
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        rewritten(path, b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument", part)
    assert read_table(path).columns == (("2026-03-01T08:00:00",), ("1.5",))


def test_a_phonetic_guide_is_no_part_of_the_text(tmp_path):
    path = workbook(tmp_path, Lot=[["result"], ["合格"], ["NG"]])
    rewritten(path, b"<t>NG</t>", b"<r><t>N</t></r><r><t>G</t></r><rPh><t>enuji</t></rPh>")
    assert read_table(path).columns == (("合格", "NG"),)


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        *(
            (code, "number")
            for code in ("General", '0.000" mm"', r"0.0\ \m\m", "0.00E+00", "[Red]0.0", '0"%"', "0.0 mm")
        ),
        *((code, "date") for code in ("dd/mm/yyyy", "[$-409]h:mm AM/PM", "mm:ss.000")),
        ("[h]:mm", "duration"),
        ("0.0%", "percent"),
    ],
)
def test_number_formats(code, kind):
    assert format_kind(164, code) == kind


def test_too_small_a_declared_size_loses_no_rows(tmp_path):
    assert values(rewritten(workbook(tmp_path, Lot=WIDTHS), b"A1:A4", b"A1:A2")) == [1.5, 2.5, 3.5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'r="A4"', b'r="XFD4"', "more than 1,000 columns"),
        (b'<row r="4"', b'<row r="999999999"', "more than 2,000,000 rows"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "damaged"),
        (b"</sheetData>", b"", "damaged"),
        pytest.param(b"</sheetData>", b"<a>" * 2_000 + b"</a>" * 2_000 + b"</sheetData>", "damaged", id="deep"),
    ],
)
def test_refusals(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_table(rewritten(workbook(tmp_path, Lot=WIDTHS), old, new))


def test_styles_that_would_fill_the_memory_are_refused(tmp_path):
    path = rewritten(
        workbook(tmp_path, Lot=WIDTHS), b"</cellXfs>", b"<xf/>" * 4_100_000 + b"</cellXfs>", "xl/styles.xml"
    )
    with pytest.raises(InputError, match="too much"):
        read_table(path)


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    path = workbook(tmp_path, Lot=WIDTHS)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b"")
        archive.filelist[-1].file_size = 3_000_000_000
    with pytest.raises(InputError, match="unpacks to 3,000 MB"):
        read_table(path)


@pytest.mark.parametrize("calls_allowed", [0, 6])
def test_cancelling_is_not_mistaken_for_damage(tmp_path, calls_allowed):
    calls = []

    def progress(fraction):
        calls.append(fraction)
        if len(calls) > calls_allowed:
            raise TimeoutError("cancelled")

    with pytest.raises(TimeoutError, match="cancelled"):
        read_table(workbook(tmp_path, Lot=WIDTHS), progress=progress)
