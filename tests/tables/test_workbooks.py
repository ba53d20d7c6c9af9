"""Workbooks that scripts wrote, or that hold a stray cell."""

import zipfile

import openpyxl
import pytest
import xlwt

from mse_core import InputError
from mse_core.tables import Column, read_table
from saved_tables import save_workbook

COLUMNS = [Column("year", "year"), Column("catch", "mass")]
SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"


def edited(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in parts[part]
    parts[part] = parts[part].replace(old.encode(), new.encode())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def with_formula(folder, stored, column="catch_t"):
    """The table starts at B2, so that the formula's place must be worked out rightly."""
    row = {"year": 2007, "catch_t": 5, "spare": 1, column: 999}
    path = save_workbook(folder / "a.xlsx", Data=[[None], [None, *row], [None, *row.values()]])
    return edited(path, SHEET, "<v>999</v>", f"<f>2+3</f>{stored}")


@pytest.mark.parametrize("stored", ["<v>0</v>", "<v/>", ""])
@pytest.mark.parametrize("column", ["year", "catch_t"])
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, stored, column):
    with pytest.raises(InputError, match=f"row 3, column '{column}': .*never calculated.*save it"):
        read_table(with_formula(tmp_path, stored, column), COLUMNS)


def test_a_formula_that_is_not_read_blocks_nothing(tmp_path):
    assert read_table(with_formula(tmp_path, "<v>0</v>", "spare"), COLUMNS)["catch"] == [5]


@pytest.mark.parametrize("result", [0, 5])
def test_a_formula_that_a_spreadsheet_calculated_is_read(tmp_path, result):
    path = edited(with_formula(tmp_path, f"<v>{result}</v>"), BOOK, 'fullCalcOnLoad="1"', "")
    table = read_table(path, COLUMNS)
    assert (table["catch"].tolist(), table.warnings) == ([result], [])


def test_a_result_that_a_script_stored_is_read_with_a_warning(tmp_path):
    table = read_table(with_formula(tmp_path, "<v>5</v>"), COLUMNS)
    assert table["catch"] == [5]
    assert "cell C3 may be out of date" in table.warnings[0]


@pytest.fixture
def ods(tmp_path):
    return save_workbook(tmp_path / "a.ods", Data=[["year", "catch_t"], [2007, 5], [2008]])


def test_an_ods_formula_with_no_result_is_refused(ods):
    row = (
        '<table:table-row><table:table-cell office:value-type="float" office:value="2009"/>'
        '<table:table-cell table:formula="of:=2+3"/></table:table-row></table:table>'
    )
    with pytest.raises(InputError, match=r"row 4, column 'catch_t': .*never calculated"):
        read_table(edited(ods, "content.xml", "</table:table>", row), COLUMNS)


def test_a_far_cell_of_an_ods_file_is_named(ods):
    rows = (
        '<table:table-row table:number-rows-repeated="999996"><table:table-cell/></table:table-row>'
        '<table:table-row><table:table-cell table:number-columns-repeated="999"/><table:table-cell '
        'office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    with pytest.raises(InputError, match="reaches row 1000000 and column 1000"):
        read_table(edited(ods, "content.xml", "</table:table>", rows), COLUMNS)


def test_a_far_cell_that_the_file_does_not_declare_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "year", "stray"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"limit of [\d,]+ cells"):
        read_table(edited(tmp_path / "a.xlsx", SHEET, "A1:XFD1048576", "A1:A1"), COLUMNS)


@pytest.mark.parametrize(
    ("value", "style"), [(1e10, "[h]:mm"), (-1e12, "yyyy-mm-dd"), (1e300, "[h]")]
)
def test_an_impossible_time_in_a_spare_column_blocks_nothing(tmp_path, value, style):
    book = openpyxl.Workbook()
    book.active.append(["year", "catch_t", "soak"])
    book.active.append([2007, 5, value])
    book.active["C2"].number_format = style
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx", COLUMNS)["catch"] == [5]


def test_an_impossible_time_in_an_xls_file_is_named(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, "year")
    sheet.write(1, 1, 1e10, xlwt.easyxf(num_format_str="[h]:mm"))
    book.save(tmp_path / "a.xls")
    with pytest.raises(InputError, match="row 2 has a number that is formatted as a time"):
        read_table(tmp_path / "a.xls", COLUMNS[:1])
