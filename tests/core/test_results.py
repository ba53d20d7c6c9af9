import json

import attrs
import netCDF4
import pandas as pd
import pytest
import xarray as xr

from mse_core import InputError, PluginError, Scenario, Trial, load_scenario, open_results, run
from mse_standard import BiomassRatio, CatchShare, HarvestRate, Mean, NoCatch, Risk
from toys import Pond, Rule, pond_scenario


@pytest.fixture(scope="module")
def areas(tmp_path_factory):
    scenario = attrs.evolve(load_scenario("sardine-areas"), sims=21, years=5)
    folder = tmp_path_factory.mktemp("areas")
    run(scenario, folder, batch=10).close()
    return scenario, folder


def test_the_file_has_the_documented_layout(areas):
    scenario, folder = areas
    with xr.open_datatree(folder / "results.nc") as tree:
        assert list(tree.children) == list(scenario.trials)
        assert (tree.attrs["format_version"], tree.attrs["seed"]) == (2, 1)
        assert json.loads(tree.attrs["scenario"])["procedures"]["single-area"]["beta"] == 0.111257
        assert {"numpy", "fisheries-mse"} <= json.loads(tree.attrs["versions"]).keys()
        data = tree["two-component"].dataset
        for name in ("biomass", "spawning_biomass", "allocated", "catch", "shortfall"):
            assert data[name].dims == ("procedure", "sim", "year", "component")
        assert data.tac.dims == data.survey.dims == ("procedure", "sim", "year")
        assert data.year.values.tolist() == [2016, 2017, 2018, 2019, 2020]
        assert data.past_year[-1] == 2015
        assert data.component.values.tolist() == ["west", "south"]
        assert tree["one-component"].component.values.tolist() == ["all"]
        assert all({"units", "long_name"} <= each.attrs.keys() for each in data.variables.values())
        areas_total = (data.tac_west + data.tac_south).sel(procedure="survey-split")
        xr.testing.assert_equal(areas_total, data.tac.sel(procedure="survey-split"))


def test_stored_results_are_those_in_memory(areas):
    scenario, folder = areas
    in_memory = run(scenario)
    with open_results(folder) as stored:
        xr.testing.assert_identical(stored.tree, in_memory.tree)
    exact = dict.fromkeys(["value", "se", "se_with_draws"], float)
    written = pd.read_csv(folder / "performance.csv", converters=exact)
    pd.testing.assert_frame_equal(written, in_memory.performance, check_exact=True)


def test_new_statistics_from_stored_results_are_those_of_a_new_run(areas):
    scenario, folder = areas
    new = {
        "worst": Risk(type=3, component="west", reference_years=(2010, 2012)),
        "share": CatchShare(component="south"),
        "relative": BiomassRatio(against="no-catch", percent=20),
        "survey": Mean(variable="survey"),
    }
    rerun = run(attrs.evolve(scenario, statistics=new, default_statistics=False, headline=()))
    keys = ["trial", "procedure", "statistic"]
    expected = pd.concat([rerun.performance, rerun.reference_set]).set_index(keys).sort_index()
    with open_results(folder) as stored:
        found = stored.evaluate(new).set_index(keys).sort_index()
        with pytest.raises(InputError, match="Did you mean 'survey'"):
            stored.evaluate({"typo": Mean(variable="survy")})
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
    assert "Left out of trial 'one-component': statistic 'worst'" in " ".join(rerun.notes)


def test_statistics_only_keeps_the_same_tables(tmp_path):
    scenario = pond_scenario()
    with run(scenario, tmp_path, statistics_only=True) as lean:
        assert lean.tree.attrs == run(scenario).tree.attrs
        assert "biomass" not in lean["pond"]
        with pytest.raises(InputError, match="only statistics"):
            lean.evaluate({"mean": Mean()})


def test_any_name_is_stored_and_stays_text(tmp_path):
    names = ["=1+1", "a/b", "a_%2Fb", "..", " x ", "<b>$x$", "é", "e\u0301", "2008", "biomass"]
    names += ["/" * 80, "/" * 79, "🐟" * 80]
    scenario = Scenario(
        title="<script>",
        trials={name: Trial(Pond(capacity=index + 1)) for index, name in enumerate(names)},
        procedures={"@cmd": HarvestRate(rate=0.1)},
        sims=2,
        years=1,
    )
    with run(scenario, tmp_path) as results:
        assert results.trials == names
        for index, name in enumerate(names):
            assert results[name].attrs["trial"] == name
            assert results[name].past_biomass.max() == index + 1
    for table in tmp_path.glob("*.csv"):
        text = pd.read_csv(table, dtype=str).filter(regex="trial|procedure")
        assert not text.stack().str.match("[=@]").any()


def flagging(name):
    class Flagging(Rule):
        flags = dict.fromkeys([name], "An event")

    return pond_scenario(procedures={"p": Flagging(lambda data: 5.0)})


@pytest.mark.parametrize("name", ["year", "past_biomass", "low/high", "<low", "low ", "x" * 300])
def test_a_variable_that_could_not_be_stored_is_refused(name):
    with pytest.raises(PluginError, match="cannot be stored"):
        run(flagging(name))


def test_a_flag_does_not_displace_a_statistic():
    assert run(flagging("mean_catch")).performance.set_index("statistic").value["mean_catch"] == 5


def test_a_table_with_no_defined_statistic_keeps_its_header(tmp_path):
    share = {"share": CatchShare(component="all")}
    scenario = pond_scenario(
        procedures={"p": NoCatch()}, statistics=share, default_statistics=False
    )
    run(scenario, tmp_path).close()
    assert (
        tmp_path / "performance.csv"
    ).read_bytes() == b"trial,procedure,statistic,value,se,units,se_with_draws\n"


def test_files_that_are_not_results_are_refused(tmp_path):
    with pytest.raises(InputError, match="no results here"):
        open_results(tmp_path)
    run(pond_scenario(), tmp_path).close()
    file = tmp_path / "results.nc"
    with netCDF4.Dataset(file, "a") as root:
        root.format_version = 99
    with pytest.raises(InputError, match="needs a newer release"):
        open_results(tmp_path)
    file.write_bytes(file.read_bytes()[:2000])
    with pytest.raises(InputError, match="not a whole netCDF"):
        open_results(tmp_path)


def test_results_too_large_for_memory_are_refused():
    with pytest.raises(InputError, match="limit in memory is 4 GB"):
        run(pond_scenario(sims=1_000_000, years=100))
