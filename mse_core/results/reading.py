"""Finished results, in memory or opened lazily from a file."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from mse_core.errors import InputError
from mse_core.files import exists
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.results.evaluation import evaluate_stored
from mse_core.results.output_folder import RESULTS_FILE, UNFINISHED
from mse_core.results.overview import as_html, as_text
from mse_core.results.records import Records
from mse_core.results.saving import save_results
from mse_core.results.schema import FORMAT_VERSION
from mse_core.results.stored_file import open_tree
from mse_core.results.tidy import Selection


class Results(Records):
    """Tables of statistics, and a read-only mapping from each trial's name to its dataset.

    `trajectories` gives the datasets as one tidy table, and `tree` is the whole xarray DataTree.
    Results from a file hold it open until `close`, or the end of a `with` block.
    """

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def trajectories(
        self,
        *variables: str,
        trials: str | Iterable[str] | None = None,
        procedures: str | Iterable[str] | None = None,
        sims: int | None = None,
        past: bool = False,
    ) -> pd.DataFrame:
        """Return a row for each trial, procedure, sim, year, component and variable, with `value`.

        With no variable named, all are given. One that is not kept by component, such as `tac`,
        has the component "all". `sims` takes only the first simulations, and `past` adds the
        years before the projection, which are repeated for every procedure.
        """
        return Selection.of(self, variables, trials, procedures, sims, past).table()

    def evaluate(self, statistics: Mapping[str, PerformanceStatistic]) -> pd.DataFrame:
        """Compute new statistics from stored trajectories, by trial and in the reference set.

        If only some simulations were kept, a column `sims` says how many were used.
        """
        if not isinstance(statistics, Mapping):
            raise InputError('evaluate needs statistics by name, as in {"mine": Mean()}.')
        table = pd.DataFrame(evaluate_stored(self, statistics))
        return table if self.kept == self.sims else table.assign(sims=self.kept)

    def save(self, path: str | Path) -> Path:
        """Store these results in a folder as `run` would, or in one file whose name ends in .nc.

        Earlier results there are replaced. Returns the netCDF file, which `open_results` opens.
        """
        return save_results(self, Path(path))


def open_results(path: str | Path) -> Results:
    """Open a run's folder, or its `results.nc`. Arrays are read only as they are used."""
    file = Path(path) / RESULTS_FILE if exists(path) and Path(path).is_dir() else Path(path)
    if not (exists(file) and file.is_file()):
        if (file.parent / UNFINISHED).is_dir():
            raise InputError(
                f"{file.parent}: its run has not finished. Wait for it or, if it has stopped, "
                "give the same `mse run` command again."
            )
        raise InputError(f"{file}: there are no results here. Make them with `mse run`.")
    try:
        tree = open_tree(file)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{file}: this is not a whole netCDF file, or another program has locked it. "
            "Close that program, or run it again."
        ) from error
    version = tree.attrs.get("format_version")
    if version not in range(1, FORMAT_VERSION + 1):
        tree.close()
        if version is None:
            raise InputError(f"{file}: this file was not written by `mse run`.")
        raise InputError(f"{file}: format {version} needs a newer release. Upgrade the package.")
    return Results(tree)
