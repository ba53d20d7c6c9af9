"""The first projected year, beside what the assessment itself says of it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stock_reports
import stock_tables
from mse_stock import AgeStructured, forecast
from mse_stock.ages.stock_file import write_stock
from stock_runs import NO_NOISE, imported, projected


@pytest.mark.parametrize("has_numbers", [True, False])
def test_the_first_year_keeps_its_own_biology(tmp_path, has_numbers):
    tables = stock_tables.made_up()[0]
    n, usual = tables["stock.n"][-1], {slot: values[0].copy() for slot, values in tables.items()}
    for slot, factor in {"stock.wt": 1.5, "mat": 0.9, "m": 1.2, "m.spwn": 0.5}.items():
        tables[slot][-1] *= factor
    own = {slot: values[-1] for slot, values in tables.items()}
    for slot in ("catch.n", "harvest", *(() if has_numbers else ("stock.n",))):
        tables[slot] = tables[slot][:-1]
    stock = imported(stock_tables.write_wide(tmp_path, tables)).stock
    write_stock(stock, tmp_path / "stock.nc")

    def ssb(numbers, year, m_factor=1):
        alive = numbers * np.exp(-year["m.spwn"] * year["m"] * m_factor)
        return (alive * year["stock.wt"] * year["mat"]).sum()

    left = n * np.exp(-own["m"])
    expected = [ssb(n, own), ssb(np.array([0, *left[:-2], left[-2:].sum()]), usual)]
    assert_allclose(forecast(stock, [0, 0])["spawning"][:, 0], expected)
    past, run = projected(AgeStructured(stock=tmp_path / "stock.nc", **NO_NOISE), 0.0, 2)
    assert_allclose(run["spawning_biomass"][:, 0, 0], expected)
    assert_allclose(past["biomass"][-1], (n * own["stock.wt"])[1:].sum())
    trial = AgeStructured(stock=tmp_path / "stock.nc", natural_mortality_multiplier=2, **NO_NOISE)
    assert_allclose(projected(trial, 0.0, 1)[1]["spawning_biomass"], ssb(n, own, 2))
    # 1 / (1.5 × 0.9) = 0.74
    assert "From 2021 the projection uses average" in stock.caveats[-1]
    assert "by -26% from those of 2020" in stock.caveats[-1]


@pytest.mark.parametrize(("factor", "caveats"), [(1, 0), (1.25, 1)])
def test_a_start_away_from_the_summary_is_declared(tmp_path, factor, caveats):
    tables = stock_tables.made_up()[0]
    del tables["catch.n"], tables["harvest.spwn"], tables["m.spwn"]
    ssb = (tables["stock.n"] * tables["stock.wt"] * tables["mat"]).sum(axis=1)
    tables["stock.n"] = tables["stock.n"][:-1]
    folder = stock_tables.write_wide(tmp_path, tables, np.append(ssb[:-1], factor * ssb[-1]))
    found = [text for text in imported(folder).stock.caveats if "own value" in text]
    assert len(found) == caveats
    assert all("in 2020 differs by -20%" in text for text in found)


def with_forecast(folder, ssb=1.0, fecundity=1.0, recruits=(9, 9)):
    """Import a report whose forecast has these multiples of the usual SSB and fecundity."""
    last, row = stock_reports.history(1000.0)[2010], stock_reports.row
    usual = stock_reports.live(last["next"], last["f"], lambda _: 0)["ssb"]
    years = [row(2011 + k, ssb * usual, 9, 9, 0, each) for k, each in enumerate(recruits)]
    at_age = (fecundity * stock_reports.fecundity(age) for age in stock_reports.AGES)
    text = stock_reports.report().replace("with_regime dev", "with_regime dev pred_recr")
    text = text.replace("9 9 -0.25", "\n".join(["9 9 -0.25 7", *years]))
    first = "Fecund NA 2010"
    text = text.replace(first, f"{row('Fecund NA 2011 1 1 1 label', *at_age)}\n{first}")
    (folder / "Report.sso").write_text(text)
    stock = imported(folder).stock
    return forecast(stock, stock.past_f[-1:])["spawning"].item() / usual, " ".join(stock.caveats)


def test_a_report_gives_its_first_fecundity_only_if_its_ssb_agrees(tmp_path):
    start, caveats = with_forecast(tmp_path, ssb=1.25, fecundity=1.25)
    assert start == pytest.approx(1.25)
    assert "by -20% from those of 2011" in caveats
    assert with_forecast(tmp_path, fecundity=2) == (pytest.approx(1), "")
    start, caveats = with_forecast(tmp_path, ssb=1.25, fecundity=2)
    assert start == pytest.approx(1)
    assert "in 2011 differs by -20% from the assessment's own" in caveats


def test_a_forecast_with_its_own_level_of_recruits_is_declared(tmp_path):
    _, caveats = with_forecast(tmp_path, recruits=(7.2, 9))
    assert "0.80 times its curve's recruitment in 2011, and 0.90 times on average" in caveats
    assert "recruitment_multiplier" in caveats


def test_public_tables_start_at_their_own_ssb(outside_data):
    folder = outside_data / "assessments" / "ices" / "taf-2015_had-iceg"
    result = imported(folder, natural_mortality=0.2)
    assert_allclose(forecast(result.stock, [0.3])["spawning"][0], result.spawning.theirs[-1], 1e-3)
