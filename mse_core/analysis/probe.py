"""Running one procedure at several values of a parameter, on the same random numbers."""

import math
import shlex
from collections.abc import Mapping, Sequence
from typing import Any, get_args

import attrs
from numpy.typing import NDArray

from mse_core.analysis.estimates import Estimate, Estimator, point_estimate
from mse_core.discovery.dotted import type_at, value_at, with_value
from mse_core.engine.cells import Cell
from mse_core.engine.plan import Plan
from mse_core.errors import InputError, located
from mse_core.execution.searches import Search
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import require_known


class Dial:
    """A numeric parameter of the named procedure, and the range over which it is turned."""

    def __init__(self, plan: Plan, procedure: str, tuning: Tuning) -> None:
        self.procedure, self.parameter = procedure, tuning.parameter
        self._base = plan.scenario.procedures[procedure]
        self._variants: dict[float, ManagementProcedure] = {}
        annotation = type_at(self._base, self.parameter)
        allowed = {annotation, *get_args(annotation)}
        current = value_at(self._base, self.parameter)
        if isinstance(current, bool | tuple) or not allowed & {float, int, Any}:
            raise InputError(f"{self.parameter} is not a number, so it cannot be tuned.")
        self.is_whole = int in allowed and float not in allowed
        low, high = tuning.between
        self.low: float = math.ceil(low) if self.is_whole else low
        self.high: float = math.floor(high) if self.is_whole else high
        if self.low >= self.high:
            raise InputError(f"{self.parameter} is a whole number, so the range must hold two.")
        for end in (self.low, self.high):
            self.variant(end)

    @property
    def span(self) -> float:
        return self.high - self.low

    def allowed(self, guess: float) -> float:
        """Return the nearest value that the parameter can have in the range."""
        value = min(max(guess, self.low), self.high)
        return round(value) if self.is_whole else float(value)

    def variant(self, value: float) -> ManagementProcedure:
        if value not in self._variants:
            self._variants[value] = with_value(self._base, self.parameter, value)
        return self._variants[value]

    def in_words(self, value: float) -> str:
        return f"{self.parameter} = {value:g}"

    def as_option(self, value: float) -> str:
        return " --set " + shlex.quote(f"{self.parameter}={value!r}")


@attrs.frozen(eq=False)
class Reading:
    """The statistics of one run: by name, each trial's values for every simulation."""

    probe: "Probe"
    by_trial: Mapping[str, Sequence[NDArray[Any]]]

    def value(self, name: str) -> float:
        """Return a statistic without its error, which is quicker."""
        weights = list(self.probe.weights.values())
        return point_estimate(self.probe.statistic(name), self.by_trial[name], weights)

    def estimate(self, name: str) -> Estimate:
        weights = list(self.probe.weights.values())
        return self.probe.estimator.estimate(
            self.probe.statistic(name), self.by_trial[name], weights
        )


@attrs.frozen(eq=False)
class Probe:
    """Asks for a dial's cells in one trial or a weighted set, with the seed of the `estimator`."""

    plan: Plan
    dial: Dial
    weights: Mapping[str, float]
    estimator: Estimator
    place: str
    """What to put before the message of a failure."""
    tried: set[float] = attrs.field(init=False, factory=set)

    def on(self, trial: str) -> "Probe":
        return attrs.evolve(self, weights={trial: 1.0})

    @property
    def names(self) -> list[str]:
        """The statistics that apply to the procedure in every one of the trials."""
        first, *others = map(self._applying, self.weights)
        return [name for name in first if all(name in other for other in others)]

    def statistic(self, name: str) -> PerformanceStatistic:
        return self._applying(next(iter(self.weights)))[name]

    def require(self, name: str) -> None:
        """Refuse a statistic that is not the same in every trial of the set."""
        for trial in self.weights:
            with located(f"in trial '{trial}'"):
                require_known("statistic", name, self._applying(trial))
        if len({self.plan.identify(self._applying(trial)[name]) for trial in self.weights}) > 1:
            raise InputError(f"'{name}' is not defined alike in all the trials. Name one trial.")

    def read(self, values: Sequence[float | None], names: Sequence[str]) -> Search[list[Reading]]:
        """Run the procedure at each of these values. None stands for no catch."""
        self.tried.update(value for value in values if value is not None)
        found = iter((yield [self._cell(v, t, names) for v in values for t in self.weights]))
        runs = [[next(found) for _ in self.weights] for _ in values]
        return [Reading(self, {n: [cell[n] for cell in run] for n in names}) for run in runs]

    def _applying(self, trial: str) -> Mapping[str, PerformanceStatistic]:
        return self.plan.trials[trial].job.statistics[self.dial.procedure]

    def _cell(self, value: float | None, trial: str, names: Sequence[str]) -> Cell:
        job, dial = attrs.evolve(self.plan.trials[trial].job, seed=self.estimator.seed), self.dial
        statistics = {name: self._applying(trial)[name] for name in names}
        if value is None:
            cell = Cell.of(job, job.closure, statistics, self.plan.identify)
            return attrs.evolve(cell, place=f"{self.place}: {cell.place}")
        pairing = attrs.evolve(job.pairings[dial.procedure], procedure=dial.variant(value))
        cell = Cell.of(job, pairing, statistics, self.plan.identify)
        place = f"{self.place}: with {dial.in_words(value)}: {cell.place}"
        return attrs.evolve(cell, place=place, settings=dial.as_option(value))
