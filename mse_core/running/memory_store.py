"""Keeping a run's batches in memory."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from mse_core.engine.plan import Plan
from mse_core.results.reading import Results
from mse_core.results.schema import Variable, group_name, trial_skeleton, trial_variables
from mse_core.running.store import Key, Store


class MemoryStore(Store):
    """Arrays for every trial, filled as batches arrive."""

    def __init__(self, plan: Plan, keep: int) -> None:
        super().__init__(plan, keep)
        self._variables = {name: trial_variables(t, keep) for name, t in plan.trials.items()}
        self._arrays = {
            (trial, name): _empty(variable)
            for trial, variables in self._variables.items()
            for name, variable in variables.items()
        }
        self._batches: dict[Key, dict[int, NDArray[Any]]] = {key: {} for key in self.examples}

    def finish(self, attributes: Mapping[str, Any]) -> Results:
        scenario, groups = self.plan.scenario, {}
        for name, trial in self.plan.trials.items():
            skeleton = trial_skeleton(trial, self.keep or scenario.sims, scenario.factors)
            skeleton["data_vars"] |= {
                label: (variable.dims, self._arrays[name, label], variable.attributes)
                for label, variable in self._variables[name].items()
            }
            groups[group_name(name)] = xr.DataTree(xr.Dataset(**skeleton))
        tree = xr.DataTree(xr.Dataset(attrs=attributes))
        tree.children = groups  # As an argument, they would be copied.
        return Results(tree)

    def _variable(self, trial: str, name: str) -> Any:
        return self._arrays[trial, name]

    def _put_values(self, key: Key, sims: range, values: NDArray[Any]) -> None:
        self._batches[key][sims.start] = values

    def _values(self, key: Key) -> NDArray[Any]:
        batches = self._batches[key]
        return np.concatenate([batches[first] for first in sorted(batches)], axis=-1)


def _empty(variable: Variable) -> NDArray[Any]:
    """Return an array whose memory has the simulation last, as the loop's has, to fill it fast."""
    shape, axis = list(variable.shape), variable.dims.index("sim")
    shape.append(shape.pop(axis))
    return np.moveaxis(np.empty(shape, variable.dtype), -1, axis)
