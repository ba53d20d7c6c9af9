"""Tables as people keep them: years across, footnote marks, units in cells, month names."""

import numpy as np
import pytest

from mse_core import InputError
from mse_core.tables import Column, read_table
from saved_tables import save_workbook

YEAR, CATCH, CPUE = Column("year", "year"), Column("catch", "mass"), Column("cpue")
DEPTH, MONTH = Column("depth", unit="m"), Column("month", "month")


@pytest.mark.parametrize(
    "text",
    [
        "year,2006,2007\ncatch_t,5,7\ncpue,0.5,0.7\n",
        "Table 1 of 2008\n\n;2006/07;2007/08*\nCPUE;0,5;0,7\n\nCatch (kg);5000;7000\n* so far\n",
        "Series,Unit,2006,2007,Total\ncatch,kt,0.005,0.007,0.012\ncpue,,0.5,0.7,\n",
        '"","X2006","X2007"\n"catch_t",5,7\n"cpue",0.5,0.7\n',
        "No,Series,Meaning,2006,2007,Remark\n1,catch_t,All gear,5,7,\n2,cpue,Index,.5,.7,new one\n",
    ],
)
def test_years_may_run_across(read, text):
    table = read(text, YEAR, CATCH, CPUE)
    assert [table[name].tolist() for name in table.names] == [[2006, 2007], [5, 7], [0.5, 0.7]]


def test_a_second_block_is_not_given_the_years_of_the_first(read):
    text = ",2006,2007\ncatch_t,2010,2015\n\n,2001,2002\ncpue,1,2\n"
    table = read(text, YEAR, CATCH, Column("cpue", required=False))
    assert (table["catch"].tolist(), "cpue" in table) == ([2010, 2015], False)
    assert "row 4 starts a table of other years" in table.warnings[0]


def test_years_may_run_across_a_workbook_or_a_mapping(tmp_path):
    path = save_workbook(
        tmp_path / "a.xlsx", Data=[[None, None, 2006, 2007], [None, "catch_t", 5, 7]]
    )
    for source in (path, {"series": ["catch_t"], 2006: [5], 2007: [7]}):
        assert read_table(source, [YEAR, CATCH])["catch"].tolist() == [5, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,2006,2007\nx,1,1\ncatch_t,5,?\n", r"row 3 \('catch_t'\), column '2007': '\?'"),
        ("year,2006,2007\ncatch_t,260,685,7\n", "column 'number 4': the year is missing"),
        ("year,2006,2OO7,2008\ncatch_t,5,6,7\n", "'2OO7' is not a year"),
        ("year,2006,2007\ncatch_t,5,6\ncatch_t,5,7\n", "both give catch"),
    ],
)
def test_a_fault_with_years_across_is_named_as_the_file_shows_it(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, YEAR, CATCH)


@pytest.mark.parametrize("cell", ["75*", "75 **", "75†", "75¹", "75 (a)", "75[1]", "75b", "*75"])
def test_a_footnote_mark_is_dropped_with_a_note(read, cell):
    table = read(f"year,catch_t\n2006,5\n2007,{cell}\n", YEAR, CATCH)
    assert table["catch"].tolist() == [5, 75]
    assert table.notes == ["Dropped a footnote mark from 'catch_t' in row 3."]


def test_a_year_or_a_header_may_have_a_mark(read):
    table = read("year,Catch (t)¹\n2007*,5\n¹ Landed weight\n", YEAR, CATCH)
    assert (table["year"].tolist(), table["catch"].tolist()) == ([2007], [5])


@pytest.mark.parametrize("cell", ["5k", "5 million", "5 (12)", "5*3", "*", "10²", "5 ± 1", "5 m"])
def test_what_could_change_a_value_is_no_footnote(read, cell):
    with pytest.raises(InputError, match=r"row 2.*is not a number"):
        read(f"year,catch_t\n2007,{cell}\n", YEAR, CATCH)


def test_cells_may_give_the_unit(read):
    table = read("catch,depth\n5 t,110.6 m\n2kt,100 fathoms\n1000 lb,100 ft\n", CATCH, DEPTH)
    np.testing.assert_allclose(table["catch"], [5, 2000, 0.45359237])
    np.testing.assert_allclose(table["depth"], [110.6, 182.88, 30.48])


@pytest.mark.parametrize(
    ("text", "column"), [("catch,x\n5 t,1\n6,1", CATCH), ("depth,x\n60 fm,1\n70,1", DEPTH)]
)
def test_a_cell_does_not_borrow_its_neighbours_unit(read, text, column):
    with pytest.raises(InputError, match=r"row 3.*has no unit"):
        read(text, column)


def test_a_copy_of_a_column_in_pounds_is_no_rival(read):
    assert read("catch_lb,catch_t\n2205,1\n", CATCH)["catch"] == [1]


@pytest.mark.parametrize(
    ("header", "value"), [("x", 2), ("x_kt", 2000), ("x (kg)", 0.002), ("x (kg/trap)", 2)]
)
def test_any_unit_converts_only_a_mass(read, header, value):
    assert read(f"year,{header}\n2007,2\n", Column("x", unit="any"))["x"] == [value]


def test_months_are_numbers_names_or_dates(read):
    cells = ["6", "06", "Jun", "JUNE", "Sept.", "2008-10-03", "13/11/2008", "NA"]
    table = read("month,x\n" + "".join(f"{cell},1\n" for cell in cells), MONTH)
    np.testing.assert_equal(table["month"], [6, 6, 6, 6, 9, 10, 11, np.nan])


def test_a_number_with_an_exponent_does_not_decide_the_decimal_mark(read):
    table = read("x;y;z\n4.5e-05;133,375;0,5\n1,125;2;1\n", others="number")
    assert (table["x"].tolist(), table["y"].tolist()) == ([4.5e-5, 1.125], [133.375, 2])


def test_a_lazy_table_refuses_a_bad_cell_only_when_asked(read):
    table = read("year,cpue\n2005,lost\n2006,\n,3\n", YEAR, CPUE, lazy=True)
    assert table.missing("cpue").tolist() == [False, True, False]
    assert table.require("cpue", np.array([False, False, True]))[2] == 3
    with pytest.raises(InputError, match=r"row 2.*'lost' is not a number"):
        table.check("cpue")
    with pytest.raises(InputError, match=r"row 4.*the year is missing"):
        table["year"]


def test_one_mistyped_mark_does_not_change_the_other_cells(read):
    table = read("cpue;x\n1,5;1\n0.79;1\n0.8;1\n1.250;1\n", CPUE, lazy=True)
    np.testing.assert_equal(table["cpue"], [np.nan, 0.79, 0.8, 1.25])
    assert np.isnan(read("cpue;x\n1,5;1\n0.79;1\n1.250;1\n", CPUE, lazy=True)["cpue"]).all()
