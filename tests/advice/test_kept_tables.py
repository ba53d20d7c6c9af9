"""Advice from tables that have slips, or that are laid out as a working group keeps them."""

import attrs
import pytest

from command_line import mse
from mse_core import DoubtfulInputWarning, InputError, Series, advise
from saved_tables import save_text
from toys import Rule

LATEST = Rule(lambda data: data.latest("survey"))
EXISTING = attrs.evolve(
    Rule(lambda data: data.latest_existing("survey")), needs=[Series("survey", gaps=True)]
)


def lobster(cpue=0.87, tac=340):
    table = {f"cpue_{area}": [0.9, 0.86, 0.93, 0.88, 0.84, 0.87, None] for area in (1, 2, 3)}
    table["cpue_2"][5] = cpue
    return {"year": range(2003, 2010), **table, "tac_t": [350] * 6 + [tac]}


@pytest.mark.parametrize(
    ("table", "cell"),
    [
        (lobster(cpue=87), "row 7, column 'cpue_2': 87"),
        (lobster(tac=3400), "row 8, column 'tac_t'"),
    ],
)
def test_a_slip_is_named_beside_the_advice(table, cell):
    with pytest.warns(DoubtfulInputWarning, match=cell):
        report = advise("lobster-omp08", table, 2010)
    assert len(report.warnings) == 1
    assert cell in str(report).partition("Advice for 2010")[2]


def test_the_bundled_lobster_example_is_clean():
    assert advise("lobster-omp08", "lobster-made-up", 2010).warnings == []


def test_the_papers_tac_from_years_across_and_the_users_own_names(tmp_path):
    rows = [
        ["", 2006, 2007],
        ["November biomass", "lost", "260.685*"],
        ["anchovy_survey_t", -999, 2507501],
        ["sardine_tac_t", "", 162436],
        ["anchovy_tac_t", "", 386942],
    ]
    flags = ["--column", "sardine_survey=November biomass", "--unit", "sardine_survey=kt"]
    outcome = mse("advise", "omp08", save_text(tmp_path / "a.csv", rows), "--year", 2008, *flags)
    assert "90 776" in outcome.out
    assert "Dropped a footnote mark" in outcome.out


@pytest.mark.parametrize("old", ["lost", -999, "1,2,3", 1e9])
def test_a_bad_cell_that_is_never_read_blocks_nothing(old):
    table = {"year": range(2003, 2008), "survey_t": [old, 5, 6, 5, 7]}
    report = advise(LATEST, table, 2008)
    assert (report.advice, report.warnings) == ({"tac": 7}, [])


def test_a_bad_cell_is_not_taken_for_a_gap():
    with pytest.raises(InputError, match=r"row 3.*'6O' is not a number"):
        advise(EXISTING, {"year": [2006, 2007], "survey_t": [50, "6O"]}, 2008)


def test_a_gap_is_noted_and_an_absent_last_row_is_warned_of():
    report = advise(EXISTING, {"year": [2006, 2007], "survey_t": [50, None]}, 2008)
    assert (report.advice, report.warnings) == ({"tac": 50}, [])
    assert "The table has no survey for 2007. The rule allows gaps." in report.notes
    with pytest.warns(DoubtfulInputWarning, match="there is no row for 2007"):
        advise(EXISTING, {"year": [2006], "survey_t": [50]}, 2008)
