"""Against de Moor's two tables for the west coast in 2016, and against closed forms."""

import json
import math

import pytest
from typer.testing import CliRunner

from mse_core import InputError
from mse_sardine import ProjectionInputs, project_west_coast
from mse_sardine.commands import app

# Each column as printed, for remaining catches of 3, 5, 8, 10 and 12 kt. Biomass is in kt.
PAPER = {
    ("assessment", "start_biomass_t"): "140.134 140.134 140.134 140.134 140.134",
    ("assessment", "end_biomass_t"): "64.379 62.523 59.739 57.882 56.026",
    ("assessment", "biomass_ratio"): "0.46 0.45 0.43 0.41 0.40",
    ("assessment", "f1"): "0.63 0.63 0.63 0.63 0.63",
    ("assessment", "exploitation_rate"): "0.38 0.40 0.42 0.43 0.45",
    ("assessment", "fishing_mortality"): "0.49 0.52 0.56 0.59 0.63",
    ("assessment", "calendar_exploitation_rate"): "0.27 0.28 0.30 0.32 0.33",
    ("surveys", "start_numbers_billions"): "3.064 3.064 3.064 3.064 3.064",
    ("surveys", "start_biomass_t"): "162.059 162.059 162.059 162.060 162.059",
    ("surveys", "end_biomass_t"): "81.075 79.220 76.438 74.583 72.728",
    ("surveys", "biomass_ratio"): "0.50 0.49 0.47 0.46 0.45",
    ("surveys", "f1"): "0.55 0.55 0.55 0.55 0.55",
    ("surveys", "exploitation_rate"): "0.33 0.34 0.36 0.37 0.38",
    ("surveys", "fishing_mortality"): "0.41 0.43 0.47 0.49 0.51",
    ("surveys", "calendar_exploitation_rate"): "0.23 0.24 0.26 0.27 0.29",
}

# A billion fish of 100 g, all fully selected, that neither grow nor die: 100 000 t.
PLAIN = {
    "numbers": [0.6, 0.4],
    "first_selectivity": [1, 1],
    "second_selectivity": [1, 1],
    "start_weight": [100, 100],
    "end_weight": [100, 100],
    "natural_mortality": 0,
    "first_catch": 40_000,
    "second_catch": 5_000,
    "catch_since_january": 20_000,
    "remaining_catches": [10_000],
}


def plain(approach="assessment", **changes):
    (row,) = project_west_coast(ProjectionInputs(**PLAIN | changes), approach)
    return row


@pytest.mark.parametrize(("approach", "column"), PAPER)
def test_each_cell_is_within_one_per_cent_and_half_a_printed_digit(approach, column):
    rows = project_west_coast(approach=approach)
    assert [row.remaining_catch_t for row in rows] == [3000, 5000, 8000, 10_000, 12_000]
    for row, printed in zip(rows, PAPER[approach, column].split(), strict=True):
        ours = getattr(row, column) / (1000 if column.endswith("_t") else 1)
        half_digit = 0.5 * 10 ** -len(printed.partition(".")[2])
        assert abs(ours - float(printed)) <= 0.01 * float(printed) + half_digit


@pytest.mark.parametrize(
    ("approach", "recomputed", "printed"),
    [
        ("assessment", [0.090, 0.229], [0.08, 0.11, 0.15, 0.18, 0.21]),
        ("surveys", [0.072, 0.185], [0.07, 0.09, 0.12, 0.14, 0.17]),
    ],
)
def test_f2_follows_the_equations_and_so_is_above_the_printed_value(approach, recomputed, printed):
    ours = [row.f2 for row in project_west_coast(approach=approach)]
    assert ours[::4] == pytest.approx(recomputed, abs=5e-4)
    assert all(1 < value / cell < 1.15 for value, cell in zip(ours, printed, strict=True))


def test_without_growth_or_death_the_catch_is_simply_subtracted():
    row = plain()
    assert (row.june_biomass_t, row.end_biomass_t) == pytest.approx((60_000, 45_000))
    assert (row.f1, row.f2, row.fishing_mortality) == pytest.approx((0.4, 0.25, -math.log(0.45)))
    assert (row.exploitation_rate, row.calendar_exploitation_rate) == pytest.approx((0.55, 0.3))


