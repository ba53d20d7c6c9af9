"""The operating model `surplus-production`, against closed forms."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from conformance import failures
from mse_core import InputError, Scenario, Trial, run
from mse_rules import HockeyStick
from mse_standard import ConstantCatch, NoCatch
from mse_stock import AgeStructured, SurplusProduction

STORED = Path(__file__).parent / "stored" / "format-1.nc"


def simulate(model, rule, years, sims=2):
    scenario = Scenario(sims=sims, years=years, trials={"t": Trial(model)}, procedures={"p": rule})
    return run(scenario)["t"].sel(procedure="p").squeeze("component")


@pytest.mark.parametrize("settings", [{}, {"shape": "fox", "r": 2}, {"stock": STORED}])
def test_conformance(settings):
    assert not failures(SurplusProduction(**settings))


@pytest.mark.parametrize(
    ("shape", "rate", "msy"), [("schaefer", 0.25, 125), ("fox", 0.5, 500 / np.e)]
)
def test_fishing_at_fmsy_settles_at_msy(shape, rate, msy):
    model = SurplusProduction(shape=shape, r=0.5, k=1000, process_sd=0, assessment_cv=0)
    last = simulate(model, HockeyStick(harvest_rate=rate, reference=1), 60).isel(year=-1, sim=0)
    assert last["catch"].item() == pytest.approx(msy)
    for name in ("b_over_bmsy", "f_over_fmsy", "catch_over_msy"):
        assert last[name].item() == pytest.approx(1)


def test_a_year_follows_the_equation_and_its_error_has_a_mean_of_one():
    model = SurplusProduction(
        r=0.5, k=1000, depletion=0.2, process_sd=0.3, productivity_multiplier=0.5
    )
    ratio = simulate(model, ConstantCatch(tac=10), 1, 4000)["biomass"] / (200 + 40 - 10)
    assert ratio.mean().item() == pytest.approx(1, abs=0.015)
    assert np.log(ratio).std().item() == pytest.approx(0.3, abs=0.01)


def test_a_tac_beyond_the_stock_leaves_a_shortfall():
    model = SurplusProduction(r=0.5, k=1000, depletion=0.2, process_sd=0)
    first = simulate(model, ConstantCatch(tac=500), 3).isel(year=0, sim=0)
    assert [first["catch"].item(), first["shortfall"].item()] == pytest.approx([252, 248])


def test_the_stored_format_opens_whole():
    found = simulate(SurplusProduction(stock=STORED, process_sd=0, index_cv=0), NoCatch(), 1, 40)
    with xr.open_dataset(STORED) as file:
        now, r, k, q = file["biomass"].values[-1], *(file[name].values for name in "rkq")
    assert found["year"].item() == 2021
    assert np.unique(found["biomass"]) == pytest.approx(np.sort(now + r * now * (1 - now / k)))
    assert np.unique(found["index"]) == pytest.approx(np.sort(q * now))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda file: file.assign_attrs(format_version=2), "format version 2"),
        (lambda file: file.assign_attrs(shape="pella"), "missing or impossible"),
        (lambda file: file.drop_vars("q"), "missing or impossible"),
        (lambda file: file.assign(k=-file["k"]), "missing or impossible"),
        (lambda file: file.assign_attrs(format="mse age-structured stock"), "age-structured"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, message):
    change(xr.load_dataset(STORED)).to_netcdf(tmp_path / "stock.nc")
    with pytest.raises(InputError, match=message):
        SurplusProduction(stock=tmp_path / "stock.nc")


def test_a_file_is_not_mixed_with_made_up_parameters_or_given_to_the_other_model():
    with pytest.raises(InputError, match="r has no effect"):
        SurplusProduction(stock=STORED, r=0.2)
    with pytest.raises(InputError, match=r"format-1\.nc"):
        AgeStructured(stock=STORED)
