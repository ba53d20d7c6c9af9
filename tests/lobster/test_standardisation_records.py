import numpy as np
import pandas as pd
import pytest

from lobster_sets import fitted, saved, small_sets
from mse_core import InputError
from mse_lobster.standardisation import Exclusions, standardise

MAJOR = Exclusions(major_companies=["big fish", "Hout Bay Fishing"])


@pytest.fixture
def sets():
    return small_sets(last_season=2001).assign(company="Big Fish")


def extra(sets, *changes):
    return pd.concat([sets, pd.DataFrame([{**sets.iloc[0], **change} for change in changes])])


@pytest.mark.filterwarnings("ignore:.*duplicate")
def test_each_exclusion_is_counted_once_and_leaves_no_trace(sets):
    hout_bay = [{"company": "HOUT BAY  fishing", "year": year} for year in (1997, 1999, 2000)]
    result = fitted(
        extra(
            sets,
            {"company": "Small Fry", "year": 1996, "traps": None},
            {"company": "Small Fry", "year": 1997, "catch_kg": 0},
            *hout_bay,
            {"traps": 0, "catch_kg": 0, "depth_m": None},
            *[{"catch_kg": 0}] * 4,
            {"traps": 100, "catch_kg": 900.01},
        ),
        MAJOR,
    )
    assert result.sets.excluded == {
        "minor_company": 2,
        "unreliable_company": 3,
        "zero_effort": 1,
        "zero_catch": 4,
        "outlier": 1,
    }
    np.testing.assert_allclose(result.index.cpue, fitted(sets).index.cpue)


def test_sets_just_outside_each_exclusion_are_kept(sets):
    wider = extra(
        sets,
        {"company": "Small Fry", "year": 1998},
        *({"company": "Hout Bay Fishing", "year": year} for year in (1996, 2001)),
        *({"traps": traps, "catch_kg": 9 * traps} for traps in range(1, 300)),
    )
    assert len(fitted(wider, MAJOR).sets.year) == len(wider)


def test_exclusions_are_settings(sets):
    changed = Exclusions(
        unreliable_companies=["Big Fish"], unreliable_years=(1999, 1999), max_cpue=1
    )
    result = fitted(sets, changed)
    high = (sets.catch_kg > sets.traps) & (sets.year != 1999)
    assert result.sets.excluded["unreliable_company"] == (sets.year == 1999).sum()
    assert result.sets.excluded["outlier"] == high.sum()
    assert any("too many to be outliers" in note for note in result.notes)


def test_an_exclusion_that_cannot_be_applied_says_so(sets):
    result = fitted(sets.drop(columns="company"))
    assert result.sets.excluded["minor_company"] is None
    assert result.sets.excluded["unreliable_company"] is None
    assert sum("not applied: the table gives no company" in note for note in result.notes) == 2

    result = fitted(sets.assign(company="Hout Bay Fishing (Pty) Ltd"))
    assert result.sets.excluded["minor_company"] is None
    assert any("--major-company" in note for note in result.notes)
    assert any("If it is 'hout bay fishing (pty) ltd'" in note for note in result.notes)


def test_a_misspelt_major_company_is_refused(sets):
    with pytest.raises(InputError, match=r"major company 'Big Fsh'\. Did you mean 'big fish'"):
        fitted(sets, Exclusions(major_companies=["Big Fsh"]))


@pytest.mark.parametrize(
    ("column", "value", "problem"),
    [
        ("catch_kg", -1, "cannot be negative"),
        ("catch_kg", None, "the value is missing"),
        ("traps", -5, "cannot be negative"),
        ("traps", None, "the value is missing"),
        ("month", 13, "'13' is not a month"),
        ("month", 2.5, "'2.5' is not a month"),
        ("area", 4, "grid .* is in area 4 here"),
        ("depth_m", -120, "must be a depth above zero"),
        ("depth_m", None, "the value is missing"),
        ("soak_h", -1, "cannot be negative"),
        ("vessel", "", "the value is missing"),
        ("grid", "", "the value is missing"),
        ("gps", None, "the value is missing"),
    ],
)
def test_a_bad_value_is_refused_by_row(sets, tmp_path, column, value, problem):
    sets = sets.astype(object)
    sets.loc[3, "catch_kg"] = 0  # An excluded set must not shift the rows after it.
    sets.loc[7, column] = value
    with pytest.raises(InputError, match=rf"sets\.csv, row 9, column '{column}': {problem}"):
        standardise(saved(sets, tmp_path))


def test_zeros_can_be_refused(sets, tmp_path):
    sets.loc[3, "catch_kg"] = 0
    with pytest.raises(InputError, match="row 5, column 'catch_kg': is zero"):
        standardise(saved(sets, tmp_path), Exclusions(drop_zero_catch=False))


def test_a_grid_in_two_areas_is_refused_at_the_odd_row(sets, tmp_path):
    sets.loc[0, "traps"] = 0
    sets.loc[[1, 5, 6], ["grid", "area"]] = [["G7", 3], ["G7", 1], ["g7", 1]]
    message = "row 3, column 'area': grid 'G7' is in area 3 here, but in area 1 in row 7"
    with pytest.raises(InputError, match=message):
        standardise(saved(sets, tmp_path))


def test_too_few_seasons_or_sets_are_refused(sets, tmp_path):
    with pytest.raises(InputError, match=r"row 2, column 'year': .* of 1999\. .* two seasons"):
        standardise(saved(sets.query("year == 1999"), tmp_path))
    with pytest.raises(InputError, match=r"sets\.csv: 6 records are too few"):
        standardise(saved(sets[::150], tmp_path))
    with pytest.raises(InputError, match="every set was excluded: 900 as outlier"):
        standardise(saved(sets.rename(columns={"catch_kg": "catch_t"}), tmp_path))


def test_spellings_of_one_name_are_one_level(sets):
    typed = sets.astype({"gps": object})
    typed.loc[::3, "vessel"] = typed.vessel.str.upper()
    typed.loc[::2, "gps"] = typed.gps.map({0: "No", 1: "Y"})
    result = fitted(typed)
    np.testing.assert_allclose(result.index.cpue, fitted(sets).index.cpue)
    assert any("took 'synthetic-vessel-001' as 'SYNTHETIC-VESSEL-001'" in n for n in result.notes)


def test_a_name_with_one_set_is_pointed_out(sets):
    sets.loc[5, "vessel"] = "sinthetic-vessel-001"
    note = "In the column vessel, check names with one set: 'sinthetic-vessel-001'."
    assert note in fitted(sets).notes


def test_an_empty_equipment_column_is_left_out_with_a_note(sets):
    assert "Not in the table, and so not in the model: echo." in fitted(sets.assign(echo="")).notes


def test_a_column_of_serial_numbers_is_refused():
    with pytest.raises(InputError, match="'grid' has 2,500 different values"):
        fitted(small_sets(2500).assign(grid=range(2500)))
