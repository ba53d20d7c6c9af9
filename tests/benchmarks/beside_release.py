"""Time what a user waits for, beside release 0.1 and on its scenario files. Needs Linux or macOS.

python tests/benchmarks/beside_release.py PYTHON [PART ...]

PYTHON is the interpreter of an environment that has the release. The parts are commands, numbers,
loop, grids, places and errors, and the default is all of them.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import attrs
import engine
import numpy as np
import pandas as pd

from mse_core import Objective, Tuning, load_scenario, open_results, run
from mse_core.engine.cells import distinct
from mse_core.engine.plan import make_plan

REPEATS = 5
GRID = """\
sims = 1000
[trials.grid]
operating_model = "sardine-two-component"
allocation = "binomial-normal"
vary = {{ "operating_model.survey_cv" = {cvs}, "allocation.n" = {sizes} }}
[procedures.rule]
kind = "{kind}"
vary = {{ scale = {scales} }}
"""


class Installation:
    """An interpreter, whose compiled modules are kept as they are after an install."""

    def __init__(self, python, cache, *dropped):
        self.python = python
        dropped = {"PYTHONDONTWRITEBYTECODE", *dropped}
        self.environment = {name: text for name, text in os.environ.items() if name not in dropped}
        self.environment["PYTHONPYCACHEPREFIX"] = str(cache)

    def start(self, command, errors=subprocess.DEVNULL):
        arguments = [self.python, "-m", "mse_core", *command.split()]
        return subprocess.Popen(
            arguments, env=self.environment, stdout=subprocess.DEVNULL, stderr=errors, text=True
        )

    def mse(self, command):
        """Return the seconds on the clock, those of the processor, and the peak megabytes."""
        began = time.perf_counter()
        _, status, usage = os.wait4(self.start(command).pid, 0)
        assert status == 0, command
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return time.perf_counter() - began, usage.ru_utime + usage.ru_stime, megabytes

    def file(self, module, name):
        code = f"import {module} as m; print(m.{name})"
        found = subprocess.check_output([self.python, "-c", code], env=self.environment, text=True)
        return Path(found.strip())


def commands(old, new):
    for each in (old, new):
        each.mse("run sardine-areas.toml --sims 10 --out warm")
    for command in ("run sardine-equal-risk.toml --no-report", "run sardine-areas.toml"):
        rounds = [[each.mse(command) for each in (old, new)] for _ in range(REPEATS)]
        before, now = np.median(rounds, axis=0)
        print(f"mse {command}")
        for index, clock in enumerate(("clock", "processor")):
            times = f"{before[index]:5.1f} s, now {now[index]:4.1f} s"
            print(f"  {clock:10}{times}: {before[index] / now[index]:.1f} times as fast")


def numbers(old, new):
    """Compare results, with today's code reading the release's parameter draws."""
    draws = old.file("mse_sardine.models.draws_files", "BUNDLED")
    for name in ("sardine-areas", "sardine-equal-risk"):
        model = rf'operating_model = {{ kind = \1, draws = "{draws.as_posix()}" }}'
        text = re.sub(r'operating_model = (".*")', model, Path(f"{name}.toml").read_text())
        Path("same-draws.toml").write_text(text)
        old.mse(f"run {name}.toml --no-report --out old/{name}")
        new.mse(f"run same-draws.toml --no-report --out new/{name}")
    with open_results("old/sardine-areas") as before, open_results("new/sardine-areas") as now:
        arrays = [(t, name) for t in before.trials for name in before[t].data_vars]
        same = sum(np.array_equal(before[t][name], now[t][name]) for t, name in arrays)
        both = before.performance.merge(now.performance, on=["trial", "procedure", "statistic"])
        print(f"sardine-areas: {same} of {len(arrays)} arrays have the release's bits, as do")
        print(f"  {(both.value_x == both.value_y).sum()} of {len(before.performance)} statistics")
    before, now = (
        {t: pd.read_csv(f"{side}/sardine-equal-risk/{t}.csv") for t in ("tuning", "regret")}
        for side in ("old", "new")
    )
    errors = before["tuning"].value_se
    moved = (now["tuning"].value - before["tuning"].value).abs() / errors
    print(f"sardine-equal-risk: tuned values moved by {moved.round(3).tolist()} of their errors")
    moved = (now["regret"].value - before["regret"].value).abs().max() / errors[0]
    print(f"  and those of the regret table by at most {moved:.3f}")


def loop(*_):
    engine.measure(1_000)
    engine.measure(10_000)


def grids(_, new):
    scales = np.arange(1, 11) / 10
    for kind, models in [("omp08", 3), ("omp08", 12), ("two-area-fixed", 12)]:
        levels = {
            "cvs": 0.1 + np.arange(models) / 50,
            "sizes": np.arange(1, 5) * 10,
            "scales": scales,
        }
        text = GRID.format(kind=kind, **{name: each.tolist() for name, each in levels.items()})
        Path("grid.toml").write_text(text)
        cells = len(distinct(make_plan(load_scenario("grid.toml")).cells))
        for options in ("", "--keep 100"):
            clock, processor, megabytes = new.mse(f"run grid.toml --no-report {options}")
            print(
                f"{4 * models} trials x 10 {kind:15}{options:11}{cells:4} distinct cells "
                f"{clock:5.1f} s (processor {processor:4.1f} s, {1000 * processor / cells:3.0f} ms "
                f"a cell) {megabytes:4.0f} MB"
            )


def places(_, new):
    """Run the tuned scenario in every way that must give the same bits."""
    import distributed

    command = "run sardine-equal-risk.toml --no-report --out"
    new.mse(f"{command} serial")
    new.mse(f"{command} workers --workers 2 --batch 400")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    loopback["worker_dashboard_address"] = "127.0.0.1:0"
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        new.mse(f"{command} dask --scheduler {cluster.scheduler_address}")
    for stage in ("Tuning: ", "Simulating: "):
        with new.start(f"{command} resumed", subprocess.PIPE) as process:
            next(line for line in process.stderr if stage.lower() in line.lower())
            process.kill()
    new.mse(f"{command} resumed")
    with open_results("serial") as serial:
        for name in ("workers", "dask", "resumed"):
            with open_results(name) as other:
                print(f"{name} is identical to serial: {other.tree.identical(serial.tree)}")


def errors(*_):
    """Set the reported error of a tuned catch beside its real spread over 40 seeds."""
    areas = load_scenario("sardine-areas.toml")
    search, relative = (
        {"parameter": "scale", "between": (0, 2)},
        {"relative_to_no_catch": "difference"},
    )
    scenario = attrs.evolve(
        areas,
        trials={"two": areas.trials["two-component"]},
        procedures=dict.fromkeys(["target", "objectives"], areas.procedures["single-area"]),
        objectives={
            "west_risk_2": Objective(at_most=0.2, **relative),
            "total_risk_2": Objective(at_most=0.12, **relative),
        },
        tuning={
            "target": Tuning(statistic="west_risk_2", target=0.2, **search, **relative),
            "objectives": Tuning(**search),
        },
    )
    runs = [run(scenario, seed=seed, statistics_only=True) for seed in range(40)]
    tunings = pd.concat(each.tuning for each in runs)
    catches = pd.concat(each.performance.query("statistic == 'mean_catch'") for each in runs)
    for name in scenario.tuning:
        catch, tuned = catches[catches.procedure == name], tunings[tunings.procedure == name]
        print(
            f"tuned to the {name}: reported over real error is "
            f"{np.sqrt((catch.se**2).mean()) / catch.value.std():.2f} for the catch and "
            f"{np.sqrt((tuned.value_se**2).mean()) / tuned.value.std():.2f} for the value; "
            f"{tuned.runs.mean():.0f} runs; bound by {tuned.statistic.value_counts().to_dict()}"
        )


def main(python, *parts):
    python, here = str(Path(python).absolute()), Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        old = Installation(python, Path(folder, "compiled"), "PYTHONPATH")
        new = Installation(sys.executable, Path(folder, "compiled"))
        for name in ("sardine-areas", "sardine-equal-risk"):
            source = old.file("mse_core.bundled_files", f"find_file('{name}', '.toml')")
            Path(f"{name}.toml").write_bytes(source.read_bytes())
        for part in (commands, numbers, loop, grids, places, errors):
            if part.__name__ in parts or not parts:
                part(old, new)
        os.chdir(here)


if __name__ == "__main__":
    main(*sys.argv[1:])
