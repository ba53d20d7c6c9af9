"""Workers, clusters and resumed runs give the very same results as one process."""

import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import attrs
import pytest
import xarray as xr

from mse_core import InputError, PluginError, load_scenario, open_results, run
from mse_core.running import disk_store
from mse_standard import HarvestRate
from toys import Rule, pond_scenario

SCENARIO = """\
sims = 60
years = 4
plugins = ["rule.py"]

[trials.two]
operating_model = "sardine-two-component"
allocation = { kind = "historical", table = "shares.csv" }

[procedures.current]
kind = "omp08"

[procedures.mine]
kind = "mine"
"""

# The first process to reach the rule while the file `trap` exists claims it, and hangs.
RULE = """\
import os, pathlib, time
import attrs
from mse_core import ManagementProcedure, Series, parameter

@attrs.frozen
class Mine(ManagementProcedure):
    kind = "mine"
    needs = (Series("survey"),)
    rate: float = parameter(0.1)

    def advise(self, data):
        trap = pathlib.Path({trap!r})
        if data._random.sims[0] == 30 and trap.exists():
            trap.rename(trap.with_name(f"caught-{{os.getpid()}}"))
            time.sleep(120)
        return self.rate * data.latest("survey")
"""


def write_study(folder):
    folder.mkdir(exist_ok=True)
    (folder / "rule.py").write_text(RULE.format(trap=str(folder / "trap")), encoding="utf-8")
    (folder / "shares.csv").write_text("year,west_share\n2002,0.6\n2003,0.8\n", encoding="utf-8")
    (folder / "study.toml").write_text(SCENARIO, encoding="utf-8")
    return folder / "study.toml"


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path / "study")


def assert_as_serial(study, out):
    with open_results(out) as found:
        xr.testing.assert_identical(found.tree, run(load_scenario(study)).tree)
    assert not (out / ".unfinished").exists()


def start(study, out, *options):
    command = [sys.executable, "-m", "mse_core", "run", study, "--out", out, "--no-report"]
    return subprocess.Popen(
        [*command, "--batch", "10", *options],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def batches_done(out):
    return sum(len(file.read_bytes().splitlines()[1:]) for file in out.rglob("journal"))


def wait_until(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    pytest.fail("it never happened")


@contextmanager
def caught_part_way(study, out, *options):
    """Yield a run that hangs in its fourth batch, and the process that hangs."""
    (study.parent / "trap").touch()
    with start(study, out, *options) as process:
        try:
            wait_until(lambda: process.poll() is not None or any(study.parent.glob("caught-*")))
            assert process.poll() is None, process.stderr.read()
            (caught,) = study.parent.glob("caught-*")
            yield process, int(caught.name.split("-")[1])
        finally:
            process.kill()


class Stop(Exception):
    pass


def stop_after_two_batches(scenario, out):
    def progress(stage, done, total):
        if done >= 20:
            raise Stop

    with pytest.raises(Stop):
        run(scenario, out, batch=10, progress=progress)


def already_done(scenario, out):
    reports = []
    run(scenario, out, batch=10, progress=lambda *report: reports.append(report)).close()
    return reports[0][1]


def test_workers_in_memory_with_a_rule_that_cannot_be_imported():
    scenario = pond_scenario(procedures={"p": Rule(lambda data: 0.1 * data.latest("survey"))})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(__file__).parents[1] / "support"))
        xr.testing.assert_identical(run(scenario, batch=7, workers=2).tree, run(scenario).tree)


def test_two_workers_killed_outright_then_resumed(study, tmp_path):
    psutil = pytest.importorskip("psutil")
    out = tmp_path / "out"
    with caught_part_way(study, out, "--workers", "2") as (process, worker):
        assert worker != process.pid
        wait_until(lambda: batches_done(out) >= 3)
        orphan = psutil.Process(worker)
    wait_until(lambda: not orphan.is_running() or orphan.status() == psutil.STATUS_ZOMBIE)
    assert not (out / "results.nc").exists()
    resumed = start(study, out, "--workers", "2")
    assert "Resuming" in resumed.communicate()[1]
    assert_as_serial(study, out)


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_a_second_run_is_refused_and_ctrl_c_keeps_both_old_and_new_work(study, tmp_path):
    out = tmp_path / "out"
    run(pond_scenario(), out).close()
    earlier = {path: path.read_bytes() for path in out.glob("*.*") if path.is_file()}
    with caught_part_way(study, out) as (process, _):
        with pytest.raises(InputError, match="another run is using this folder"):
            run(pond_scenario(), out)
        process.send_signal(signal.SIGINT)
        assert "carries on" in process.communicate()[1]
        assert process.returncode == 130
    assert len(earlier) >= 2
    assert all(path.read_bytes() == content for path, content in earlier.items())
    assert already_done(load_scenario(study), out) == 30
    assert_as_serial(study, out)


