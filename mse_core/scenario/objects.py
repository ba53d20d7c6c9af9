"""A scenario as Python objects."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import attrs

from mse_core.errors import InputError, located, suggest
from mse_core.interfaces.allocator import CatchAllocator
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.parameters import parameter as setting

REFERENCE_SET = "reference set"
MAX_SIMS = 1_000_000
MAX_YEARS = 500
MAX_NAME_LENGTH = 80


def _allocators(given: Any) -> tuple[CatchAllocator, ...]:
    return tuple(given) if isinstance(given, list | tuple) else (given,)


@attrs.frozen
class Trial:
    """One operating model with one allocation hypothesis.

    Of several allocators, the first that fits a procedure's areas is used.
    """

    operating_model: OperatingModel[Any]
    allocation: tuple[CatchAllocator, ...] = attrs.field(default=(), converter=_allocators)
    role: Literal["reference", "robustness"] = setting(
        "reference", "Only reference trials count in the reference set."
    )
    weight: float = setting(1.0, "Its weight in the reference set.", at_least=0)

    def __attrs_post_init__(self) -> None:
        for given, base in [
            (self.operating_model, OperatingModel),
            *((allocator, CatchAllocator) for allocator in self.allocation),
        ]:
            if not isinstance(given, base):
                raise InputError(f"a trial needs an object of type {base.__name__}, not {given!r}.")


@attrs.frozen
class Tuning:
    """A request to solve one parameter of a procedure for a target value of a statistic."""

    parameter: str = setting(description="The procedure's parameter to solve for.")
    between: tuple[float, float] = setting(description="The range to search, as [low, high].")
    statistic: str = setting(description="The statistic to bring to the target.")
    target: float = setting(description="The value that the statistic should have.")
    relative_to_no_catch: Literal["difference", "ratio"] | None = setting(
        None, "Read the target as a difference from, or a ratio to, the value with no catch."
    )
    trial: str | None = setting(None, "The trial to tune on. The default is the reference set.")

    def __attrs_post_init__(self) -> None:
        low, high = self.between
        if low >= high:
            raise InputError(f"between must go from low to high, not from {low:g} to {high:g}.")


@attrs.frozen
class Regret:
    """A request to tune a procedure under each trial in turn, and run it under all the others."""

    procedure: str = setting(description="A procedure that has a tuning.")
    trials: tuple[str, ...] = setting((), "The hypotheses. The default is the reference trials.")
    catch: str = setting("mean_catch", "The statistic that measures the catch forgone.")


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
        for name, tuning in self.tuning.items():
            with located(f"tuning.{name}"):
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
