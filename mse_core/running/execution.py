"""Where batches run: here, in local processes, or on a Dask cluster. All call `run_batch`."""

import pickle
import sys
from collections.abc import Callable, Generator, Mapping, Sequence
from itertools import islice
from typing import Any

import attrs
import cloudpickle

from mse_core.engine.batch import BatchResult, TrialJob, run_batch
from mse_core.engine.plan import Plan
from mse_core.errors import PluginError, describe_exception
from mse_core.running.code_identity import code_identity, modules_used, travels_with_the_job

Task = tuple[str, range]
"""A trial's name and a batch of its simulations."""

Finished = Generator[Task, None, None]
"""Each task, once it is run and saved."""

Save = Callable[[BatchResult], None]


@attrs.frozen
class Parcel:
    """A trial's job packed for another process, with the code that it must find there."""

    job: bytes = attrs.field(repr=False)
    modules: Sequence[str]
    code: Mapping[str, str | None]


def pack(plan: Plan) -> dict[str, Parcel]:
    """Pack each trial's job. Classes from local files and notebooks travel inside it."""
    used = modules_used(plan)
    for name in filter(travels_with_the_job, used):
        cloudpickle.register_pickle_by_value(sys.modules[name])
    modules = [name for name in used if not travels_with_the_job(name)]
    code = code_identity(modules)
    try:
        jobs = {name: cloudpickle.dumps(trial.job) for name, trial in plan.trials.items()}
    except Exception as error:
        raise PluginError(
            f"a plug-in cannot be sent to workers: {describe_exception(error)}. "
            "`mse check KIND` shows which."
        ) from error
    return {name: Parcel(job, modules, code) for name, job in jobs.items()}


def unpack(parcel: Parcel) -> TrialJob:
    """Return the job, once sure that this process has the same code as the sender."""
    for name, found in code_identity(parcel.modules).items():
        if found != parcel.code[name]:
            problem = "lacks" if found is None else "has another version of"
            raise PluginError(
                f"a worker {problem} {name}. Install the same on every machine, and start Python "
                "again if it has been edited."
            )
    try:
        job: TrialJob = pickle.loads(parcel.job)
    except Exception as error:
        raise PluginError(f"a worker cannot load a plug-in: {describe_exception(error)}") from None
    return job


def run_parcel(parcel: Parcel, sims: range) -> BatchResult:
    """Run one batch in a worker."""
    return run_batch(unpack(parcel), sims)


def run_here(plan: Plan, tasks: Sequence[Task], save: Save) -> Finished:
    """Run the tasks in this process."""
    for trial, sims in tasks:
        save(run_batch(plan.trials[trial].job, sims))
        yield trial, sims


def drain(
    tasks: Sequence[Task],
    submit: Callable[[Task], Any],
    wait_for_any: Callable[[list[Any]], Any],
    at_once: int,
    save: Save,
) -> Finished:
    """Keep only a few tasks in flight, so that finished batches never pile up in memory."""
    waiting = iter(tasks)
    running: dict[Any, Task] = {}
    while True:
        running |= {submit(task): task for task in islice(waiting, at_once - len(running))}
        if not running:
            return
        for future in wait_for_any(list(running)):
            if (batch := future.result()) is not None:
                save(batch)
            yield running.pop(future)
