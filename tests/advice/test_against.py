import json

import numpy as np
import pytest

from command_line import mse
from mse_core import InputError, Scenario, Series, Trial, advise, run
from mse_standard import HarvestRate, NoCatch
from saved_tables import save_text
from toys import Pond, Rule, pond_scenario

RULE = HarvestRate(rate=0.2)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With no process error, the first survey is lognormal round 1000 t less the first catch."""
    scenario = Scenario(
        sims=4000,
        years=2,
        trials={
            "calm": Trial(Pond(process_sd=0)),
            "noisy": Trial(Pond(process_sd=0, survey_sd=0.6), role="robustness"),
        },
        procedures={"low": RULE, "high": HarvestRate(rate=0.5), "closed": NoCatch()},
    )
    folder = tmp_path_factory.mktemp("results")
    run(scenario, folder).close()
    return folder


def survey(value, year=2001):
    return {"year": [year], "survey_t": [value]}


@pytest.mark.parametrize(
    ("z", "percentile", "outside"),
    [(-2.3, 1.1, True), (0, 50, False), (1.7, 95.5, False), (2.3, 98.9, True)],
)
def test_an_observation_is_placed_in_the_simulated_distribution(folder, z, percentile, outside):
    (found,) = advise(RULE, survey(800 * np.exp(0.2 * z)), 2002, against=folder).against
    assert (found.trial, found.procedure, found.year, found.outside) == (
        "calm",
        "low",
        2001,
        outside,
    )
    assert found.percentile == pytest.approx(percentile, abs=2)
    expected = 800 * np.exp(0.2 * np.array([-1.96, 0, 1.96]))
    assert [found.lower, found.median, found.upper] == pytest.approx(expected, rel=0.03)


def test_the_user_chooses_where_it_is_not_evident(folder):
    other = HarvestRate(rate=0.4)
    with pytest.raises(InputError, match=r"--procedure: low, high\.$"):
        advise(other, survey(1000), 2002, against=folder)
    with pytest.raises(InputError, match="Did you mean 'noisy'"):
        advise(RULE, survey(1000), 2002, against=folder, against_trial="noisey")
    report = advise(
        other, survey(1000), 2002, against=folder, against_trial="noisy", against_procedure="high"
    )
    assert report.against[0].upper == pytest.approx(500 * np.exp(0.6 * 1.96), rel=0.1)
    assert report.notes == ["The simulated procedure 'high' differs from this rule in its rate."]


def test_a_year_that_was_not_simulated_is_said_to_be(folder):
    report = advise(RULE, survey(1000, 2007), 2008, against=folder)
    assert report.against == []
    assert report.notes == [
        "Not compared: survey of 2007 was not simulated. The results cover 2001 to 2002."
    ]


def test_observations_are_found_under_the_stocks_name_and_past_tacs_are_left_out():
    needs = [Series("carp_survey"), Series("carp_tac"), Series("late_survey", lag=2)]
    rule = Rule(lambda data: sum(data.latest(series.name) for series in needs) / 20, needs)
    table = {"year": [2002, 2003]} | {f"{series.name}_t": [900, 900] for series in needs}
    report = advise(rule, table, 2004, against=run(pond_scenario(procedures={"only": rule})))
    assert [(each.series, each.year) for each in report.against] == [
        ("carp_survey", 2003),
        ("late_survey", 2002),
    ]
    assert report.notes[-1] == "With only 20 simulations, the central 95% is rough."


def test_the_command_flags_an_observation_outside(folder, tmp_path):
    path = save_text(tmp_path / "a.csv", [["year", "survey_t"], [2001, 300]])
    arguments = [
        "advise",
        "harvest-rate",
        path,
        "--year=2002",
        "--set=rate=0.2",
        "--against",
        folder,
    ]
    assert "Outside the central 95%: survey of 2001." in mse(*arguments).out
    assert json.loads(mse(*arguments, "--json").out)["against"][0]["outside"] is True
    assert "lies inside the central 95%" in mse(*arguments, "--trial", "noisy").out
