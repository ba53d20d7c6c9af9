"""Real observations and TACs in place of simulated ones."""

import attrs
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mse_core import (
    Advice,
    DoubtfulInputWarning,
    InputError,
    Scenario,
    Series,
    Trial,
    advise,
    load_scenario,
    run,
)
from mse_sardine import Omp08, TwoAreaFixed
from mse_standard import ConstantCatch, HarvestRate, NoCatch
from toys import Pond, Rule, pond_scenario

pytestmark = pytest.mark.filterwarnings("error::mse_core.DoubtfulInputWarning")
HISTORY = (
    "year,sardine_survey_kt,survey_west_kt,survey_south_kt,anchovy_survey_t,sardine_tac_t,"
    "anchovy_tac_t\n2015,700,150,550,2500000,160000,380000\n"
)


def sardine(observed, allocation="uniform"):
    procedures = {"one": Omp08(), "two": TwoAreaFixed(west_share=0.25), "none": NoCatch()}
    trials = {"t": Trial("sardine-two-component", allocation)}
    return Scenario(trials=trials, procedures=procedures, observed=observed, sims=5, years=3)


def test_the_first_simulated_tac_is_the_real_advice(tmp_path):
    (tmp_path / "history.csv").write_text(HISTORY)
    (tmp_path / "s.toml").write_text(
        'observed = "history.csv"\nsims = 9\nyears = 2\n[procedures.p]\nkind = "omp08"\n'
        '[trials.t]\noperating_model = "sardine-two-component"\nallocation = "uniform"\n'
    )
    results = run(load_scenario(tmp_path / "s.toml"))
    first = results["t"].sel(procedure="p", year=2016)
    advice = advise("omp08", tmp_path / "history.csv", 2016).advice
    for simulated, real in {"tac": "sardine_tac", "anchovy_tac": "anchovy_tac"}.items():
        assert (first[simulated] == advice[real]).all()
    (note,) = [note for note in results.notes if "history.csv" in note]
    assert "survey for 2015" in note
    assert str(tmp_path) not in str(results.tree.attrs)


def test_a_decided_tac_binds_every_procedure_and_the_run_without_fishing():
    scenario = sardine({"year": [2016], "tac_t": [80_000], "anchovy_tac_t": [300_000]})
    results = run(scenario)
    data = results["t"]
    assert (data.tac.sel(year=2016) == 80_000).all()
    assert (data.anchovy_tac.sel(year=2016) == 300_000).all()
    np.testing.assert_allclose(data.tac_west.sel(year=2016, procedure="two"), 20_000)
    closed = data.sel(procedure="none")
    np.testing.assert_allclose(closed.allocated.sum("component"), [[80_000, 0, 0]] * 5)
    assert any("bind every procedure" in note for note in results.notes)
    alone = run(attrs.evolve(scenario, procedures={"one": Omp08()})).performance
    together = results.performance.query("procedure == 'one'")
    relative = "statistic == 'final_biomass_to_no_catch'"
    assert alone.query(relative).value.item() == together.query(relative).value.item()


def test_tacs_decided_by_area_bind_each_area_and_their_sum_binds_one_area():
    data = run(sardine({"year": [2016], "tac_west_t": [10_000], "tac_south_t": [70_000]}))["t"]
    assert (data.tac.sel(year=2016) == 80_000).all()
    assert (data.tac_west.sel(year=2016, procedure="two") == 10_000).all()


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"tac_west_t": [1e4]}, "needs tac_south for 2016 too"),
        ({"tac_west_t": [1e4], "tac_south_t": [7e4], "tac_t": [9e4]}, "sum to 80,000 t"),
        ({"survey_t": [-1]}, "negative"),
        ({"sruvey_t": [1e5]}, "no values of any of these: survey"),
    ],
)
def test_a_table_that_cannot_be_right_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        run(sardine({"year": [2016], **columns}))


def test_a_real_survey_in_a_projected_year_is_seen_but_changes_no_fish():
    procedures = {"fixed": ConstantCatch(tac=50), "rate": HarvestRate(rate=0.1)}
    plain = pond_scenario(procedures=procedures)
    results = run(attrs.evolve(plain, observed=pd.DataFrame({"year": [2002], "survey_t": [800]})))
    data = results["pond"]
    assert (data.survey.sel(year=2002) == 800).all()
    assert (data.tac.sel(year=2003, procedure="rate") == 80).all()
    xr.testing.assert_equal(data.biomass[0], run(plain)["pond"].biomass[0])
    assert any("do not change the true state" in note for note in results.notes)


def test_a_table_can_reach_back_beyond_the_models_past_and_give_the_catch():
    rule = Rule(
        lambda data: data.at("survey", 1990) / 100 + data.at("catch", 2000),
        (Series("survey"), Series("catch")),
    )
    observed = {"year": [1990, 2000], "survey_t": [900, 1100], "catch_t": [None, 30]}
    assert (run(pond_scenario(procedures={"p": rule}, observed=observed))["pond"].tac == 39).all()


