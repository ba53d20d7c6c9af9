"""Drift, hyperstability and gaps in what is observed."""

import numpy as np
import pytest

from command_line import mse
from mse_core import (
    DoubtfulInputWarning,
    InputError,
    OneAtATime,
    Scenario,
    Series,
    Trial,
    advise,
    run,
)
from mse_standard import ConstantCatch, HarvestRate
from toys import Pond, Rule

WITH_GAPS = (Series("survey", gaps=True),)
LAST_THREE = Rule(lambda d: 0.1 * np.nanmean(d.recent_existing("survey", 3), axis=0), WITH_GAPS)


def study(series, procedure=None, model=None, allocation=(), sims=6):
    trial = Trial(model or Pond(survey_sd=0), allocation, series=series)
    procedures = {"p": procedure or ConstantCatch(tac=100)}
    return run(Scenario(trials={"t": trial}, procedures=procedures, sims=sims, years=6))


def pond(*arguments, **settings):
    return study(*arguments, **settings)["t"].sel(procedure="p", component="all")


def test_drift_and_power_follow_their_formulas_and_leave_other_series_alone():
    data = pond({"survey": {"drift": 0.02, "power": 0.5}})
    biomass = data.biomass.to_numpy()
    expected = np.sqrt(1000 * biomass) * 1.02 ** np.arange(1, 7)
    np.testing.assert_allclose(data.survey, expected, rtol=1e-12)
    np.testing.assert_array_equal(data.late_survey, biomass)


def test_a_survey_every_third_year_is_repeated_for_a_rule_that_cannot_cope():
    data = pond({"survey": {"every": 3, "fill": "last"}}, HarvestRate(rate=0.1)).isel(sim=0)
    assert data.survey.notnull().to_numpy().tolist() == [False, False, True] * 2
    third = float(data.biomass[2])
    np.testing.assert_allclose(data.tac, [100] * 3 + [0.1 * third] * 3)


def test_a_rule_that_copes_sees_the_gaps_even_where_others_get_them_filled():
    counter = Rule(lambda data: np.isnan(data.latest("survey")) * 1.0, WITH_GAPS)
    data = pond({"survey": {"every": 2, "fill": "last"}}, counter)
    assert data.tac[0].to_numpy().tolist() == [0, 1, 0, 1, 0, 1]


def test_gaps_with_no_fill_are_refused_for_a_rule_that_cannot_cope():
    with pytest.raises(InputError, match=r'leaves gaps in it.*fill = "last"'):
        pond({"survey": {"missing": 0.1}}, HarvestRate(rate=0.1))


def test_surveys_are_missed_as_often_as_asked_and_a_rule_finds_those_that_exist():
    data = pond({"survey": {"missing": 0.3}}, LAST_THREE, sims=2000)
    assert float(data.survey.isnull().mean()) == pytest.approx(0.3, abs=0.02)
    for sim in range(20):
        surveys = [1000.0] * 3 + data.survey[sim, :5].dropna("year").to_numpy().tolist()
        assert float(data.tac[sim, 5]) == pytest.approx(0.1 * np.mean(surveys[-3:]))


def test_a_rule_for_one_simulation_at_a_time_copes_with_gaps_too():
    class Latest(OneAtATime):
        needs = WITH_GAPS

        def advise_one(self, data):
            return 0.1 * data.latest_existing("survey")

    settings = {"survey": {"missing": 0.5, "fill": "last"}}
    np.testing.assert_array_equal(
        pond(settings, Latest()).tac, pond(settings, HarvestRate(rate=0.1)).tac
    )


def test_real_advice_skips_a_missed_survey():
    table = {"year": [2017, 2018, 2019], "survey_t": [300_000, None, 500_000]}
    assert advise(LAST_THREE, table, 2020).advice == {"tac": pytest.approx(40_000)}


def test_a_total_and_its_parts_stay_in_step_under_one_pattern():
    settings = {"survey*": {"drift": 0.05, "power": 0.7, "missing": 0.4}}
    results = study(settings, model="sardine-two-component", allocation="uniform", sims=30)
    data = results["t"]
    assert 0 < float(data.survey.isnull().mean()) < 1
    np.testing.assert_allclose(data.survey, data.survey_west + data.survey_south, rtol=1e-12)
    assert data.anchovy_survey.notnull().all()
    assert not any("out of step" in note for note in results.notes)


def test_a_total_that_is_set_without_its_parts_brings_a_warning():
    with pytest.warns(DoubtfulInputWarning, match=r"survey_west and survey_south.*out of step"):
        results = study({"sardine_survey": {"drift": 0.05}}, model="sardine-one-component")
    assert any("out of step" in note for note in results.notes)


def test_a_later_pattern_adds_to_an_earlier_one():
    data = pond({"*": {"drift": 0.1}, "survey": {"every": 2}}).isel(sim=0)
    assert float(data.survey[1]) == pytest.approx(1.21 * float(data.biomass[1]))
    assert np.isnan(data.survey[0])


def test_a_pattern_that_matches_nothing_is_refused(tmp_path):
    (file := tmp_path / "s.toml").write_text(
        '[trials.t]\noperating_model = "sardine-one-component"\nseries.survy = { drift = 0.1 }\n'
        '[procedures.p]\nkind = "omp08"\n'
    )
    outcome = mse("run", file, "--out", tmp_path / "out")
    assert outcome.code == 2
    assert "observes no 'survy'. Did you mean 'survey'" in outcome.err


@pytest.mark.parametrize("order", [1, -1])
def test_an_exact_name_wins_over_a_pattern_even_with_a_value_that_means_no_fault(order):
    data = pond(dict([("survey", {"drift": 0}), ("*", {"drift": 0.1})][::order]))
    np.testing.assert_array_equal(data.survey, data.biomass)
    np.testing.assert_allclose(data.late_survey[:, 0], 1.1 * data.biomass[:, 0])
