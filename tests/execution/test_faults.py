"""Locked files, lost workers, cached functions and a lack of memory."""

import errno
import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import attrs
import numpy as np
import pytest
import xarray as xr

from command_line import mse
from mse_core import DoubtfulInputWarning, InputError, Regret, Trial, Tuning, run, tune
from mse_core.discovery.registry import Registry
from mse_core.engine.plan import make_plan
from mse_core.execution import cluster
from mse_core.execution.cell_files import CellFiles
from mse_core.execution.executor import Executor
from mse_core.execution.parcels import Packer
from mse_core.execution.tasks import Task
from mse_core.running import memory_store
from mse_core.running.study import run_on
from mse_standard import ConstantCatch, Risk
from toys import Pond, Rule, pond_scenario


class Stop(Exception):
    pass


def stop_at(stage, least):
    def progress(now, done, total):
        if now == stage and done >= least:
            raise Stop

    return progress


def first_stage(scenario, out):
    stages = []
    run(scenario, out, batch=10, progress=lambda *stage: stages.append(stage)).close()
    return stages[0]


@pytest.mark.skipif(os.name == "nt", reason="it needs POSIX locks")
def test_a_locked_file_is_not_taken_for_a_damaged_one(tmp_path):
    import fcntl

    with pytest.raises(Stop):
        run(pond_scenario(), tmp_path, batch=10, progress=stop_at("Simulating", 10))
    with next(tmp_path.rglob("unfinished.nc")).open("rb") as notebook:
        fcntl.flock(notebook, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with pytest.raises(InputError, match=r"open or locked.*carries on"):
            run(pond_scenario(), tmp_path, batch=10)
    assert first_stage(pond_scenario(), tmp_path) == ("Resuming", 10, 20)


def test_a_data_file_that_cannot_be_read_just_now_costs_no_work(tmp_path, monkeypatch):
    def locked(path):
        raise PermissionError(errno.EACCES, "Permission denied", str(path))

    limits, out = tmp_path / "limits.csv", tmp_path / "out"
    limits.write_text("5", encoding="utf-8")
    scenario = pond_scenario(procedures={"p": Rule(lambda data: float(limits.read_text()))})
    with pytest.raises(Stop):
        run(scenario, out, batch=10, progress=stop_at("Simulating", 10))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "read_bytes", locked)
        with pytest.raises(InputError, match=r"limits\.csv: cannot be read"):
            run(scenario, out, batch=10)
    assert first_stage(scenario, out) == ("Resuming", 10, 20)


def test_a_lack_of_memory_is_explained_wherever_it_strikes(monkeypatch):
    greedy = Rule(lambda data: np.zeros(2**57 if data.size > 3 else 3))
    with pytest.raises(InputError, match=r"^the computer ran out of memory \(Unable.*--batch"):
        run(pond_scenario(procedures={"p": greedy}))
    monkeypatch.setattr(memory_store, "_empty", lambda _: np.zeros(2**57))
    with pytest.raises(InputError, match="ran out of memory"):
        run(pond_scenario())


LOCAL_RULE = """\
import functools
from mse_core import ManagementProcedure

@functools.cache
def tonnes(n):
    return 1.0 if n < 2 else n * tonnes(n - 1)

class Token:
    def __reduce__(self):
        return "TOKEN"

TOKEN = Token()

class Cached(ManagementProcedure):
    kind = "cached"

    @staticmethod
    @functools.lru_cache(maxsize=4)
    def factor():
        return 10

    def advise(self, data):
        return self.factor() * tonnes(4)

class Named(ManagementProcedure):
    kind = "named"

    def advise(self, data):
        return 1.0 if TOKEN else 2.0
"""
WORKER = """\
import pickle, sys
from mse_core.execution.parcels import run_parcel
print(run_parcel(pickle.load(sys.stdin.buffer))[0].trajectories["tac"].max())
"""


