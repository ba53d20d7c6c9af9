"""The rules and the allocators in the loop, on the bundled sardine models."""

import numpy as np
import pytest

from mse_allocation import BinomialNormal, ByArea, LogitNormal
from mse_core import Scenario, Trial, run
from mse_sardine import Omp08, SardineOneComponent, SardineTwoComponent, TwoAreaFixed
from sardine_rules import directed_kt

SCALE = 0.6


@pytest.fixture(scope="module")
def results():
    two = SardineTwoComponent()
    trials = {
        "one": Trial(SardineOneComponent()),
        "curve": Trial(two, allocation=LogitNormal(sd=0)),
        "leaky": Trial(two, allocation=[BinomialNormal(), ByArea(leakage=0.1)]),
    }
    procedures = {
        "single": Omp08(scale=SCALE),
        "split": TwoAreaFixed(scale=SCALE, west_share=0.25),
        "closed": Omp08(scale=0),
    }
    return run(Scenario(seed=1, sims=30, years=12, trials=trials, procedures=procedures))


@pytest.mark.parametrize("trial", ["one", "curve", "leaky"])
def test_each_tac_follows_from_last_years_survey_and_tac_and_is_all_allocated(results, trial):
    fished = results[trial].sel(procedure=["single", "split"])
    tac, survey = fished.tac.to_numpy() / 1000, fished.survey.to_numpy() / 1000
    rule = np.vectorize(directed_kt, otypes=[float])
    expected = rule(survey[..., :-1], tac[..., :-1] / SCALE, 0.111257)
    np.testing.assert_allclose(tac[..., 1:], SCALE * expected, rtol=1e-5, atol=1e-4)
    np.testing.assert_allclose(fished.allocated.sum("component"), fished.tac, rtol=1e-6)
    assert not results[trial].tac.sel(procedure="closed").any()


def test_the_west_share_follows_last_novembers_true_biomass(results):
    west = results["curve"].sel(procedure="single", component="west")
    ratio = west.biomass.shift(year=1) / west.tac
    expected = west.tac * 0.9376 * (1 - np.exp(-0.4647 * ratio))
    np.testing.assert_allclose(west.allocated[:, 1:], expected[:, 1:], rtol=1e-5)


def test_on_one_stock_two_areas_are_the_same_as_one(results):
    biomass = results["one"].biomass
    np.testing.assert_allclose(biomass.sel(procedure="split"), biomass.sel(procedure="single"))


def test_two_areas_hold_the_west_to_its_share_unless_the_boundary_leaks(results):
    strict, leaky = (
        results[trial].sel(procedure="split", component="west") for trial in ("curve", "leaky")
    )
    np.testing.assert_allclose(strict.allocated, 0.25 * strict.tac, rtol=1e-6)
    share = float(leaky.allocated.sum() / leaky.tac.sum())
    assert share == pytest.approx(0.25 * 0.9 + 0.75 * 0.1, abs=0.01)
