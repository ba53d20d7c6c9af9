import pickle

import attrs
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from mse_core import InputError, load_scenario
from mse_sardine import (
    Draws,
    SardineOneComponent,
    SardineTwoComponent,
    bundled_draws,
    read_draws,
    write_draws,
)
from mse_sardine.models.draws_files import BUNDLED
from sardine_models import project, without


@pytest.fixture(scope="module")
def few():
    draws = bundled_draws()
    return attrs.evolve(draws, values={name: array[:4] for name, array in draws.values.items()})


@pytest.fixture(scope="module")
def folder(few, tmp_path_factory):
    folder = tmp_path_factory.mktemp("draws")
    write_draws(few, folder / "few.nc")
    write_draws(few, folder / "few.csv")
    return folder


@pytest.fixture
def dataset(folder):
    return xr.load_dataset(folder / "few.nc")


@pytest.fixture
def frame(folder):
    return pd.read_csv(folder / "few.csv").copy()


def assert_same(found, expected):
    assert (found.years, found.values.keys()) == (expected.years, expected.values.keys())
    for name, values in expected.values.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-12, err_msg=name)


@pytest.mark.parametrize("name", ["few.nc", "few.csv"])
def test_draws_come_back_from_a_file(few, folder, name):
    found = read_draws(folder / name)
    assert_same(found, few)
    assert (found.source, found.fitted_with) == (few.source, few.fitted_with)


def test_a_scenario_names_a_file_that_workers_do_not_need(few, tmp_path):
    write_draws(few, tmp_path / "posterior.nc")
    (tmp_path / "mine.toml").write_text(
        'seed = 1\nsims = 9\nyears = 2\n[procedures.p]\nkind = "omp08"\n[trials.a]\n'
        'operating_model = { kind = "sardine-one-component", draws = "posterior.nc" }\n',
        encoding="utf-8",
    )
    sent = pickle.dumps(load_scenario(tmp_path / "mine.toml").trials["a"].operating_model)
    (tmp_path / "posterior.nc").unlink()
    past, _, _ = project(pickle.loads(sent), 1, sims=400)
    starts, counts = np.unique(past["biomass"][-1], return_counts=True)
    assert starts.tolist() == sorted(few["all_biomass"][:, -1])
    assert counts.min() > 70


def test_order_units_constants_and_extras_in_a_dataset_do_not_matter(few, dataset):
    dataset["west_biomass"] = (dataset["west_biomass"] / 1000).assign_attrs(units="kt")
    dataset["south_contribution"] = 0.08
    dataset["log_posterior"] = dataset["movement_sd"]
    backwards = dataset.isel(year=slice(None, None, -1), age=slice(None, None, -1)).transpose()
    assert_same(read_draws(backwards), few)


def test_chains_are_joined(few, dataset):
    chains = xr.concat([dataset.isel(draw=[0, 1]), dataset.isel(draw=[2, 3])], "chain")
    assert_same(read_draws(chains), few)


