"""Trajectories as a tidy table: one row for each number."""

from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from typing import NamedTuple

import attrs
import numpy as np
import pandas as pd
import xarray as xr

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.results.evaluation import usable_sims
from mse_core.results.records import Records
from mse_core.scenario.objects import require_known

COLUMNS = ("trial", "procedure", "sim", "year", "component", "variable", "value")
WHOLE_STOCK = "all"
MOST_ROWS_IN_MEMORY = 30_000_000


class Block(NamedTuple):
    """One variable of one procedure in one trial."""

    trial: str
    procedure: str
    variable: str
    unit: str
    years: Sequence[int]
    components: Sequence[str]
    values: Array
    """(sim, year, component)."""

    def table(self) -> pd.DataFrame:
        sim, year, component = np.indices(self.values.shape).reshape(3, -1)
        years, components = np.take(self.years, year), pd.Index(self.components).take(component)
        columns = (self.trial, self.procedure, sim, years, components, self.variable)
        return pd.DataFrame(dict(zip(COLUMNS, (*columns, self.values.ravel()), strict=True)))


@attrs.frozen
class Selection:
    """Some of the stored trajectories, which are read a block at a time."""

    results: Records
    variables: Sequence[tuple[str, str]]
    """Each trial with each of the wanted variables that it has."""
    procedures: Sequence[str]
    sims: int
    past: bool

    @classmethod
    def of(
        cls,
        results: Records,
        variables: Iterable[str] = (),
        trials: str | Iterable[str] | None = None,
        procedures: str | Iterable[str] | None = None,
        sims: int | None = None,
        past: bool = False,
    ) -> "Selection":
        """Check the user's choices. Nothing chosen means everything."""
        if sims is not None and not (isinstance(sims, Integral) and sims >= 1):
            raise InputError(f"sims must be a whole number of at least 1, not {sims!r}.")
        sims = usable_sims(results, sims)
        offered = {t: projected(results[t]) for t in _chosen("trial", trials, results.trials)}
        known = [name for names in offered.values() for name in names]
        listed = [name for each in variables for name in _as_list(each)]
        wanted = _chosen("variable", listed or None, known)
        pairs = [(trial, name) for trial in offered for name in wanted if name in offered[trial]]
        return cls(results, pairs, _chosen("procedure", procedures, results.procedures), sims, past)

    def blocks(self) -> Iterator[Block]:
        for trial, variable in self.variables:
            dataset = self.results[trial].isel(sim=slice(self.sims))
            array, before = dataset[variable], dataset.get(f"past_{variable}")
            by_component = "component" in array.dims
            components = dataset.component.to_numpy().tolist() if by_component else [WHOLE_STOCK]
            years, history = dataset.year.to_numpy().tolist(), []
            if self.past and before is not None:
                years, history = dataset.past_year.to_numpy().tolist() + years, [before.to_numpy()]
            for procedure in self.procedures:
                parts = [*history, array.sel(procedure=procedure).to_numpy()]
                values = np.atleast_3d(np.concatenate(parts, axis=1, dtype=float))
                yield Block(trial, procedure, variable, array.units, years, components, values)

    def table(self) -> pd.DataFrame:
        blocks, rows = [], 0
        for block in self.blocks():
            blocks.append(block)
            if (rows := rows + block.values.size) > MOST_ROWS_IN_MEMORY:
                raise InputError(
                    f"the table would have over {MOST_ROWS_IN_MEMORY:,} rows. Ask for less, as in "
                    'trajectories("biomass", sims=100), or write a file with `mse export`.'
                )
        return pd.concat([block.table() for block in blocks], ignore_index=True)


def projected(dataset: xr.Dataset) -> list[str]:
    """Return the names of a trial's variables that have a value in each projected year."""
    return [str(name) for name, array in dataset.data_vars.items() if "year" in array.dims]


def _chosen(what: str, names: str | Iterable[str] | None, known: Iterable[str]) -> list[str]:
    choices = dict.fromkeys(known)
    chosen = list(choices if names is None else dict.fromkeys(_as_list(names)))
    for name in chosen or [""]:
        require_known(what, name, choices)
    return chosen


def _as_list(names: object) -> list[str]:
    several = isinstance(names, Iterable) and not isinstance(names, str)
    return list(map(str, names if several else [names]))  # type: ignore[call-overload]
