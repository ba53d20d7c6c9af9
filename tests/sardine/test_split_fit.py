"""The observed shares are not public as numbers, so every table here is synthetic."""

import json
import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special
from typer.testing import CliRunner

from allocation_seasons import layout_of, west_shares
from mse_allocation import BinomialNormal, LogitNormal
from mse_core import InputError, RandomStreams, Scenario, Trial, run
from mse_sardine import Draws, Omp08, SardineTwoComponent, bundled_draws, fit_split, write_draws
from mse_sardine.commands import app


def synthetic(years=29, g1=0.9, g2=0.4, n=None, seed=0):
    """Shares on a known curve, or binomial about it. The first row has only a biomass."""
    random = np.random.default_rng(seed)
    biomass = random.lognormal(np.log(4e5), 0.9, years + 1).round()
    tac = random.uniform(5e4, 2e5, years + 1).round()
    share = g1 * (1 - np.exp(-g2 * biomass[:-1] / tac[1:]))
    if n:
        share = random.binomial(n, share) / n
    return pd.DataFrame(
        {
            "year": 2015 - years + np.arange(years + 1),
            "west_share": [np.nan, *share],
            "tac_t": tac,
            "west_biomass_t": biomass,
        }
    )


def with_draws(table, factors):
    return pd.concat(
        table.assign(draw=draw, west_biomass_t=factor * table.west_biomass_t)
        for draw, factor in factors.items()
    )


def shares_and_ratios(table):
    return table.west_share.to_numpy()[1:], (table.west_biomass_t.shift() / table.tac_t)[1:]


@pytest.mark.parametrize(("g1", "g2"), [(0.905, 0.417), (1, 0.05), (0.4, 2)])
def test_exact_shares_give_back_their_curve(g1, g2):
    fit = fit_split(synthetic(g1=g1, g2=g2))
    assert (fit.g1, fit.g2, fit.sd_fit) == pytest.approx((g1, g2, 0), abs=1e-7)
    assert (fit.years, fit.draws, fit.notes) == (list(range(1987, 2016)), 1, [])


def test_binomial_shares_give_back_their_curve_and_n():
    fits = [fit_split(synthetic(years=100, n=13, seed=seed)) for seed in range(12)]
    assert np.mean([fit.g1 for fit in fits]) == pytest.approx(0.9, abs=0.015)
    assert np.mean([fit.g2 for fit in fits]) == pytest.approx(0.4, abs=0.025)
    assert np.mean([fit.n for fit in fits]) == pytest.approx(13, rel=0.15)


@pytest.mark.parametrize("seed", range(5))
def test_the_fit_is_that_of_a_general_optimiser_even_with_shares_of_0_and_1(seed):
    table = synthetic(n=6, seed=seed)
    table.loc[table.west_share.idxmin(), "west_share"] = 0
    observed, ratio = shares_and_ratios(table)
    assert {0, 1} <= set(observed)

    def curve(g):
        return g[0] * (1 - np.exp(-g[1] * ratio.to_numpy()))

    def loss(g):
        p = curve(g)
        return -(special.xlogy(observed, p) + special.xlogy(1 - observed, 1 - p)).sum()

    bounds = [(0.01, 1), (0.01, 10)]
    best = optimize.minimize(loss, [0.8, 0.5], method="Nelder-Mead", bounds=bounds, tol=1e-10).x
    fit, p = fit_split(table), curve(best)
    assert (fit.g1, fit.g2) == pytest.approx(best, rel=1e-5)
    assert fit.n == pytest.approx((p * (1 - p)).sum() / ((observed - p) ** 2).sum(), rel=1e-4)
    assert fit.sd_fit == pytest.approx(np.sqrt(((observed - p) ** 2).sum() / 29), rel=1e-4)


def test_generated_shares_agree_with_a_direct_simulation():
    table = synthetic()
    p, _ = shares_and_ratios(table)
    raw = np.random.default_rng(1).normal(p, np.sqrt(p * (1 - p) / 13), (40_000, 29))
    spread = np.sqrt(((raw.clip(0, 1) - p) ** 2).mean(axis=1))
    fit = fit_split(table, n=13)
    found = fit.sd_generated
    assert fit.share_above_one == pytest.approx((raw > 1).mean(), rel=0.02)
    expected = np.percentile(spread, [5, 50, 95])
    assert [found.low, found.median, found.high] == pytest.approx(expected, rel=0.025)


def test_exact_shares_give_back_their_curve_on_the_logit_scale_too():
    fit = fit_split(synthetic(g1=0.9376, g2=0.4647)).logit_normal
    assert (fit.g1, fit.g2, fit.sd) == pytest.approx((0.9376, 0.4647, 0), abs=1e-5)


