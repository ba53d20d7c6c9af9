"""Running variants of one procedure on the same random numbers, for tuning and regret."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.analysis.estimates import Estimate, Estimator, point_estimate
from mse_core.engine.batch import Projector, reduce, split_into_batches
from mse_core.engine.plan import Plan
from mse_core.engine.start import start_batch
from mse_core.errors import InputError, located
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.scenario.objects import require_known

# Started batches are kept between runs only up to this many simulation-years, to bound memory.
_MOST_KEPT = 500_000


class Probe:
    """Statistics of a procedure's variants, over one trial or a weighted set."""

    def __init__(self, plan: Plan, procedure: str, weights: Mapping[str, float], seed: int) -> None:
        self._plan = plan
        self._procedure = procedure
        self._weights = weights
        self._seed = seed
        self._estimator = Estimator(seed, plan.scenario.sims)
        self._kept: dict[tuple[str, range], Projector] = {}

    def statistic(self, name: str) -> PerformanceStatistic:
        """Return the named statistic, which must be the same in every trial of the set."""
        found = []
        for trial in self._weights:
            applying = self._plan.trials[trial].job.statistics[self._procedure]
            with located(f"in trial '{trial}'"):
                require_known("statistic", name, applying)
            found.append(applying[name])
        if found.count(found[0]) < len(found):
            raise InputError(f"'{name}' is not defined alike in all the trials. Name one trial.")
        return found[0]

    def values(self, variant: ManagementProcedure, *names: str) -> list[float]:
        """Return each statistic without its error, which is quicker."""
        values, weights = self._simulate(variant, names), list(self._weights.values())
        return [point_estimate(self.statistic(name), values[name], weights) for name in names]

    def estimates(self, variant: ManagementProcedure | None, *names: str) -> list[Estimate]:
        """Return each statistic with its error. A `variant` of None is no catch."""
        values, weights = self._simulate(variant, names), list(self._weights.values())
        return [self._estimator.estimate(self.statistic(n), values[n], weights) for n in names]

    def _simulate(
        self, variant: ManagementProcedure | None, names: Sequence[str]
    ) -> dict[str, list[NDArray[Any]]]:
        statistics = {name: self.statistic(name) for name in names}
        values: dict[str, list[NDArray[Any]]] = {name: [] for name in statistics}
        for trial in self._weights:
            with located(f"trials.{trial}"):
                batches = [
                    self._batch(trial, sims, variant, statistics)
                    for sims in split_into_batches(self._plan.scenario.sims)
                ]
            for name in statistics:
                values[name].append(np.concatenate([batch[name] for batch in batches], axis=-1))
        return values

    def _batch(
        self,
        trial: str,
        sims: range,
        variant: ManagementProcedure | None,
        statistics: Mapping[str, PerformanceStatistic],
    ) -> dict[str, NDArray[Any]]:
        job = self._plan.trials[trial].job
        projector = self._kept.get((trial, sims)) or Projector(
            start_batch(job.model, self._seed, sims, job.years), job.closure
        )
        if self._plan.scenario.sims * job.years * len(self._weights) <= _MOST_KEPT:
            self._kept[trial, sims] = projector
        run = (
            projector.without_fishing()
            if variant is None
            else projector.project(attrs.evolve(job.pairings[self._procedure], procedure=variant))
        )
        numbers = projector.start.random.sims
        values = {n: reduce(n, s, run, numbers)[..., : len(sims)] for n, s in statistics.items()}
        projector.release()
        return values
