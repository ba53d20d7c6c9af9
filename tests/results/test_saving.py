from pathlib import Path

import pytest
import xarray as xr

from command_line import mse
from mse_core import InputError, Scenario, Trial, open_results, run, vary
from mse_standard import HarvestRate
from toys import Pond, pond_scenario


@pytest.fixture(scope="module")
def scenario():
    trials = {"a/é": Trial(Pond()), "b": Trial(Pond(growth=0.3))}
    plain = Scenario(trials=trials, procedures={"=p": HarvestRate(rate=0.1)}, sims=5, years=3)
    return vary(plain, "=p", {"rate": [0.1, 0.2]})


def tables(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*.csv")}


def test_saved_results_are_those_that_a_run_stores(scenario, tmp_path):
    saved = tmp_path / "señor"
    run(pond_scenario()).save(saved)
    (saved / "report.html").write_text("of the earlier results")
    assert run(scenario).save(str(saved / "results.nc")) == saved / "results.nc"
    with run(scenario, tmp_path / "run") as stored, open_results(saved) as opened:
        xr.testing.assert_identical(opened.tree, stored.tree)
    assert tables(saved) == tables(tmp_path / "run")
    assert not (saved / "report.html").exists()


def test_results_of_the_first_release_can_be_saved_as_one_file(tmp_path):
    with open_results(Path(__file__).parents[1] / "core/stored/format-1") as old:
        with open_results(old.save(tmp_path / "café.nc")) as new:
            xr.testing.assert_identical(new.tree, old.tree)
        assert [file.name for file in tmp_path.iterdir()] == ["café.nc"]
    assert mse("export", tmp_path / "café.nc", "--to", "slick").code == 0


def test_an_unfinished_run_is_not_saved_over(scenario, tmp_path):
    (tmp_path / ".unfinished" / "work").mkdir(parents=True)
    with pytest.raises(InputError, match="unfinished run"):
        run(scenario).save(tmp_path)
    assert (tmp_path / ".unfinished" / "work").is_dir()