def test_a_local_rule_with_cached_functions_runs_in_another_process(tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(LOCAL_RULE, encoding="utf-8")
    rule = Registry([file]).build("procedure", "cached")
    (cell,) = make_plan(pond_scenario(procedures={"p": rule})).cells
    parcel = Packer().pack(Task([attrs.evolve(cell, keep=2)], range(2)))
    path = os.pathsep.join(sys.path)
    printed = subprocess.check_output(
        [sys.executable, "-c", WORKER],
        input=pickle.dumps(parcel),
        env={**os.environ, "PYTHONPATH": path},
    )
    assert float(printed) == 240
    # What cannot reach a worker must fail the check too.
    assert mse("check", "cached", "--plugin", file).code == 0
    assert "'TOKEN' cannot be copied" in mse("check", "named", "--plugin", file).out


@contextmanager
def scheduler(tmp_path, workers):
    """A cluster of threads in this process, which is quick to start."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=6,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path / "dask"),
    ) as started:
        yield started


@pytest.fixture
def impatient(monkeypatch):
    for name, seconds in {"LOOK": 0.02, "WARN": 0.05, "LOST": 0.2}.items():
        monkeypatch.setattr(cluster, f"{name}_SECONDS", seconds)


def waiting_for_many(data):
    """No batch ends until more have begun than the first worker was ever given."""
    if data.size == 2:
        meeting = sys.modules["toys"].meeting
        meeting["began"].add(int(data._random.sims[0]))
        if len(meeting["began"]) > 12:
            meeting["full"].set()
        assert meeting["full"].wait(30)
    return 1.0


def test_workers_that_join_late_are_given_work(tmp_path, impatient, monkeypatch):
    meeting = {"began": set(), "full": threading.Event()}
    monkeypatch.setattr("toys.meeting", meeting, raising=False)
    scenario = pond_scenario(procedures={"p": Rule(waiting_for_many)}, sims=60, years=1)
    with scheduler(tmp_path, 1) as started:

        def grow():
            while not (meeting["began"] or meeting["full"].is_set()):
                time.sleep(0.01)
            started.scale(3)

        grower = threading.Thread(target=grow)
        grower.start()
        try:
            results = run(scenario, batch=2, scheduler=started.scheduler_address)
        finally:
            meeting["full"].set()
            grower.join()
    assert (results["pond"].tac == 1).all()


def test_when_every_worker_is_lost_the_run_warns_and_stops_and_can_resume(tmp_path, impatient):
    scenario = pond_scenario(sims=200)
    with scheduler(tmp_path, 1) as started:

        def lose(stage, done, total):
            if done >= 20 and started.workers:
                started.scale(0)
                while started.scheduler.workers:
                    time.sleep(0.01)

        with (
            pytest.warns(DoubtfulInputWarning, match=r"lost all its workers\. Waiting"),
            pytest.raises(InputError, match=r"lost all its workers\. The same command carries on"),
        ):
            run(scenario, tmp_path, batch=10, scheduler=started.scheduler_address, progress=lose)
    stage, done, _ = first_stage(scenario, tmp_path)
    assert (stage, done >= 20) == ("Resuming", True)


def tuned_scenario():
    wanted = Tuning(parameter="tac", between=(0, 400), statistic="risk", target=0.3)
    base = pond_scenario(
        procedures={"p": ConstantCatch(tac=0)},
        statistics={"risk": Risk(tonnes=400)},
        tuning={"p": wanted},
        regret=Regret(procedure="p"),
        sims=40,
        years=4,
    )
    return attrs.evolve(base, trials={"slow": Trial(Pond(growth=0.3)), "fast": Trial(Pond())})


def test_tuned_results_are_the_same_on_a_cluster_and_when_resumed(tmp_path):
    scenario, serial = tuned_scenario(), Executor()
    expected = run_on(serial, scenario).tree
    with scheduler(tmp_path, 1) as started:
        found = run(scenario, batch=25, scheduler=started.scheduler_address)
    xr.testing.assert_identical(found.tree, expected)

    first, second = Executor(), Executor()
    with pytest.raises(Stop):
        run_on(first, scenario, tmp_path, progress=stop_at("Tuning", 1))
    torn = next(tmp_path.rglob("*.npz"))
    torn.write_bytes(torn.read_bytes()[:-30])
    with run_on(second, scenario, tmp_path) as resumed:
        xr.testing.assert_identical(resumed.tree, expected)
    assert first.simulated > 10
    assert first.simulated + second.simulated <= serial.simulated + 2


def test_a_saved_cell_comes_back_whole_with_any_number_of_statistics(tmp_path):
    kinds = [np.arange(3) > 0, np.linspace(0, 1, 3), np.arange(6.0).reshape(2, 3)]
    values = {f"{number:032x}": kinds[number % 3] for number in range(600)}
    files = CellFiles(tmp_path)
    files.write("cell", range(3), values)
    found = files.read("cell", range(3)).values
    assert list(found) == list(values)
    for name, expected in values.items():
        np.testing.assert_array_equal(found[name], expected, strict=True)


def test_a_lone_tuning_can_resume_and_leaves_nothing_behind(tmp_path):
    ticks, stages = iter(range(5)), []

    def stop_soon(*_):
        if next(ticks, None) is None:
            raise Stop

    with pytest.raises(Stop):
        tune(tuned_scenario(), "p", resume_in=tmp_path, progress=stop_soon)
    resumed = tune(
        tuned_scenario(), "p", resume_in=tmp_path, progress=lambda s, *_: stages.append(s)
    )
    assert set(stages) == {"Resuming the tuning"}
    assert resumed == tune(tuned_scenario(), "p")
    assert not list(tmp_path.iterdir())
