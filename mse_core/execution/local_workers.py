"""Running batches in local processes, which stop when the run does."""

import _thread
import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from mse_core.engine.batch import Outcome
from mse_core.errors import InputError
from mse_core.execution.interrupts import uninterrupted
from mse_core.execution.parcels import Packer, Parcel, run_parcel
from mse_core.execution.tasks import Finished, Task, finished_cells

_MOST_ON_WINDOWS = 61

Reply = list[Outcome] | Path
"""A task's outcomes, or the temporary file that holds them."""

# Each worker's own state.
_simulating = threading.Event()
_stopped = threading.Event()


class LocalWorkers:
    """Local processes, started afresh as they are on every system."""

    def __init__(self, workers: int) -> None:
        if sys.platform == "win32":
            workers = min(workers, _MOST_ON_WINDOWS)
        self.fewest_tasks = 2 * workers
        self._packer = Packer()
        context = multiprocessing.get_context("spawn")
        self._their_end, self._our_end = context.Pipe(duplex=False)
        self._spool = Path(tempfile.mkdtemp(prefix="mse-"))
        arguments = self._their_end, self._spool
        self._pool = ProcessPoolExecutor(workers, context, _prepare_worker, arguments)

    def run(self, tasks: Sequence[Task]) -> Iterator[Finished]:
        waiting = iter(tasks)
        running: dict[Future[Reply], Task] = {}
        try:
            while True:
                # Only a few are in flight, so that finished batches never pile up in memory.
                for task in islice(waiting, self.fewest_tasks - len(running)):
                    running[self._submit(self._packer.pack(task))] = task
                if not running:
                    return
                future = next(iter(wait(running, None, FIRST_COMPLETED).done))
                yield from finished_cells(running.pop(future), _received(future.result()))
        except BrokenProcessPool:
            raise InputError(
                "a worker process stopped. If memory ran out, use a smaller batch. In a script, "
                "call `run` under `if __name__ == '__main__':`."
            ) from None

    def close(self) -> None:
        self._our_end.close()
        self._pool.shutdown(cancel_futures=True)
        self._their_end.close()
        shutil.rmtree(self._spool, ignore_errors=True)

    def _submit(self, parcel: Parcel) -> Future[Reply]:
        # This may start a worker, which would answer Ctrl-C with a traceback until it is prepared.
        with uninterrupted():
            return self._pool.submit(_work, parcel, self._spool)


def _work(parcel: Parcel, spool: Path) -> Reply:
    try:
        _simulating.set()
        _give_up_if_stopped()
        outcomes = run_parcel(parcel)
    finally:
        _simulating.clear()
    if any(outcome.kept for outcome in outcomes):
        # Trajectories pass several times faster through a file than through a pipe.
        file = spool / uuid.uuid4().hex
        try:
            with file.open("wb") as stream:
                pickle.dump(outcomes, stream, protocol=5)
        except OSError:
            file.unlink(missing_ok=True)
        else:
            return file
    return outcomes


def _received(reply: Reply) -> list[Outcome]:
    if not isinstance(reply, Path):
        return reply
    with reply.open("rb") as stream:
        outcomes: list[Outcome] = pickle.load(stream)
    reply.unlink()
    return outcomes


def _prepare_worker(their_end: Any, spool: Path) -> None:
    signal.signal(signal.SIGINT, _give_up_if_stopped)
    threading.Thread(target=_follow_parent, args=(their_end, spool), daemon=True).start()


def _give_up_if_stopped(*_: object) -> None:
    """Abandon a batch, but never half-way through sending it."""
    if _stopped.is_set() and _simulating.is_set():
        raise KeyboardInterrupt


def _follow_parent(their_end: Any, spool: Path) -> None:
    """The pipe closes when the run ends. If the parent was killed, no worker must live on."""
    with suppress(EOFError, OSError):
        their_end.recv_bytes()
    _stopped.set()
    _thread.interrupt_main()
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        shutil.rmtree(spool, ignore_errors=True)
        os._exit(1)
