"""A scenario as Python objects."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import attrs

from mse_core.discovery.entries import Category
from mse_core.discovery.registry import Registry
from mse_core.errors import InputError, located, suggest
from mse_core.interfaces.allocator import CatchAllocator
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.parameters import parameter as setting
from mse_core.scenario.aims import Objective, Regret, Tuning
from mse_core.scenario.settings import Implementation, SeriesSettings
from mse_core.tables import TableFormat

REFERENCE_SET = "reference set"
MAX_SIMS = 1_000_000
MAX_YEARS = 500
MAX_NAME_LENGTH = 80


def _built(category: Category, given: object) -> Any:
    """Return the object that a kind's name, or a table of kind and parameters, stands for."""
    return Registry().build(category, given) if isinstance(given, str | Mapping) else given


def _model(given: OperatingModel[Any] | str | Mapping[str, Any]) -> OperatingModel[Any]:
    model: OperatingModel[Any] = _built("operating model", given)
    return model


def _allocators(given: Any) -> tuple[CatchAllocator, ...]:
    listed = given if isinstance(given, list | tuple) else [given]
    return tuple(_built("allocator", each) for each in listed)


def _table_source(given: Any) -> Path | Mapping[str, Any] | None:
    if isinstance(given, str | os.PathLike):
        return Path(given)
    if hasattr(given, "to_dict"):  # A DataFrame, which could not be compared with another.
        given = (given.reset_index() if given.index.name else given).to_dict("list")
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"observed must be a file name, not {given!r:.60}.")
    return given


@attrs.frozen
class Trial:
    """One world in which to test procedures: a model, an allocation and any imperfections.

    Of several allocators, the first that fits a procedure's areas is used. A plug-in can be
    given as an object, as its kind, or as a mapping of `kind` and parameters.
    """

    operating_model: OperatingModel[Any] = attrs.field(converter=_model)
    allocation: tuple[CatchAllocator, ...] = attrs.field(default=(), converter=_allocators)
    role: Literal["reference", "robustness"] = setting(
        "reference", "Only reference trials count in the reference set."
    )
    weight: float = setting(1.0, "Its weight in the reference set.", at_least=0)
    implementation: Implementation | None = setting(None, "How the catch differs from the TAC.")
    series: Mapping[str, SeriesSettings] = setting(
        attrs.Factory(dict), "Faults in the observed series, by name or by a pattern with *."
    )
    observed: Path | Mapping[str, Any] | None = attrs.field(
        default=None, kw_only=True, converter=_table_source
    )
    reading: TableFormat | None = setting(None, "How to read the trial's own observed table.")

    def __attrs_post_init__(self) -> None:
        for given, base in [
            (self.operating_model, OperatingModel),
            *((allocator, CatchAllocator) for allocator in self.allocation),
        ]:
            if not isinstance(given, base):
                raise InputError(f"a trial needs an object of type {base.__name__}, not {given!r}.")


@attrs.frozen
class Scenario:
    """Every procedure, in every trial."""

    trials: Mapping[str, Trial] = setting(description="Add a table such as [trials.baseline].")
    procedures: Mapping[str, ManagementProcedure] = setting(
        description="Add a table such as [procedures.current]."
    )
    title: str = setting("Management strategy evaluation", "The heading of tables and the report.")
    seed: int = setting(1, "Fixes every random number.", at_least=0, at_most=2**63 - 1)
    sims: int = setting(1000, "The number of simulations.", at_least=1, at_most=MAX_SIMS)
    years: int = setting(20, "The number of years to project.", at_least=1, at_most=MAX_YEARS)
    statistics: Mapping[str, PerformanceStatistic] = setting(
        attrs.Factory(dict), "Added to the model's defaults, or in place of one of the same name."
    )
    default_statistics: bool = setting(True, "Whether to compute the model's own statistics.")
    headline: tuple[str, ...] = setting((), "The statistics to show first.")
    tuning: Mapping[str, Tuning] = setting(
        attrs.Factory(dict), "The procedures to tune before they are compared."
    )
    regret: Regret | None = setting(None, "Asks for a regret table.")
    plugins: tuple[Path, ...] = setting((), "Python files to load. Their code is run.")
    observed: Path | Mapping[str, Any] | None = attrs.field(
        default=None, kw_only=True, converter=_table_source
    )
    reading: TableFormat | None = setting(None, "How to read the observed table.")
    baseline: str | None = setting(
        None, "What findings compare with. The default is the first procedure that fishes."
    )
    objectives: Mapping[str, Objective] = setting(
        attrs.Factory(dict), "The limits that a procedure must keep to, by statistic."
    )
    factors: Mapping[str, Mapping[str, Mapping[str, Any]]] = setting(
        attrs.Factory(dict),
        "Set by `vary`: under 'trials' and 'procedures', each combination's `grid` and `levels`.",
    )

    def __attrs_post_init__(self) -> None:
        for section in ("trials", "procedures", "statistics"):
            names = getattr(self, section)
            if not names and section != "statistics":
                raise InputError(f"{section} is empty: a scenario needs at least one.")
            for name in names:
                _check_name(section, name)
        if any(t.role == "reference" for t in self.trials.values()) and not self.reference_weights:
            raise InputError("trials: the reference trials' weights sum to zero. Raise a weight.")
        self._check_cross_references()

    @property
    def reference_weights(self) -> dict[str, float]:
        """Each trial that counts in the reference set, with weights that sum to 1."""
        weights = {
            name: trial.weight
            for name, trial in self.trials.items()
            if trial.role == "reference" and trial.weight > 0
        }
        return {name: weight / sum(weights.values()) for name, weight in weights.items()}

    def _check_cross_references(self) -> None:
        if self.baseline is not None:
            with located("baseline"):
                require_known("procedure", self.baseline, self.procedures)
        for name, tuning in self.tuning.items():
            with located(f"tuning.{name}"):
                if tuning.statistic is None and not self.objectives:
                    raise InputError(
                        "a tuning needs the keys 'statistic' and 'target', or else the scenario "
                        "needs a table [objectives]."
                    )
                require_known("procedure", name, self.procedures)
                if tuning.trial is not None:
                    require_known("trial", tuning.trial, self.trials)
        if self.regret is not None:
            with located("regret"):
                require_known("procedure", self.regret.procedure, self.procedures)
                if self.regret.procedure not in self.tuning:
                    raise InputError(f"it needs a table [tuning.{self.regret.procedure}].")
                for name in self.regret.trials:
                    require_known("trial", name, self.trials)


def require_known(what: str, name: str, known: Mapping[str, object]) -> None:
    """Refuse a name that is not among the known ones, and offer the nearest."""
    if name not in known:
        raise InputError(f"there is no {what} '{name}'. {suggest(name, known)}")


def _check_name(section: str, name: str) -> None:
    if not name.strip() or not name.isprintable() or len(name) > MAX_NAME_LENGTH:
        raise InputError(
            f"{section}: the name {name[:MAX_NAME_LENGTH]!r} must be "
            f"1 to {MAX_NAME_LENGTH} printable characters."
        )
    if section == "trials" and name == REFERENCE_SET:
        raise InputError(f"trials: the name '{name}' is kept for the weighted set. Choose another.")
