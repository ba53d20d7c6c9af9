"""A whole run: plan, tune, simulate, compare and store."""

import warnings
from collections.abc import Sequence
from contextlib import closing, nullcontext
from numbers import Integral
from pathlib import Path
from typing import Any

from mse_core.analysis.scenario_tuning import Progress, tune_scenario
from mse_core.engine.batch import split_into_batches
from mse_core.engine.plan import Plan, make_plan
from mse_core.errors import DoubtfulInputWarning, InputError
from mse_core.results.output_folder import claimed
from mse_core.results.reading import Results
from mse_core.results.summary import summarise
from mse_core.running.cluster import run_on_cluster
from mse_core.running.code_identity import package_versions
from mse_core.running.disk_store import DiskStore
from mse_core.running.execution import Finished, Task, run_here
from mse_core.running.local_workers import run_in_processes
from mse_core.running.memory_store import MemoryStore
from mse_core.running.sizes import batch_size, require_room
from mse_core.scenario.objects import Scenario

MAX_WORKERS = 256


def run(
    scenario: Scenario,
    out: str | Path | None = None,
    *,
    batch: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    statistics_only: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Run every procedure in every trial.

    With `out`, batches stream into that folder, an interrupted run carries on, and the results
    open lazily. Without it they stay in memory. `batch` (simulations at a time), `workers` (local
    processes) and `scheduler` (a Dask address) never change a result. `statistics_only` keeps no
    trajectories. `progress` is called with the stage, the work done and the work in all.
    """
    _check_options(scenario, batch, workers, scheduler)
    report = progress or (lambda *_: None)
    plan = make_plan(scenario, keep_trajectories=not statistics_only)
    for doubt in plan.warnings:
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=2)
    batches = split_into_batches(scenario.sims, batch_size(plan, batch))
    folder = None if out is None else Path(out)
    with nullcontext() if folder is None else claimed(folder):
        require_room(plan, folder)
        plan, tunings = tune_scenario(plan, report)
        store = MemoryStore(plan) if folder is None else DiskStore.prepare(folder, plan, batches)
        tasks = [(trial, sims) for trial in plan.trials for sims in batches]
        tasks = [task for task in tasks if not store.is_done(*task)]

        total = scenario.sims * len(plan.trials)
        done = total - sum(len(sims) for _, sims in tasks)
        stage = "Resuming" if done else "Simulating"
        report(stage, done, total)
        with closing(_execute(plan, tasks, store, workers, scheduler)) as finished:
            for _, sims in finished:
                done += len(sims)
                report(stage, done, total)

        report("Estimating errors", 0, 1)
        versions = package_versions(plan)
        return store.finish(summarise(plan, store.per_simulation, tunings, versions, workers))


def _check_options(scenario: object, batch: Any, workers: Any, address: str | None) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError("run needs a Scenario. Read a file or a bundled name with load_scenario.")
    for name, number in {"batch": 1 if batch is None else batch, "workers": workers}.items():
        if not isinstance(number, Integral):
            raise InputError(f"{name} must be a whole number, not {number!r}.")
    if batch is not None and batch < 1:
        raise InputError(f"batch must be at least 1, not {batch}.")
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {workers}.")
    if workers > 1 and address is not None:
        raise InputError("give either workers or a scheduler, not both.")


def _execute(
    plan: Plan,
    tasks: Sequence[Task],
    store: MemoryStore | DiskStore,
    workers: int,
    scheduler: str | None,
) -> Finished:
    if scheduler is not None:
        return run_on_cluster(plan, tasks, store.save, scheduler)
    if workers > 1:
        on_disk = isinstance(store, DiskStore)
        return run_in_processes(plan, tasks, store.save, workers, workers_save=on_disk)
    return run_here(plan, tasks, store.save)
