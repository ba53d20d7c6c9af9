"""Headers and units that the user gives, and the cures that messages name."""

import pytest

from mse_core import InputError
from mse_core.tables import Column, TableFormat, read_table

YEAR, CATCH = Column("year", "year"), Column("catch", "mass")


@pytest.mark.parametrize(
    ("header", "told", "units", "tonnes"),
    [
        ("Landings (kg)", "landings", {}, 0.002),
        ("Landings (kg)", "Landings (kg)", {}, 0.002),
        ("total_landed_kt", "total_landed_kt", {}, 2000),
        ("Landed thousand t", "Landed thousand t", {}, 2000),
        ("Landings", "Landings", {"catch": "lb"}, 0.00090718474),
    ],
)
def test_the_users_header_and_unit_are_used(read, header, told, units, tonnes):
    table = read(f"catch_t,{header}\n9,2\n", CATCH, columns={"catch": told}, units=units)
    assert (table["catch"][0], table.warnings) == (pytest.approx(tonnes), [])


@pytest.mark.parametrize(
    "header",
    ["Landings", "kg per t", "Short tons", "Catch M lb", "Landings 1e3 t", "Landings x100 t"],
)
def test_the_unit_of_the_users_header_is_not_guessed(read, header):
    with pytest.raises(InputError, match="clear unit of mass"):
        read(f"x,{header}\n9,2\n", CATCH, columns={"catch": header})


def test_a_unit_that_contradicts_the_header_wins_with_a_warning(read):
    table = read("catch_t\n2\n", CATCH, units={"catch": "kt"})
    assert table["catch"] == [2000]
    assert "gives another unit, but it was read in kt" in table.warnings[0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"units": ["cach=kt"]}, "--unit cach=kt: no column called 'cach'.*'catch'"),
        ({"units": ["catch=boxes"]}, "cannot be converted from 'boxes'"),
        ({"columns": ["catch"]}, "write it as NAME=HEADER"),
        ({"columns": ["catch=a", "catch=b"]}, "given twice"),
        ({"columns": ["catch=Landings"]}, "there is no column Landings"),
    ],
)
def test_a_mistaken_flag_is_refused(flags, message):
    with pytest.raises(InputError, match=message):
        read_table(
            {"year": [2007], "catch_t": [2000]},
            [YEAR, CATCH],
            reading=TableFormat.from_flags(**flags),
        )


def test_one_column_given_for_two_brings_a_warning(read):
    table = read("x,y\n1,2\n", Column("x"), Column("y"), columns={"x": "y"})
    assert "'y' was read as both x and y" in table.warnings[0]


def test_tables_can_share_one_format():
    quota = Column("quota", "mass")
    told = TableFormat(columns={"year": "Yr", "quota": "Q (t)"})
    reading = told.shared_by([YEAR, CATCH], [YEAR, quota])
    assert read_table({"year": [2007], "catch_t": [1]}, [YEAR, CATCH], reading=reading)["year"] == [
        2007
    ]
    assert read_table({"Yr": [2008], "Q (t)": [1]}, [YEAR, quota], reading=reading)["year"] == [
        2008
    ]
    with pytest.raises(InputError, match="no column called 'quota'"):
        told.shared_by([YEAR, CATCH])


@pytest.mark.parametrize(
    ("reading", "ending"),
    [
        (TableFormat.from_flags(columns=None), ', or give --column "catch=Total catch".'),
        (TableFormat.from_flags(decimal=None), "."),
        (
            TableFormat.from_key(None),
            ', or give reading = { columns = { catch = "Total catch" } }.',
        ),
        (None, ', or give TableFormat(columns={"catch": "Total catch"}).'),
    ],
)
def test_a_cure_is_one_that_the_user_has(reading, ending):
    with pytest.raises(InputError) as refusal:
        read_table({"Total catch": [1]}, [CATCH], reading=reading)
    assert str(refusal.value).endswith(f"rename it{ending}")


@pytest.mark.parametrize(
    ("name", "header", "likely"),
    [
        ("sardine_survey", "Survey of sardine", True),
        ("vessel", "vesel name", True),
        ("sardine_survey", "anchovy_survey", False),
        ("sardine_survey", "sardine_survey_west", False),
        ("cpue_1", "cpue_2", False),
        ("catch", "bycatch", False),
        ("area", "hooks_bare", False),
        ("year", "gear", False),
    ],
)
def test_only_a_likely_header_is_suggested(name, header, likely):
    with pytest.raises(InputError) as refusal:
        read_table({header: [1]}, [Column(name)])
    assert (f"If '{header}' is" in str(refusal.value)) == likely
