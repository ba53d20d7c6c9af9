"""One batch of one trial: every procedure projected, and reduced for the statistics."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array, Indices
from mse_core.engine.loop import project
from mse_core.engine.pairing import Pairing
from mse_core.engine.start import Start, start_batch
from mse_core.errors import PluginError, blamed_on, located
from mse_core.interfaces.checks import require_valid
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.interfaces.trajectories import Trajectories

# Large enough to hide Python's overhead, and small enough for the processor's cache.
DEFAULT_BATCH_SIZE = 10_000


class Projector:
    """Projects procedures over one started batch, and runs it without fishing at most once."""

    def __init__(self, start: Start, closure: Pairing) -> None:
        self.start = start
        self._closure = closure
        self._unfished: Trajectories | None = None

    def project(self, pairing: Pairing) -> Trajectories:
        run = project(self.start, pairing, self.without_fishing)
        if not pairing.procedure.fishes:
            self._unfished = run
        return run

    def without_fishing(self) -> Trajectories:
        return self._unfished or self.project(self._closure)

    def release(self) -> None:
        """Break the cycle through the unfished run, so that its arrays are freed at once."""
        self._unfished = None


@attrs.frozen
class TrialJob:
    """All that a worker needs to run any batch of one trial."""

    name: str
    model: OperatingModel[Any]
    pairings: Mapping[str, Pairing]
    statistics: Mapping[str, Mapping[str, PerformanceStatistic]]
    """For each procedure, the statistics that apply to it."""
    seed: int
    years: int
    closure: Pairing
    keep_trajectories: bool = True


@attrs.frozen(eq=False)
class BatchResult:
    """What a batch leaves. Arrays have the simulation last."""

    trial: str
    sims: range
    per_simulation: Mapping[tuple[str, str], NDArray[Any]]
    """By procedure and statistic."""
    trajectories: Mapping[str, Mapping[str, Array]]
    """By procedure, in the order of the scenario, then by variable."""
    shared: Mapping[str, NDArray[Any]]
    """The past and the draws, which all procedures have in common."""
    estimated: frozenset[str]


def split_into_batches(sims: int, size: int = DEFAULT_BATCH_SIZE) -> list[range]:
    return [range(first, min(first + size, sims)) for first in range(0, sims, size)]


def run_batch(job: TrialJob, sims: range) -> BatchResult:
    """Run every procedure of a trial over these simulations."""

    def trimmed(arrays: Mapping[Any, NDArray[Any]]) -> dict[Any, NDArray[Any]]:
        return {key: values[..., : len(sims)] for key, values in arrays.items()}

    per_simulation = {}
    trajectories: dict[str, Mapping[str, Array]] = {name: {} for name in job.pairings}
    with located(f"trials.{job.name}"):
        start = start_batch(job.model, job.seed, sims, job.years)
        projector = Projector(start, job.closure)
        # A closure goes first, since other procedures' statistics may be relative to it.
        for pairing in sorted(job.pairings.values(), key=lambda each: each.procedure.fishes):
            run = projector.project(pairing)
            for name, statistic in job.statistics[pairing.name].items():
                per_simulation[pairing.name, name] = reduce(name, statistic, run, start.random.sims)
            if job.keep_trajectories:
                trajectories[pairing.name] = trimmed(run.values)
        projector.release()
    shared = shared_arrays(start) if job.keep_trajectories else {}
    estimated = frozenset(o.name for p in job.pairings.values() for o in p.procedure.estimated)
    return BatchResult(
        job.name, sims, trimmed(per_simulation), trajectories, trimmed(shared), estimated
    )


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