def test_the_logit_normal_fit_is_not_biased_by_shares_recorded_as_1():
    table = synthetic(years=1000, g1=0.98, g2=0.5)
    errors = 1.5 * special.ndtri((np.random.default_rng(1).permutation(1001) + 0.5) / 1001)
    shares = special.expit(special.logit(table.west_share) + errors)
    table = table.assign(west_share=shares.mask(shares > 0.99, 1), year=table.year + 800)
    fit = fit_split(table).logit_normal
    assert fit.years_at_edge == ((shares > 0.99) | (shares < 0.01)).sum() > 50
    assert fit.g1 == pytest.approx(0.98, abs=0.005)
    assert (fit.g2, fit.sd) == pytest.approx((0.5, 1.5), rel=0.06)


def test_too_few_shares_inside_the_edges_give_no_logit_normal_fit():
    fit = fit_split(synthetic(years=3))
    assert fit.logit_normal is None
    assert "no logit-normal fit" in fit.notes[0]


def test_the_bundled_example_prints_allocations_that_a_scenario_takes():
    shown = CliRunner().invoke(app, ["fit-split", "west-shares-made-up"]).stdout.splitlines()
    binomial, logit = (tomllib.loads(line)["allocation"] for line in shown if "kind =" in line)
    assert (binomial.pop("kind"), logit.pop("kind")) == ("binomial-normal", "logit-normal")
    # The example's shares were made by adding noise to g1 = 0.9 and g2 = 0.4.
    for allocator in (BinomialNormal(**binomial), LogitNormal(**logit)):
        assert (allocator.g1, allocator.g2) == pytest.approx((0.9, 0.4), abs=0.15)


def test_the_command_takes_the_users_own_headers_and_units(tmp_path):
    table = synthetic().rename(columns={"tac_t": "Quota"})
    table.assign(Quota=table.Quota / 1000).to_csv(tmp_path / "a.csv", index=False)
    flags = ["--column", "tac=Quota", "--unit", "tac=kt", "--json"]
    printed = CliRunner().invoke(app, ["fit-split", str(tmp_path / "a.csv"), *flags]).stdout
    assert json.loads(printed)["logit_normal"]["g2"] == pytest.approx(0.4, rel=1e-4)


def test_each_draw_has_its_own_curve_whatever_the_order_of_rows():
    table = with_draws(synthetic(), {10: 4, 2: 1, 1: 0.5}).sample(frac=1, random_state=1)
    table.loc[table.draw != 2, ["west_share", "tac_t"]] = np.nan
    fit = fit_split(table)
    assert fit.by_draw["draw"].tolist() == [1, 2, 10]
    assert fit.by_draw["g2"] == pytest.approx([0.8, 0.4, 0.1])
    assert (fit.draws, fit.g2, fit.g2_over_draws.median) == pytest.approx((3, 0.4, 0.4))


def test_per_cent_and_kilotonnes_in_the_header_are_converted():
    table = synthetic()
    table["West share (%)"] = 100 * table.pop("west_share")
    table["West biomass (kt)"] = table.pop("west_biomass_t") / 1000
    fit = fit_split(table)
    assert (fit.g1, fit.g2) == pytest.approx((0.9, 0.4))


def test_what_is_left_out_or_suspect_is_noted():
    table = synthetic()
    table.loc[0, "west_share"], table.loc[4, "west_share"] = 0.1, np.nan
    fit = fit_split(table.assign(west_biomass_t=table.west_biomass_t / 1000))
    assert fit.g2 == pytest.approx(400)
    for note, words in zip(fit.notes, ["1986", "1990", "units"], strict=True):
        assert words in note


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("west_share", 85, "column 'west_share'.*per cent"),
        ("west_share", -0.1, "column 'west_share'.*from 0 to 1"),
        ("tac_t", 0, "column 'tac_t'.*1990.*closure"),
        ("tac_t", np.nan, "column 'tac_t'.*1990"),
        ("west_biomass_t", 0, "column 'west_biomass_t'.*above 0"),
        ("west_biomass_t", np.nan, "of 1991 needs the west_biomass_t of 1990"),
        ("year", 1989, "1989"),
    ],
)
def test_a_bad_cell_is_refused(column, value, message):
    table = synthetic()
    table.loc[4, column] = value
    with pytest.raises(InputError, match=message):
        fit_split(table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (synthetic(years=2), "at least 3 years"),
        (synthetic().assign(west_share=1.0), "does not rise"),
        (synthetic().assign(west_share=0.0), "does not rise"),
        (synthetic().assign(west_share=lambda table: 1 - table.west_share), "does not rise"),
        (with_draws(synthetic(), {1: 1, 2: 2})[:-2], "of 2014 in draw 2"),
        (with_draws(synthetic(), {1: 1, 2: 2}).drop(columns="draw"), "add a column `draw`"),
        (with_draws(synthetic(), {1: 1, 1.5: 2}), "must be whole"),
    ],
)
def test_a_table_that_cannot_be_fitted_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        fit_split(table)


