"""Running batches in local processes, which stop when the run does."""

import _thread
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any

from mse_core.engine.batch import BatchResult
from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.execution.interrupts import uninterrupted
from mse_core.running.execution import Finished, Parcel, Save, Task, drain, pack, run_parcel

_MOST_ON_WINDOWS = 61

# Each worker's own state.
_simulating = threading.Event()
_stopped = threading.Event()


def run_in_processes(
    plan: Plan, tasks: Sequence[Task], save: Save, workers: int, *, workers_save: bool
) -> Finished:
    """Run the tasks in local processes, started afresh as they are on every system."""
    parcels = pack(plan)
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    context = multiprocessing.get_context("spawn")
    their_end, our_end = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(workers, context, _prepare_worker, (their_end,))

    def submit(task: Task) -> Any:
        # This may start a worker, which would answer Ctrl-C with a traceback until it is prepared.
        with uninterrupted():
            return pool.submit(_work, parcels[task[0]], task[1], save if workers_save else None)

    try:
        yield from drain(
            tasks,
            submit,
            lambda futures: wait(futures, None, FIRST_COMPLETED).done,
            2 * workers,
            save,
        )
    except BrokenProcessPool:
        raise InputError(
            "a worker process stopped. If memory ran out, use a smaller batch. In a script, call "
            "`run` under `if __name__ == '__main__':`."
        ) from None
    finally:
        our_end.close()
        pool.shutdown(cancel_futures=True)
        their_end.close()


def _work(parcel: Parcel, sims: range, save: Save | None) -> BatchResult | None:
    try:
        _simulating.set()
        _give_up_if_stopped()
        batch = run_parcel(parcel, sims)
    finally:
        _simulating.clear()
    return batch if save is None else save(batch)


def _prepare_worker(their_end: Any) -> None:
    signal.signal(signal.SIGINT, _give_up_if_stopped)
    threading.Thread(target=_follow_parent, args=(their_end,), daemon=True).start()


def _give_up_if_stopped(*_: object) -> None:
    """Abandon a batch, but never half-way through saving or sending it."""
    if _stopped.is_set() and _simulating.is_set():
        raise KeyboardInterrupt


def _follow_parent(their_end: Any) -> None:
    """The pipe closes when the run ends. If the parent was killed, no worker must live on."""
    with suppress(EOFError, OSError):
        their_end.recv_bytes()
    _stopped.set()
    _thread.interrupt_main()
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
