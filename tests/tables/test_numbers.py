import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core import InputError
from mse_core.tables import Column, TableFormat

YEAR, X, Y = Column("year", "year"), Column("x"), Column("y")


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("260 685", 260685),
        ("260\u2009685", 260685),
        ("260\xa0685,5", 260685.5),
        ("260\u202f685.5", 260685.5),
        ("260'685", 260685),
        ("2,507,501", 2507501),
        ("2.507.501", 2507501),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("0,685", 0.685),
        ("2507,501", 2507.501),
        ("2,6E+05", 260000),
        ("−3", -3),
        (".5", 0.5),
        *((mark, np.nan) for mark in ["", "NA", "n/a", "#N/A", "-", "–", "—", "NaN"]),
    ],
)
def test_a_number_with_one_reading_is_read(read, written, value):
    np.testing.assert_equal(read(f"year;x\n2007;{written}\n", YEAR, X)["x"], [value])


@pytest.mark.parametrize(
    "written",
    ["12 34", "1,23,4", "1_000", "inf", "1e999", "5%", "<5", "10³", "1-2", "5 kg", "e"],
)
def test_anything_else_is_refused_by_row_and_column(read, written):
    with pytest.raises(InputError, match=r"data.csv, row 3, column 'X': .* is not a"):
        read(f"year;X\n2006;1\n2007;{written}\n", YEAR, X)


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ('year,x\n2007,"260,685"', 260685, 260.685),
        ("year;x\n2007;260,685", 260685, 260.685),
        ("year;x\n2007;260.685", 260.685, 260685),
        ("year\tx\n2007\t260.685", 260.685, 260685),
    ],
)
def test_an_ambiguous_number_needs_the_flag(read, text, with_point, with_comma):
    with pytest.raises(InputError, match=r"row 2, column 'x': .* ambiguous.*decimal=.point"):
        read(text, YEAR, X)
    assert read(text, YEAR, X, decimal="point")["x"] == [with_point]
    assert read(text, YEAR, X, decimal=",")["x"] == [with_comma]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x;y\n260,685;1\n2,5;1", 260.685),
        ("x;y\n260,685;2,507,501", 260685),
        ("x;y\n260,685;0.5", 260685),
        ("x;y\n260.685;0,5", 260685),
        ("x;y\n260,685;0.5\n1,5;0.5", 260.685),
        ("x,y\n260.685,1", 260.685),
    ],
)
def test_the_column_and_then_the_table_settle_the_mark(read, text, value):
    assert read(text, X, Y)["x"][0] == value


def test_contradictory_clues_settle_nothing(read):
    with pytest.raises(InputError, match="ambiguous"):
        read("x;y;z\n260,685;0.5;0,5", X, Y, Column("z"))
    with pytest.raises(InputError, match=r"row 3.*'2,5' is not a number with a decimal point"):
        read("x;y\n0.5;1\n2,5;1\n0.7;1", X, Y)
    with pytest.raises(InputError, match="not a number with a decimal comma"):
        read("x;y\n0.5;1", X, Y, decimal="comma")
    with pytest.raises(InputError, match="must be point or comma"):
        TableFormat(decimal=";")


@given(
    st.lists(st.integers(0, 10**10), min_size=1, max_size=4),
    st.sampled_from([(",", "."), (".", ","), (" ", ","), ("", ","), ("", "."), ("\xa0", ".")]),
    st.sampled_from([0, 2, 3]),
)
def test_a_number_is_read_rightly_or_refused_as_ambiguous(read, integers, marks, places):
    values = [integer / 10**places for integer in integers]
    local = str.maketrans({",": marks[0], ".": marks[1]})
    text = "x;y\n" + "".join(f"{value:,.{places}f};1\n".translate(local) for value in values)
    assert read(text, X, decimal=marks[1])["x"].tolist() == values
    try:
        outcome = read(text, X)["x"].tolist()
    except InputError as error:
        outcome = "refused" if "ambiguous" in str(error) else str(error)
    assert outcome in (values, "refused")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("catch_t", "260685"),
        ("Catch (kt)", "260.685"),
        ("CATCH [KG]", "2.60685e8"),
        ("Catch in tonnes", "260 685 t"),
        ("Catch ('000 t)", "260.685"),
        ("Catch (thousand tonnes)", "260.685"),
        ("Catch..kt.", "260.685"),
        ("Catch (landed) (t)", "260685"),
    ],
)
def test_masses_become_exact_tonnes(read, header, cell):
    assert read(f"year,{header}\n2007,{cell}", YEAR, Column("catch", "mass"))["catch"] == [260685]


@pytest.mark.parametrize("header", ["catch", "catch (boxes)", "catch (Mt)", "catch_t (x1000)"])
def test_a_mass_needs_a_clear_unit(read, header):
    with pytest.raises(InputError, match="Write catch_t, catch_kt or catch_kg"):
        read(f"year,{header}\n2007,1", YEAR, Column("catch", "mass"))


def test_a_unit_that_differs_from_the_expected_one_is_refused(read):
    depth = Column("depth", unit="m")
    assert read("Depth (m),y\n3,1", depth)["depth"] == [3]
    assert read("x (kg per trap),y\n3,1", Column("x", unit="kg/trap"))["x"] == [3]
    with pytest.raises(InputError, match="Give the values in m"):
        read("Depth (cables),y\n3,1", depth)
    with pytest.raises(InputError, match="as plain numbers"):
        read("x (thousands),y\n3,1", X)
    with pytest.raises(InputError, match="'3 kt' is not a number"):
        read("x_t,y\n3 kt,1", Column("x", "mass"))


@pytest.mark.parametrize(
    ("header", "cell"), [("x", "0,855"), ("x", "85,5 %"), ("x (%)", "85.5"), ("x_pct", "85.5%")]
)
def test_shares_become_fractions(read, header, cell):
    assert read(f"{header};y\n{cell};1", Column("x", "share"))["x"] == [0.855]


@pytest.mark.parametrize("written", ["1999", "1999.0", "1999/00", "1999/2000", "1999–00", "1 999"])
def test_a_season_is_the_year_in_which_it_starts(read, written):
    assert read(f"year;x\n{written};1", YEAR)["year"].tolist() == [1999]


@pytest.mark.parametrize("written", ["", "99", "1999.5", "1999/01", "1999-09-01", "1999 (prelim)"])
def test_a_doubtful_year_is_refused(read, written):
    with pytest.raises(InputError, match="row 3, column 'year'"):
        read(f"year;x\n1998;1\n{written};1", YEAR, X)
