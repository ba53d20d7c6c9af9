"""An imported stock in a trial: its draws, its departures and a real index."""

import json
import tomllib

import attrs
import numpy as np
import pytest
from numpy.testing import assert_allclose

import stock_reports
import stock_tables
from command_line import mse
from mse_stock import AgeStructured, read_stock, reference_points
from mse_stock.ages.stock_file import write_stock
from stock_runs import NO_NOISE, STORED, imported, projected


def test_two_best_fits_keep_the_error_at_the_start(tmp_path):
    for r0 in (1000.0, 1010.0):
        (tmp_path / str(r0)).mkdir()
        (tmp_path / str(r0) / "Report.sso").write_text(stock_reports.report(r0))
    write_stock(imported(tmp_path).stock, tmp_path / "stock.nc")
    model = AgeStructured(stock=tmp_path / "stock.nc")
    start = projected(model, 0.0, 1, range(2000))[0]["biomass"][-1]
    assert start.std() / start.mean() == pytest.approx(0.2, abs=0.01)
    # The SD of 1000 and 1010 is 7.07.
    for words in ("2 draws", "0.7% for its present biomass and 0.7% for MSY", "understate"):
        assert words in model.layout.caveat


@pytest.mark.parametrize(
    ("draws", "spread", "from_iterations", "is_sample"),
    [
        (30, 0.3, True, True),
        (29, 0.3, True, False),
        (30, 0.01, True, False),
        (30, 0.3, False, False),
    ],
)
def test_only_many_iterations_that_differ_replace_it(
    tmp_path, draws, spread, from_iterations, is_sample
):
    stock, sizes = read_stock(STORED), 1 + np.linspace(-spread, spread, draws)
    sized = {name: getattr(stock, name) * sizes for name in ("numbers", "past_biomass")}
    write_stock(attrs.evolve(stock, from_iterations=from_iterations, **sized), tmp_path / "a.nc")
    model = AgeStructured(stock=tmp_path / "a.nc")
    starts = np.unique(projected(model, 0.0, 1, range(60))[0]["biomass"][-1])
    assert (len(starts) <= draws) == is_sample
    assert ("understate" in model.layout.caveat) != is_sample


def test_a_ricker_stock_shows_its_steepness_and_what_a_trial_makes_of_it(tmp_path):
    tables = stock_tables.made_up()[0]
    m = tables["m"][0]
    alive = np.exp(-np.append(0, m[:-1].cumsum())) / np.append([1] * 5, 1 - np.exp(-m[-1]))
    per_recruit = (alive * np.exp(-0.6 * m) * tables["stock.wt"][0] * tables["mat"][0]).sum()
    steepness = 0.2 * (stock_tables.ALPHA * per_recruit) ** 0.8
    folder = stock_tables.write_wide(tmp_path, tables)
    answer = json.loads(mse("stock", "import", folder, "--out", tmp_path, "--json").out)
    assert answer["steepness"] == pytest.approx(steepness)
    assert f"steepness is {steepness:.3g}" in (tmp_path / "checks.html").read_text(encoding="utf-8")
    caveat = AgeStructured(stock=tmp_path / "stock.nc", steepness=0.9).layout.caveat
    assert f"from {steepness:.3g} to 0.9, and so MSY in tonnes from {answer['msy']:,.0f}" in caveat


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"natural_mortality_multiplier": 1.2}, "from 0.3 to 0.36, and steepness from 0.75 to"),
        ({"recruitment_sd": 0.8}, "recruitment_sd from 0.5 to 0.8."),
        ({"recruitment_correlation": 0}, "recruitment_correlation from 0.2 to 0."),
        ({"recruitment_multiplier": 0.7}, "recruitment_multiplier from 1 to 0.7."),
        ({"recruitment_multiplier": {2015: 0.5, 2020: 1}}, "to 0.5 from 2015 and 1 from 2020."),
    ],
)
def test_each_departure_says_from_what_to_what(change, words):
    assert words in AgeStructured(stock=STORED, **change).layout.caveat


def test_catchability_scales_every_index_and_takes_away_its_tonnes():
    model = AgeStructured(stock=STORED, catchability=0.002, components=("a", "b"), **NO_NOISE)
    for values in projected(model, 50.0, 2):
        assert_allclose(values["index"], 0.002 * values["biomass"].sum(axis=1))
        assert_allclose(values["index_a"], 0.002 * values["biomass"][:, 0])
        assert_allclose(values["assessed_biomass"], values["biomass"].sum(axis=1))
    units = {series.name: series.unit for series in model.layout.observed}
    assert [units[name] for name in ("index", "index_a", "assessed_biomass")] == ["1", "1", "t"]


def test_a_real_index_joins_the_simulated_one(tmp_path):
    real = 0.002 * read_stock(STORED).past_biomass[:, 0]
    rows = [("year", "index"), *zip(stock_reports.YEARS, real, strict=True)]
    (tmp_path / "real.csv").write_text(stock_tables.lines(rows))

    def notes(setting):
        (tmp_path / "a.toml").write_text(
            'sims = 20\nyears = 2\nobserved = "real.csv"\n'
            '[procedures.rule]\nkind = "ices-2-over-3"\n'
            f"[trials.base.operating_model]\nkind = 'age-structured'\nstock = '{STORED}'\n{setting}"
        )
        done = mse("run", tmp_path / "a.toml", "--no-report", "--out", tmp_path / str(len(setting)))
        assert done.code == 0
        return " ".join((done.out + done.err).split())

    assert "far from the simulated" in notes("")
    assert "far from the simulated" not in notes("catchability = 0.002")


def test_the_written_index_rule_gives_msy_on_an_index_of_any_scale(tmp_path):
    (tmp_path / "Report.sso").write_text(stock_reports.report())
    done = mse("stock", "import", tmp_path, "--out", tmp_path)
    assert f"--out {tmp_path / 'results'}" in done.err
    rule = tomllib.loads((tmp_path / "scenario.toml").read_text())["procedures"]["index-rule"]
    weights = [[stock_reports.weight(sex, age) for age in stock_reports.AGES] for sex in (0, 1)]
    recent = np.mean(
        [(stock_reports.history(1000.0)[y]["next"] * weights).sum() for y in range(2006, 2011)]
    )
    at_msy = reference_points(read_stock(STORED))["msy"].biomass.item()
    assert rule["reference_index"] == [2006, 2010]
    assert_allclose([rule["target"], 2 * rule["limit"]], at_msy / recent, rtol=1e-3)
    assert rule["reference_catch"] == pytest.approx(1000 * stock_reports.benchmarks()[0], rel=1e-3)
