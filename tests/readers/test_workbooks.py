"""Workbooks that are not what their name says, and zips whose names are in a code page."""

import io
import time
import zipfile
from datetime import datetime

import pytest
import xlsxwriter

from aguacero.readers import read_bytes
from aguacero.readers.source import Source
from tests.readers.sheets import xlsx
from tests.support import pairs, read, zipped

RAIN = [("2010-01-13", 1.5), ("2010-01-14", 0)]
EXCEL_XML = """<?xml version="1.0"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Datos"><Table>
<Row><Cell ss:MergeAcross="1"><Data ss:Type="String">Año</Data></Cell><Cell><Data ss:Type="String"><B>2010</B></Data></Cell></Row>
<Row ss:Index="3"><Cell><Data ss:Type="DateTime">2010-01-13T00:00:00.000</Data></Cell><Cell ss:Index="3"><Data ss:Type="Number">1.125</Data></Cell></Row>
<Row><Cell><Data ss:Type="DateTime">1899-12-31T07:30:00.000</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def cells(content):
    (grid,) = Source("a.xls", content.encode() if isinstance(content, str) else content).sheets.values()
    return dict(zip(grid.index, grid.to_numpy().tolist(), strict=True))


def with_stray(cell, text, **options):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), options) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate([("Fecha", "Lluvia (mm)"), *RAIN]):
            sheet.write_row(number, 0, row)
        sheet.write(cell, text)
    return buffer.getvalue()


@pytest.mark.parametrize("inline", [False, True])
@pytest.mark.parametrize("cell", ["XFD3", "Z1048576", "XFD1048576"])
def test_a_space_far_from_the_table_is_nothing(cell, inline):
    data, began = with_stray(cell, " ", constant_memory=inline), time.process_time()
    assert pairs(read(data, "a.xlsx")) == RAIN
    assert time.process_time() - began < 2


def test_text_far_from_the_table_is_still_refused():
    assert "delete stray cells" in read(with_stray("XFD1048576", "x"), "a.xlsx").message


@pytest.mark.parametrize("lines", [["date,rain_mm", "2010-01-13,1.5", "2010-01-14,0"], ["Fecha;Lluvia (mm)", "13/01/2010;1,5", "14/01/2010;0"]])  # fmt: skip
def test_a_text_file_in_the_first_column(lines):
    assert pairs(read(xlsx({"S": [[line] for line in lines]}), "a.xlsx")) == RAIN


def test_a_column_of_decimal_commas_is_not_split():
    assert cells(xlsx({"S": [["1,5"], ["2,25"]]})) == {1: ["1,5"], 2: ["2,25"]}


def test_rows_that_were_cut_at_their_decimal_commas_are_refused():
    rows = [["Fecha;Lluvia (mm)"], ["13/01/2010;1", 5], ["14/01/2010;0"]]
    assert "cut at the decimal commas" in read(xlsx({"S": rows}), "a.xlsx").message


def test_a_date_cell_is_iso_text():
    assert cells(xlsx({"S": [[datetime(2010, 2, 1, 7), "13/01/2010"]]})) == {1: ["2010-02-01 07:00:00", "13/01/2010"]}


def test_a_web_page_named_xls():
    page = "<html><style>td {}</style><h1>Estaci&oacute;n</h1><table><tr><th>Fecha<th>Lluvia<br>(mm)"
    page += "<tr><td>2010-01-13<td>1.5<tr><td>2010-01-14<td>&nbsp;0</table></html>"
    assert pairs(read(page, "a.xls")) == RAIN
    assert "middle of a table" in read(page[:-20], "a.xls").message


def test_merged_cells_of_a_page_keep_the_others_in_their_columns():
    page = "<table><tr><td rowspan=2>a<td colspan=2>b<td>c<tr><td>d<td>e<td>f<tr><td>g</table>"
    assert cells(page) == {1: ["a", "b", "", "c"], 2: ["", "d", "e", "f"], 3: ["g", "", "", ""]}


def test_excel_2003_xml():
    assert cells(EXCEL_XML) == {1: ["Año", "", "2010"], 3: ["2010-01-13", "", "1.1250"], 4: ["07:30:00", "", ""]}
    assert "DOCTYPE" in read(EXCEL_XML.replace("<Workbook", "<!DOCTYPE a><Workbook"), "a.xls").message


@pytest.mark.parametrize("encoding", ["cp850", "cp1252", "utf-8"])
def test_a_zip_that_does_not_mark_the_encoding_of_its_names(encoding):
    name = "São João Peñón.csv".encode(encoding)
    data = zipped({"x" * len(name): "date,rain_mm\n2010-01-13,1.5\n"}).replace(b"x" * len(name), name)
    assert not zipfile.ZipFile(io.BytesIO(data)).infolist()[0].flag_bits & 0x800
    (result,) = read_bytes("a.zip", data)
    assert result.values["station_id"][0] == "São João Peñón"
