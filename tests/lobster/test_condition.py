"""Conditioning recovers a known synthetic stock, and refuses tables that it cannot use."""

import json

import numpy as np
import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from mse_core import DoubtfulInputWarning, InputError, RandomStreams
from mse_core.tables import write_table
from mse_lobster import LobsterThreeArea, condition
from mse_lobster.areas import PUBLISHED_CATCHABILITY
from mse_lobster.commands.condition import condition_command
from mse_lobster.model.assumptions import Assumptions
from mse_lobster.model.dynamics import Dynamics
from mse_lobster.model.estimates import BUNDLED, read_estimates

YEARS = np.arange(1990, 2020)
CATCH = 300 + 100 * np.sin(YEARS / 3)
RECRUITS = np.array([[3.0], [3.5], [1.5]])
CATCHABILITY = np.array([0.002, 0.0005, 0.003])
RESIDUALS = 0.4 * np.sin((YEARS - 1990) / 3)
PRECISE = {"cpue_sd": (0.002, 0.002, 0.002), "shift_sd": 0}

# Recruits move between areas 1 and 2, and their sum stays the same.
SETTLEMENT = 1 + np.outer(0.3 * np.sin((YEARS - 1990) / 2.5), [1, -3 / 3.5, 0])


@pytest.fixture
def synthetic(tmp_path):
    """Write exact tables of a known stock, and return the arguments that condition on them."""
    dynamics = Dynamics(Assumptions())
    stock = dynamics.unfished(RECRUITS)
    shares = np.c_[[45, 35, 19]] / 99
    seasons = [
        dynamics.fish(stock, catch * shares, np.ones((3, 1)), np.exp(residual) * np.c_[settled])
        for catch, residual, settled in zip(CATCH, RESIDUALS, SETTLEMENT, strict=True)
    ]
    cpue = np.array([season.apparent_biomass[:, 0] for season in seasons]) * CATCHABILITY
    write_table(tmp_path / "catch.csv", {"year": YEARS, "catch_t": CATCH})
    write_table(
        tmp_path / "cpue.csv", {"year": YEARS, **{f"cpue_{n + 1}": cpue[:, n] for n in range(3)}}
    )
    return {
        "catch_table": tmp_path / "catch.csv",
        "cpue_table": tmp_path / "cpue.csv",
        "first_year": 2020,
        "anchor": dynamics.exploitable(stock.numbers)[:, 0].tolist(),
        "variants": ["model-3"],
        "draws": 1,
    }


def rewrite(path, year, line):
    """Replace the row of one year, or drop it if `line` is empty."""
    rows = path.read_text(encoding="utf-8-sig").splitlines()
    changed = (line if row.startswith(f"{year},") else row for row in rows)
    path.write_text("\n".join(filter(None, changed)), encoding="utf-8")


def fit_of(arguments, **more):
    return condition(**{**arguments, **more})._fits["model-3"]


def test_precise_data_give_back_the_stock_that_made_them(synthetic):
    fit = fit_of(synthetic, changes=PRECISE)
    summary = fit.summary()
    recruits = fit.best.stock.unfished_recruits
    assert recruits.sum() == pytest.approx(RECRUITS.sum(), rel=0.01)
    assert list(summary["catchability"].values()) == pytest.approx(CATCHABILITY, rel=0.01)
    # Lobster are first caught at about eight, so the latest year classes cannot be estimated.
    residuals = list(summary["recruitment_residuals"].values())
    assert residuals[:18] == pytest.approx(RESIDUALS[:18], abs=0.05)
    settled = (fit.best.recruitment * recruits)[:18, :, 0]
    expected = (SETTLEMENT * RECRUITS.T / RECRUITS.sum())[:18]
    assert settled / settled.sum(axis=1, keepdims=True) == pytest.approx(expected, abs=0.02)
    assert summary["warnings"] == []


