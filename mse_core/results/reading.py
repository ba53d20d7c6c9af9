"""Finished results, in memory or opened lazily from a file."""

import json
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, Self

import pandas as pd
import xarray as xr

from mse_core.errors import InputError
from mse_core.files import exists
from mse_core.interfaces.record import level_in_words
from mse_core.interfaces.statistic import Meaning, PerformanceStatistic, Threshold
from mse_core.results.evaluation import evaluate_stored
from mse_core.results.schema import FORMAT_VERSION, group_name
from mse_core.results.stored_file import open_tree
from mse_core.scenario.objects import require_known

RESULTS_FILE = "results.nc"
UNFINISHED = ".unfinished"
_ESTIMATE_COLUMNS = ("trial", "procedure", "statistic", "value", "se", "units")


class Results:
    """A dataset for each trial, as `results[name]`, and tables of statistics.

    `tree` is the whole xarray DataTree. Results from a file hold it open until `close`, or the
    end of a `with` block.
    """

    def __init__(self, tree: xr.DataTree) -> None:
        self.tree = tree

    def __getitem__(self, trial: str) -> xr.Dataset:
        require_known("trial", trial, self._record("trials"))
        return self.tree.children[group_name(trial)].to_dataset()

    def __repr__(self) -> str:
        return f"<Results {self.title!r}: trials {self.trials}, procedures {self.procedures}>"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the file, if there is one."""
        self.tree.close()

    @property
    def title(self) -> str:
        """The scenario's title."""
        return str(self.scenario["title"])

    @property
    def scenario(self) -> dict[str, Any]:
        """The scenario as plain data, with every default and tuned value filled in."""
        return dict(self._record("scenario"))

    @property
    def versions(self) -> dict[str, str]:
        """The version of Python and of each package that the results depend on."""
        return dict(self._record("versions"))

    @property
    def trials(self) -> list[str]:
        """The trials' names."""
        return list(self._record("trials"))

    @property
    def procedures(self) -> list[str]:
        """The procedures' names."""
        return list(self.scenario["procedures"])

    @property
    def reference_weights(self) -> dict[str, float]:
        """The trials of the reference set, with weights that sum to 1."""
        return dict(self._record("reference_weights"))

    @property
    def headline(self) -> list[str]:
        """The statistics to show first."""
        return list(self._record("headline"))

    @property
    def notes(self) -> list[str]:
        """Caveats that belong wherever these results are shown."""
        return list(self._record("notes"))

    @property
    def performance(self) -> pd.DataFrame:
        """Each statistic, with its standard error, by trial and procedure."""
        return self._table("performance", _ESTIMATE_COLUMNS)

    @property
    def reference_set(self) -> pd.DataFrame:
        """Each statistic over the weighted reference trials."""
        return self._table("reference_set", _ESTIMATE_COLUMNS)

    @property
    def differences(self) -> pd.DataFrame:
        """Paired differences between procedures in a trial, and between trials for a procedure."""
        return self._table("differences")

    @property
    def tuning(self) -> pd.DataFrame:
        """A row for each procedure that was tuned."""
        return self._table("tuning")

    @property
    def regret(self) -> pd.DataFrame:
        """A row for each pair of the hypothesis tuned for and the true one."""
        return self._table("regret")

    @property
    def objectives(self) -> pd.DataFrame:
        """Whether each procedure meets each objective, by trial and in the reference set."""
        return self._table("objectives")

    @property
    def baseline(self) -> str:
        """The procedure that findings compare with: the one named, or the first that fishes."""
        closed = self.no_catch(self.trials[0])
        fishing = (n for n, p in self.scenario["procedures"].items() if p["kind"] != "no-catch")
        first = next((name for name in fishing if name != closed), self.procedures[0])
        return self.scenario.get("baseline") or first

    @property
    def factors(self) -> pd.DataFrame:
        """A row for each trial and procedure, with a column for each factor of `vary`.

        Merge it with `performance` to group by a factor.
        """
        recorded = self.scenario.get("factors", {})

        def levels(section: str, name: str) -> dict[str, Any]:
            given = recorded.get(section, {}).get(name, {}).get("levels", {})
            return {
                path: level_in_words(level) if isinstance(level, dict | list) else level
                for path, level in given.items()
            }

        return pd.DataFrame(
            {"trial": trial, "procedure": procedure}
            | levels("trials", trial)
            | levels("procedures", procedure)
            for trial, procedure in product(self.trials, self.procedures)
        )

    @property
    def defaults(self) -> pd.DataFrame:
        """The parameters that were left at their defaults, with their origins."""
        return self._table("defaults")

    def meanings(self, trial: str) -> dict[str, Meaning]:
        """Return how to read each statistic of a trial."""
        about = self._record("trials")
        require_known("trial", trial, about)
        return {name: _meaning(**fields) for name, fields in about[trial]["meanings"].items()}

    def no_catch(self, trial: str) -> str | None:
        """Return the name of a procedure that takes no catch, if there is one."""
        name: str | None = self._record("trials")[trial]["no_catch"]
        return name

    def evaluate(self, statistics: Mapping[str, PerformanceStatistic]) -> pd.DataFrame:
        """Compute new statistics from stored trajectories, by trial and in the reference set."""
        if not isinstance(statistics, Mapping):
            raise InputError('evaluate needs statistics by name, as in {"mine": Mean()}.')
        return pd.DataFrame(evaluate_stored(self, statistics))

    def _record(self, name: str) -> Any:
        # Results of format 1 lack the later tables.
        return json.loads(self.tree.attrs.get(name, "{}"))

    def _table(self, name: str, columns: Sequence[str] = ()) -> pd.DataFrame:
        table = pd.DataFrame(self._record(name) or {column: [] for column in columns})
        all_null = [column for column in table if table[column].isna().all()]
        return table.astype(dict.fromkeys(all_null, float))


def _meaning(threshold: dict[str, Any] | None, **fields: Any) -> Meaning:
    if threshold is None:
        return Meaning(**fields)
    years = threshold["years"] and tuple(threshold["years"])
    return Meaning(**fields, threshold=Threshold(**{**threshold, "years": years}))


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
