"""The age-structured model's noise, parameters, statistics and place in the closed loop."""

import math

import attrs
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import stock_tables
from conformance import failures
from mse_core import InputError, Trajectories, load_scenario, run
from mse_core.engine.identity import Identities
from mse_stock import AgeStructured, KobeGreen, Recovery, read_stock, reference_points
from mse_stock.ages.stock_file import write_stock
from stock_runs import NO_NOISE, STORED, imported, projected

MANY = range(10_000)


@pytest.fixture(scope="module")
def with_draws(tmp_path_factory):
    folder = tmp_path_factory.mktemp("draws")
    draws = [stock_tables.made_up(0.5, seed)[0] for seed in range(3)]
    (folder / "stock.rds").write_bytes(stock_tables.rds(stock_tables.flstock(draws)))
    write_stock(imported(folder / "stock.rds").stock, folder / "stock.nc")
    return folder / "stock.nc"


@pytest.mark.parametrize(("curve_is", "centre"), [("mean", np.mean), ("median", np.median)])
def test_the_curve_is_the_mean_or_the_median_as_stated(tmp_path, curve_is, centre):
    stock = AgeStructured(max_age=6, recruitment_correlation=0).described_stock()
    write_stock(attrs.evolve(stock, curve_is=curve_is), tmp_path / "stock.nc")
    model = AgeStructured(stock=tmp_path / "stock.nc", start_cv=0)
    ratio = projected(model, 0.0, 1, MANY)[1]["recruits"] / stock.curve.recruits(25_000.0)
    # The other centre is 18% away.
    assert centre(ratio) == pytest.approx(1, abs=0.03)
    assert np.log(ratio).std() == pytest.approx(0.6, rel=0.03)


def test_recruitment_carries_on_from_the_last_deviation():
    model = AgeStructured(stock=STORED, start_cv=0, recruitment_correlation=0.8)
    expected = projected(AgeStructured(stock=STORED, **NO_NOISE), 0.0, 1)[1]["recruits"][0, 0]
    logs = np.log(projected(model, 0.0, 1, MANY)[1]["recruits"] / expected)
    assert logs.mean() == pytest.approx(0.8 * -0.25 - 0.5**2 / 2, abs=0.012)
    assert logs.std() == pytest.approx(0.5 * 0.6, rel=0.03)


def test_the_series_have_their_stated_errors_in_the_past_and_after():
    model = AgeStructured(max_age=6, past_years=8, index_cv=0.5, assessment_bias=1.2)
    past, future = projected(model, 0.0, 1, MANY)
    logs = []
    for values in (past, future):
        index, assessed = (
            values[name][-1] / values["biomass"][-1, 0] for name in ("index", "assessed_biomass")
        )
        assert_allclose([index.mean(), index.std()], [1, 0.5], atol=0.02)
        assert_allclose([assessed.mean(), assessed.std()], [1.2, 0.24], atol=0.01)
        logs.append(np.log(assessed))
    assert np.corrcoef(logs)[0, 1] == pytest.approx(0.7, abs=0.02)


def test_the_past_joins_each_simulation_without_a_jump():
    """In equilibrium with no other noise, only the error at the start could make one."""
    model = AgeStructured(max_age=6, depletion=1, past_years=30, recruitment_sd=0, start_cv=0.3)
    past, future = projected(model, 0.0, 1, MANY)
    last = past["spawning_biomass"][-1] / 1e5
    assert_allclose([last.mean(), last.std()], [1, 0.3], atol=0.01)
    assert_allclose(future["spawning_biomass"][0], past["spawning_biomass"][-1], rtol=0.02)
    assert_allclose(past["spawning_biomass"][0], 1e5, rtol=0.005)


def test_robustness_changes_take_effect_and_are_declared():
    usual = read_stock(STORED)
    model = AgeStructured(stock=STORED, natural_mortality=0.45, steepness=0.5)
    stock = model.described_stock()
    assert_allclose(stock.natural_mortality, 1.5 * usual.natural_mortality)
    unfished = reference_points(stock)["unfished"]
    assert_allclose(stock.curve.recruits(0.2 * unfished.spawning), 0.5 * unfished.recruits)
    assert "from 0.3 to 0.45, and steepness from 0.75 to 0.5" in model.layout.caveat
    caveat = AgeStructured(stock=STORED).layout.caveat
    assert "departs" not in caveat
    assert "understate" in caveat
    plain, poor = (
        projected(AgeStructured(recruitment_multiplier=change), 0.0, 2)[1]["recruits"]
        for change in (1, {2028: 0.5})
    )
    assert_allclose(poor / plain, [[1, 1], [0.5, 0.5]])


