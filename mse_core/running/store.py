"""What the stores in memory and on disk have in common: where each cell's numbers belong."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

import attrs
from numpy.typing import NDArray

from mse_core.engine.cells import Cell, distinct
from mse_core.engine.plan import Plan
from mse_core.engine.trial_plan import TrialPlan
from mse_core.execution.executor import require_alike
from mse_core.execution.tasks import Finished
from mse_core.results.reading import Results
from mse_core.results.schema import placed_arrays

Key = tuple[str, str]
"""The keys of a cell and of a statistic."""


class Store(ABC):
    """Takes the batches of distinct cells in any order. The first `keep` have trajectories."""

    commit_seconds = 0.0
    """Slow cells are committed this often, without waiting for the rest of their task."""

    def __init__(self, plan: Plan, keep: int) -> None:
        self.plan, self.keep = plan, keep
        self._users: dict[str, list[tuple[TrialPlan, str]]] = {}
        self._keys: dict[tuple[str, str, str | None], Key] = {}
        self.examples: dict[Key, NDArray[Any]] = {}
        """An array of the right type and rows for each statistic of each distinct cell."""
        for name, trial in plan.trials.items():
            for procedure, cell in trial.cells.items():
                if procedure is not None:
                    self._users.setdefault(cell.key, []).append((trial, procedure))
                for each in cell.statistics:
                    self._keys[each.name, name, procedure] = key = cell.key, each.key
                    self.examples[key] = trial.rehearsed_values[procedure][each.name]
        self.cells = {
            cell.key: attrs.evolve(cell, keep=keep if cell.key in self._users else 0)
            for cell in distinct(plan.cells)
        }

    def save(self, finished: Finished) -> None:
        cell, sims = self.cells[finished.cell.key], finished.sims
        for name, key, _ in cell.statistics:
            values = finished.outcome.values[key]
            require_alike(name, values, self.examples[cell.key, key])
            self._put_values((cell.key, key), sims, values)
        if kept := sims[: cell.kept_of(sims)]:
            for trial, procedure in self._users[cell.key]:
                for name, place, array in placed_arrays(trial, procedure, kept, finished.outcome):
                    self._variable(trial.job.name, name)[place] = array

    def per_simulation(self, statistic: str, trial: str, procedure: str | None) -> NDArray[Any]:
        """Return a statistic's values for every simulation. A procedure of None is no catch."""
        return self._values(self._keys[statistic, trial, procedure])

    def is_done(self, cell: Cell, sims: range) -> bool:
        return False

    def commit(self) -> None:  # noqa: B027
        """Make what has been saved safe from a kill."""

    def close(self) -> None:  # noqa: B027
        """Let go of any files."""

    @abstractmethod
    def finish(self, attributes: Mapping[str, Any]) -> Results:
        """Add the root attributes, and return the results."""

    @abstractmethod
    def _variable(self, trial: str, name: str) -> Any: ...

    @abstractmethod
    def _put_values(self, key: Key, sims: range, values: NDArray[Any]) -> None: ...

    @abstractmethod
    def _values(self, key: Key) -> NDArray[Any]: ...
