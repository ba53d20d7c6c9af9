"""`mse export`, and its R script wherever Slick is installed."""

import io
import shutil
import subprocess

import attrs
import numpy as np
import pandas as pd
import pytest

from command_line import mse
from mse_core import Output, Scenario, Trial, open_results, run, vary
from mse_core.export.long_table import write_long_table
from mse_core.tables import write_table
from mse_standard import ConstantCatch, HarvestRate, NoCatch
from toys import Pond, Split, pond_scenario

AWKWARD = ["NA", '=é, "<b>"', "closed"]


@attrs.frozen
class RatedPond(Pond):
    """Reports its status, for a Kobe plot."""

    @property
    def layout(self):
        status = [Output(name, "1", name) for name in ("b_over_bmsy", "f_over_fmsy")]
        return attrs.evolve(super().layout, outputs=[*super().layout.outputs, *status])

    def advance(self, state, year, allocated, limits):
        made = super().advance(state, year, allocated, limits)
        biomass, catch = (made[name].sum(axis=0) for name in ("biomass", "catch"))
        return made | {"b_over_bmsy": biomass / 500, "f_over_fmsy": catch / biomass / 0.25}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Three simulations, trials and procedures, so that swapped axes would have the right shape."""
    quarter = Split(lambda season: np.array([[0.25], [0.75]]) * season.tac)
    trials = {
        "two": Trial(RatedPond(components=("a", "b")), quarter, role="robustness"),
        "one": Trial(RatedPond()),
    }
    procedures = [HarvestRate(rate=0.2), ConstantCatch(tac=40), NoCatch()]
    scenario = Scenario(
        trials=trials, procedures=dict(zip(AWKWARD, procedures, strict=True)), sims=3, years=4
    )
    folder = tmp_path_factory.mktemp("study")
    run(vary(scenario, "one", {"operating_model.growth": [0.3, 0.6]}), folder).close()
    return folder


def read(path):
    table = pd.read_csv(path, keep_default_na=False, na_values="")
    return table.replace("^'=", "=", regex=True)


def test_the_tidy_file_is_the_tidy_table(study, tmp_path):
    assert mse("export", study, "--to", "csv", "--out", tmp_path).code == 0
    with open_results(study) as results:
        pd.testing.assert_frame_equal(
            read(tmp_path / "trajectories.csv"), results.trajectories(), rtol=1e-13
        )
    joined = read(tmp_path / "performance.csv").merge(read(tmp_path / "factors.csv"))
    steady = joined[(joined.procedure == AWKWARD[1]) & (joined.statistic == "mean_catch")]
    assert steady.groupby("operating_model.growth").value.sum().to_dict() == {0.3: 40, 0.6: 40}
    assert set(read(tmp_path / "variables.csv").query("variable == 'catch'").units) == {"t"}
    assert set(joined.statistic) <= set(read(tmp_path / "statistics.csv").statistic)


@pytest.mark.parametrize("name", ["plain", "", "-1", " @x", 'a,"b"\n', "é"])
def test_a_long_table_has_the_bytes_of_any_other_table(tmp_path, name):
    values = np.array([0.1 + 0.2, np.nan, -1e-300])
    write_long_table(tmp_path / "a.csv", ["n", "i", "v"], [([[name], range(3)], values)])
    write_table(tmp_path / "b.csv", {"n": [name] * 3, "i": range(3), "v": values})
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()


def test_fewer_simulations_are_declared(study, tmp_path):
    outcome = mse("export", study, "--out", tmp_path, "--sims", 2, "--variable=biomass", "--past")
    assert "only the first 2 of the 3" in outcome.err
    assert "only the first 2 of the 3" in (tmp_path / "about.csv").read_text()
    table = read(tmp_path / "trajectories.csv")
    assert (set(table.sim), set(table.variable), table.year.min()) == ({0, 1}, {"biomass"}, 1998)


@pytest.mark.parametrize("to", ["csv", "slick"])
def test_a_new_export_leaves_nothing_of_the_last(study, tmp_path, to):
    out = tmp_path / "out"
    mse("export", study, "--to", to, "--out", out)
    (out / "mine.csv").write_text("mine")
    run(pond_scenario(), tmp_path, statistics_only=True).close()
    assert "only statistics" in mse("export", tmp_path, "--to", to, "--out", out).err
    left = {file.stem for file in out.iterdir()}
    assert "mine" in left
    assert not left & {"trajectories", "variables", "timeseries", "boxplot", "kobe"}


def test_a_refused_export_changes_nothing(study, tmp_path, monkeypatch):
    def contents():
        return {file.name: file.read_bytes() for file in tmp_path.iterdir()}

    def full(*_):
        raise OSError(28, "No space left on device")

    mse("export", study, "--out", tmp_path, "--sims", 1)
    before = contents()
    monkeypatch.setattr("mse_core.export.tidy_csv.write_frame", full)
    for arguments, message in {
        ("--out", tmp_path): "No space left",
        ("--out", tmp_path, "--to", "slik"): "Did you mean 'slick'",
        ("--out", tmp_path, "--variable", "cach"): "Did you mean 'catch'",
        ("--out", tmp_path, "--sims", 0): "at least 1",
        ("--out", study): "holds a run",
        ("--out", tmp_path / "about.csv"): "cannot be written",
    }.items():
        outcome = mse("export", study, *arguments)
        assert (outcome.code, message in outcome.err) == (2, True), outcome.err
    assert contents() == before


def test_the_spider_puts_the_best_outermost(study, tmp_path):
    mse("export", study, "--to", "slick", "--out", tmp_path)
    spider = read(tmp_path / "spider.csv")
    assert spider.value.between(0, 1).all()
    closed = spider[spider.procedure == "closed"].groupby("indicator").value.mean()
    assert (closed["mean_catch"], closed["catch_variation"]) == (0, 1)


# Prints every number of the object, by its place in each array.
DUMP = """
if (!requireNamespace("Slick", quietly = TRUE)) quit(status = 77)
source("build_slick.R")
slick <- readRDS("results.slick")
stopifnot(length(unlist(Check(slick)@errors)) == 0, Preset(OMs(slick))[[1]] == 2:3)
stopifnot(Code(MPs(slick))[1] == "NA", Design(slick)[[1]] == c("not varied", "0.3", "0.6"))
for (name in c("Quilt", "Tradeoff", "Boxplot", "Timeseries", "Kobe")) {
  chart <- slot(slick, name)
  at <- which(!is.na(Value(chart)), arr.ind = TRUE)
  value <- sprintf("%.17g", Value(chart)[at])
  if (ncol(at) == 3) at <- cbind(0, at)
  year <- if (ncol(at) == 5) Time(chart)[at[, 5]] else 0
  cat(paste(name, at[, 1], at[, 2], at[, 3], Code(chart)[at[, 4]], year, value, sep = "|"),
      sep = "\\n")
}
"""


def test_slick_holds_each_value_in_its_place(study, tmp_path):
    if shutil.which("Rscript") is None:
        pytest.skip("R is not on PATH")
    assert mse("export", study, "--to", "slick", "--out", tmp_path).code == 0
    (tmp_path / "dump.R").write_text(DUMP)
    done = subprocess.run(["Rscript", "dump.R"], cwd=tmp_path, capture_output=True, text=True)
    if done.returncode == 77:
        pytest.skip("Slick is not installed")
    assert done.returncode == 0, done.stderr
    columns = ["chart", "sim", "om", "mp", "indicator", "year", "value"]
    found = pd.read_csv(io.StringIO(done.stdout), sep="|", names=columns)
    found = found.set_index(columns[:-1]).value.to_dict()
    with open_results(study) as results:
        catches = results.performance.set_index(["trial", "procedure", "statistic"]).value
        for om, mp, sim in np.ndindex(3, 3, 3):
            trial, procedure, place = results.trials[om], AWKWARD[mp], (sim + 1, om + 1, mp + 1)
            one = results[trial].sel(procedure=procedure, sim=sim)
            mean_catch = catches[trial, procedure, "mean_catch"]
            expected = {
                ("Quilt", 0, *place[1:], "mean_catch", 0): mean_catch,
                ("Tradeoff", 0, *place[1:], "mean_catch", 0): mean_catch,
                ("Boxplot", *place, "catch, mean", 0): one.catch.sum() / 4,
                ("Boxplot", *place, "biomass, lowest", 0): one.biomass.sum("component").min(),
                ("Timeseries", *place, "biomass", 2002): one.biomass.sel(year=2002).sum(),
                ("Timeseries", *place, "biomass", 1998): 1000 * one.sizes["component"],
                ("Kobe", *place, "b_over_bmsy", 2004): one.b_over_bmsy.sel(year=2004),
                ("Kobe", *place, "f_over_fmsy", 2001): one.f_over_fmsy.sel(year=2001),
            }
            for key, value in expected.items():
                assert found[key] == pytest.approx(float(value), rel=1e-12), key
    assert found["Timeseries", 1, 1, 2, "catch, b", 2003] == 30
    assert ("Timeseries", 1, 2, 2, "catch, b", 2003) not in found
