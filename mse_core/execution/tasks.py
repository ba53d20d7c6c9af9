"""Cells grouped into the tasks that a process takes, and the place that runs them here."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from mse_core.engine.batch import Bench, Outcome
from mse_core.engine.cells import Cell
from mse_core.errors import InputError


class Task(NamedTuple):
    """Cells of one trial, over one batch of simulations."""

    cells: Sequence[Cell]
    sims: range


class Finished(NamedTuple):
    """One cell over one batch. `ends_task` marks a good moment to make the work safe."""

    cell: Cell
    sims: range
    outcome: Outcome
    ends_task: bool = True


class Place(Protocol):
    """Where tasks run."""

    fewest_tasks: int
    """The number of tasks that keeps it busy."""

    def run(self, tasks: Sequence[Task]) -> Iterator[Finished]: ...

    def close(self) -> None: ...


class Here:
    """This process."""

    fewest_tasks = 1

    def __init__(self) -> None:
        self._bench = Bench()

    def run(self, tasks: Sequence[Task]) -> Iterator[Finished]:
        for task in tasks:
            outcomes = (self._bench.run(cell, task.sims) for cell in task.cells)
            yield from finished_cells(task, outcomes)

    def close(self) -> None:
        self._bench.recent.clear()


def finished_cells(task: Task, outcomes: Iterable[Outcome]) -> Iterator[Finished]:
    for cell, outcome in zip(task.cells, outcomes, strict=True):
        yield Finished(cell, task.sims, outcome, cell is task.cells[-1])


def into_tasks(pieces: Sequence[tuple[Cell, range]], fewest: int) -> list[Task]:
    """Group cells by batch, model and trial, in that order, so that a model starts once."""
    groups: dict[range, dict[str, dict[str, list[Cell]]]] = {}
    for cell, sims in pieces:
        by_trial = groups.setdefault(sims, {}).setdefault(cell.start_key, {})
        by_trial.setdefault(cell.pairing.trial, []).append(cell)
    most = math.ceil(len(pieces) / fewest)
    return [
        Task(cells[first : first + most], sims)
        for sims in sorted(groups, key=lambda sims: sims.start)
        for by_trial in groups[sims].values()
        for cells in by_trial.values()
        for first in range(0, len(cells), most)
    ]


@contextmanager
def memory_explained() -> Iterator[None]:
    """Say what to do when memory runs out, which is no fault of the plug-in that met it."""
    try:
        yield
    except Exception as error:
        cause: BaseException | None = error
        while cause is not None and not isinstance(cause, MemoryError):
            cause = cause.__cause__
        if cause is None:
            raise
        raise InputError(
            f"the computer ran out of memory{f' ({cause})' if str(cause) else ''}. Use a smaller "
            "--batch, fewer --workers or fewer --sims, or keep fewer trajectories with --keep."
        ) from None