def test_without_catch_only_natural_mortality_acts():
    none = dict.fromkeys(["first_catch", "second_catch", "catch_since_january"], 0)
    row = plain(natural_mortality=0.8, remaining_catches=[0], **none)
    assert row.june_biomass_t == pytest.approx(1e5 * math.exp(-0.8 * 7 / 12))
    assert (row.biomass_ratio, row.fishing_mortality) == pytest.approx((math.exp(-0.8), 0))


@pytest.mark.parametrize("guess", [1e-3, 1, 1e3])
def test_surveys_that_agree_give_back_the_stock_whatever_the_numbers_given(guess):
    surveys = {"survey_bias": 0.5, "november_survey": 100_000, "june_survey": 80_000}
    row = plain("surveys", numbers=[0.6 * guess, 0.4 * guess], **surveys)
    assert row.start_numbers_billions == pytest.approx(2, rel=1e-7)


def test_surveys_that_disagree_are_weighted_by_their_variances():
    surveys = {"november_survey": 1e5, "june_survey": 32e5, "november_cv": 0.1, "june_cv": 0.2}
    row = plain("surveys", survey_bias=1, first_catch=0, catch_since_january=5000, **surveys)
    assert row.start_biomass_t == pytest.approx(1e5 * 32**0.2, rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"first_catch": 100_001}, r"supply a first_catch of 100,001 t.* 100,000 t takes all"),
        ({"first_catch": 97_000}, r"supply a second_catch of 5,000 t.* (3,000|2,999) t takes all"),
        ({"remaining_catches": [56_000]}, r"remaining catch of 56,000 t.* 55,000 t takes all"),
        ({"numbers": [1, 1, 1]}, "first_selectivity has 2 ages, but numbers has 3"),
        ({"numbers": [0, 0]}, "numbers cannot be zero"),
        ({"remaining_catches": [-1]}, "remaining_catches must be at least 0"),
        ({"first_catch": 1000}, "catch_since_january"),
        ({"approach": "survey"}, "Did you mean 'surveys'"),
    ],
)
def test_the_impossible_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        plain(**changes)


def invoke(*arguments):
    return CliRunner().invoke(app, ["project", *map(str, arguments)], catch_exceptions=False)


def ages_file(folder, rows):
    path = folder / "ages.csv"
    header = "age,numbers_billions,first_selectivity,second_selectivity,start_weight_g,end_weight_g"
    path.write_text(f"{header}\n{rows}", encoding="utf-8")
    return path


def test_the_command_prints_both_tables():
    printed = json.loads(invoke("--json").stdout)
    assert printed["assessment"][0]["end_biomass_t"] == pytest.approx(64_334, abs=1)
    assert printed["surveys"][4]["end_biomass_t"] == pytest.approx(72_270, abs=10)
    assert "64,334" in invoke().stdout


def test_the_command_takes_a_users_own_inputs(tmp_path):
    options = (
        "--first-catch-t 40000 --second-catch-t 5000 --since-january-t 20000 --remaining-t 0 "
        "--remaining-t 9000 --natural-mortality 0 --november-survey-t 100000 --november-cv 0.1 "
        "--june-survey-t 80000 --june-cv 0.2 --survey-bias 0.5 --json"
    )
    ages = ages_file(tmp_path, "2+,0.4,1,1,100,100\n1,0.6,1,1,100,100\n")
    printed = json.loads(invoke("--ages", ages, *options.split()).stdout)
    assert [row["end_biomass_t"] for row in printed["assessment"]] == pytest.approx([55e3, 46e3])
    assert [row["end_biomass_t"] for row in printed["surveys"]] == pytest.approx([155e3, 146e3])
    inputs = printed["inputs"]
    assert (inputs["numbers"], inputs["november_cv"], inputs["june_cv"]) == ([0.6, 0.4], 0.1, 0.2)


@pytest.mark.parametrize(
    ("row", "message"),
    [("3,1,1,1,9,9", "row 3, column 'age'"), ("2,1,80,1,9,9", "ages.csv: first_selectivity")],
)
def test_a_bad_table_of_ages_is_refused(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        invoke("--ages", ages_file(tmp_path, f"1,1,1,1,9,9\n{row}\n"))


def test_kilotonnes_typed_as_tonnes_bring_a_warning():
    assert "thousands" in invoke("--remaining-t", 12).output
    assert "thousands" not in invoke("--remaining-t", 12_000).output
