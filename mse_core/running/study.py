"""A whole run: plan, tune, simulate, compare and store."""

import time
from collections.abc import Collection
from contextlib import closing, nullcontext
from numbers import Integral
from pathlib import Path
from typing import Any

from mse_core.analysis.scenario_tuning import tune_scenario
from mse_core.errors import InputError
from mse_core.execution.cell_files import CellFiles
from mse_core.execution.code_identity import package_versions
from mse_core.execution.executor import Executor, Progress
from mse_core.execution.fingerprint import fingerprint
from mse_core.execution.preparing import as_scenario, planned
from mse_core.execution.tasks import memory_explained
from mse_core.results.output_folder import claimed
from mse_core.results.reading import Results
from mse_core.results.summary import summarise
from mse_core.running.disk_store import DiskStore
from mse_core.running.memory_store import MemoryStore
from mse_core.running.sizes import require_room
from mse_core.running.store import Store
from mse_core.running.unfinished import working_folders
from mse_core.scenario.objects import Scenario


def run(
    scenario: Scenario | str | Path,
    out: str | Path | None = None,
    *,
    sims: int | None = None,
    seed: int | None = None,
    batch: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    keep: int | None = None,
    statistics_only: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Run every procedure in every trial of a scenario, a scenario file or a bundled name.

    With `out`, batches stream into that folder, an interrupted run carries on, and the results
    open lazily. Without it they stay in memory. `sims` and `seed` take the place of the
    scenario's. `batch` (simulations at a time), `workers` (local processes) and `scheduler` (a
    Dask address) never change a result. Statistics always come from all simulations: `keep`
    stores the trajectories of only that many, and `statistics_only` of none. `progress` is called
    with the stage, the work done and the work in all.
    """
    if statistics_only and keep:
        raise InputError("give either keep or statistics_only, not both.")
    scenario = as_scenario(scenario, sims, seed)
    with Executor(batch, workers, scheduler) as executor:
        return run_on(
            executor, scenario, out, keep=0 if statistics_only else keep, progress=progress
        )


def run_on(
    executor: Executor,
    scenario: Scenario,
    out: str | Path | None = None,
    *,
    only: Collection[str] | None = None,
    keep: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run on an executor, which may have some cells already. `make_plan` explains `only`."""
    kept, report = _kept(keep, scenario.sims), progress or (lambda *_: None)
    folder = None if out is None else Path(out)
    with memory_explained():
        plan = planned(executor, scenario, only, may_resume=folder is not None)
        batches = executor.batches(plan)
        with nullcontext() if folder is None else claimed(folder):
            size, work, executor.files = require_room(plan, kept, folder), None, None
            if folder:
                study = fingerprint(plan, executor.data_files)
                tuning, work = working_folders(folder, study, kept, size)
                executor.files = CellFiles(tuning)
            plan, tunings = tune_scenario(executor, plan, report)
            store = (
                DiskStore(plan, kept, folder, work) if folder and work else MemoryStore(plan, kept)
            )
            with closing(store):
                _simulate(executor, store, batches, report)
                report("Estimating errors", 0, 1)
                versions = package_versions(plan)
                about = summarise(plan, store.per_simulation, tunings, versions, executor.workers)
                return store.finish(about)


def _kept(keep: Any, sims: int) -> int:
    if keep is not None and (isinstance(keep, bool) or not isinstance(keep, Integral) or keep < 0):
        raise InputError(f"keep must be a number of simulations, 0 or more, not {keep!r}.")
    return sims if keep is None else min(int(keep), sims)


def _simulate(executor: Executor, store: Store, batches: list[range], report: Progress) -> None:
    cells, scenario = store.cells.values(), store.plan.scenario
    pieces = [(cell, sims) for cell in cells for sims in batches if not store.is_done(cell, sims)]
    # Work is told in simulations of a trial.
    total, whole = scenario.sims * len(scenario.trials), scenario.sims * len(cells)
    done = whole - sum(len(sims) for _, sims in pieces)
    stage, committed = "Resuming" if done else "Simulating", time.monotonic()
    report(stage, total * done // whole, total)
    for finished in executor.stream(pieces):
        store.save(finished)
        done += len(finished.sims)
        if finished.ends_task or time.monotonic() >= committed + store.commit_seconds:
            store.commit()
            committed = time.monotonic()
            report(stage, total * done // whole, total)
