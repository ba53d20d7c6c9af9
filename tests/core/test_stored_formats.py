"""What an earlier release stored still opens whole, and a seed still means the same numbers."""

import hashlib
import shutil
from pathlib import Path

import numpy as np
import pytest

from command_line import mse
from mse_core import RandomStreams, load_scenario, open_results, run
from mse_core.results.output_folder import TABLES
from mse_core.results.schema import FORMAT_VERSION
from mse_standard import Mean

STORED = Path(__file__).parent / "stored"


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path):
    return shutil.copytree(STORED / f"format-{request.param}", tmp_path / "stored")


def test_results_of_format_1_open_whole():
    with open_results(STORED / "format-1") as results:
        assert results.trials == ["curve", "west/south"]
        assert results.reference_weights == {"curve": 0.75, "west/south": 0.25}
        assert (len(results.tuning), len(results.regret)) == (1, 4)
        assert results.meanings("curve")["west_low"].threshold.tonnes == 200_000
        catch = results["west/south"].catch.sel(procedure="current").sum("component")
        assert catch.shape == (12, 3)
        for table in results.performance, results.evaluate({"mean_catch": Mean()}):
            values = table.set_index(["trial", "procedure", "statistic"]).value
            assert values["west/south", "current", "mean_catch"] == pytest.approx(catch.mean())


def test_results_of_format_2_open_whole():
    with open_results(STORED / "format-2") as results:
        assert results.trials == ["curve[n=13]", "curve[n=20]", "west/south"]
        assert (results.baseline, results.scenario["sims"], results.kept) == ("current", 12, 4)
        assert results.tuning.bound_by.tolist() == ["objective"]
        assert results.tuning.statistic.tolist() == ["mean_catch"]
        assert len(results.regret) == 4
        assert set(results.objectives.statistic) == {"mean_catch", "west_low"}
        assert not results.effects.empty
        assert results["curve[n=13]"]["allocation.n"] == 13
        data = results["west/south"]
        np.testing.assert_array_equal(data["rule.scale"], [np.nan, 0.5, 1, np.nan])
        # The observed table decides the first TAC, which the fleet overshoots by a tenth.
        first = data.isel(year=0)
        assert first.tac.shape == (4, 4)
        np.testing.assert_allclose(first.tac, 20_000)
        np.testing.assert_allclose(first.allocated.sum("component"), 22_000)
        assert data.survey.isnull().all(["procedure", "sim"]).to_numpy().tolist() == [1, 0, 1]


def test_stored_results_give_a_report(stored):
    assert mse("report", stored).code == 0
    page = (stored / "report.html").read_text(encoding="utf-8")
    assert "west/south" in page
    assert "Regret" in page


@pytest.mark.filterwarnings("ignore::mse_core.DoubtfulInputWarning")
def test_a_stored_scenario_runs_and_keeps_every_variable_and_column(stored):
    with open_results(stored) as results:
        again = run(load_scenario(stored / "scenario.toml"), keep=results.kept)
        for trial in results.trials:
            for name, variable in results[trial].data_vars.items():
                assert again[trial][name].sizes == variable.sizes
                assert again[trial][name].units == variable.units
        for table in (*TABLES, "defaults"):
            assert set(getattr(results, table)) <= set(getattr(again, table))


def test_a_stream_is_keyed_by_its_seed_name_and_block():
    name = np.frombuffer(hashlib.sha256(b"model/standard_normal/recruits").digest(), "<u4")[:4]
    seed, block = [7, 0, 0, 0], [2]
    sequence = np.random.SeedSequence([*seed, *name.tolist(), *block])
    expected = np.random.Generator(np.random.SFC64(sequence)).standard_normal((3, 1000))
    streams = RandomStreams(7, np.arange(2010, 2020), range(2016, 2019), "model")
    np.testing.assert_array_equal(streams.normal("recruits"), expected[:, 10:20])
