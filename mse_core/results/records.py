"""What a run stored: a dataset for each trial, its tables and its provenance."""

import json
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from functools import cached_property
from itertools import product
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from mse_core.errors import InputError, suggest
from mse_core.interfaces.record import level_in_words
from mse_core.interfaces.statistic import Meaning, Threshold
from mse_core.results.schema import group_name

_ESTIMATE_COLUMNS = ("trial", "procedure", "statistic", "value", "se", "units", "se_with_draws")


class UnknownTrialError(InputError, KeyError):
    """A mapping must raise KeyError, which alone would print its message in quotes."""

    __str__ = InputError.__str__


class Records(Mapping[str, xr.Dataset]):
    """The part of `Results` that only looks things up."""

    # A mapping would compare every array, and could not be a key or a member of a set.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __init__(self, tree: xr.DataTree) -> None:
        self.tree = tree

    def __getitem__(self, trial: str) -> xr.Dataset:
        self._about(trial)
        return self.tree.children[group_name(trial)].to_dataset()

    def __iter__(self) -> Iterator[str]:
        return iter(self.trials)

    def __len__(self) -> int:
        return len(self._record("trials"))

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
        return str(self._record("scenario")["title"])

    @property
    def scenario(self) -> dict[str, Any]:
        """The scenario as plain data, with every default and tuned value filled in."""
        return dict(json.loads(self.tree.attrs["scenario"]))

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
        return list(self._record("scenario")["procedures"])

    @property
    def sims(self) -> int:
        """The number of simulations behind the statistics."""
        return int(self._record("scenario")["sims"])

    @property
    def kept(self) -> int:
        """The number of simulations that have trajectories: all, the first few, or none."""
        dataset = self[self.trials[0]]
        return dataset.sizes["sim"] if "biomass" in dataset else 0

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
        notes = list(self._record("notes"))
        if self.tree.attrs["format_version"] == 1 and self.scenario["tuning"]:
            notes.append(
                "These results are from an earlier release, in which a tuned procedure's errors "
                "leave out that of its tuning. They can be far too small: run the scenario again."
            )
        return notes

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
    def effects(self) -> pd.DataFrame:
        """Each headline statistic's mean at each level of a factor of `vary`, and its change."""
        return self._table("effects")

    @property
    def descriptions(self) -> dict[str, str]:
        """What each procedure does, in a sentence. Results of format 1 have none."""
        return dict(self._record("descriptions"))

    @property
    def baseline(self) -> str:
        """The procedure that findings compare with: the one named, or the first that fishes."""
        scenario, closed = self._record("scenario"), self.no_catch(self.trials[0])
        fishing = (n for n, p in scenario["procedures"].items() if p["kind"] != "no-catch")
        first = next((name for name in fishing if name != closed), self.procedures[0])
        return scenario.get("baseline") or first

    @property
    def factors(self) -> pd.DataFrame:
        """A row for each trial and procedure, with a column for each factor of `vary`.

        Merge it with `performance` to group by a factor.
        """
        recorded = self._record("scenario").get("factors", {})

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
        return {name: _meaning(**fields) for name, fields in self._about(trial)["meanings"].items()}

    def statistic_settings(self, trial: str) -> dict[str, dict[str, Any]]:
        """Return the kind and parameters of each statistic of a trial."""
        return deepcopy(dict(self._about(trial)["statistics"]))

    def draws(self, trial: str) -> int | None:
        """Return the number of parameter sets that a trial's simulations were drawn from."""
        number: int | None = self._about(trial).get("draws")
        return number

    def first_decision(self, trial: str) -> int:
        """Return the first year whose TAC the procedures set, after any that were decided."""
        return int(self._about(trial).get("first_decision", self[trial].year[0]))

    def no_catch(self, trial: str) -> str | None:
        """Return the name of a procedure that takes no catch, if there is one."""
        name: str | None = self._about(trial)["no_catch"]
        return name

    def _about(self, trial: str) -> Any:
        trials = self._record("trials")
        if not isinstance(trial, str) or trial not in trials:
            raise UnknownTrialError(f"there is no trial '{trial}'. {suggest(str(trial), trials)}")
        return trials[trial]

    @cached_property
    def _parsed(self) -> dict[tuple[str, str], Any]:
        """A grid's records are slow to parse. These are shared, so hand out only copies."""
        return {}

    def _record(self, name: str) -> Any:
        key = ("record", self.tree.attrs.get(name, "{}"))
        if key not in self._parsed:
            self._parsed[key] = json.loads(key[1])
        return self._parsed[key]

    def _table(self, name: str, columns: Sequence[str] = ()) -> pd.DataFrame:
        # Results of format 1 lack the later tables.
        key = (name, self.tree.attrs.get(name, "{}"))
        if key not in self._parsed:
            stored = json.loads(key[1]) or {column: [] for column in columns}
            self._parsed[key] = pd.DataFrame({n: _column(each) for n, each in stored.items()})
        copy: pd.DataFrame = self._parsed[key].copy()
        return copy


def _column(values: list[Any]) -> Any:
    """A column with nothing in it would have held numbers."""
    return values if any(value is not None for value in values) else np.full(len(values), np.nan)


def _meaning(threshold: dict[str, Any] | None, **fields: Any) -> Meaning:
    if threshold is None:
        return Meaning(**fields)
    years = threshold["years"] and tuple(threshold["years"])
    return Meaning(**fields, threshold=Threshold(**{**threshold, "years": years}))
