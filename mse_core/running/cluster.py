"""Running batches on a dask.distributed cluster, with no shared disk."""

from collections.abc import Sequence
from typing import Any

from mse_core.engine.plan import Plan
from mse_core.errors import InputError, MseError, PluginError
from mse_core.running.execution import Finished, Parcel, Save, Task, drain, pack, run_parcel, unpack

CONNECTION_SECONDS = 10
# A batch queue can be slow to start its first worker.
WORKER_SECONDS = 600


def run_on_cluster(plan: Plan, tasks: Sequence[Task], save: Save, address: str) -> Finished:
    """Check every worker's code, then run the tasks. Dask reruns those of a worker that dies."""
    try:
        import distributed
    except ImportError:
        raise InputError('a cluster needs Dask: run pip install ".[cluster]".') from None
    dask: Any = distributed
    parcels = pack(plan)
    try:
        # xarray would take its file locks from a default client, even one that never connected.
        client = dask.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers.") from None
        _check_workers(client, list(parcels.values()))
        completed = dask.as_completed(loop=client.loop)

        def submit(task: Task) -> Any:
            future = client.submit(run_parcel, parcels[task[0]], task[1], pure=False)
            completed.add(future)
            return future

        try:
            at_once = max(2 * sum(client.nthreads().values()), 4)
            yield from drain(tasks, submit, lambda _: [next(completed)], at_once, save)
        except MseError:
            raise
        except Exception as error:
            raise InputError(
                f"the cluster at {address} failed ({type(error).__name__}: {error}). "
                "The same command carries on from the finished batches."
            ) from error


def _check_workers(client: Any, parcels: Sequence[Parcel]) -> None:
    for worker, outcome in client.run(_unpack_all, parcels, on_error="return").items():
        if isinstance(outcome, MseError):
            raise PluginError(f"{worker}: {outcome}")
        if outcome is not None:
            raise PluginError(f"{worker}: a worker lacks this release of the package ({outcome}).")


def _unpack_all(parcels: Sequence[Parcel]) -> None:
    for parcel in parcels:
        unpack(parcel)