@pytest.mark.filterwarnings("ignore::pandas.errors.PerformanceWarning")
def test_a_table_from_a_spreadsheet_reads_like_a_clean_one(few, frame, tmp_path):
    frame["West biomass 2015 (kt)"] = frame.pop("west_biomass_2015_t") / 1000
    frame = frame.drop(columns=["movement_1984", "source"]).assign(note="MCMC")
    frame.iloc[:, ::-1].to_csv(tmp_path / "a.csv", sep=";", decimal=",", encoding="utf-8-sig")
    assert_same(read_draws(tmp_path / "a.csv"), few)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.drop_vars("movement_ratio"), "no movement_ratio"),
        (lambda d: d.drop_vars("anchovy_recruitment_sd"), "no anchovy_recruitment_sd"),
        (lambda d: d.isel(age=slice(4)), "west_numbers must have the ages 1 to 5"),
        (lambda d: d.assign_coords(age=range(5)), "ages 1 to 5"),
        (lambda d: d.isel(age=slice(4)).drop_vars("age"), r"west_numbers .* \(4, 5\)"),
        (lambda d: d.assign(west_numbers=d.west_numbers.sum("age")), r"west_numbers .*draw, age"),
        (lambda d: d.assign(west_numbers=d.west_numbers * 1e9), "west_numbers.*billions"),
        (lambda d: d.assign(south_numbers=d.south_numbers * 2), "south_biomass of draw 1 ends"),
        (lambda d: d.assign(movement_sd=-d.movement_sd), "movement_sd of draw 1 is -"),
        (lambda d: d.where(d.year != 2007), "draw 1, year 2007 is missing|dimensions"),
        (lambda d: d.drop_sel(year=1990), "each year of the history once"),
        (lambda d: d.sel(year=slice(2000, None)), "covers 1984 to 2007"),
        (lambda d: d.rename(draw="sample"), "dimension `draw`"),
        (lambda d: d.isel(draw=slice(0)).drop_encoding(), "no draws"),
        (lambda d: d.assign(west_biomass=d.west_biomass.assign_attrs(units="lb")), "not 'lb'"),
        (lambda d: d.assign_attrs(draws_format=3), "format 3, from a later release"),
        (lambda d: d.assign(west_harvest_proportion=d.west_recruits), "proportion for 2015"),
        (lambda d: d.assign_attrs(fitted_with="M=1"), "fitted_with must be JSON"),
    ],
)
def test_a_faulty_netcdf_file_is_refused_by_name(dataset, tmp_path, spoil, message):
    spoil(dataset).to_netcdf(tmp_path / "bad.nc")
    with pytest.raises(InputError, match=rf"bad\.nc: .*({message})"):
        SardineTwoComponent(draws=tmp_path / "bad.nc")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda t: t.drop(columns="west_numbers_3"), "no column west_numbers_3"),
        (lambda t: t.drop(columns="movement_mean"), "no movement_mean"),
        (lambda t: t.assign(west_numbers_0=1.0), "no west_numbers_0"),
        (lambda t: t.assign(movement_sd=[1, None, 1, 1]), "row 3, column 'movement_sd'"),
        (lambda t: t.assign(draws_format=3), "format 3"),
        (lambda t: t[["draw", "movement_sd"]], "no history"),
    ],
)
def test_a_faulty_table_is_refused_by_name(frame, tmp_path, spoil, message):
    spoil(frame).to_csv(tmp_path / "bad.csv", index=False)
    with pytest.raises(InputError, match=rf"bad\.csv.*{message}"):
        SardineTwoComponent(draws=tmp_path / "bad.csv")


def test_a_file_that_is_absent_or_not_netcdf_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_draws(tmp_path / "a.nc")
    (tmp_path / "a.nc").write_text("draw,x\n1,2\n", encoding="utf-8")
    with pytest.raises(InputError, match="cannot be read as netCDF"):
        read_draws(tmp_path / "a.nc")


def test_a_model_reads_a_table_as_its_reading_says(few, frame, tmp_path):
    frame = frame.rename(columns={"movement_ratio": "phi", "west_recruitment_spawners_t": "b"})
    frame["b"] /= 1000
    frame.to_csv(tmp_path / "a.csv", sep=";", decimal=",")
    reading = {
        "decimal": "comma",
        "columns": {"movement_ratio": "phi", "west_recruitment_spawners": "b"},
        "units": {"west_recruitment_spawners": "kt"},
    }
    assert_same(SardineTwoComponent(draws=tmp_path / "a.csv", reading=reading).estimates, few)
    with pytest.raises(InputError, match="reading has no effect"):
        SardineTwoComponent(reading=reading)


def test_the_past_harvest_proportion_joins_the_projected_one(few):
    model = SardineTwoComponent(draws=few)
    past, future, _ = project(model, 3, sims=5, catch=[30_000, 60_000])
    before = np.concatenate([past["biomass"][-1:], future["biomass"][:-1]])
    assert future["harvest_proportion"] == pytest.approx(future["catch"] / before)
    draw = few["west_biomass"][:, -1].tolist().index(past["biomass"][-1, 0, 0])
    west = past["harvest_proportion"][:, 0, 0]
    np.testing.assert_array_equal(west, few["west_harvest_proportion"][draw])


def test_a_model_needs_only_its_own_variables(few):
    coasts = [name for name in few.values if name.startswith(("west", "south", "movement"))]
    assert SardineOneComponent(draws=without(few, *coasts)).layout.draws == 4


def test_a_misspelt_variable_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'west_numbers'"):
        Draws({"west_number": np.ones((1, 5))}, range(1984, 2016))


def test_the_bundled_file_reads_alike_as_a_users_own():
    ours, theirs = bundled_draws(), read_draws(BUNDLED)
    assert (ours.years, ours.source, ours.fitted_with) == (
        theirs.years,
        theirs.source,
        theirs.fitted_with,
    )
    np.testing.assert_equal(dict(ours.values), dict(theirs.values))
