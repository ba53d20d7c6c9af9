import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from mse_core import InputError
from mse_core.tables import Column, TableFormat, read_table
from saved_tables import save_workbook

COLUMNS = [Column("year", "year"), Column("catch", "mass")]
ROWS = [["year", "catch_kt"], [2007, 1.234]]


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_workbook_keeps_its_numbers_and_row_numbers(tmp_path, suffix):
    rows = [[None], [None], [None, "Catches"], *([None, *row] for row in ROWS), [None, 2008, "2,5"]]
    path = save_workbook(tmp_path / f"book{suffix}", About=[["Read me"]], Empty=[], Data=rows)
    table = read_table(path, COLUMNS)
    assert table["catch"].tolist() == [1234, 2500]
    assert table.place(1, "catch") == f"{path}, sheet 'Data', row 6, column 'catch_kt'"


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_spreadsheet_dates_and_codes(tmp_path, suffix):
    rows = [["sailed", "grid"], [datetime.datetime(2008, 10, 3, 6, 30), 12]]
    path = save_workbook(tmp_path / f"book{suffix}", Data=rows)
    table = read_table(path, [Column("sailed", "date"), Column("grid", "text")])
    assert (table["sailed"][0], table["grid"][0]) == (np.datetime64("2008-10-03T06:30"), "12")


def test_rival_sheets_need_a_choice(tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", Draft=ROWS, Final=[ROWS[0], [2007, 2]])
    with pytest.raises(InputError, match=r"'Draft' and 'Final'.*sheet="):
        read_table(path, COLUMNS)
    assert read_table(path, COLUMNS, reading=TableFormat(sheet="final"))["catch"] == [2000]
    with pytest.raises(InputError, match="has no sheet 'Other'"):
        read_table(path, COLUMNS, reading=TableFormat(sheet="Other"))


def test_a_per_cent_that_may_have_been_applied_already_is_refused(tmp_path):
    share = [Column("west", "share")]
    path = save_workbook(tmp_path / "book.xlsx", Data=[["West (%)"], [0.85], [1]])
    with pytest.raises(InputError, match=r"row 2.*ambiguous"):
        read_table(path, share)
    path = save_workbook(path, Data=[["West (%)"], [0.5], [85]])
    assert read_table(path, share)["west"].tolist() == [0.005, 0.85]


def test_a_truth_value_is_not_a_number(tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", Data=[ROWS[0], [2006, 1], [2007, True]])
    with pytest.raises(InputError, match="'True' is not a number"):
        read_table(path, COLUMNS)


def test_a_file_is_known_by_its_content(tmp_path):
    path = save_workbook(tmp_path / "book.xlsx", Data=ROWS).rename(tmp_path / "book.csv")
    assert read_table(path, COLUMNS)["catch"] == [1234]
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="is not a workbook that can be read"):
        read_table(path, COLUMNS)


def test_a_stray_far_cell_is_refused_before_memory_is_taken(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD100000"] = "year", "stray"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="reaches cell XFD100000"):
        read_table(tmp_path / "book.xlsx", COLUMNS)


@pytest.mark.parametrize(
    "source",
    [
        {"year": np.array([2006, 2007]), "catch_kt": [None, 1.234]},
        {"Year": ["2006/07", "2007/08"], "Catch (kt)": ["-", "1.234"]},
        pd.DataFrame({"year": [2006, 2007], "catch_t": pd.array([None, 1234], "Int64")}),
        pd.DataFrame({"year": [2006, 2007], "catch_kt": [np.nan, 1.234]}).set_index("year"),
    ],
)
def test_a_table_in_memory_is_read_like_a_file(source):
    table = read_table(source, COLUMNS)
    np.testing.assert_equal([table["year"], table["catch"]], [[2006, 2007], [np.nan, 1234]])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"year": [2007], "catch_t": [1, 2]}, "differ in length"),
        ({"year": 2007, "catch_t": 1}, "year must be a list"),
        ({"year": [2007], "catch_kt": [np.inf]}, "not a finite number"),
        ([[2007, 1]], "not list"),
        ({}, "no column year"),
    ],
)
def test_a_bad_table_in_memory_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        read_table(source, COLUMNS)
