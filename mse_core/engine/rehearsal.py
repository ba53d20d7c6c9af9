"""Trying a cell on three simulations, to find its faults and the statistics that apply to it."""

from collections.abc import Mapping
from typing import Any

import attrs

from mse_core.engine.batch import Arrays, Bench, reduce
from mse_core.engine.cells import Cell
from mse_core.engine.identity import Identities
from mse_core.engine.memory import MEGABYTE
from mse_core.engine.start import Start, numbered, start_batch
from mse_core.errors import NotSimulatedError, PluginError, blamed_on
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.statistic import Meaning
from mse_core.interfaces.trajectories import Trajectories

_SIMS = range(3)


@attrs.frozen(eq=False)
class Rehearsal:
    """A cell's trajectories and, by the statistic's name, what each gave or why it could not."""

    run: Trajectories
    values: Arrays
    meanings: Mapping[str, Meaning]
    misfits: Mapping[str, str]


class Rehearsals:
    """Rehearses equal cells once, in one plan or in many."""

    def __init__(self) -> None:
        self.identify = Identities()
        self._bench = Bench(64 * MEGABYTE)

    def start(self, model: OperatingModel[Any], seed: int, years: int) -> Start:
        key = self.identify(model, seed, years), _SIMS
        return self._bench.recent.remembered(key, lambda: start_batch(model, seed, _SIMS, years))

    def of(self, cell: Cell) -> Rehearsal:
        key = cell.key, tuple((each.name, each.key) for each in cell.statistics)
        return self._bench.recent.remembered(key, lambda: self._rehearse(cell))

    def forget(self) -> None:
        self._bench.recent.clear()

    def _rehearse(self, cell: Cell) -> Rehearsal:
        run = self._bench.project(cell, _SIMS)
        sims, values, meanings, misfits = numbered(_SIMS), {}, {}, {}
        for name, _, statistic in cell.statistics:
            try:
                values[name] = reduce(name, statistic, run, sims)
            except NotSimulatedError as error:
                misfits[name] = str(error)
                continue
            with blamed_on(f"statistic '{name}'"):
                meanings[name] = statistic.meaning(run)
                if not isinstance(meanings[name], Meaning):
                    raise PluginError('meaning must return a Meaning, as in Meaning("Its text").')
        return Rehearsal(run, values, meanings, misfits)
