"""Running tasks on a dask.distributed cluster, with no shared disk."""

import asyncio
import queue
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import wait
from itertools import islice
from typing import Any

from mse_core.engine.batch import Outcome
from mse_core.errors import DoubtfulInputWarning, InputError, MseError, PluginError
from mse_core.execution.code_identity import modules_used
from mse_core.execution.data_files import DataFiles
from mse_core.execution.parcels import Code, Packer, run_parcel
from mse_core.execution.tasks import Finished, Task, finished_cells

CONNECTION_SECONDS = 10
# How often the workers are counted, and how long there may be none before the user is told.
LOOK_SECONDS = 0.5
WARN_SECONDS = 3
# A batch queue can be slow to start its first worker. A worker that dies is replaced sooner.
WORKER_SECONDS = 600
LOST_SECONDS = 60
_RESUME = "The same command carries on from the finished batches."


class Cluster:
    """A scheduler whose workers may come and go. Dask reruns the tasks of one that dies."""

    fewest_tasks = 200

    def __init__(self, address: str, data_files: DataFiles) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('a cluster needs Dask: run pip install ".[cluster]".') from None
        dask: Any = distributed
        try:
            # xarray would take its file locks from a default client, even one that never connected.
            self._client = dask.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address = address
        self._packer = Packer(data_files)
        self._checked = False
        self._threads = 0
        self._looked = 0.0
        self._patience = WORKER_SECONDS

    def run(self, tasks: Sequence[Task]) -> Iterator[Finished]:
        try:
            if not self._checked:
                self._check_workers(tasks)
            yield from self._drain(tasks)
        except (MseError, MemoryError):
            raise
        except Exception as error:
            problem = f"{type(error).__name__}: {error}"
            raise InputError(
                f"the cluster at {self._address} failed ({problem}). {_RESUME}"
            ) from error

    def close(self) -> None:
        self._client.close()

    def _drain(self, tasks: Sequence[Task]) -> Iterator[Finished]:
        waiting = iter(tasks)
        running: dict[str, tuple[Any, Task]] = {}
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        while True:
            # Enough to keep today's workers busy, and so few that results never pile up on them.
            room = max(2 * self._count_threads(), 4) - len(running)
            for task in islice(waiting, max(room, 0)):
                future = self._client.submit(run_parcel, self._packer.pack(task), pure=False)
                running[future.key] = future, task
                future.add_done_callback(done.put)
            if not running:
                return
            try:
                future, task = running.pop(done.get(timeout=LOOK_SECONDS).key)
            except queue.Empty:
                continue
            outcomes = self._fetch(future)
            future.release()
            yield from finished_cells(task, outcomes)

    def _fetch(self, future: Any) -> list[Outcome]:
        """A worker may be lost with a finished result, so this too must watch the workers."""

        async def gathered() -> list[Outcome]:
            outcomes: list[Outcome] = await self._client.gather(future, asynchronous=True)
            return outcomes

        fetching = asyncio.run_coroutine_threadsafe(gathered(), self._client.loop.asyncio_loop)
        while wait([fetching], LOOK_SECONDS).not_done:
            self._count_threads()
        return fetching.result()

    def _count_threads(self) -> int:
        """Return the workers' threads. While there are none: wait, warn, and in the end stop."""
        began, warned = time.monotonic(), False
        if began - self._looked < LOOK_SECONDS:
            return self._threads
        while not (threads := int(sum(self._client.nthreads().values()))):
            lack = "has lost all its workers" if self._threads else "has no workers"
            problem, waited = f"Dask scheduler at {self._address} {lack}.", time.monotonic() - began
            if waited >= WARN_SECONDS and not warned:
                warned, advice = True, f"Waiting up to {self._patience} seconds for one."
                warnings.warn(f"The {problem} {advice}", DoubtfulInputWarning, stacklevel=2)
            if waited >= self._patience:
                raise InputError(f"the {problem} {_RESUME}")
            time.sleep(LOOK_SECONDS)
        self._threads, self._looked, self._patience = threads, time.monotonic(), LOST_SECONDS
        return threads

    def _check_workers(self, tasks: Sequence[Task]) -> None:
        """Refuse other code before any work. Each task checks again, for those that join later."""
        self._count_threads()
        code = Code.of(modules_used(cell for task in tasks for cell in task.cells))
        for worker, outcome in self._client.run(Code.require_here, code, on_error="return").items():
            if isinstance(outcome, MseError):
                raise PluginError(f"{worker}: {outcome}")
            if outcome is not None and not isinstance(outcome, OSError):
                raise PluginError(
                    f"{worker}: a worker lacks this release of the package ({outcome})."
                )
        self._checked = True
