import attrs
import numpy as np
import pytest

from mse_allocation import Uniform
from mse_core import InputError, Scenario, Trial, load_scenario, run
from mse_sardine import Omp08, SardineOneComponent, SardineTwoComponent, bundled_draws
from mse_sardine.models.curve_fit import fit_curve
from sardine_models import QUIET, one_draw, project, without


@pytest.mark.parametrize("p", [0, 0.08, 0.2])
def test_the_wests_threshold_and_curve_follow_p(p):
    model = SardineTwoComponent(south_contribution=p)
    past, _, _ = project(model, 1, sims=5)
    west, south = past["spawning_biomass"].swapaxes(0, 1)
    assert past["west_effective_spawning_biomass"] == pytest.approx(west + p * south)
    refitted = fit_curve(bundled_draws(), "west", "hockey-stick", model)
    assert model.curves.spawners[0] == pytest.approx(refitted.spawners)


@pytest.mark.parametrize(
    "change",
    [
        {"south_contribution": 0.2},
        {"recruitment": "beverton-holt"},
        {"peak_years": (2000, 2001)},
        {"recruitment_years": (2010, 2014)},
    ],
)
def test_a_curve_that_cannot_be_fitted_again_is_refused(change):
    draws = attrs.evolve(without(bundled_draws(), "west_recruits"), fitted_with={})
    SardineTwoComponent(draws=draws)
    with pytest.raises(InputError, match=f"{next(iter(change))}.*no west_recruits"):
        SardineTwoComponent(draws=draws, **change)


def test_recruitment_years_give_those_years_geometric_mean():
    recruits = np.array([*[20.0] * 28, 2, 4, 8, np.nan])
    draws = one_draw(all_recruits=recruits, all_recruitment_spawners=1)
    settings = {"recruitment_years": (2012, 2014), "recruitment_multiplier": 1.5}
    _, future, _ = project(SardineOneComponent(draws=draws, **settings, **QUIET), 3)
    assert future["recruits"].ravel() == pytest.approx([1.5 * 4] * 3)


@pytest.mark.parametrize("model", [SardineOneComponent, SardineTwoComponent])
def test_a_multiplier_by_year_acts_on_the_fish_spawned_in_that_november(model):
    # With so low a break point, recruits do not depend on the spawners.
    draws = one_draw(**{f"{stock}_recruitment_spawners": 1 for stock in model.components})
    _, usual, _ = project(model(draws=draws), 5, sims=3)
    factors = {"2017": 0.5, "2019": 2}
    _, changed, _ = project(model(draws=draws, recruitment_multiplier=factors), 5, sims=3)
    expected = np.array([1, 0.5, 0.5, 2, 2])[:, None, None] * usual["recruits"]
    assert changed["recruits"] == pytest.approx(expected)
    assert np.array_equal(changed["biomass"][:2], usual["biomass"][:2])
    assert (changed["biomass"][2] < usual["biomass"][2]).all()
    assert np.array_equal(changed["anchovy_biomass"], usual["anchovy_biomass"])


def test_a_plain_multiplier_starts_with_the_last_november_of_the_history():
    _, plain, _ = project(SardineTwoComponent(recruitment_multiplier=0.5), 3)
    _, table, _ = project(SardineTwoComponent(recruitment_multiplier={2015: 0.5}), 3)
    assert table["biomass"] == pytest.approx(plain["biomass"])


def test_a_departure_from_the_fit_is_stated_with_the_results():
    assert "other values" not in SardineTwoComponent(south_contribution=0).layout.caveat
    caveat = SardineTwoComponent(adult_mortality=1, survey_bias=1).layout.caveat
    assert "reconstruction" in caveat
    assert "other values of adult_mortality, survey_bias" in caveat


def test_replacing_the_curve_of_a_users_draws_is_stated_with_the_results():
    draws = one_draw(south_contribution=0.2, west_recruitment_maximum=99)
    kept = SardineTwoComponent(draws=draws, south_contribution=0.2)
    assert kept.curves.maximum[0, 0] == 99
    assert "replaced" not in kept.layout.caveat
    replaced = SardineTwoComponent(draws=draws)
    assert replaced.curves.maximum[0, 0] < 50
    assert "west recruitment curve was replaced" in replaced.layout.caveat
    assert "south_contribution" in replaced.layout.caveat
    assert "south recruitment curve" not in replaced.layout.caveat