def test_a_full_disk_is_explained_and_the_run_carries_on(study, tmp_path, monkeypatch):
    flushes = []

    def flush(path):
        flushes.append(path)
        if len(flushes) == 4:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(disk_store, "_flush", flush)
        with pytest.raises(InputError, match=r"No space left.*carries on"):
            run(load_scenario(study), tmp_path, batch=10)
    assert not (tmp_path / "results.nc").exists()
    assert already_done(load_scenario(study), tmp_path) == 20
    assert_as_serial(study, tmp_path)


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("study.toml", "sims = 60", "sims = 60\nseed = 2"),
        ("study.toml", '"omp08"', '"omp08"\nmax_tac = 499999'),
        ("shares.csv", "0.8", "0.81"),
        ("rule.py", "time.sleep(120)", "time.sleep(121)"),
    ],
)
def test_batches_of_another_seed_scenario_data_or_code_are_not_reused(
    study, tmp_path, file, old, new
):
    stop_after_two_batches(load_scenario(study), tmp_path)
    changed = study.with_name(file)
    changed.write_text(changed.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    assert already_done(load_scenario(study), tmp_path) == 0
    assert_as_serial(study, tmp_path)


@pytest.mark.parametrize("damaged", ["unfinished.nc", "values"])
def test_damaged_work_is_done_again(study, tmp_path, damaged):
    stop_after_two_batches(load_scenario(study), tmp_path)
    (file,) = tmp_path.rglob(damaged)
    file.write_bytes(file.read_bytes()[:-500])
    assert already_done(load_scenario(study), tmp_path) < 20
    assert_as_serial(study, tmp_path)


def test_a_failed_run_leaves_earlier_results_and_a_new_one_leaves_nothing_stale(tmp_path):
    two = {"a": HarvestRate(rate=0.1), "b": HarvestRate(rate=0.2)}
    run(pond_scenario(procedures=two), tmp_path).close()
    (tmp_path / "report.html").write_text("about the first run", encoding="utf-8")
    (tmp_path / "notes.txt").write_text("the user's own", encoding="utf-8")
    earlier = {path: path.read_bytes() for path in tmp_path.iterdir()}
    fails_late = Rule(lambda data: -1.0 if data.size > 3 else 1.0)
    with pytest.raises(PluginError):
        run(pond_scenario(procedures={"p": fails_late}), tmp_path)
    assert all(path.read_bytes() == content for path, content in earlier.items())
    run(pond_scenario(procedures={"a": two["a"]}), tmp_path).close()
    left = {path.name for path in tmp_path.glob("[!.]*")}
    assert left == {"results.nc", "performance.csv", "reference_set.csv", "notes.txt"}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two worker processes on loopback. A worker that dies is replaced."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path_factory.mktemp("dask")),
    ) as started:
        yield started.scheduler_address


@pytest.mark.xdist_group("dask")
def test_a_cluster_needs_none_of_the_scenarios_files(study, tmp_path, cluster):
    scenario = load_scenario(study)
    study.with_name("shares.csv").unlink()
    run(scenario, tmp_path, batch=10, scheduler=cluster).close()
    assert_as_serial(write_study(study.parent), tmp_path)


@pytest.mark.xdist_group("dask")
def test_a_cluster_outlives_a_killed_worker(study, tmp_path, cluster):
    with caught_part_way(study, tmp_path, "--scheduler", cluster) as (process, worker):
        assert worker != process.pid
        os.kill(worker, getattr(signal, "SIGKILL", signal.SIGTERM))
        errors = process.communicate()[1]
        assert process.returncode == 0, errors
    assert_as_serial(study, tmp_path)


@pytest.mark.xdist_group("dask")
def test_a_worker_without_the_same_plug_in_is_refused_before_work(
    study, tmp_path, cluster, monkeypatch
):
    import distributed

    source = study.with_name("rule.py").read_text(encoding="utf-8")
    for machine, extra in [("here", ""), ("there", "# another version")]:
        (tmp_path / machine).mkdir()
        (tmp_path / machine / "only_here.py").write_text(source + extra, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path / "here")
    scenario = attrs.evolve(load_scenario(study), procedures={"p": __import__("only_here").Mine()})
    with pytest.raises(PluginError, match="a worker lacks only_here"):
        run(scenario, tmp_path, scheduler=cluster)
    with distributed.Client(cluster, set_as_default=False) as client:
        client.run(exec, f"import sys; sys.path.append({str(tmp_path / 'there')!r})", {})
    with pytest.raises(PluginError, match="another version of only_here"):
        run(scenario, tmp_path, scheduler=cluster)
    assert batches_done(tmp_path) == 0


def test_a_scheduler_address_that_makes_no_sense_does_not_harm_the_next_run(tmp_path):
    pytest.importorskip("distributed")
    with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        run(pond_scenario(), scheduler="nonsense://127.0.0.1:1")
    with run(pond_scenario(), tmp_path) as results:
        assert results.performance.equals(run(pond_scenario()).performance)
