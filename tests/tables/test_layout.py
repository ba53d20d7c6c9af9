import subprocess
import sys

import numpy as np
import pytest

from mse_core import InputError
from mse_core.tables import Column

YEAR, CATCH, VESSEL = Column("year", "year"), Column("catch", "mass"), Column("vessel", "text")


@pytest.mark.parametrize(
    "text",
    [
        "Catch, by year\n\nyear,catch_t\n\n2006,5\n,\n2007,7\n\nSource: logbooks, 2008\n",
        'sep=;\nYear ; Catch (t) ;Remark\n2006;5;"two\nlines; here"\n2007;7\n',
        '"","year","catch_t"\n"1",2006,5\n"2",2007,7\n',
        '"year" "catch_t"\n"1" 2006 5\n"2" 2007 7\n',
        "year\tcatch_t\n1\t2006\t5\n2\t2007\t7\n",
        "year,catch\n,(kg)\n2006,5000\n2007,7000\n",
        "year,catch_t\n2006,5,\n2007,7,\n",
        "year,catch_t\n2006,5\n# revised\nyear,catch_t\n2007,7\nTotal,12\n",
        "year,catch_t\n2006,5\n2007,7\n1 The last is provisional\n",
        "| year | catch_t |\n|------|---------|\n| 2006 | 5 |\n| 2007 | 7 |\n",
    ],
)
def test_the_table_is_found_among_titles_and_notes(read, text):
    table = read(text, YEAR, CATCH)
    assert (table["year"].tolist(), table["catch"].tolist()) == ([2006, 2007], [5, 7])


def test_rows_keep_their_numbers_and_notes_are_reported(read):
    table = read("Title\n\nyear,Catch (t)\n2006,5\n\n2007,\nSee the report\n", YEAR, CATCH)
    assert table.notes == ["Taken as notes, not data: row 7."]
    assert table.require("catch", where=table["year"] == 2006)[0] == 5
    with pytest.raises(InputError, match=r"data.csv, row 6, column 'Catch \(t\)': .* missing"):
        table.require("catch")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,catch_t\n2007,260,685\n", "row 2 has 3 cells and the header has 2"),
        ("year,catch_t,remark\n2006,5,\n2007,260,685,\n", "row 3 has 4 cells"),
        ("year,catch_t\n2006,5\nNew survey design\n2007,7\n", "row 3, column 'year'"),
        ('year,catch_t,remark\n2006,5,"open\n2007,7,\n', "row 2 has a quotation mark"),
        ("year,catch_t,Catch (kg)\n2007,1,1000\n", "both give catch"),
        ("year,cacth_t\n2007,1\n", "If 'cacth_t' is catch_t, rename it"),
        ("2006,5\n2007,7\n", "there is no column year or catch_t"),
        ("year,catch_t\n", "no rows of data"),
    ],
)
def test_a_broken_layout_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, YEAR, CATCH)


def test_a_last_row_with_a_name_and_no_value_is_not_lost_as_a_note(read):
    table = read("vessel,catch_t\nAlpha,5\nSea Star,\n\nAll provisional\n", VESSEL, CATCH)
    assert table["vessel"].tolist() == ["Alpha", "Sea Star"]
    with pytest.raises(InputError, match="'about 7' is not a number"):
        read("catch_t\n5\nabout 7\n", CATCH)


def test_decimal_commas_in_a_single_column_are_not_split(read):
    assert read("catch_t\n0,5\n1,25\n", CATCH)["catch"].tolist() == [0.5, 1.25]


def test_names_that_look_the_same_are_the_same(read):
    text = "vessel,year\nLe Zéphyr,2007\n Le\xa0Ze\u0301phyr ,2007\nNA,2007\n"
    assert read(text, VESSEL, YEAR)["vessel"].tolist() == ["Le Zéphyr", "Le Zéphyr", ""]


def test_aliases_serve_only_where_the_name_is_absent(read):
    year = Column("year", "year", aliases=["season"])
    assert read("Season,x\n2008/09,1\n", year)["year"] == [2008]
    assert read("Season,Year\nsummer,2007\n", year)["year"] == [2007]


def test_numbers_in_headers_are_not_run_together(read):
    table = read("n_11,N 1 1,n_1_10\n1,2,3\n", Column("n_1_1"), Column("n_11"))
    assert (table["n_1_1"], table["n_11"]) == ([2], [1])


def test_columns_that_are_not_known_in_advance_keep_their_headers(read):
    table = read('Posterior draws\n"",M,m,N[1]\n1,0.8,0.5,7\n', others="number")
    assert {name: table[name][0] for name in table.names} == {"M": 0.8, "m": 0.5, "N[1]": 7}
    table = read("year,Skipper,x\n2007,Ann,1\n", YEAR, Column("z", required=False))
    assert table.headers == ["year", "Skipper", "x"]
    assert "z" not in table


def test_later_years_are_not_read(read):
    catch = Column("catch", "mass", last_year=2007)
    table = read("year,catch_t\n2009,to come\n2007,5\n2008,6\n2010,\n", catch, YEAR)
    np.testing.assert_equal(table["catch"], [np.nan, 5, np.nan, np.nan])
    assert table.notes == ["Ignored catch of 2008 to 2009: it can be known only up to 2007."]


def test_a_long_file_is_read_whole_and_in_order(read):
    rows = "".join(f'{n},"two\nlines {"." * 500}"\n' for n in range(2500))
    table = read(f"x,remark\n{rows}", Column("x"))
    assert table["x"].tolist() == list(range(2500))


def test_reading_a_text_file_imports_nothing_heavy(tmp_path):
    (tmp_path / "a.csv").write_text("x\n1\n", encoding="utf-8")
    script = (
        "import sys; from mse_core.tables import *; read_table('a.csv', others='number');"
        "print({'pandas', 'python_calamine', 'charset_normalizer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"set()"
