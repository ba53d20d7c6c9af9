"""A procedure written for one simulation at a time, with plain numbers and `if`."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.errors import PluginError, at_simulation, blame
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.procedure import Advice, ManagementProcedure
from mse_core.interfaces.steps import FAR_APART


class OneSteps:
    """The methods of `Steps`, for plain numbers."""

    def __init__(self, batch: Observations) -> None:
        self.index = 0
        self._batch = batch
        # Only real advice, which has one simulation, shows its working.
        self._shown = batch.steps if batch.size == 1 else None

    def record(self, label: str, value: float, unit: str = "t") -> float:
        """Show an intermediate value, and return it."""
        if self._shown is not None:
            self._shown.record(label, value, unit)
        return value

    def at_least(self, label: str, value: float, floor: float) -> float:
        """Return `value` raised to `floor`, and show whether that constraint bound."""
        if self._shown is not None:
            self._shown.at_least(label, np.array([value]), floor)
        # Python's own max and min can hide a NaN.
        return floor if value < floor or math.isnan(floor) else value

    def at_most(self, label: str, value: float, cap: float) -> float:
        """Return `value` cut to `cap`, and show whether that constraint bound."""
        if self._shown is not None:
            self._shown.at_most(label, np.array([value]), cap)
        return cap if value > cap or math.isnan(cap) else value

    def branch(self, label: str, applies: bool, parameters: Sequence[str] = ()) -> bool:
        """Show whether a branch applies, and return `applies`."""
        if self._shown is not None:
            self._shown.branch(label, np.array([applies]), parameters)
        return applies

    def check_scale(
        self,
        label: str,
        value: Array | float,
        against: tuple[str, float] | None = None,
        factor: float = FAR_APART,
    ) -> None:
        """Have real advice warn if `value` is far from a named level, or else from the last TAC."""
        if self._shown is not None:
            self._shown.check_scale(label, value, against, factor)

    def flag(self, name: str, raised: bool) -> bool:
        """Store an event, named in the procedure's `flags`, with the results. Returns `raised`."""
        flags = self._batch.steps.flags
        if self._shown is not None:
            self._shown.flag(name, np.array([raised], bool))
        elif name not in flags:
            flags[name] = np.zeros(self._batch.size, bool)
        flags[name][self.index] = raised
        return raised

    def estimate(self, name: str, value: float) -> float:
        """Store a value, named in the procedure's `estimated`, with the results. Returns it."""
        estimates = self._batch.steps.estimates
        if self._shown is not None:
            self._shown.estimate(name, np.array([value], float))
        elif name not in estimates:
            estimates[name] = np.full(self._batch.size, np.nan)
        estimates[name][self.index] = value
        return value


class OneSimulation:
    """The methods of `Observations` for one simulation: a value is a float, a window is (year,)."""

    def __init__(self, batch: Observations) -> None:
        self.year = batch.year
        self.first_decision = batch.first_decision
        self.steps = OneSteps(batch)
        self._batch = batch
        self._fetched: dict[tuple[object, ...], list[Any]] = {}

    def latest(self, name: str) -> float:
        """Return the newest value that the series' lag allows."""
        value: float = self._own(Observations.latest, name)
        return value

    def at(self, name: str, year: int) -> float:
        """Return the value of one year."""
        value: float = self._own(Observations.at, name, year)
        return value

    def between(self, name: str, first: int, last: int) -> Array:
        """Return the years `first` to `last` inclusive."""
        window: Array = self._own(Observations.between, name, first, last)
        return window

    def recent(self, name: str, years: int) -> Array:
        """Return the newest `years` values that the lag allows, oldest first."""
        window: Array = self._own(Observations.recent, name, years)
        return window

    def first_year(self, name: str) -> int:
        """Return the year in which the series begins."""
        return self._batch.first_year(name)

    def latest_existing(self, name: str) -> float:
        """Return the newest value that is not a gap."""
        value: float = self._own(Observations.latest_existing, name)
        return value

    def recent_existing(self, name: str, count: int) -> Array:
        """Return the newest `count` values that are not gaps, oldest first."""
        window: Array = self._own(Observations.recent_existing, name, count)
        return window

    def normal(self, name: str) -> float:
        """Return this year's standard normal number from a stream of the procedure's own."""
        value: float = self._own(Observations.normal, name)
        return value

    def _own(self, method: Callable[..., Array], *arguments: object) -> Any:
        key = (method, arguments)
        if key not in self._fetched:
            values = method(self._batch, *arguments)
            # Each window is contiguous, so that its sums round alike in a batch of any size.
            self._fetched[key] = (
                values.tolist() if values.ndim == 1 else list(read_only(values.T.copy()))
            )
        return self._fetched[key][self.steps.index]


class OneAtATime(ManagementProcedure):
    """A procedure whose `advise_one` is called for each simulation in turn. Simple, but slower."""

    @abstractmethod
    def advise_one(self, data: OneSimulation) -> Advice | float:
        """Return one simulation's advice for `data.year`. A bare number is the TAC."""

    def advise(self, data: Observations) -> Advice:
        areas = list(self.areas)
        tacs = {area: np.empty(data.size) for area in areas}
        limits: dict[str, Array] = {}
        one = OneSimulation(data)
        for index in range(data.size):
            one.steps.index = index
            try:
                answer = self.advise_one(one)
                if isinstance(answer, Advice):
                    for name, limit in answer.limits.items():
                        if name not in limits:
                            limits[name] = np.zeros(data.size)
                        limits[name][index] = _number(name, limit)
                tac = answer.tac if isinstance(answer, Advice) else answer
                for area, tonnes in _by_area(tac, areas).items():
                    tacs[area][index] = _number("the TAC", tonnes)
            except Exception as error:
                if data._random is None:  # Real advice has no simulation to name.
                    raise
                sim = int(data._random.sims[index])
                raise at_simulation(sim, blame(f"simulation {sim}", error)) from error
        return Advice(tacs if len(areas) > 1 else tacs[areas[0]], limits)


def _by_area(tac: object, areas: Sequence[str]) -> Mapping[str, object]:
    if isinstance(tac, float) or not isinstance(tac, Mapping):
        if len(areas) == 1:
            return {areas[0]: tac}
    elif tac.keys() == set(areas):
        return tac
    raise PluginError(f"advise_one must return a TAC for each of its `areas`, {areas}.")


def _number(name: str, value: object) -> float:
    if isinstance(value, float):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    cure = " Does every branch of advise_one end in `return`?" if value is None else ""
    raise PluginError(f"{name} must be a number, not {value!r:.60}.{cure}")