def test_draws_vary_as_the_prior_where_data_say_nothing_and_less_where_they_do(synthetic):
    fit = fit_of(synthetic, draws=100, changes={**PRECISE, "cpue_sd": [0.05] * 3})
    residuals = fit.draws.year_class_residuals
    assert residuals[-5:].std() == pytest.approx(0.4, abs=0.04)
    assert 0.005 < residuals[3:15].mean(axis=0).std() < 0.4 / np.sqrt(12) / 2


def test_quick_draws_are_near_those_solved_in_full(synthetic, monkeypatch):
    quick = fit_of(synthetic, draws=4).draws
    monkeypatch.setattr("mse_lobster.conditioning.solving.MOST_STEPS", 1)
    full = fit_of(synthetic, draws=4).draws
    one, other = (np.log(draws.opening_spawning_biomass) for draws in (quick, full))
    assert 0 < (one - other).std() < 0.3 * other.std(axis=1).mean()


@pytest.mark.parametrize("scale", [None, 2])
def test_the_model_repeats_the_observed_cpue_and_goes_on_at_its_scale(synthetic, tmp_path, scale):
    path = synthetic["cpue_table"]
    observed = pd.read_csv(path, index_col="year")
    if scale:
        observed *= np.array(PUBLISHED_CATCHABILITY) / CATCHABILITY / scale
    observed.drop(2017).to_csv(path)
    fitted = condition(**{**synthetic, "draws": 20}, changes={"cpue_scale": scale})
    fitted.save(tmp_path / "fit.npz")
    estimated = fitted.summary()["model-3"]["catchability"]
    model = LobsterThreeArea(estimates=tmp_path / "fit.npz")
    state, past = model.start(RandomStreams(1, np.arange(2000), range(2020, 2021)))
    future = model.advance(state, 2020, np.zeros((3, 2000)), {})
    for area, (name, values) in enumerate((observed * (scale or 1)).items()):
        assert past[name][-2:] / np.c_[values.loc[2018:]] == pytest.approx(1, abs=0.001)
        assert np.log(past[name][-3]).std() > 0.18
        q = PUBLISHED_CATCHABILITY[area] if scale else estimated[name]
        assert np.median(future[name] / future["biomass"][area]) == pytest.approx(q, rel=0.05)


def test_a_spawning_biomass_index_pulls_the_fit_whatever_its_scale(synthetic):
    free = fit_of(synthetic).best.opening_spawning_biomass[:, 0]
    index = free * np.exp(0.05 * np.sin((YEARS - 1990) / 4) * (YEARS > 2002))
    write_table(synthetic["catch_table"], {"year": YEARS, "catch_t": CATCH, "ssb_t": index / 7})
    fit = fit_of(synthetic, changes={"spawning_index_sd": 0.002})
    ratios = np.log(fit.best.opening_spawning_biomass[:, 0] / index)
    assert ratios.std() < 0.2 * np.log(free / index).std()


def test_row_order_gaps_later_rows_and_the_unit_of_cpue_do_not_matter(synthetic):
    path = synthetic["cpue_table"]
    rewrite(path, 1995, "")
    expected = condition(**synthetic).summary()["model-3"]["capacity_t"]
    rows = np.loadtxt(path, delimiter=",", skiprows=1, encoding="utf-8-sig")[::-1]
    lines = [f"{year:.0f},{one * 1000},{two},{three}" for year, one, two, three in rows]
    text = "\n".join(["season,area1,area2,area3", "2020,0,0,0", "1995,,,", *lines])
    path.write_text(text, encoding="utf-8")
    assert condition(**synthetic).summary()["model-3"]["capacity_t"] == pytest.approx(
        expected, 1e-4
    )


def test_a_series_that_the_model_cannot_follow_brings_a_warning(synthetic):
    rewrite(synthetic["cpue_table"], 2000, "2000,3,900,2")
    with pytest.warns(DoubtfulInputWarning, match="cpue.csv, row 12, column 'cpue_2'"):
        (warning,) = condition(**synthetic).summary()["model-3"]["warnings"]
    assert warning.startswith("cpue_2 is fitted poorly")


