"""The bundled scenario: the OMP and the five models together."""

import attrs
import numpy as np
import pytest

from mse_core import DoubtfulInputWarning, RandomStreams, Tuning, advise, load_scenario, run, tune
from mse_core.tables import write_table
from mse_lobster import LobsterThreeArea
from mse_lobster.model.assumptions import VARIANTS
from mse_standard import Frequency, Risk

CPUE = ["cpue_1", "cpue_2", "cpue_3"]


@pytest.fixture(scope="module")
def results():
    return run(attrs.evolve(load_scenario("lobster"), sims=41))


def statistic(results, name, procedure="omp"):
    table = results.performance.set_index(["trial", "procedure", "statistic"])["value"]
    return table.get(("model-3", procedure, name))


def test_the_scenario_runs_every_variant_from_2010_to_2025(results):
    trials = load_scenario("lobster").trials
    weights = load_scenario("lobster").reference_weights
    by_variant = {trials[name].operating_model.variant: weight for name, weight in weights.items()}
    assert by_variant == pytest.approx(dict.fromkeys(VARIANTS, 0.2))
    for name in trials:
        assert results[name].year.values.tolist() == list(range(2010, 2026))


def test_tuning_reaches_the_papers_recovery_on_model_3_at_the_scenarios_delta():
    scenario = load_scenario("lobster")
    tuning = Tuning(
        parameter="delta",
        between=(-0.1, 0.2),
        statistic="biomass_ratio",
        target=1.2,
        trial="model-3",
    )
    tuned = tune(scenario, "omp", tuning)
    assert tuned.confirmed == pytest.approx(1.2, abs=0.03)
    assert scenario.procedures["omp-retuned"].delta == pytest.approx(tuned.value, abs=0.0005)


def test_the_tac_starts_from_345_and_never_moves_by_more_than_five_percent(results):
    tac = results["model-3"].tac.sel(procedure="omp").values
    change = tac / np.column_stack([np.full(len(tac), 345), tac[:, :-1]])
    assert (change.min(), change.max()) == pytest.approx((0.95, 1.05))


def test_the_tac_is_split_as_past_catches_were(results):
    first = results["model-3"].allocated.sel(procedure="constant-catch", sim=0, year=2010)
    assert first.values == pytest.approx(345 * np.array([45, 35, 19]) / 99)


def test_biomass_ratio_is_median_spawning_biomass_of_2025_over_2006(results):
    trial = results["model-3"].sel(procedure="omp")
    final = trial.spawning_biomass.sel(year=2025).sum("component")
    base = trial.past_spawning_biomass.sel(past_year=2006).sum("component")
    assert statistic(results, "biomass_ratio") == pytest.approx(np.median(final / base))


def test_real_advice_on_a_simulations_data_is_its_simulated_tac(results, tmp_path):
    trial = results["model-3"].sel(procedure="omp")
    # The simulation whose TAC moves least is one in which the 5% limit does not hide the rule.
    change = trial.tac.sel(year=2013) / trial.tac.sel(year=2012)
    sim = int(np.abs(change.values - 1).argmin())
    one = trial.isel(sim=sim)
    _, past = LobsterThreeArea().start(
        RandomStreams(1, np.array([sim]), range(2010, 2026), "model")
    )
    table = {name: np.concatenate([past[name][:, 0], one[name]]) for name in CPUE}
    table["lobster_tac_t"] = np.concatenate([np.full(10, np.nan), one.tac])
    write_table(tmp_path / "seen.csv", {"year": np.arange(2000, 2026), **table})
    report = advise("lobster-omp08", tmp_path / "seen.csv", 2013)
    assert report.advice["lobster_tac"] == pytest.approx(float(one.tac.sel(year=2013)))


def test_one_simulation_of_one_year_names_its_ratio_differently():
    with pytest.warns(DoubtfulInputWarning, match="objective on biomass_ratio is left out"):
        short = run(attrs.evolve(load_scenario("lobster"), sims=1, years=1))
    assert statistic(short, "biomass_ratio") is None
    assert statistic(short, "last_biomass_ratio") < statistic(
        short, "last_biomass_ratio", "no-catch"
    )


def test_definitions_give_a_thresholds_own_unit_and_a_frequencys_period():
    statistics = {
        "depleted": Risk(variable="depletion", tonnes=0.25),
        "low": Risk(tonnes=1500),
        "short": Frequency(flag="shortfall", years=(2015, 2020)),
    }
    results = run(attrs.evolve(load_scenario("lobster"), sims=2, statistics=statistics))
    meanings = results.meanings("model-3")
    assert "depletion is below 0.25 at least once" in meanings["depleted"].definition
    assert "biomass is below 1,500 t at least once" in meanings["low"].definition
    assert "years in 2015–2020" in meanings["short"].definition