def test_the_default_p_gives_the_published_effective_spawning_biomass_of_2019():
    # De Moor, Baseline assessment of the South African sardine resource using data from 1984-2019.
    west, south, effective = 6_800, 184_300, 21_500
    p = SardineTwoComponent().south_contribution
    assert west + p * south == pytest.approx(effective, abs=50)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"weights": (44.52, 65.52, 70.39, 71.36, 71.55)}, "Set weights to those of the fit"),
        ({"anchovy_weights": (5, 7, 8, 9)}, "Set anchovy_weights"),
        ({"movement_years": (2000, 2015)}, "other movement_years"),
        ({"movement": "resampled", "movement_years": (1984, 10**12)}, "no movement for 1984"),
        ({"movement_years": (2015, 2006)}, r"\[first, last\]"),
        ({"recruitment_years": (2010, 2015)}, "within 1984 to 2014"),
        ({"recruitment_years": (2020, 2022)}, "past years.*recruitment_multiplier = { 2020"),
        ({"recruitment_multiplier": {2020: -1}}, "at least 0"),
        ({"recruitment_years": (2000, 2002)}, "the west recruitment curve leaves out"),
        ({"movement": "none", "movement_odds": 3}, "movement_odds has no effect"),
        ({"late_selectivity": (0, 0, 0, 0, 0)}, "above 0 at one age"),
    ],
)
def test_settings_that_contradict_the_draws_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        SardineTwoComponent(**change)


@pytest.mark.parametrize("change", [{"south_contribution": 0.2}, {"movement_years": (2000, 2015)}])
def test_one_stock_refuses_a_trial_of_what_only_two_components_have(change):
    with pytest.raises(InputError, match=f"{next(iter(change))} has no effect"):
        SardineOneComponent(**change)
    draws = attrs.evolve(bundled_draws(), fitted_with=change)
    for biology in (change, {}):
        assert "other values" not in SardineOneComponent(draws=draws, **biology).layout.caveat


@pytest.mark.parametrize("model", [SardineOneComponent, SardineTwoComponent])
def test_one_simulation_of_one_year_has_every_default_statistic(model):
    trial = Trial(model(), allocation=Uniform()) if len(model.components) > 1 else Trial(model())
    results = run(Scenario(seed=1, sims=1, years=1, trials={"a": trial}, procedures={"p": Omp08()}))
    expected = {*model().default_statistics(range(2016, 2017)), *model().layout.headline}
    # The west need not be low in so short a run.
    assert expected - {"west_share_when_low"} <= set(results.performance["statistic"])


def test_south_risk_is_of_its_own_spawning_biomass_below_that_of_2007():
    trials = {"a": Trial(SardineTwoComponent(), allocation=Uniform())}
    results = run(Scenario(seed=1, sims=50, years=5, trials=trials, procedures={"p": Omp08()}))
    south = results["a"].sel(procedure="p", component="south")
    below = south.spawning_biomass < south.past_spawning_biomass.sel(past_year=2007)
    value = results.performance.set_index("statistic")["value"]
    risks = [below.mean(), below.any("year").mean(), below.mean("sim").max()]
    expected = [float(risk) for risk in risks]
    assert [value[f"south_risk_{n}"] for n in (1, 2, 3)] == pytest.approx(expected)
    assert 0 < expected[0] < expected[1] < 1


def test_each_robustness_trial_changes_the_outcome():
    results = run(attrs.evolve(load_scenario("sardine-robustness"), sims=200))
    table = results.performance.query("procedure == 'single-area'")
    value = table.pivot(index="trial", columns="statistic", values="value")
    assert value["mean_catch"].is_unique
    assert value["west_share_when_low"]["baseline"] < value["west_share"]["baseline"]
    risk = value["west_risk_1"]
    assert risk["no-movement"] < risk["baseline"] < risk["high-movement"]
    harder = ["poor-recruitment", "double-anchovy", "p-zero", "overshoot"]
    assert risk["baseline"] < risk[harder].min()
    assert value["mean_catch"].drop(["overshoot", "poor-surveys"]).idxmax() == "survey-bias"
    anchovy = value["anchovy_catch"]
    assert anchovy["double-anchovy"] == pytest.approx(2 * anchovy["baseline"], rel=0.05)
