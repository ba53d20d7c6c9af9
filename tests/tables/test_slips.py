"""Warnings on values and rows that look like mistakes."""

import pytest

from mse_core.tables import Column, read_table

YEAR, X = Column("year", "year"), Column("x")
LEVEL = [1.5, 1.62, 1.44, 1.38, 1.47, 1.41]


def slips(values, *used, steady=False):
    table = read_table({"year": range(2000, 2000 + len(values)), "x": values}, [YEAR, X])
    return table.slips("x", used or None, steady=steady)


@pytest.mark.parametrize("factor", [5, 1 / 5, 100, 1e-3, 0])
@pytest.mark.parametrize("at", range(len(LEVEL)))
def test_only_the_mistyped_cell_is_named(at, factor):
    values = [value * factor if index == at else value for index, value in enumerate(LEVEL)]
    assert [doubt.partition(":")[0] for doubt in slips(values)] == [
        f"table, row {at + 2}, column 'x'"
    ]
    assert slips(values, *(2000 + index for index in range(6) if index != at)) == []


@pytest.mark.parametrize(
    "values",
    [
        LEVEL,
        [1.5**year for year in range(12)],
        [1, 4, 0.5, 6, 1, 0.3, 9],
        [5, 0, 0, 0],
        [7],
        [1, 3],
    ],
)
def test_a_trend_a_noisy_series_or_a_long_closure_is_no_slip(values):
    assert slips(values, *range(2002, 2020)) == []


def test_a_change_of_unit_in_the_last_years_is_found():
    assert len(slips([300e3, 320e3, 280e3, 310e3, 290e3, 305, 315])) == 2


def test_a_last_tac_is_held_against_the_one_before():
    values = [300, 310, 320, 1000]
    assert "1 000 is 3.1 times larger than the 320 of 2002" in slips(values, steady=True)[0]
    assert slips(values) == slips([300, 310, 320, 170], steady=True) == []


def test_a_measurement_copied_from_the_year_before_is_found():
    assert "exactly the value of 2000" in slips([260685, 260685])[0]
    assert slips([260685, 260685], steady=True) == slips([90000, 90000]) == []


@pytest.mark.parametrize(
    ("file", "columns"),
    [
        ("data/lobster_cpue_by_area_digitised.csv", ["area1", "area2", "area3"]),
        ("data/sardine_west_november_survey.csv", ["biomass_t"]),
        ("data/anchovy_assessment_2015.csv", ["total_biomass_t", "ssb_t"]),
        ("rules/samtool/swordfish.csv", ["catch", "index"]),
        ("rules/cat3advice/ple7e_idx.csv", ["index"]),
        *(
            (f"rules/mqmf/{name}.csv", ["catch", "index"])
            for name in ("abdat", "dataspm", "schaef")
        ),
    ],
)
def test_real_series_bring_no_warning(outside_data, file, columns):
    year = Column("year", "year", aliases=["season", "survey_year"])
    table = read_table(outside_data / file, [year, *map(Column, columns)])
    assert [*table.warnings, *(doubt for name in columns for doubt in table.slips(name))] == []


def test_duplicated_rows_are_named_and_counted(read):
    table = read('"",year,x\n1,2006,5\n2,2007,6\n3,2006,5\n4,2007,6\n', YEAR, X)
    assert "row 4 is a duplicate of row 2, and 1 more" in table.warnings[0]
    assert read("set,year,x\n1,2006,5\n2,2006,5\n", YEAR, X).warnings == []
    assert read_table({"year": [2006, 2006], "x": [-1, -2]}, [YEAR, X]).warnings == []


def test_a_row_with_a_number_is_not_dropped_in_silence(read):
    columns = YEAR, X, Column("y")
    assert "left out row 4" in read("year,x,y\n2006,5,1\n\nlatest,6,\n", *columns).warnings[0]
    assert read("year,x,y\n2006,5,1\n\nTotal,5,1\n", *columns).warnings == []
