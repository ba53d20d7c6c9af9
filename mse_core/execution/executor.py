"""The executor: asked for cells, it runs each distinct one once, wherever the user chose."""

import math
from collections.abc import Callable, Iterator, Sequence
from numbers import Integral
from typing import Any, Self

import attrs
import numpy as np

from mse_core.engine.batch import DEFAULT_BATCH_SIZE, Arrays, Outcome, split_into_batches
from mse_core.engine.cells import Cell, distinct
from mse_core.engine.memory import MEGABYTE, Recent
from mse_core.engine.plan import Plan
from mse_core.engine.rehearsal import Rehearsals
from mse_core.errors import InputError, PluginError
from mse_core.execution.cell_files import CellFiles
from mse_core.execution.data_files import DataFiles
from mse_core.execution.tasks import Finished, Here, Place, into_tasks
from mse_core.streams import BLOCK_SIZE

Progress = Callable[[str, int, int], None]
"""Is told the stage, the work done and the work in all. It may raise an error to cancel."""

MAX_WORKERS = 256
# The default batch shrinks to keep a trial's trajectories within this. A chosen one may take more.
USUAL_BATCH_BYTES = 0.25e9
LARGEST_BATCH_BYTES = 16e9


class Executor:
    """Runs cells here, in local `workers` or on the cluster of a `scheduler`.

    It remembers, within a bound, started models and the cells that searches have tried. With
    `remembers_trajectories` it remembers whole runs too, for a program that runs many scenarios
    which are much alike. Plans for it must be made with its `rehearsals`.
    """

    def __init__(
        self,
        batch: int | None = None,
        workers: int = 1,
        scheduler: str | None = None,
        *,
        remembers_trajectories: bool = False,
    ) -> None:
        _check_options(batch, workers, scheduler)
        self.workers = workers
        self.rehearsals = Rehearsals()
        self.files: CellFiles | None = None
        """Where the cells of searches are saved, if anywhere."""
        self.simulated = 0
        """The number of cells that were run, counting each batch."""
        self.data_files: DataFiles = {}
        """The files that the plug-ins of the latest plan opened for themselves."""
        self._batch, self.scheduler = batch, scheduler
        self._remembers_trajectories = remembers_trajectories
        self._finished = Recent(250 * MEGABYTE)
        self._place: Place | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.clear()
        self.rehearsals.forget()
        if self._place is not None:
            self._place.close()

    def batches(self, plan: Plan) -> list[range]:
        """Return the simulations to run at a time."""
        sims = plan.scenario.sims
        bytes_per_sim = max(
            sum(a[..., 0].nbytes for run in trial.rehearsal.values() for a in run.values.values())
            for trial in plan.trials.values()
        )
        if self._batch is None:
            size = min(DEFAULT_BATCH_SIZE, math.ceil(USUAL_BATCH_BYTES / bytes_per_sim))
            return split_into_batches(sims, size // BLOCK_SIZE * BLOCK_SIZE or size)
        if min(self._batch, sims) > (limit := int(LARGEST_BATCH_BYTES / bytes_per_sim)):
            raise InputError(f"batch is too large for memory: the limit here is {limit:,}.")
        return split_into_batches(sims, self._batch)

    def stream(
        self, pieces: Sequence[tuple[Cell, range]], *, for_search: bool = False
    ) -> Iterator[Finished]:
        """Yield each of these distinct cells and batches as it finishes, in any order."""
        files = self.files if for_search else None
        missing, earlier = [], {}
        for cell, sims in pieces:
            known = self._finished.get((cell.key, sims)) or (files and files.read(cell.key, sims))
            known = known or Outcome({})
            lacking = tuple(each for each in cell.statistics if each.key not in known.values)
            if lacking or cell.kept_of(sims) > known.kept:
                missing.append((attrs.evolve(cell, statistics=lacking), sims))
                earlier[cell.key, sims] = known
            else:
                yield Finished(cell, sims, known)
        if not missing:
            return
        place = self._place = self._place or self._open()
        for finished in place.run(into_tasks(missing, place.fewest_tasks)):
            self.simulated += 1
            cell, sims, outcome, _ = finished
            known = earlier.pop((cell.key, sims))
            values = {**known.values, **outcome.values}
            outcome = attrs.evolve(known if known.kept > outcome.kept else outcome, values=values)
            if files:
                files.write(cell.key, sims, values)
            if for_search or self._remembers_trajectories:
                self._finished.put((cell.key, sims), outcome)
            yield finished._replace(outcome=outcome)

    def values(
        self, cells: Sequence[Cell], batches: Sequence[range], tick: Callable[[], None]
    ) -> list[Arrays]:
        """Return each cell's statistics, by name, for every simulation."""
        pieces = [(cell, sims) for cell in distinct(cells) for sims in batches]
        found = {}
        for cell, sims, outcome, _ in self.stream(pieces, for_search=True):
            found[cell.key, sims] = outcome.values
            tick()

        def joined(cell: Cell, name: str, key: str) -> Any:
            parts = [found[cell.key, sims][key] for sims in batches]
            for part in parts:
                require_alike(name, part, parts[0])
            return np.concatenate(parts, axis=-1)

        return [{n: joined(cell, n, key) for n, key, _ in cell.statistics} for cell in cells]

    def _open(self) -> Place:
        if self.scheduler is not None:
            from mse_core.execution.cluster import Cluster

            return Cluster(self.scheduler, self.data_files)
        if self.workers > 1:
            from mse_core.execution.local_workers import LocalWorkers

            return LocalWorkers(self.workers)
        return Here()


def require_alike(name: str, values: Any, example: Any) -> None:
    """Refuse a statistic's values that cannot be joined to those of another batch."""
    if (values.dtype, values.shape[:-1]) != (example.dtype, example.shape[:-1]):
        raise PluginError(f"statistic '{name}' must give the same type and rows in every batch.")


def _check_options(batch: Any, workers: Any, address: str | None) -> None:
    for name, number in {"batch": 1 if batch is None else batch, "workers": workers}.items():
        if not isinstance(number, Integral):
            raise InputError(f"{name} must be a whole number, not {number!r}.")
    if batch is not None and batch < 1:
        raise InputError(f"batch must be at least 1, not {batch}.")
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"workers must be from 1 to {MAX_WORKERS}, not {workers}.")
    if workers > 1 and address is not None:
        raise InputError("give either workers or a scheduler, not both.")
