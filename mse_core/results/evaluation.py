"""New statistics from stored trajectories."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from mse_core.analysis.comparison import Cell, Comparison, Row
from mse_core.analysis.estimates import Estimator
from mse_core.arrays import Array, read_only
from mse_core.engine.batch import reduce, split_into_batches
from mse_core.engine.start import numbered
from mse_core.errors import DoubtfulInputWarning, InputError, NotSimulatedError
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.interfaces.trajectories import Trajectories
from mse_core.results.records import Records

_ONLY_STATISTICS = "these results keep only statistics. Run again, keeping trajectories."


class _StoredArrays(Mapping[str, Array]):
    """A batch of stored variables in the loop's own layout, each read when first used."""

    def __init__(self, arrays: Mapping[str, xr.DataArray], sims: range) -> None:
        self._arrays = arrays
        self._sims = sims
        self._read: dict[str, Array] = {}

    def __getitem__(self, name: str) -> Array:
        if name not in self._read:
            stored = self._arrays[name][self._sims.start : self._sims.stop].to_numpy()
            values = np.moveaxis(stored[numbered(self._sims) - self._sims.start], 0, -1)
            dtype = bool if stored.dtype == np.int8 else float
            self._read[name] = read_only(np.ascontiguousarray(values, dtype=dtype))
        return self._read[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)


def usable_sims(results: Records, wanted: int | None = None) -> int:
    """Return how many of the wanted simulations have trajectories, and warn if some have none."""
    kept, wanted = results.kept, min(wanted or results.sims, results.sims)
    if not kept:
        raise InputError(_ONLY_STATISTICS)
    if kept < wanted:
        warnings.warn(
            f"These results keep the trajectories of only the first {kept:,} of their "
            f"{results.sims:,} simulations, so only those are used here. The stored statistics "
            "come from all of them.",
            DoubtfulInputWarning,
            stacklevel=4,
        )
    return min(kept, wanted)


def stored_trajectories(results: Records, trial: str, procedure: str, sims: range) -> Trajectories:
    """Return stored simulations as statistics meet them in a run."""
    dataset = results[trial].sel(procedure=procedure)
    if "biomass" not in dataset:
        raise InputError(_ONLY_STATISTICS)
    arrays = {str(name): array for name, array in dataset.data_vars.items()}
    projected = {name: array for name, array in arrays.items() if "year" in array.dims}
    past = {n.removeprefix("past_"): a for n, a in arrays.items() if "past_year" in a.dims}

    def without_fishing() -> Trajectories:
        closure = results.no_catch(trial)
        if closure is None:
            raise NotSimulatedError("these results have no `no-catch` procedure to compare with.")
        return stored_trajectories(results, trial, closure, sims)

    return Trajectories(
        years=range(int(dataset.year[0]), int(dataset.year[-1]) + 1),
        components=tuple(dataset.component.to_numpy().tolist()),
        values=_StoredArrays(projected, sims),
        past=_StoredArrays(past, sims),
        units={name: array.attrs["units"] for name, array in projected.items()},
        without_fishing=without_fishing,
    )


def evaluate_stored(results: Records, statistics: Mapping[str, PerformanceStatistic]) -> list[Row]:
    """Return the rows that a run with these statistics would have given."""
    if tuned := list(results.scenario["tuning"]):
        warnings.warn(
            f"The errors for {', '.join(tuned)} take the tuned values as given, and can be far "
            "smaller than the whole error. To include the tuning's, add the statistic to the "
            "scenario and run it again.",
            DoubtfulInputWarning,
            stacklevel=3,
        )
    estimator = Estimator(results.scenario["seed"], usable_sims(results))
    draws = {trial: results.draws(trial) for trial in results}
    comparison = Comparison(estimator, results.reference_weights, draws=draws)
    for name, statistic in statistics.items():
        values, units = _reduce_stored(results, name, statistic)
        comparison.add(
            name,
            dict.fromkeys(values, statistic),
            units,
            lambda *cell, values=values: np.concatenate(values[cell], axis=-1),
        )
    return [*comparison.performance, *comparison.reference_set]


def _reduce_stored(
    results: Records, name: str, statistic: PerformanceStatistic
) -> tuple[Mapping[Cell, list[NDArray[Any]]], Mapping[str, str]]:
    values: dict[Cell, list[NDArray[Any]]] = defaultdict(list)
    units, misfits = {}, []
    for trial in results.trials:
        for procedure in results.procedures:
            try:
                for sims in split_into_batches(results.kept):
                    run = stored_trajectories(results, trial, procedure, sims)
                    batch = reduce(name, statistic, run, numbered(sims))
                    values[trial, procedure].append(batch[..., : len(sims)])
                    units[trial] = statistic.meaning(run).unit
            except NotSimulatedError as error:
                misfits.append(error)
    if not values:
        raise misfits[0]
    return values, units
