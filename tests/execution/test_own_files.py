"""Files that a plug-in opens for itself, and the unfinished work of other runs."""

import os
import shutil
import time
from types import SimpleNamespace

import pytest

from command_line import mse
from mse_core import DoubtfulInputWarning, PluginError, run
from mse_core.discovery.registry import Registry
from mse_core.execution.executor import Executor
from mse_core.execution.parcels import Packer, run_parcel
from mse_core.execution.preparing import planned
from mse_core.execution.tasks import Task
from toys import pond_scenario

# The cap binds only after the three simulations of the rehearsal, and its file's name is built.
RULE = """\
import functools, os, pathlib
import numpy as np
from mse_core import ManagementProcedure

def read():
    return float(np.loadtxt(os.path.join("data", "caps" + str(1))))

remembered = functools.cache(read)

class Capped(ManagementProcedure):
    kind = "capped"

    def advise(self, data):
        return np.minimum(data._random.sims, READ())

class Scratch(ManagementProcedure):
    kind = "scratch"

    def advise(self, data):
        pathlib.Path("scratch").write_text(f"1 {os.urandom(8).hex()}")
        return float(pathlib.Path("scratch").read_text().split()[0])
"""


class Stop(Exception):
    pass


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "caps1").write_text("8", encoding="utf-8")
    return tmp_path


def scenario_of(folder, kind="capped", reader="read"):
    (folder / "rule.py").write_text(RULE.replace("READ", reader), encoding="utf-8")
    return pond_scenario(procedures={"p": Registry([folder / "rule.py"]).build("procedure", kind)})


def interrupt(scenario, **options):
    def progress(stage, done, total):
        if done >= 10:
            raise Stop

    with pytest.raises(Stop):
        run(scenario, "out", batch=10, progress=progress, **options)


def finish(scenario):
    """Return how the run began, and its largest TAC."""
    stages = []
    with run(scenario, "out", batch=10, progress=lambda stage, *_: stages.append(stage)) as results:
        return stages[0], float(results["pond"].tac.max())


@pytest.mark.parametrize("edited", [None, 0, 86_400])
def test_a_run_carries_on_only_if_the_file_is_unchanged(folder, edited):
    scenario, caps = scenario_of(folder), folder / "data" / "caps1"
    interrupt(scenario)
    if edited is None:
        assert finish(scenario) == ("Resuming", 8)
        return
    caps.write_text("5", encoding="utf-8")
    os.utime(caps, (time.time(), time.time() + edited))
    with pytest.warns(DoubtfulInputWarning, match="other settings, data or code"):
        assert finish(scenario) == ("Simulating", 5)


@pytest.mark.parametrize(("kind", "tac"), [("capped", 8), ("scratch", 1)])
def test_a_remembered_file_or_a_scratch_file_does_not_stop_a_resume(folder, kind, tac):
    scenario = scenario_of(folder, kind, reader="remembered")
    interrupt(scenario)
    assert finish(scenario) == ("Resuming", tac)


def test_a_worker_with_another_copy_or_none_is_refused(folder, monkeypatch):
    with Executor(scheduler="never used") as executor:
        (cell,) = planned(executor, scenario_of(folder)).cells

    def work():
        return run_parcel(Packer(executor.data_files).pack(Task([cell], range(20))))

    (folder / "worker" / "data").mkdir(parents=True)
    monkeypatch.chdir(folder / "worker")
    with pytest.raises(PluginError, match=r"a worker lacks data.caps1.*`Path` parameter"):
        work()
    (folder / "worker" / "data" / "caps1").write_text("5", encoding="utf-8")
    with pytest.raises(PluginError, match=r"a worker has another version of .*caps1"):
        work()
    shutil.copy(folder / "data" / "caps1", "data")
    assert len(work()) == 1


@pytest.mark.parametrize("mistake", [{"seed": 5}, {"keep": 10}])
def test_a_mistyped_command_does_not_lose_unfinished_work(folder, mistake):
    scenario = scenario_of(folder)
    interrupt(scenario)
    with pytest.warns(DoubtfulInputWarning, match="deleted when this run finishes"):
        interrupt(scenario, **mistake)
    with pytest.warns(DoubtfulInputWarning):
        assert finish(scenario) == ("Resuming", 8)
    assert not (folder / "out" / ".unfinished").exists()


def test_other_work_gives_way_on_a_full_disk(folder, monkeypatch):
    scenario = scenario_of(folder)
    interrupt(scenario)
    (earlier,) = folder.rglob("unfinished.nc")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    with pytest.warns(DoubtfulInputWarning, match="no room for both"):
        interrupt(scenario, keep=10)
    assert not earlier.exists()


def test_ctrl_c_during_the_report_says_that_the_results_are_safe(folder, monkeypatch):
    def interrupted(results):
        raise KeyboardInterrupt

    monkeypatch.setattr("mse_core.report.page.report_page", interrupted)
    done = mse("run", "sardine-areas", "--sims", "1e1", "--keep", "4", "--out", "out")
    assert done.code == 130
    assert "The results are safe in out" in done.err
    assert "10 simulations" in done.out
    assert "Trajectories are kept for only the first 4." in done.out
    assert (folder / "out" / "results.nc").is_file()


@pytest.mark.parametrize("text", ["2.5", "many", "inf", "nan"])
def test_a_count_that_is_no_whole_number(text):
    done = mse("run", "sardine-areas", "--keep", text)
    assert (done.code, f"a whole number, not '{text}'" in done.err) == (2, True)
