"""One sheet in every format. LibreOffice saved the three fixtures from the same made-up workbook."""

import quopri
import struct
import zipfile
from pathlib import Path

import pytest

from engine.importing import read_table
from engine.importing.tables.cells import StoredNumber
from engine.importing.tables.table import Flag
from engine.support.errors import InputError

FIXTURES = Path(__file__).parents[3] / "fixtures"
SUMMARY = Flag("a formula that sums up its own column", True, 2)
SPREADSHEET_ML = """<?xml version="1.0" encoding="windows-1252"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="out"><Font ss:StrikeThrough="1"/></Style></Styles>
<Worksheet ss:Name="Lot"><Table><Column ss:Index="2" ss:Hidden="1"/>
<Row><Cell><Data ss:Type="String">Lot</Data></Cell><Cell ss:Index="3"><Data ss:Type="String">Größe</Data></Cell></Row>
<Row><Cell ss:MergeDown="1"><Data ss:Type="String">A</Data></Cell>
<Cell ss:Index="3"><Data ss:Type="Number">1.234</Data><Comment><Data>twice</Data></Comment></Cell></Row>
<Row ss:Hidden="1"><Cell ss:Index="3"><Data ss:Type="Number">2</Data></Cell></Row>
<Row ss:StyleID="out"><Cell ss:MergeAcross="1"><Data ss:Type="String">B</Data></Cell>
<Cell><Data ss:Type="Number">3</Data></Cell></Row>
<Row><Cell ss:Index="3" ss:Formula="=SUM(R[-3]C:R[-1]C)"><Data ss:Type="Number">6.234</Data></Cell></Row>
</Table></Worksheet></Workbook>"""
WEB_PAGE = """<html><head><meta charset="windows-1252"><style>tr.off {display: none}</style></head><body>
<table><col><col style="display:none"><tr><th>Lot<th><th>Größe
<tr><td rowspan=2>A<td>&nbsp;<td x:num="1.234">1,2</tr>
<tr class=off><td></td><td> <b>2</b> </td></tr></table>
<table><tr><td colspan=2><s>B</s></td><td>3</td></tr>
<tr><td><td><td x:fmla="=SUM(C2:C4)">6.234</td></tr></table></body></html>"""
WEB_ARCHIVE = (
    b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n'
    b"Content-Transfer-Encoding: quoted-printable\n\n%s\n--b--\n" % quopri.encodestring(WEB_PAGE.encode("cp1252"))
)


def read(tmp_path, content, **options):
    (tmp_path / "export.xls").write_bytes(content)
    return read_table(tmp_path / "export.xls", **options)


def flat_ods(rows):
    return (
        '<?xml version="1.0"?><office:document xmlns:office="o" xmlns:t="t" xmlns:text="x">'
        f'<t:table t:name="Lot">{rows}</t:table></office:document>'
    ).encode()


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_every_format_tells_the_same(tmp_path, suffix):
    table = read(tmp_path, (FIXTURES / f"marked.{suffix}").read_bytes())
    lot, when, width, share, _, gauge, twice = (cells[:6] for cells in table.columns)
    assert (table.sheet, table.sheets, table.row_numbers[:6]) == ("Lot", ("Lot", "Old"), (2, 3, 4, 5, 6, 7))
    assert lot == tuple("AAABBB")
    assert when[3:] == ("2026-03-01T08:03:00", "2026-03-02", "08:30:00")
    assert width == ("74.012", "74.009", "1.234", "74", "74.5", "74.25")
    assert all(isinstance(cell, StoredNumber) for cell in width)
    assert (share[0], gauge[0]) == ("0.05", "Größe  2")
    assert twice == ("148.024", "148.018", "2.468", "148", "", "#DIV/0!")
    assert (table.hidden_rows, table.hidden_columns) == ({3, 6}, {5})
    assert SUMMARY in table.flags[8]
    assert Flag("struck through", False) in table.flags[5]
    assert Flag("merged with the cell above", False, 0) in table.flags[3]
    assert 'The percentages in column "Share" are read as fractions: 5 % is 0.05.' in table.notes


@pytest.mark.parametrize(
    "content",
    [
        SPREADSHEET_ML.encode("cp1252"),
        WEB_PAGE.encode("cp1252"),
        WEB_PAGE.encode("utf-16"),
        WEB_PAGE.encode(),
        WEB_ARCHIVE,
    ],
    ids=["xml", "html", "html in UTF-16", "html that declares the wrong encoding", "mhtml"],
)
def test_markup_under_the_name_of_a_workbook(tmp_path, content):
    table = read(tmp_path, content)
    assert table.header == ("Lot", "", "Größe")
    assert (table.columns[0][:3], table.columns[2][:3]) == (("A", "A", "B"), ("1.234", "2", "3"))
    assert (table.hidden_rows, table.hidden_columns) == ({3}, {1})
    assert Flag("struck through", False) in table.flags[4]
    assert SUMMARY in table.flags[5]


@pytest.mark.parametrize("text", [SPREADSHEET_ML, WEB_PAGE], ids=["xml", "html"])
def test_markup_that_is_cut_short_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="damaged"):
        read(tmp_path, text[:-40].encode("cp1252"))


def test_the_bare_records_of_an_old_gauge(tmp_path):
    cells = b"".join(struct.pack("<4H3xd", 3, 15, row, 0, value) for row, value in enumerate([1.5, 2.5]))
    table = read(tmp_path, struct.pack("<4H", 9, 4, 2, 0x10) + cells + struct.pack("<2H", 10, 0))
    assert table.columns == (("1.5", "2.5"),)


def test_repeated_rows_are_each_an_observation(tmp_path):
    row = '<t:table-row t:number-rows-repeated="{}"><t:table-cell t:number-columns-repeated="{}" {}/></t:table-row>'
    one = 'office:value-type="float" office:value="1"'
    table = read(tmp_path, flat_ods(row.format(3, 2, one) + row.format(10**9, 10**9, "")))
    assert table.columns == (("1",) * 3,) * 2
    for rows, columns, unit in ((10**9, 1, "rows"), (1, 10**9, "columns"), (10**6, 100, "cells")):
        with pytest.raises(InputError, match=f"more than .* {unit}"):
            read(tmp_path, flat_ods(row.format(rows, columns, one)))


def test_a_password_is_named(tmp_path):
    name = "Workbook\0".encode("utf-16-le")
    content = bytearray((FIXTURES / "marked.xls").read_bytes())
    entry = content.index(name)
    content[entry : entry + 66] = "EncryptedPackage".encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 34)
    with pytest.raises(InputError, match="password"):
        read(tmp_path, content)
    with zipfile.ZipFile(tmp_path / "locked.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:encryption-data/>")
    with pytest.raises(InputError, match="password"):
        read_table(tmp_path / "locked.ods")


def test_a_circle_of_sectors_is_damage(tmp_path):
    content = bytearray((FIXTURES / "marked.xls").read_bytes())
    (short_table,) = struct.unpack_from("<i", content, 60)
    struct.pack_into("<i", content, 512 * (short_table + 1), 0)
    with pytest.raises(InputError, match="damaged"):
        read(tmp_path, content)


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_cancelling(suffix):
    def cancel(_):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        read_table(FIXTURES / f"marked.{suffix}", progress=cancel)
