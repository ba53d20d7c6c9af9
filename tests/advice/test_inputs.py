import attrs
import numpy as np
import pytest

from command_line import mse
from mse_core import InputError, PluginError, Series, advise
from saved_tables import save_text
from toys import Rule

LATEST = Rule(lambda data: data.latest("survey"))
USUAL = attrs.evolve(LATEST, needs=[Series("survey", usual=(2e4, 6e6))])


def surveys(*values, first=2005):
    return {"year": range(first, first + len(values)), "survey_t": values}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (surveys(1, 2, None), "row 4, column 'survey_t': the value for 2007 is missing"),
        (surveys(1, 2, -999), "row 4, column 'survey_t': the value is negative"),
        (surveys(1, 2, "3 or so"), "row 4, column 'survey_t': '3 or so' is not a number"),
        (surveys(1, 2), "no row for 2007.*from 2005 to 2006"),
        ({"year": [2007, "2007/08"], "survey_t": [1, 1]}, "row 3, column 'year': .* in row 2"),
        ({"year": [2007], "survy_t": [1]}, "If 'survy_t' is survey_t, rename it"),
    ],
)
def test_bad_data_are_refused_by_row_and_column(table, message):
    with pytest.raises(InputError, match=f"^table.*{message}"):
        advise(LATEST, table, 2008)


def test_zero_is_refused_only_where_the_series_must_be_positive():
    assert advise(USUAL, surveys(1, 1, 0), 2008).advice == {"tac": 0}
    with pytest.raises(InputError, match=r"row 4.*must be above zero"):
        advise(
            attrs.evolve(LATEST, needs=[Series("survey", positive=True)]), surveys(1, 1, 0), 2008
        )


def test_what_the_rule_does_not_read_may_be_missing():
    rule = attrs.evolve(LATEST, needs=[Series("survey"), Series("spare")])
    report = advise(rule, surveys(None, 2, 3), 2008)
    assert [(used.series, used.year, used.row) for used in report.inputs] == [("survey", 2007, 4)]


def test_later_rows_are_ignored_and_the_report_says_so():
    report = advise(LATEST, surveys(1, 2, 3, -5, "to come"), 2008)
    assert report.advice == {"tac": 3}
    assert report.notes == ["Ignored survey of 2008 to 2009: it can be known only up to 2007."]


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        (USUAL, [260.685]),
        (USUAL, [4_000]),
        (USUAL, [2.6e8]),
        (USUAL, [1]),
        (LATEST, [3e5, 4e5, 350]),
    ],
)
def test_a_value_in_the_wrong_unit_brings_a_warning(rule, values):
    with pytest.warns(UserWarning, match="column 'survey_t'.*kt"):
        report = advise(rule, surveys(*values), 2005 + len(values))
    assert (report.advice["tac"], len(report.warnings)) == (values[-1], 1)


@pytest.mark.parametrize("value", [15_000, 260_685, 9e6])
def test_a_value_that_is_merely_low_or_high_does_not(value):
    assert advise(USUAL, surveys(value), 2006).warnings == []


def test_the_command_warns_on_standard_error(tmp_path):
    path = save_text(tmp_path / "a.csv", [["year", "survey_t"], [2006, 300_000], [2007, 300]])
    outcome = mse("advise", "harvest-rate", path, "--year", 2008, "--set", "rate=0.1")
    assert (outcome.code, outcome.err.count("Warning: ")) == (0, 1)


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(10**7 + 1)
    with pytest.raises(InputError, match="limit of 10 MB"):
        advise(LATEST, tmp_path / "huge.csv", 2008)


def test_level_cpue_by_area_gives_the_lobster_rules_closed_form():
    """With no trend and r = 1, equation 1 is TAC × (1 - αδ)."""
    table = {"Season": [f"{year}/{year - 1999:02}" for year in range(2003, 2010)]}
    table |= {f"Area {area}": [0.2 * area] * 6 + [None] for area in (1, 2, 3)}
    table["TAC (kg)"] = [None] * 6 + [345_000]
    report = advise({"kind": "lobster-omp08", "delta": -0.01}, table, 2010)
    assert report.advice == pytest.approx({"lobster_tac": 345 * 1.03})


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        (lambda data: np.nan, PluginError, "the TAC is nan"),
        (lambda data: data.at("survey", 2008), PluginError, "only 2007 is known yet"),
        (lambda data: 1 / 0, PluginError, "ZeroDivisionError"),
        (lambda data: data.normal("noise"), InputError, "cannot give real advice"),
    ],
)
def test_a_faulty_rule_is_named(function, error, message):
    with pytest.raises(error, match=f"procedure 'rule' for 2008.*{message}"):
        advise(Rule(function), surveys(1, 2, 3, 4), 2008)
