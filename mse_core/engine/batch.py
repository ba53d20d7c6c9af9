"""One cell over one batch: projected, and reduced for its statistics."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Indices
from mse_core.engine.cells import Cell
from mse_core.engine.loop import REPLAY, project
from mse_core.engine.memory import MEGABYTE, Recent
from mse_core.engine.start import Start, start_batch
from mse_core.errors import MseError, PluginError, blamed_on
from mse_core.interfaces.checks import require_valid
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.interfaces.trajectories import Trajectories

# Large enough to hide Python's overhead, and small enough for the processor's cache.
DEFAULT_BATCH_SIZE = 10_000

Arrays = Mapping[str, NDArray[Any]]


@attrs.frozen(eq=False)
class Outcome:
    """What a cell leaves of one batch. Arrays have the simulation last."""

    values: Arrays
    """Each statistic's values for every simulation, by the statistic's key."""
    trajectories: Arrays = attrs.field(factory=dict)
    """Only of the simulations that the cell keeps, as is `shared`."""
    shared: Arrays = attrs.field(factory=dict)
    """The past and the draws, which all procedures have in common."""

    @property
    def kept(self) -> int:
        """The number of simulations that have trajectories."""
        return int(self.trajectories["tac"].shape[-1]) if self.trajectories else 0


class Bench:
    """Runs cells. Those of one model share its start, and its projection with no catch."""

    def __init__(self, limit: int = 200 * MEGABYTE) -> None:
        self.recent = Recent(limit)

    def run(self, cell: Cell, sims: range) -> Outcome:
        try:
            start = self.start(cell, sims)
            run = self.project(cell, sims)
            values = {
                each.key: reduce(each.name, each.statistic, run, start.random.sims)
                for each in cell.statistics
            }
        except MseError as error:
            settings = cell.settings if REPLAY in str(error) else ""
            raise type(error)(f"{cell.place}: {error}{settings}") from error.__cause__
        values = first(len(sims), values)
        if not (kept := cell.kept_of(sims)):
            return Outcome(values)
        return Outcome(values, first(kept, run.values), first(kept, shared_arrays(start)))

    def start(self, cell: Cell, sims: range) -> Start:
        make = partial(start_batch, cell.model, cell.seed, sims, cell.years)
        return self.recent.remembered((cell.start_key, sims), make)

    def project(self, cell: Cell, sims: range) -> Trajectories:
        def without_fishing() -> Trajectories:
            return self.project(
                attrs.evolve(cell, pairing=cell.closure, key=cell.closure_key), sims
            )

        make = partial(project, self.start(cell, sims), cell.pairing, without_fishing)
        if cell.key == cell.closure_key:
            return self.recent.remembered((cell.key, sims), make)
        return make()


def split_into_batches(sims: int, size: int = DEFAULT_BATCH_SIZE) -> list[range]:
    return [range(first, min(first + size, sims)) for first in range(0, sims, size)]


def first(sims: int, arrays: Arrays) -> dict[str, NDArray[Any]]:
    """Return the first simulations of each array, as copies so that the rest can be freed."""
    return {n: a if a.shape[-1] == sims else a[..., :sims].copy() for n, a in arrays.items()}


def shared_arrays(start: Start) -> dict[str, NDArray[Any]]:
    """Return, by their names in results, the arrays that do not depend on the procedure."""
    shared: dict[str, NDArray[Any]] = {f"past_{name}": past for name, past in start.past.items()}
    if start.layout.draws:
        shared["draw"] = start.random.draw_indices(start.layout.draws)
    return shared


def reduce(
    name: str, statistic: PerformanceStatistic, run: Trajectories, sims: Indices
) -> NDArray[Any]:
    """Return a statistic's checked values for each simulation."""
    with blamed_on(f"statistic '{name}'"):
        # A copy, since a view would keep the whole batch in memory.
        values = np.array(statistic.per_simulation(run), order="C")
        largest_rank = 1 if statistic.is_mean else 2
        if not 1 <= values.ndim <= largest_rank or values.shape[-1] != len(sims):
            raise PluginError(
                f"per_simulation returned the shape {values.shape}. It must be ({len(sims)},), one "
                f"value for each simulation, or (k, {len(sims)}) with a `summarise` of its own."
            )
        if values.dtype != bool:
            values = values.astype(float, copy=False)
            require_valid("its value", values, sims, signed=True)
    return values
