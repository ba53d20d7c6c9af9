"""Importing FLStocks and ICES tables: made-up ones, and public ones with published answers."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import stock_tables as made_up
from command_line import mse
from mse_core import DoubtfulInputWarning, InputError
from mse_stock import forecast, reference_points
from mse_stock.ages.recruitment import Curve
from mse_stock.importing.ices.curves import fit_curve
from stock_runs import imported
from stock_tables import flstock, long_table, lowestoft, rdata, rds, write_wide


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def in_lowestoft(folder, tables):
    for slot, values in tables.items():
        written(folder / f"{made_up.SLOTS[slot]}.dat", lowestoft(values))
    return folder


FORMS = {
    "wide": write_wide,
    "R's matrices": lambda folder, tables: write_wide(folder, tables, corner='""'),
    "Lowestoft": in_lowestoft,
    "long": lambda folder, tables: written(folder / "stock.csv", long_table(tables)),
    "rds": lambda folder, tables: written(folder / "a.rds", rds(flstock([tables]))),
    "RData": lambda folder, tables: written(folder / "a.RData", rdata(a=flstock([tables]))),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_stock_that_made_it(tmp_path, form):
    tables, ssb, following = made_up.made_up()
    result = imported(FORMS[form](tmp_path, tables))
    stock = result.stock
    assert_allclose(stock.past_spawning[:, 0], ssb)
    assert_allclose(stock.past_catch[:, 0], (tables["catch.n"] * tables["catch.wt"]).sum(axis=1))
    assert_allclose(stock.past_f[:, 0], tables["harvest"][:, 2], rtol=0.06)
    assert_allclose(np.ravel([stock.alpha, stock.beta]), [made_up.ALPHA, made_up.BETA])
    assert_allclose(stock.past_biomass[-1], (following * tables["stock.wt"][0])[1:].sum())
    assert_allclose(forecast(stock, [0.3])["recruits"], following[0])
    assert (stock.first_year, stock.curve_is, result.failed) == (2021, "median", [])


@pytest.mark.parametrize("form", ["beverton-holt", "ricker", "hockey-stick"])
def test_each_curve_is_recovered_with_its_scatter(form):
    spawners = np.linspace(100, 1000, 12).repeat(2)[:, None]
    true = Curve(form, np.array([3.0]), np.array([1 / 420]))
    fit = fit_curve(form, spawners, true.recruits(spawners) * np.exp([[0.3], [-0.3]] * 12))
    assert_allclose(np.ravel([fit.curve.alpha, fit.curve.beta]), [3, 1 / 420], rtol=1e-5)
    assert_allclose(np.ravel([fit.sd, fit.correlation]), [0.3 * (24 / 22) ** 0.5, -23 / 24])


def test_the_tac_counts_landings_when_discards_are_known(tmp_path):
    tables = made_up.made_up()[0]
    folder, share = write_wide(tmp_path, tables), [0, 0.5, 1, 1, 1, 1]
    landings, dead = (
        imported(folder, landed_fraction=share, **basis).stock
        for basis in ({}, {"tac_is": "dead catch"})
    )
    by_age = tables["catch.n"] * tables["catch.wt"]
    assert_allclose(landings.past_catch[:, 0], (by_age * share).sum(axis=1))
    assert_allclose(dead.past_catch[:, 0], by_age.sum(axis=1))
    assert reference_points(landings)["msy"].catch < 0.95 * reference_points(dead)["msy"].catch


@pytest.mark.parametrize(
    "slots", [("stock.wt", "catch.wt"), ("catch.wt",), ("stock.n", "catch.n"), ("catch.n",)]
)
def test_grams_and_single_fish_are_noticed(tmp_path, slots):
    tables, ssb, _ = made_up.made_up()
    clean = imported(write_wide(tmp_path, tables, ssb)).stock
    scaled = {slot: 1000 * tables[slot] for slot in slots}
    stock = imported(write_wide(tmp_path, tables | scaled, ssb)).stock
    for name in ("past_spawning", "past_dead_catch", "past_recruits", "dead_weight"):
        assert_allclose(getattr(stock, name), getattr(clean, name))


def test_units_come_from_the_file_or_are_declared_unconfirmed(tmp_path):
    tables, ssb, _ = made_up.made_up()
    tables["stock.n"] *= 1000
    stated = imported(written(tmp_path / "a.rds", rds(flstock([tables], {"stock.n": "1"})))).stock
    assert_allclose(stated.past_spawning[:, 0], ssb)
    assert "no total in tonnes" in " ".join(imported(write_wide(tmp_path, tables)).stock.caveats)
    assert_allclose(imported(tmp_path, number_unit="fish").stock.past_spawning[:, 0], ssb)


def test_a_missing_table_is_named_and_a_wrong_stand_in_is_caught(tmp_path):
    tables, ssb, _ = made_up.made_up()
    m = tables.pop("m")[0].tolist()
    with pytest.raises(InputError, match=r"--set natural_mortality=0\.2"):
        imported(write_wide(tmp_path, tables, ssb))
    assert not imported(tmp_path, natural_mortality=m).failed
    guessed = imported(tmp_path, natural_mortality=0.1, maturity=[0, 0, 0.5, 1, 1, 1]).failed
    assert "maturity that was given with --set" in guessed[0].cause
    assert "survivors" in guessed[-1].name
    assert "[0.50,0.30,0.20,0.20,0.20,0.20]" in guessed[-1].cause
    (tmp_path / "maturity.csv").rename(tmp_path / "ogive.csv")
    assert not imported(tmp_path, natural_mortality=m, maturity="ogive.csv").failed


@pytest.mark.parametrize(
    ("absent", "words"),
    [
        (["harvest.spwn"], "no fishing is assumed to precede spawning, while their m_before"),
        (["m.spwn"], "no natural mortality is assumed to precede spawning, while their f_before"),
        (["harvest.spwn", "m.spwn"], "at the start of the year"),
    ],
)
def test_the_assumed_time_of_spawning_is_the_one_applied(tmp_path, absent, words):
    tables = {slot: values for slot, values in made_up.made_up()[0].items() if slot not in absent}
    caveats = imported(write_wide(tmp_path, tables)).stock.caveats
    (caveat,) = (text for text in caveats if "assumed" in text)
    assert words in caveat


def test_a_name_keeps_its_dots(tmp_path):
    tables = made_up.made_up()[0]
    assert imported(write_wide(tmp_path / "Hé ring v2.1", tables)).stock.name == "Hé ring v2.1"
    file = written(tmp_path / "cod.27.47d.rds", rds(flstock([tables])))
    assert imported(file).stock.name == "cod.27.47d"


def test_a_wrong_ssb_fails_unless_maturity_is_scaled_to_it(tmp_path):
    tables, ssb, _ = made_up.made_up()
    ssb = ssb * np.where(np.arange(30) == 4, 1.1, 1)
    (failure,) = imported(write_wide(tmp_path, tables, ssb)).failed
    assert "SSB in 1995" in failure.name
    scaled = imported(tmp_path, scale_maturity=True)
    assert_allclose(scaled.stock.past_spawning[:, 0], ssb)
    assert not any("SSB" in check.name for check in scaled.checks)


def test_a_year_beyond_the_catch_gives_the_start(tmp_path):
    tables = made_up.made_up(0.5)[0]
    tables["catch.n"] = tables["catch.n"][:-1]
    tables["stock.wt"][7, 2] = np.nan
    result = imported(write_wide(tmp_path, tables))
    assert result.stock.first_year == 2020
    assert_allclose(forecast(result.stock, [0.3])["recruits"], tables["stock.n"][-1, 0])
    assert "stock_weight, filled from the nearest year: 1" in " ".join(result.notes)


def test_what_an_flstock_cannot_give_is_refused(tmp_path):
    tables = made_up.made_up()[0]
    stock = flstock([tables])
    for content, message in {
        rds(flstock([tables], seasons=2)): "2 seasons",
        rds(flstock([tables], {"harvest": "hr"})): "not F",
        rds(flstock([tables | {"stock.n": np.nan * tables["m"]}])): "all NA",
        rds(flstock([tables | {"mat": 100 * tables["mat"]}])): "percentages",
        rds(stock)[:900]: "damaged",
        rdata(cod=stock, sole=stock): "--set object=",
    }.items():
        with pytest.raises(InputError, match=message):
            imported(written(tmp_path / "a.rda", content))
    assert imported(tmp_path / "a.rda", object="sole").stock.first_year == 2021


def test_flags_name_the_headers_and_units_of_a_summary(tmp_path):
    tables, ssb, _ = made_up.made_up()
    summary = write_wide(tmp_path, tables, 1.5 * ssb / 1000) / "summary.csv"
    summary.write_text(summary.read_text().replace("SSB", "Gytebestand"))
    flags = ("--column", "ssb=Gytebestand", "--unit", "ssb=kt")
    assert "by -33.3%" in mse("stock", "import", tmp_path, "--out", tmp_path, *flags).err


@pytest.fixture
def ices(outside_data):
    return outside_data / "assessments" / "ices"


@pytest.mark.parametrize("file", ["ple4_2008.RData", "ple4_2008_long.csv"])
def test_plaice_gives_the_published_reference_points(ices, file):
    points = reference_points(imported(ices / "ple4" / file, fbar_ages=(2, 6)).stock)
    published = pd.read_csv(ices / "ple4" / "published_refpts.csv", index_col="refpt")
    names = {"virgin": "unfished", "spr.30": "spr30"}
    for name, row in published.drop("crash").iterrows():
        point = points[names.get(name, name)]
        found = np.ravel([point.f, point.catch, point.recruits, point.spawning])
        assert [float(f"{value:.3g}") for value in found] == row.tolist(), name


def test_plaice_gives_the_published_forecast(ices):
    file = ices / "ple4" / "ple4_2008.RData"
    stock = imported(file, selectivity="raw").stock
    table = pd.read_csv(ices / "ple4" / "published_forecast.csv")
    last, recruits = stock.past_f[-1, 0], np.exp(np.log(stock.past_recruits).mean())
    f = np.append(np.linspace(0, 2, 11) * last, reference_points(imported(file).stock)["f0.1"].f)
    ours = forecast(stock, [last + 0 * f, f, f], recruits)
    found = np.vstack([ours["dead_catch"], ours["spawning"][1:]]).T
    published = table[["Catch2009", "Catch2010", "Catch2011", "SSB2010", "SSB2011"]].to_numpy()
    assert_allclose(found[:-1], published[:-1], atol=0.51, rtol=0)
    assert_allclose(found[-1], published[-1], atol=4, rtol=0)


def test_the_cod_of_2021_has_the_biomass_of_ices_but_raw_maturity(ices):
    result = imported(ices / "cod-2021")
    assert [check.name[:3] for check in result.failed] == ["SSB"]
    biomass = next(check for check in result.checks if "Total biomass" in check.name)
    assert abs(biomass.difference) < 1e-4
    scaled = imported(ices / "cod-2021", scale_maturity=True).spawning
    assert (scaled.years[-1], scaled.ours[-1, 0]) == (2021, pytest.approx(37912))


@pytest.mark.parametrize(
    ("name", "settings", "last_year"),
    [
        ("sam-nscod", {}, 2014),
        ("taf-2016_cod-347d", {}, 2015),
        ("taf-2015_had-iceg", {"natural_mortality": 0.2}, 2014),
        ("her-irlw", {}, 2011),
        ("ple4/ple4_2017.RData", {}, 2017),
        ("ple4/ple4sex.RData", {}, 2000),
    ],
)
def test_public_tables_pass_their_checks(ices, name, settings, last_year):
    with warnings.catch_warnings(action="ignore", category=DoubtfulInputWarning):
        result = imported(ices / name, **settings)
    assert (result.stock.past_years[-1], result.failed) == (last_year, [])
    assert len(result.checks) >= 2
    assert all(abs(check.difference) < 1e-3 for check in result.checks if "SSB" in check.name)