def test_a_real_gap_is_a_gap_for_a_rule_that_copes_as_in_real_advice():
    rule = Rule(lambda data: data.latest_existing("survey") / 10, (Series("survey", gaps=True),))
    observed = {"year": [1999, 2000], "survey_t": [900, None]}
    procedures = {"copes": rule, "other": HarvestRate(rate=0.1)}
    with pytest.warns(DoubtfulInputWarning, match="'other' reads simulated values for 2000"):
        results = run(pond_scenario(procedures=procedures, observed=observed))
    tac = results["pond"].tac.sel(year=2001)
    assert tac[:, 0].to_numpy().tolist() == [90, 100]


def test_a_trials_own_table_takes_the_place_of_the_scenarios():
    own = Trial(Pond(), observed={"year": [2000], "survey_t": [700]})
    scenario = pond_scenario(observed={"year": [2000], "survey_t": [1200]})
    results = run(attrs.evolve(scenario, trials={"own": own, "shared": Trial(Pond())}))
    first = [float(results[name].tac[0, 0, 0]) for name in ("own", "shared")]
    assert first == pytest.approx([140, 240])


def test_the_users_own_headers_and_units_are_taken():
    reading = {"columns": {"survey": "Acoustic"}, "units": {"survey": "kg"}}
    scenario = pond_scenario(observed={"year": [2000], "Acoustic": [900_000]}, reading=reading)
    assert float(run(scenario)["pond"].tac[0, 0, 0]) == pytest.approx(180)


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"survey_t": [1.0, 1.1, 0.9]}, "survey .* far from the simulated one: about 0.001 times"),
        ({"survey_t": [2100, 2000, 2200]}, "about 2.1 times"),
        ({"survey_t": [990, 1000, 1010], "sruvey_t": [1, 2, 3]}, "not used: 'sruvey_t'"),
    ],
)
def test_a_doubtful_table_brings_a_warning(columns, doubt):
    with pytest.warns(DoubtfulInputWarning, match=doubt):
        run(pond_scenario(observed={"year": [1998, 1999, 2000], **columns}))


def test_a_real_total_beside_simulated_parts_brings_a_warning():
    with pytest.warns(DoubtfulInputWarning, match="out of step"):
        run(sardine({"year": [2015], "survey_t": [500_000]}))


def test_tacs_decided_by_component_are_taken_there_by_a_one_area_procedure_too():
    data = run(sardine({"year": [2016], "tac_west_t": [5_000], "tac_south_t": [60_000]}))["t"]
    np.testing.assert_allclose(data.allocated.sel(year=2016, component="west"), 5_000)


def test_a_rule_that_would_close_keeps_its_shares_of_a_decided_tac():
    observed = {"year": [2015, 2016], "survey_t": [50_000, None], "tac_t": [None, 60_000]}
    with pytest.warns(DoubtfulInputWarning):  # That survey is far below the simulated ones.
        west = run(sardine(observed))["t"].tac_west.sel(year=2016, procedure="two")
    np.testing.assert_allclose(west, 15_000)


def test_a_closed_rule_with_no_stated_shares_is_refused_a_decided_total():
    closed = Rule(lambda data: Advice({"a": 0.0, "b": 0.0}), (), ("a", "b"))
    with pytest.raises(InputError, match="no shares"):
        run(pond_scenario(procedures={"p": closed}, observed={"year": [2001], "tac_t": [90]}))


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ([[2015, 0, 0, 0]], "is zero for 2015"),
        ([[2014, 6e5, 2e5, 4e5], [2015, 6e5, None, None]], "out of step"),
        ([[2015, 6e5, 1e5, 3e5]], "do not add up to survey for 2015"),
    ],
)
def test_doubtful_surveys_bring_a_warning(rows, doubt):
    table = pd.DataFrame(rows, columns=["year", "survey_t", "survey_west_t", "survey_south_t"])
    with pytest.warns(DoubtfulInputWarning) as caught:
        run(sardine(table))
    assert any(doubt in str(each.message) for each in caught)


def test_a_rule_that_mixes_real_and_simulated_years_brings_a_warning():
    rule = Rule(lambda data: data.recent("survey", 3).mean(axis=0) / 10, (Series("survey", "any"),))
    with pytest.warns(DoubtfulInputWarning, match="reads simulated values for 1998-1999"):
        run(pond_scenario(procedures={"p": rule}, observed={"year": [2000], "survey": [900]}))


def test_advice_is_not_compared_with_a_value_that_the_run_was_given():
    table = {"year": [2002], "survey_t": [800]}
    report = advise(HarvestRate(rate=0.2), table, 2003, against=run(pond_scenario(observed=table)))
    assert not report.against
    assert any("no range to compare with" in note for note in report.notes)