def test_an_anchor_that_the_catches_rule_out_is_refused(synthetic):
    with pytest.raises(InputError, match="no stock was found"):
        condition(**{**synthetic, "anchor": [1, 1, 1]}, changes={"recruitment_sd": 0, **PRECISE})


@pytest.mark.parametrize(
    ("table", "line", "message"),
    [
        ("catch_table", "", "catch.csv: there is no row for 1995"),
        ("catch_table", "1995,", "catch.csv, row 7.*missing"),
        ("catch_table", "1995,-1", "catch.csv, row 7.*negative"),
        ("cpue_table", "1995,1,0,1", "cpue.csv, row 7, column 'cpue_2'.*above zero"),
        ("cpue_table", "1994,1,1,1", "cpue.csv, row 7.*1994 appears twice"),
        ("cpue_table", "1985,1,1,1", "cpue.csv, row 7.*catches start later"),
    ],
)
def test_a_bad_row_is_named(synthetic, table, line, message):
    rewrite(synthetic[table], 1995, line)
    with pytest.raises(InputError, match=message):
        condition(**synthetic)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"anchor": None}, "published biomass is for 2010"),
        ({"anchor": [1, 0, 1]}, "three biomasses above zero"),
        ({"first_year": 1995}, "at least 10 seasons"),
        ({"variants": ["model3"]}, "Did you mean 'model-3'"),
        ({"variants": ["model-4"], "changes": {"shift_sd": 4}}, "shift_sd has no effect"),
        ({"changes": {"small_lobster_sd": 0.8}}, "small_lobster_sd has no effect"),
        ({"changes": {"stepness": 0.5}}, "Did you mean 'steepness'"),
        ({"draws": 0}, "one draw"),
    ],
)
def test_bad_arguments_are_refused(synthetic, arguments, message):
    with pytest.raises(InputError, match=message):
        condition(**{**synthetic, **arguments})


def test_the_commands_file_drives_the_model_from_its_own_first_year(synthetic, tmp_path):
    write_table(synthetic["catch_table"], {"year": YEARS, "Landed": 1000 * CATCH})
    app = typer.Typer()
    app.command()(condition_command)
    arguments = [
        *(synthetic["catch_table"], synthetic["cpue_table"], "--anchor", *synthetic["anchor"]),
        *("--first-year", 2020, "--variant", "model-3", "--draws", 2, "--json"),
        *("--set", "catch_by_area=[40, 40, 20]", "--set", "selectivity_form=small-lobster"),
        *("--column", "catch=Landed", "--unit", "catch=kg"),
        *("--out", tmp_path / "mine.npz", "--plot", tmp_path / "fit.png"),
    ]
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert list(json.loads(result.stdout)["variants"]) == ["model-3"]
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")

    model = LobsterThreeArea(estimates=tmp_path / "mine.npz")
    state, past = model.start(RandomStreams(1, np.arange(1), range(2020, 2021)))
    unfished = model.advance(state, 2020, np.zeros((3, 1)), {})
    assert model.layout.catch_shares == pytest.approx([0.4, 0.4, 0.2])
    assert unfished["biomass"][:, 0] == pytest.approx(synthetic["anchor"], rel=0.003)
    assert past["tac"][-1] == pytest.approx(CATCH[-1])
    assert len(past["cpue_1"]) == len(range(2003, 2020))
    assert "1.20" not in model.layout.caveat


def test_the_bundled_estimates_can_be_made_again(outside_data, tmp_path):
    data = outside_data / "data"
    tables = data / "lobster_assessment_2014.csv", data / "lobster_cpue_by_area_digitised.csv"
    variants = ["model-4", "model-3-es"]  # Between them they use every equation.
    condition(*tables, variants=variants, draws=2, changes={"cpue_scale": 1}).save(
        tmp_path / "again.npz"
    )
    for variant in variants:
        again = read_estimates(tmp_path / "again.npz", variant)
        bundled = read_estimates(BUNDLED, variant)
        assert again.numbers == pytest.approx(bundled.numbers[..., :2], rel=0.01)
