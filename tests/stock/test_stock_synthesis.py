"""Importing Stock Synthesis reports: made-up ones, and public ones with their own answers."""

import bz2
import csv
import gzip
import json
import lzma
import re
import zipfile

import attrs
import numpy as np
import pytest
from numpy.testing import assert_allclose

import stock_reports as made_up
from command_line import mse
from mse_core import InputError, load_scenario, open_netcdf, run
from mse_stock import AgeStructured, Stock, forecast, read_stock, reference_points
from mse_stock.importing import files
from mse_stock.importing.ices.names import TABLES
from mse_stock.importing.settings import ImportSettings
from stock_runs import NO_NOISE, STORED, imported, projected


def saved(folder, text=None):
    folder.mkdir(exist_ok=True)
    (folder / "Report.sso").write_text(text or made_up.report())
    return folder


@pytest.mark.parametrize("old", [False, True])
def test_a_report_gives_its_own_history_and_benchmarks(tmp_path, old):
    result = imported(saved(tmp_path, made_up.report(old=old).replace("\n", "\r\n")))
    years = [made_up.history(1000.0)[year] for year in made_up.YEARS]
    assert_allclose(result.spawning.ours[:, 0], [year["ssb"] for year in years], rtol=1e-7)
    assert_allclose(result.catch.ours[:, 0], [y["catch"][..., 1].sum() for y in years], rtol=1e-7)
    msy = reference_points(result.stock)["msy"]
    found = np.ravel([msy.catch / 1000, msy.spawning / 1000, msy.spr])
    assert_allclose(found, made_up.benchmarks(), rtol=1e-5)
    assert (len(result.checks), result.failed, result.stock.spawning_unit) == (6, [], "t")


def test_the_stored_file_of_format_1_opens_whole(tmp_path):
    stored, fresh = read_stock(STORED), imported(saved(tmp_path), name="made-up").stock
    for name, value in attrs.asdict(fresh, recurse=False).items():
        if isinstance(value, np.ndarray):
            assert_allclose(getattr(stored, name), value, rtol=1e-6, err_msg=name)
        else:
            assert getattr(stored, name) == value


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "stock.nc").write_bytes(STORED.read_bytes())
    with open_netcdf(tmp_path / "stock.nc", "a") as file:
        file.format_version = 2
    with pytest.raises(InputError, match="Upgrade"):
        read_stock(tmp_path / "stock.nc")


@pytest.mark.parametrize("suffix", ["gz", "xz", "bz2", "zip"])
def test_a_compressed_report_is_read_within_a_limit(tmp_path, suffix, monkeypatch):
    file, text = tmp_path / f"Report.sso.{suffix}", made_up.report().encode()
    if suffix == "zip":
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("Report.sso", text)
    else:
        file.write_bytes({"gz": gzip, "xz": lzma, "bz2": bz2}[suffix].compress(text))
    assert files.read_content(file) == text
    monkeypatch.setattr(files, "MAX_MEGABYTES", 0.01)
    with pytest.raises(InputError, match="more than the limit"):
        imported(tmp_path)
    file.write_bytes(file.read_bytes()[:500])
    with pytest.raises(InputError, match="cut short"):
        imported(file)


def test_the_forecast_report_sets_the_split_of_f(tmp_path):
    (saved(tmp_path) / "Forecast-report.sso").write_text("Bmark_relF(by_fleet)\n 0 1 0\n 0 3 0\n")
    stock = imported(tmp_path).stock
    assert stock.fleets == ("Long/line",)
    assert_allclose(stock.selectivity[0, :, -1, 0, 0], [0.4 / 2.2, 1.8 / 2.2])


def test_eggs_are_never_called_tonnes(tmp_path):
    text = made_up.report().replace("slope_wt_Fem 0", "slope_wt_Fem 0.1")
    assert mse("stock", "import", saved(tmp_path, text), "--out", tmp_path).code == 0
    assert AgeStructured(stock=tmp_path / "stock.nc").layout.spawning_unit == "spawning units"
    assert "SSB (t)" not in (tmp_path / "checks.html").read_text(encoding="utf-8")