def test_the_plot_shows_the_observations_against_last_novembers_biomass():
    table = synthetic(n=13)
    observed, ratio = shares_and_ratios(table)
    lines = fit_split(table).plot().axes[0].lines
    (points,) = (line for line in lines if line.get_label() == "Observed, 1987-2015")
    np.testing.assert_allclose(points.get_xydata(), np.column_stack([ratio, observed]))


def test_the_command_writes_only_when_asked_and_its_draws_feed_the_allocator(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with_draws(synthetic(), {1: 0.5, 2: 1, 3: 4}).to_csv("shares.csv", index=False)
    printed = json.loads(CliRunner().invoke(app, ["fit-split", "shares.csv", "--json"]).stdout)
    assert [printed[key] for key in ("g1", "g2", "draws")] == pytest.approx([0.9, 0.4, 3])
    assert [path.name for path in tmp_path.iterdir()] == ["shares.csv"]

    shown = CliRunner().invoke(app, ["fit-split", "shares.csv", "--out", "fit"])
    assert "0.9000" in shown.stdout
    assert (tmp_path / "fit/split_fit.png").read_bytes().startswith(b"\x89PNG")
    allocator = BinomialNormal(draws="fit/split_draws.csv", n=1e30)
    assert allocator.misfit(["all"], layout_of(draws=3)) is None
    g2 = np.array([0.8, 0.4, 0.1])[RandomStreams(1, np.arange(30), range(1)).draw_indices(3)]
    assert west_shares(allocator, ratio=1, sims=30) == pytest.approx(0.9 * (1 - np.exp(-g2)))


def model_draws(table, factors):
    """The table's biomass times each factor, as the history of a model."""
    biomass = np.outer(factors, table.west_biomass_t)
    return Draws({"west_biomass": biomass}, range(table.year.min(), table.year.max() + 1))


def test_a_models_draws_give_the_biomass_of_the_november_before_in_their_own_order():
    table = synthetic(years=31)
    draws = model_draws(table, [4, 0.5, 1])
    later = pd.DataFrame({"year": [2016, 2017], "tac_t": 1e5})
    later["west_share"] = [0.9 * (1 - np.exp(-0.4 * table.west_biomass_t.iloc[-1] / 1e5)), 0.01]
    shares = pd.concat([table.drop(columns="west_biomass_t").fillna(0.01), later])
    fit = fit_split(shares, biomass_from=draws)
    assert fit.by_draw["draw"].tolist() == [1, 2, 3]
    assert fit.by_draw["g2"] == pytest.approx([0.1, 0.8, 0.4])
    assert fit.years == list(range(1985, 2017))
    assert fit.notes == ["Left out, with no biomass for the year before: 1984, 2017."]


def test_a_tables_own_biomass_gives_way_to_the_draws_with_a_note():
    table = synthetic(years=31)
    fit = fit_split(table, biomass_from=model_draws(table, [2]))
    assert fit.g2 == pytest.approx(0.2)
    assert "not used" in fit.notes[0]


def test_draws_with_no_west_fish_are_refused(tmp_path):
    table = synthetic(years=31)
    with pytest.raises(InputError, match="draw 2 is 0 in 1984"):
        fit_split(table, biomass_from=model_draws(table, [1, 0]))
    path = tmp_path / "one.nc"
    write_draws(Draws({"all_biomass": np.ones((2, 32))}, range(1984, 2016)), path)
    refused = CliRunner().invoke(app, ["fit-split", "shares.csv", "--biomass-from", str(path)])
    assert "one.nc: there is no west_biomass" in str(refused.exception)


@pytest.mark.parametrize("source", ["bundled", "mine.nc"])
def test_each_simulation_gets_the_curve_of_its_own_draw(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_draws(bundled_draws(), "mine.nc")
    # The shares lie exactly on a curve for one draw, and so for no other.
    shares = 0.8 * (1 - np.exp(-0.3 * bundled_draws()["west_biomass"][7, :-1] / 1e5))
    table = pd.DataFrame({"year": range(1985, 2016), "west_share": shares, "tac_t": 1e5})
    table.to_csv("shares.csv", index=False)
    CliRunner().invoke(app, ["fit-split", "shares.csv", "--biomass-from", source, "--out", "."])

    allocator = BinomialNormal(draws="split_draws.csv", n=1e30)
    trials = {"a": Trial(SardineTwoComponent(), allocation=allocator)}
    results = run(Scenario(seed=1, sims=1000, years=1, trials=trials, procedures={"p": Omp08()}))
    west = results["a"].sel(procedure="p", component="west", year=2016)
    before = west.past_biomass.to_numpy()[:, -1]
    on_curve = np.isclose(west.allocated / west.tac, 0.8 * (1 - np.exp(-0.3 * before / west.tac)))
    history = bundled_draws()["west_biomass"][7]
    of_that_draw = np.isclose(west.past_biomass, history).all(axis=1)
    assert of_that_draw.any()
    assert on_curve.tolist() == of_that_draw.tolist()
