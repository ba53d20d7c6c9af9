"""The assessment as a procedure, in real advice and in the loop."""

import numpy as np
import pandas as pd
import pytest

from conformance import failures
from mse_core import InputError, Scenario, Trial, advise, run
from mse_rules import EstimateBias, MultiYear, ProductionAssessment
from mse_stock import AgeStructured, SurplusProduction
from production_data import histories
from rule_advice import by_command, raised, table

pytestmark = pytest.mark.filterwarnings("ignore::mse_core.DoubtfulInputWarning")

CATCH, INDICES, TRUTH = histories(1, 30, patterns=["down and up"], sds=(0,), process_sd=0)
R, K, NOW = TRUTH["r"][0], TRUTH["k"][0], TRUTH["biomass"][-1, 0]
EXACT = table(2020, catch=CATCH[:, 0], index=INDICES[0, :, 0])


def simulate(model, rule, years, sims=2, batch=None, **statistics):
    scenario = Scenario(
        sims=sims,
        years=years,
        trials={"trial": Trial(model)},
        procedures={"rule": rule},
        statistics=statistics,
    )
    results = run(scenario, batch=batch)
    return results["trial"].sel(procedure="rule"), results.performance.set_index("statistic")


def test_conformance():
    # A short history keeps the kit's hundreds of fits quick.
    assert not failures(ProductionAssessment(first_year=2024, r_prior=(0.3, 0.3)))
    assert not failures("estimate-bias")


def test_advice_is_a_hockey_stick_on_the_estimates(tmp_path):
    ramp = {"low": 1, "high": 2, "multiplier": 0.8}
    tac, step = by_command(tmp_path, "production-assessment", EXACT, 2021, **ramp)
    assert tac == pytest.approx(0.8 * R / 2 * NOW * (NOW / (K / 2) - 1), rel=1e-3)
    assert [step("r,"), step("K,")] == pytest.approx([R, K], rel=1e-4)


def test_a_longer_lag_is_bridged_with_the_tac():
    expected = R / 2 * (NOW + R * NOW * (1 - NOW / K) - 1000)
    tac = advise(ProductionAssessment(lag=2), EXACT, 2022).advice["tac"]
    assert tac == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("index", "flag"), [(np.linspace(1, 2, 20), "fit_on_bound"), ([4, 3, 2, 1], "fit_failed")]
)
def test_a_bad_fit_is_flagged_and_repeats_the_tac(index, flag):
    report = advise("production-assessment", table(2020, catch=[100] * 20, index=index), 2021)
    assert (report.advice["tac"], raised(report)) == (1000, {flag, "tac_repeated"})


def test_a_last_catch_beyond_the_fitted_stock_closes_the_fishery_under_a_flag():
    data = table(2020, catch=[*CATCH[:-1, 0], 0.95 * K], index=INDICES[0, :, 0])
    report = advise("production-assessment", data, 2021)
    assert (report.advice["tac"], raised(report)) == (0, {"fit_collapsed"})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"first_year": 2018}, "at least 5 years of catch"),
        ({"first_year": 1980}, "no row for 1980"),
        ({"index": ["index", "index"]}, "different indices"),
        ({"r_bounds": [1, 0.5]}, r"\[lowest, highest\]"),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(InputError, match=message):
        advise({"kind": "production-assessment", **settings}, EXACT, 2021)


def test_samtool_swordfish(tmp_path, outside_data):
    folder = outside_data / "rules" / "samtool"
    data = pd.read_csv(folder / "swordfish.csv").rename(columns=str.lower)
    answer = pd.read_csv(folder / "more_fits.csv").iloc[-1]
    _, step = by_command(tmp_path, "production-assessment", data, 2006)
    assert [step("K,"), 2 * answer["FMSY"]] == pytest.approx([answer["K"], step("r,")], rel=1e-4)
    assert step("Negative log") == pytest.approx(answer["nll"], abs=1e-6)


@pytest.mark.parametrize(("shape", "share"), [("fox", 1), ("schaefer", 0.5)])
def test_with_no_noise_the_estimates_are_true_and_the_stock_settles_at_its_target(shape, share):
    model = SurplusProduction(shape=shape, r=1, depletion=0.15, index_cv=0, process_sd=0)
    rule = ProductionAssessment(shape=shape, multiplier=share)
    found, performance = simulate(model, rule, years=16, bias=EstimateBias())
    assert not found["tac_repeated"].any()
    truth = found["spawning_biomass"].sum("component").values
    assert found["estimated_biomass"].values == pytest.approx(truth, rel=1e-4)
    assert performance.loc["bias", "value"] == pytest.approx(0, abs=1e-4)
    last = found.isel(year=-1, sim=0)
    assert last["f_over_fmsy"].item() == pytest.approx(share, rel=1e-4)
    assert last["b_over_bmsy"].item() == pytest.approx(2 - share, rel=1e-3)


def test_the_bias_is_that_of_the_years_with_an_estimate_in_any_batch():
    rule = MultiYear(interval=2, rule=ProductionAssessment(index_timing="end"))
    bias = EstimateBias(years=(2028, 2031))
    found, performance = simulate(AgeStructured(), rule, 5, sims=7, bias=bias)
    split, _ = simulate(AgeStructured(), rule, 5, sims=7, batch=6, bias=bias)
    assert found["estimated_biomass"].equals(split["estimated_biomass"])
    assert found["estimated_biomass"].sel(year=[2028, 2030]).isnull().all()
    ratios = found["estimated_biomass"] / found["biomass"].sum("component").shift(year=1)
    assert performance.loc["bias", "value"] == pytest.approx(np.expm1(np.log(ratios).mean().item()))