def test_each_simulation_has_the_reference_points_of_its_draw(with_draws):
    model = AgeStructured(stock=with_draws, start_cv=0)
    past, _ = projected(model, 0.0, 1, range(50))
    stock = read_stock(with_draws)
    by_draw = stock.past_spawning[-1] / reference_points(stock)["msy"].spawning
    assert_allclose(np.unique(past["b_over_bmsy"][-1]), np.sort(by_draw))
    assert model.layout.draws == 3
    assert stock.from_iterations


def test_the_model_conforms_and_ignores_the_batch(with_draws):
    space = {"components": ("a", "b"), "movement": 0.1, "share_sd": 0.3}
    assert not failures(AgeStructured(stock=with_draws, **space))
    model = AgeStructured(stock=STORED, **space)
    whole, part = (projected(model, 150.0, 6, sims)[1] for sims in (range(9), range(7, 8)))
    assert (whole["catch"] < 150).any()
    for name in whole:
        assert_array_equal(whole[name][..., 7], part[name][..., 0], err_msg=name)


def test_equal_models_share_their_simulations_and_a_changed_file_does_not(tmp_path):
    key, stock, file = Identities(), read_stock(STORED), tmp_path / "stock.nc"
    write_stock(stock, file)
    first, second = AgeStructured(stock=file), AgeStructured(stock=file)
    write_stock(attrs.evolve(stock, numbers=2 * stock.numbers), file)
    assert key(first) == key(second) != key(AgeStructured(stock=file))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"stock": STORED, "depletion": 0.5}, "depletion has no effect"),
        ({"steepness": 1.2}, "at most 1"),
        ({"depletion": 1e-4, "past_years": 3}, "no past F"),
        ({"maturity_ages": (5, 4)}, "two rising ages"),
        ({"natural_mortality_multiplier": 20}, "no sustainable catch"),
        ({"components": {"a": 0.5, "b": 0.2}}, "sum to 1"),
        ({"movement": 0.1}, "two or more components"),
        ({"components": ("west", "south"), "movement": {"west": {"suoth": 0.1}}}, "'south'"),
        ({"limit": 5.0, "limit_ratio": 0.3}, "not both"),
        ({"stock": STORED.with_name("absent.nc")}, "no such file"),
        ({"stock": __file__}, "not a stock file"),
    ],
)
def test_impossible_parameters_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        AgeStructured(**settings)


def test_a_yield_curve_with_no_rounded_peak_is_declared():
    cliff = AgeStructured(recruitment_curve="hockey-stick", steepness=0.4, depletion=0.6)
    assert "collapses at any F above FMSY" in cliff.layout.caveat
    endless = AgeStructured(steepness=1, selection_ages=(15, 15.1), depletion=0.9)
    assert "FMSY is not defined" in endless.layout.caveat


def test_kobe_and_recovery_on_worked_trajectories():
    biomass = np.array([[0.5, 0.5, 1.2], [0.9, 1.0, 1.1], [0.8, 0.7, 1.3]])
    f = np.array([[0.5, 0.5, 1.5], [0.5, 1.0, 0.5], [0.5, 0.5, 0.5]])
    values = {"b_over_bmsy": biomass, "f_over_fmsy": f}
    three = Trajectories(
        years=range(3), components=["all"], values=values, past={}, units={}, without_fishing=None
    )

    def value(statistic, weights=(1 / 3, 1 / 3, 1 / 3)):
        return statistic.summarise(statistic.per_simulation(three), np.array(weights))

    assert value(KobeGreen()) == pytest.approx(3 / 9)
    assert value(KobeGreen(years=(1, 1))) == pytest.approx(2 / 3)
    assert value(Recovery()) == 1
    assert value(Recovery(), (0.6, 0.2, 0.2)) == math.inf
    assert value(Recovery(measure="never")) == pytest.approx(1 / 3)


def test_the_periods_divide_the_projection():
    statistics = AgeStructured().default_statistics(range(2027, 2047))
    spans = [statistics[f"limit_risk_3_{name}"]["years"] for name in ("short", "medium", "long")]
    assert spans == [[2027, 2031], [2032, 2036], [2037, 2046]]
    areas = AgeStructured(components=("north", "south")).default_statistics(range(2027, 2047))
    assert areas["north_risk_3_long"]["years"] == [2037, 2046]
    assert AgeStructured().default_statistics(range(5, 6))["kobe_green_long"]["years"] == [5, 5]


def test_in_the_bundled_scenario_two_areas_protect_the_west():
    scenario = load_scenario("stock-areas")
    trials = {name: scenario.trials[name] for name in ("near-port", "responsive-fleet")}
    results = run(attrs.evolve(scenario, sims=40, trials=trials))
    for trial in trials:
        data = results[trial].sel(procedure=["one-tac", "fixed-split"])
        allocated = data["allocated"].sum(["year", "sim"])
        one, two = (allocated.sel(component="west") / allocated.sum("component")).values
        assert (one > 0.45, two) == (True, pytest.approx(0.4))
        one, two = data["b_over_limit_west"].isel(year=-1).mean("sim").values
        assert one < 0.8 * two
