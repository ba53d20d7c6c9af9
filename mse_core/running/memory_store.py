"""Keeping a run's batches in memory."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from mse_core.engine.batch import BatchResult
from mse_core.engine.plan import Plan
from mse_core.results.reading import Results
from mse_core.results.schema import group_name, placed_arrays, trial_skeleton, trial_variables


class MemoryStore:
    """Arrays for every trial, filled as batches arrive in any order."""

    def __init__(self, plan: Plan) -> None:
        self._datasets = {}
        self._values: dict[tuple[str, str, str], dict[int, NDArray[Any]]] = {}
        for name, trial in plan.trials.items():
            skeleton = trial_skeleton(trial, plan.scenario.sims, plan.scenario.factors)
            skeleton["data_vars"] |= {
                label: (
                    variable.dims,
                    np.empty(variable.shape, variable.dtype),
                    variable.attributes,
                )
                for label, variable in trial_variables(trial, plan.scenario.sims).items()
            }
            self._datasets[name] = xr.Dataset(**skeleton)

    def is_done(self, trial: str, sims: range) -> bool:
        return False

    def save(self, batch: BatchResult) -> None:
        variables = self._datasets[batch.trial].variables
        for name, place, values in placed_arrays(batch, variables):
            variables[name].data[place] = values
        for (procedure, statistic), values in batch.per_simulation.items():
            key = (statistic, batch.trial, procedure)
            self._values.setdefault(key, {})[batch.sims.start] = values

    def per_simulation(self, statistic: str, trial: str, procedure: str) -> NDArray[Any]:
        batches = self._values[statistic, trial, procedure]
        return np.concatenate([batches[first] for first in sorted(batches)], axis=-1)

    def finish(self, attributes: Mapping[str, Any]) -> Results:
        groups = {group_name(name): xr.DataTree(data) for name, data in self._datasets.items()}
        return Results(xr.DataTree(xr.Dataset(attrs=attributes), children=groups))
