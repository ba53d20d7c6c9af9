"""A whole run: plan, tune, simulate, compare and store."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import attrs

from mse_core.analysis.regret import regret_table
from mse_core.analysis.tuning import tune_planned, with_parameter
from mse_core.engine.batch import DEFAULT_BATCH_SIZE, split_into_batches
from mse_core.engine.plan import Plan, make_plan
from mse_core.errors import InputError, located
from mse_core.results.reading import Results, open_results
from mse_core.results.summary import summarise
from mse_core.running.cluster import run_on_cluster
from mse_core.running.code_identity import package_versions
from mse_core.running.disk_store import DiskStore
from mse_core.running.execution import Task, run_here, run_in_processes
from mse_core.running.fingerprint import fingerprint
from mse_core.running.memory_store import MemoryStore
from mse_core.running.output_folder import claimed, publish, working_folder
from mse_core.scenario.objects import Scenario
from mse_core.streams import BLOCK_SIZE

MAX_WORKERS = 256
# The default batch shrinks to keep its trajectories within this. A chosen one may take more.
_BATCH_BYTES = 250e6
_LARGEST_BATCH_BYTES = 16e9

Progress = Callable[[str, int, int], None]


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
    batches = split_into_batches(scenario.sims, _batch_size(plan, batch))
    with ExitStack() as stack:
        if out is not None:
            stack.enter_context(claimed(Path(out)))
        plan, tuning, regret = _tuned(plan, report)
        tasks = [(trial, sims) for trial in plan.trials for sims in batches]
        store: MemoryStore | DiskStore
        if out is None:
            store = MemoryStore(plan)
        else:
            store = disk = DiskStore.prepare(
                working_folder(Path(out), fingerprint(plan)), plan, batches
            )
            tasks = [task for task in tasks if not disk.is_done(*task)]

        total = scenario.sims * len(plan.trials)
        done = total - sum(len(sims) for _, sims in tasks)
        stage = "Resuming" if done else "Simulating"
        report(stage, done, total)
        with closing(_execute(plan, tasks, store, workers, scheduler)) as finished:  # type: ignore[type-var]
            for _, sims in finished:
                done += len(sims)
                report(stage, done, total)

        report("Estimating errors", 0, 1)
        attributes = summarise(plan, store.per_simulation, tuning, regret, package_versions(plan))
        if isinstance(store, MemoryStore):
            return Results(store.finish(attributes))
        store.finish(attributes)
        assert out is not None
        publish(store.file, Path(out))
        return open_results(out)


def _check_options(scenario: object, batch: int | None, workers: int, address: str | None) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError("run needs a Scenario. Read a file or a bundled name with load_scenario.")
    if batch is not None and batch < 1:
        raise InputError(f"batch must be at least 1, not {batch}.")
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {workers}.")
    if workers > 1 and address is not None:
        raise InputError("give either workers or a scheduler, not both.")


def _batch_size(plan: Plan, chosen: int | None) -> int:
    bytes_per_sim = max(
        sum(
            array[..., 0].nbytes
            for run in trial.rehearsal.values()
            for array in run.values.values()
        )
        for trial in plan.trials.values()
    )
    if chosen is not None:
        limit = int(_LARGEST_BATCH_BYTES / bytes_per_sim)
        if min(chosen, plan.scenario.sims) > limit:
            raise InputError(f"batch is too large for memory: the limit here is {limit:,}.")
        return chosen
    size = min(DEFAULT_BATCH_SIZE, math.ceil(_BATCH_BYTES / bytes_per_sim))
    return size // BLOCK_SIZE * BLOCK_SIZE or size


def _tuned(plan: Plan, report: Progress) -> tuple[Plan, list[dict[str, Any]], list[dict[str, Any]]]:
    """Return the plan with its tuned procedures, and the tuning and regret tables."""
    scenario = plan.scenario
    if not scenario.tuning:
        return plan, [], []
    procedures, rows, regret = dict(scenario.procedures), [], []
    for done, (name, tuning) in enumerate(scenario.tuning.items()):
        report("Tuning", done, len(scenario.tuning))
        with located(f"tuning.{name}"):
            tuned = tune_planned(plan, name, tuning)
        procedures[name] = with_parameter(procedures[name], tuning.parameter, tuned.value)
        rows.append(attrs.asdict(tuned))
    if scenario.regret is not None:
        report("Tabulating regret", 0, 1)
        with located("regret"):
            regret = regret_table(plan, scenario.regret)
    keep = next(iter(plan.trials.values())).job.keep_trajectories
    tuned_scenario = attrs.evolve(scenario, procedures=procedures)
    return make_plan(tuned_scenario, keep_trajectories=keep), rows, regret


def _execute(
    plan: Plan,
    tasks: Sequence[Task],
    store: MemoryStore | DiskStore,
    workers: int,
    scheduler: str | None,
) -> Iterator[Task]:
    if scheduler is not None:
        return run_on_cluster(plan, tasks, store.save, scheduler)
    if workers > 1:
        on_disk = isinstance(store, DiskStore)
        return run_in_processes(plan, tasks, store.save, workers, workers_save=on_disk)
    return run_here(plan, tasks, store.save)
