"""`mse stock fit`, on made-up tables and on other people's."""

import json

import numpy as np
import pandas as pd
import pytest

from command_line import mse
from mse_core import load_scenario, run
from mse_stock import SurplusProduction
from mse_stock.production.conditioning import FitSettings, condition
from mse_stock.production.history import read_history
from production_data import histories, scipy_nll


def made_up(pattern="down and up", sd=0.1, seed=1):
    catch, indices, truth = histories(1, 40, patterns=[pattern], sds=(sd,), process_sd=0, seed=seed)
    data = {"year": range(1981, 2021), "catch_t": catch[:, 0], "index": indices[0, :, 0]}
    return pd.DataFrame(data), truth["r"][0], truth["k"][0]


def command(folder, data, *settings):
    data.to_csv(folder / "data.csv", index=False)
    flags = [part for setting in settings for part in ("--set", setting)]
    return mse("stock", "fit", folder / "data.csv", "--out", folder / "out", "--json", *flags)


def fit(folder, data, *settings):
    outcome = command(folder, data, *settings)
    assert outcome.code == 0, outcome.err
    return json.loads(outcome.out)


def test_it_writes_a_stock_and_a_scenario_that_runs(tmp_path):
    data, r, k = made_up()
    found = fit(tmp_path, data.sample(frac=1, random_state=1), "draws=50")
    assert [found["r"], found["k"]] == pytest.approx([r, k], rel=0.15)
    assert (found["warnings"], found["draws"]) == ([], 50)
    assert "image/png" in (tmp_path / "out" / "checks.html").read_text(encoding="utf-8")
    scenario = load_scenario(tmp_path / "out" / "scenario.toml")
    table = run(scenario, statistics_only=True).reference_set.set_index(["statistic", "procedure"])
    for rule in ("msy-rule", "index-rule"):
        assert table.loc[("b_over_bmsy_long", rule), "value"] == pytest.approx(1, abs=0.25)
    assert "--overwrite" in command(tmp_path, data).err


def test_the_bootstrap_intervals_hold_the_truth_about_nine_times_in_ten():
    covered = 0
    for seed in range(20):
        data, r, k = made_up(sd=0.2, seed=seed)
        draws = condition(read_history(data, ["index"], None), FitSettings(draws=60)).draws
        low, high = np.percentile(draws.msy, [5, 95])
        covered += low < r * k / 4 < high
        assert high < 1.5 * low
    assert covered >= 15


def test_a_one_way_history_brings_a_warning_that_a_prior_answers(tmp_path):
    data, r, _ = made_up("one way", sd=0.3)
    assert "cannot tell r from K" in fit(tmp_path, data, "draws=50")["warnings"][0]
    assert (
        "cannot tell r from K" in SurplusProduction(stock=tmp_path / "out/stock.nc").layout.caveat
    )
    settings = FitSettings(r_prior=(r, 0.2), draws=200)
    fitted = condition(read_history(data, ["index"], None), settings)
    assert not fitted.doubts()
    assert np.log(fitted.draws.r).std() == pytest.approx(0.2, abs=0.04)


def test_an_index_from_before_the_first_catch_is_left_out_with_a_warning(tmp_path):
    data = made_up()[0].assign(index=lambda data: data["index"].bfill())
    data.loc[0, "catch_t"] = np.nan
    assert "left out in 1981" in fit(tmp_path, data, "draws=1")["warnings"][0]


@pytest.mark.parametrize(
    ("spoil", "setting", "message"),
    [
        (lambda data: data.drop(index=5), "draws=1", "no catch for 1986"),
        (lambda data: data.assign(index=0), "draws=1", "must be above zero"),
        (lambda data: data.assign(catch_t=0), "draws=1", "there is no catch"),
        (lambda data: data.assign(catch_t=-1), "draws=1", "negative"),
        (lambda data: data.assign(year=2000), "draws=1", "2000 is given twice"),
        (lambda data: data.head(4), "draws=1", "needs at least 5"),
        (lambda data: data, "k_bounds=[0.1,0.2]", "cannot bear these catches"),
        (lambda data: data, "shap=fox", "Did you mean 'shape'"),
    ],
)
def test_refusals_write_nothing(tmp_path, spoil, setting, message):
    outcome = command(tmp_path, spoil(made_up()[0]), setting)
    assert outcome.code == 2
    assert message in outcome.err
    assert not (tmp_path / "out").exists()


@pytest.fixture
def read(outside_data):
    def read(name):
        data = pd.read_csv(outside_data / "rules" / f"{name}.csv")
        return data.rename(columns=str.lower).rename(columns={"catch": "catch_t"})

    return read


def test_samtool_swordfish(tmp_path, read):
    found, answer = fit(tmp_path, read("samtool/swordfish"), "draws=1"), read("samtool/more_fits")
    expected = answer.iloc[-1][["fmsy", "msy", "k", "nll"]].tolist()
    assert [found[name] for name in ("f_msy", "msy", "k", "nll")] == pytest.approx(expected, 1e-4)


@pytest.mark.parametrize("name", ["abdat", "dataspm"])
def test_haddon_with_a_free_first_biomass(tmp_path, read, name):
    found = fit(tmp_path, read(f"mqmf/{name}"), "draws=1", "depletion=estimated")
    answer = read("mqmf/published").set_index("data").loc[name]
    assert found["nll"] == pytest.approx(answer["nll"], abs=1e-5)
    if name == "abdat":
        expected = answer[["r", "k", "binit"]].tolist()
        assert [found["r"], found["k"], found["first_biomass"]] == pytest.approx(expected, 1e-3)


def test_schaefer_tuna_has_a_shallow_optimum_and_draws_on_the_bounds(tmp_path, read):
    data = read("mqmf/schaef")
    found = fit(tmp_path, data, "draws=50", "depletion=estimated")
    best = scipy_nll(
        data["catch_t"].to_numpy(float), data["index"].to_numpy()[None], "schaefer", True
    )
    assert found["nll"] == pytest.approx(best, abs=1e-4)
    assert any("draws lie on a bound" in warning for warning in found["warnings"])
