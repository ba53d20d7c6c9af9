"""A folder's results stay whole, and stay those of one run, whatever happens to the next."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import xarray as xr

from command_line import mse
from mse_core import InputError, PluginError, files, open_results, run
from mse_core.execution.interrupts import uninterrupted
from mse_core.results import stored_file
from mse_core.running import disk_store
from mse_standard import ConstantCatch, Mean
from toys import Rule, pond_scenario

SUPPORT = str(Path(__file__).parents[1] / "support")
not_on_windows = pytest.mark.skipif(os.name == "nt", reason="it needs POSIX files and signals")


def constant(tac):
    return pond_scenario(procedures={"p": ConstantCatch(tac=tac)})


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


@not_on_windows
def test_earlier_results_never_show_a_later_runs_arrays(tmp_path):
    earlier = run(constant(10), tmp_path)
    data = earlier["pond"]
    with run(constant(20), tmp_path) as later:
        assert (data.tac.max(), later["pond"].tac.max()) == (10, 20)
    earlier.close()
    with pytest.raises(InputError, match="has been replaced"):
        data.tac.load()
    with pytest.raises(InputError, match="has been replaced"):
        earlier.evaluate({"mean": Mean()})
    assert later["pond"].tac.max() == 20
    later.close()


def lock_as_windows_does(patch, is_open):
    replace = Path.replace

    def refusing(source, target):
        if is_open(source) or is_open(target):
            raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
        return replace(source, target)

    patch.setattr(Path, "replace", refusing)
    patch.setattr(files, "PAUSES", (0,))


@pytest.mark.parametrize("name", ["results.nc", "reference_set.csv"])
def test_a_file_open_in_another_program_costs_neither_old_nor_new_results(tmp_path, name):
    run(constant(10), tmp_path).close()
    (tmp_path / "report.html").write_text("the first run", encoding="utf-8")
    earlier = contents(tmp_path)
    with pytest.MonkeyPatch.context() as patch:
        lock_as_windows_does(patch, lambda path: path == tmp_path / name)
        with pytest.raises(InputError, match=f"{name}: cannot be replaced"):
            run(constant(20), tmp_path)
    assert contents(tmp_path) == earlier
    stages = []
    with run(constant(20), tmp_path, progress=lambda *stage: stages.append(stage)) as results:
        assert results["pond"].tac.max() == 20
    assert stages[0] == ("Resuming", 20, 20)


def test_a_notebooks_own_open_results_make_way(tmp_path, monkeypatch):
    opened, open_file = [], stored_file._open_unchanged

    def noting(path, *arguments, **keywords):
        opened.append((path, open_file(path, *arguments, **keywords)))
        return opened[-1][1]

    monkeypatch.setattr(stored_file, "_open_unchanged", noting)
    lock_as_windows_does(monkeypatch, lambda path: any(p == path and f.isopen() for p, f in opened))
    with run(constant(10), tmp_path), run(constant(20), tmp_path) as later:
        assert later["pond"].tac.max() == 20


# A limit on the size of files makes writes fail as a full disk does.
FULL_DISK = """
import fcntl, pathlib, resource, sys
from mse_core import InputError, run
from toys import pond_scenario

scenario, usual = pond_scenario(sims=400), resource.getrlimit(resource.RLIMIT_FSIZE)
for stop, share in [(("Simulating", 200), 0.3), (("Estimating errors", 0), 1)]:
    out = pathlib.Path(sys.argv[1], stop[0])

    def fill(stage, done, total):
        if (stage, done) == stop:
            size = next(out.rglob("unfinished.nc")).stat().st_size
            resource.setrlimit(resource.RLIMIT_FSIZE, (int(share * size), usual[1]))

    try:
        run(scenario, out, batch=100, progress=fill)
    except InputError as error:
        kept = error
    resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    stages = []
    run(scenario, out, batch=100, progress=lambda *stage: stages.append(stage)).close()
    print("carries on" in str(kept), stages[0][1])
    with open(out / "results.nc") as file:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
"""


@not_on_windows
def test_a_write_that_really_fails_keeps_the_batches_and_leaves_no_lock(tmp_path):
    printed = subprocess.check_output(
        [sys.executable, "-c", FULL_DISK, tmp_path],
        env={**os.environ, "PYTHONPATH": SUPPORT},
        text=True,
    )
    assert printed.splitlines() == ["True 200", "True 400"]
    expected = run(pond_scenario(sims=400)).tree
    for out in tmp_path.iterdir():
        with open_results(out) as found:
            xr.testing.assert_identical(found.tree, expected)


@pytest.fixture
def ctrl_c():
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, usual)


def test_ctrl_c_while_the_file_is_being_finished_keeps_the_batches(tmp_path, ctrl_c):
    with pytest.MonkeyPatch.context() as patch:

        def progress(stage, *_):
            if stage == "Estimating errors":
                patch.setattr(disk_store, "_flush", lambda path: ctrl_c())

        with pytest.raises(KeyboardInterrupt):
            run(constant(10), tmp_path, progress=progress)
    assert "its run has not finished" in mse("report", tmp_path).err
    stages = []
    run(constant(10), tmp_path, progress=lambda *stage: stages.append(stage)).close()
    assert stages[0] == ("Resuming", 20, 20)


@not_on_windows
def test_a_worker_does_not_hear_ctrl_c_while_it_starts(ctrl_c):
    code = "import os, signal; os.kill(os.getpid(), signal.SIGINT); print('started')"
    with uninterrupted():
        assert subprocess.check_output([sys.executable, "-S", "-c", code]) == b"started\n"


def test_workers_abandon_their_batches_when_the_run_stops(tmp_path, monkeypatch):
    def rule(data):
        if data.size == 3:
            return 1.0
        fails = data._random.sims[0] == 0
        (tmp_path / f"began-{fails}").touch()
        for _ in range(1200):
            if fails and (tmp_path / "began-False").exists():
                return -1.0
            time.sleep(0.05)
        (tmp_path / "ran to the end").touch()
        return -1.0

    monkeypatch.setenv("PYTHONPATH", SUPPORT)
    with pytest.raises(PluginError, match="simulation 0"):
        run(pond_scenario(procedures={"p": Rule(rule)}), batch=5, workers=2)
    assert {path.name for path in tmp_path.iterdir()} == {"began-True", "began-False"}


@pytest.mark.parametrize("command", [["run"], ["report"], ["advise", "omp08", "--year=2008"]])
def test_a_path_that_cannot_be_looked_at(command):
    outcome = mse(*command, "x" * 300)
    assert outcome.code == 2
    assert "x" * 300 in outcome.err


def test_a_report_of_earlier_results_does_not_land_beside_later_ones(tmp_path, monkeypatch):
    def overtaken(results):
        run(constant(20), tmp_path).close()
        return b"the earlier results"

    run(constant(10), tmp_path).close()
    monkeypatch.setattr("mse_core.report.page.report_page", overtaken)
    outcome = mse("report", tmp_path)
    assert outcome.code == 2
    assert "another run replaced the results" in outcome.err
    assert not list(tmp_path.glob("*.html"))


def test_a_report_that_cannot_be_written_is_named(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    run(constant(10), tmp_path).close()
    monkeypatch.setattr("mse_core.report.page.report_page", lambda results: b"a page")
    monkeypatch.setattr(Path, "write_bytes", full)
    assert f"{tmp_path / 'report.html'}: cannot be written" in mse("report", tmp_path).err