def test_several_reports_become_draws(tmp_path):
    for r0 in (1000.0, 1500.0):
        saved(tmp_path / str(r0), made_up.report(r0))
    msy = reference_points(imported(tmp_path).stock)["msy"]
    assert_allclose(msy.catch, np.array([1000, 1500]) * made_up.benchmarks()[0], rtol=1e-6)
    saved(tmp_path / "other", made_up.report().replace("SSB_MSY ", "SSB_MSY 9"))
    assert [check.name for check in imported(tmp_path).failed] == ["SSB at MSY of other/Report.sso"]
    saved(tmp_path / "other", made_up.report().replace("Trawl", "Seine"))
    with pytest.raises(InputError, match="cannot be draws of one stock: their fleets"):
        imported(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n1 2005 TIME", "\n2 2005 TIME", "2 areas"),
        ("F:_", "Hrate:_", "Pope's"),
        ("5 SR_autocorr", "5 Herm_Infl_age", "change sex"),
        ("Function: 3", "Function: 8", "Shepherd"),
        (" AGE_SELEX", " OTHER", "no table AGE_SELEX"),
        ("dead_nums", "other", "has discards"),
        ("Asel2 2 2004 1 1", "Other 2 2004 1 1", "no whole row Asel2 2 2004"),
        ("0.4 0.6", "0.25", "do not add up to a year"),
    ],
)
def test_what_cannot_be_represented_is_refused_by_name(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        imported(saved(tmp_path, made_up.report().replace(old, new)))


def test_a_large_difference_stops_the_import_or_becomes_a_caveat(tmp_path):
    text = re.sub(r"Dead_Catch_MSY \S+", "Dead_Catch_MSY 500", made_up.report())
    arguments = ("stock", "import", saved(tmp_path, text), "--out", tmp_path / "out")
    stopped = mse(*arguments)
    assert (stopped.code, "MSY differs" in stopped.err) == (2, True)
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["checks-refused.html"]
    assert mse(*arguments, "--accept-differences").code == 0
    assert "MSY differs" in AgeStructured(stock=tmp_path / "out" / "stock.nc").layout.caveat


def test_the_command_writes_a_scenario_that_runs(tmp_path):
    out, name = tmp_path / "résultats", '<b>"Cod"\\'
    arguments = ("stock", "import", saved(tmp_path), "--out", out, "--set", f"name={name}")
    answer = json.loads(mse(*arguments, "--json").out)
    assert answer["msy"] == pytest.approx(1000 * made_up.benchmarks()[0])
    assert answer["ssb"]["2010"] == pytest.approx(made_up.history(1000.0)[2010]["ssb"])
    assert "<b>" not in (out / "checks.html").read_text(encoding="utf-8")
    scenario = load_scenario(out / "scenario.toml")
    assert scenario.title.endswith(name)
    results = run(attrs.evolve(scenario, sims=4, years=2, trials={"base": scenario.trials["base"]}))
    catches = [made_up.history(1000.0)[year]["catch"][..., 1].sum() for year in made_up.YEARS]
    assert_allclose(results["base"]["past_catch"].isel(sim=0, component=0), catches)
    assert "--overwrite" in mse(*arguments).err


def public(outside_data, name):
    folder = outside_data / "assessments" / "ss3"
    with (folder / "expected.csv").open() as file:
        return folder / name, next(row for row in csv.DictReader(file) if row["folder"] == name)


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [
        *((name, 1e-4) for name in ("simple_small", "simple_324", "simple_discard", "big_skate")),
        *((name, 1e-4) for name in ("adriatic_hake", "pacific_hake", "albacore", "sardine")),
        *((name, 1e-4) for name in ("herring", "ssmse_cod", "platoons", "petrale_1sex")),
        ("vermilion_330", 1e-4),
        ("vendace", 0.003),
        ("northern_hake", 0.006),
    ],
)
def test_public_reports_give_their_own_answers(outside_data, name, tolerance):
    folder, own = public(outside_data, name)
    result = imported(folder)
    points = reference_points(result.stock)
    found = {
        "MSY_dead": points["msy"].catch + result.bycatch_in_msy,
        "SSB_MSY": points["msy"].spawning,
        "SSB_unfished": points["unfished"].spawning,
        "SSB_last_year": result.stock.past_spawning[-1],
    }
    for column, value in found.items():
        assert_allclose(value, float(own[column]), rtol=tolerance, err_msg=column)
    assert_allclose(result.spawning.ours, result.spawning.theirs, rtol=tolerance)
    assert not result.failed
    assert (result.stock.spawning_unit != "t") == (name in ("petrale_1sex", "vermilion_330"))
    if name in ("sardine", "vermilion_330"):
        settled = forecast(result.stock, [points["msy"].f] * 150)
        assert_allclose(settled["dead_catch"][-1], points["msy"].catch, rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "cause"), [("sablefish", "Pope"), ("two_morph_seas_areas", "2 areas")]
)
def test_other_public_reports_are_refused(outside_data, name, cause):
    with pytest.raises(InputError, match=cause):
        imported(public(outside_data, name)[0])


def test_the_projection_follows_the_forecast_of_a_public_report(outside_data, tmp_path):
    """Given the catch of that forecast's first year, the second year's SSB must be its own."""
    folder = public(outside_data, "simple_discard")[0]
    assert mse("stock", "import", folder, "--out", tmp_path).code == 0
    text = lzma.decompress((folder / "Report.sso.xz").read_bytes()).decode()
    catch, *ssb = (
        float(re.search(rf"\n{label} (\S+)", text)[1])
        for label in ("ForeCatch_2002", "SSB_2002", "SSB_2003")
    )
    _, ours = projected(AgeStructured(stock=tmp_path / "stock.nc", **NO_NOISE), catch, 2)
    assert_allclose(ours["spawning_biomass"][:, 0, 0], ssb, rtol=1e-4)


def test_the_manual_names_every_field_and_every_setting():
    docs = STORED.parents[4] / "docs"
    pages = {
        "reference/stock-file.md": attrs.fields_dict(Stock),
        "how-to/import-a-stock.md": [
            *attrs.fields_dict(ImportSettings).keys() - {"tables"},
            *TABLES.keys() - {"total_biomass"},
        ],
    }
    for page, names in pages.items():
        text = (docs / page).read_text(encoding="utf-8")
        assert [name for name in names if f"`{name}`" not in text] == []
