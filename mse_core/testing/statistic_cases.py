"""Trajectories made up for a statistic."""

from collections.abc import Iterable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.engine.batch import reduce
from mse_core.engine.logbook import FLAG_UNIT
from mse_core.engine.start import reported_by
from mse_core.errors import MseError, NotSimulatedError, PluginError, blamed_on
from mse_core.interfaces.model import Layout, Output
from mse_core.interfaces.record import kind_of
from mse_core.interfaces.statistic import Meaning, PerformanceStatistic
from mse_core.interfaces.trajectories import Trajectories
from mse_core.testing.cases import Attempt, Case, Outputs, made_up_series, uniform
from mse_core.testing.setting import Setting

PAST_YEARS = 60
PROJECTED_YEARS = 60
VALUES = "its value"
_FISHERY = ("allocated", "catch", "shortfall", "tac")


@attrs.frozen(eq=False)
class _World:
    """Every variable over the past and the projection."""

    layout: Layout
    values: Mapping[str, Array]
    units: Mapping[str, str]
    years: int = PROJECTED_YEARS

    def times(self, factor: Array | float, names: Iterable[str]) -> "_World":
        """Return it with these variables multiplied, in the projection only."""
        changed = {name: self.values[name].copy() for name in names}
        for values in changed.values():
            values[PAST_YEARS:] *= factor
        return attrs.evolve(self, values={**self.values, **changed})

    def closed(self, fished: Array | float = 0.0) -> "_World":
        """Return it with no directed fishery, except in the (year, sim) where `fished` is 1."""
        names = [name for name in self.values if name in _FISHERY or name.startswith("tac_")]
        names = [name for name in names if self.units[name] != FLAG_UNIT]
        by_component = [name for name in names if self.values[name].ndim == 3]
        totals = self.times(fished, [name for name in names if name not in by_component])
        return totals.times(np.atleast_2d(fished)[:, np.newaxis], by_component)

    def trajectories(self, attempt: Attempt) -> Trajectories:
        picked = {name: attempt.pick(values) for name, values in self.values.items()}
        projected = slice(PAST_YEARS, PAST_YEARS + self.years)
        return Trajectories(
            years=range(self.layout.first_year, self.layout.first_year + self.years),
            components=tuple(self.layout.components),
            values=MappingProxyType({name: picked[name][projected] for name in picked}),
            past=MappingProxyType({name: picked[name][:PAST_YEARS] for name in picked}),
            units=MappingProxyType(self.units),
            without_fishing=lambda: self.closed().trajectories(attempt),
        )


def statistic_cases(statistic: PerformanceStatistic, setting: Setting) -> list[Case]:
    """Return the cases that have the variables, components and years that it asks for."""
    refusals = []
    for layouts in setting.layouts():
        cases = []
        for layout in layouts:
            for label, world in _worlds(layout, setting).items():
                components = ", ".join(layout.components)
                case = Case(f"{label} (components {components})", partial(_reduce, world))
                try:
                    case.run(statistic, Attempt())
                except NotSimulatedError as error:
                    refusals.append(str(error))
                    continue
                except MseError:
                    pass  # It applies but is at fault, as a later check will say.
                cases.append(case)
        if cases:
            return cases
    raise PluginError(f"it fits no layout that was tried: {refusals[0]}")


def _worlds(layout: Layout, setting: Setting) -> dict[str, _World]:
    world = _ordinary(layout, setting)
    # Each component is empty from some year on, which in many simulations is the first.
    end = 150 * uniform("end", len(layout.components)) - 50
    alive = np.arange(PROJECTED_YEARS)[:, np.newaxis, np.newaxis] < end
    return {
        "ordinary trajectories": world,
        "zero TACs in some years": world.closed(uniform("open", PROJECTED_YEARS).round()),
        "zero TACs": world.closed(),
        "empty components": _with_shortfall(
            world.times(alive.astype(float), ["biomass", "spawning_biomass", "catch"])
        ),
        "a run of one year": attrs.evolve(world, years=1),
    }


def _ordinary(layout: Layout, setting: Setting) -> _World:
    years, count = PAST_YEARS + PROJECTED_YEARS, len(layout.components)
    values: dict[str, Any] = {}
    units = {}
    limits, estimates = [Output(name, "t", "") for name in layout.limits], setting.estimates()
    for output in [*estimates, *reported_by(layout), *limits]:
        shape = (years, count) if output.by_component else (years,)
        span = (1e3, 1e6) if output.unit == "t" else (0.1, 1.0)
        if "_over_" in output.name:  # A ratio to a reference point lies on both sides of 1.
            span = (0.3, 5.0)
        values[output.name] = made_up_series(output.name, *span, *shape)
        units[output.name] = output.unit
        if output in estimates:
            values[output.name][uniform(f"no {output.name}", years) < 0.3] = np.nan
    for flag in sorted({"closed", *setting.flags()} - values.keys()):
        values[flag], units[flag] = uniform(flag, years) < 0.3, FLAG_UNIT
    values["spawning_biomass"] = 0.7 * values["biomass"]
    allocated = values["allocated"] = 0.5 * uniform("allocated", years, count) * values["biomass"]
    values["catch"] = allocated * np.minimum(4 * uniform("taken", years, count), 1)
    values["tac"] = allocated.sum(axis=1)
    if count > 1:
        values |= {f"tac_{area}": allocated[:, at] for at, area in enumerate(layout.components)}
    return _with_shortfall(
        _World(layout, values, dict.fromkeys([*values, "shortfall"], "t") | units)
    )


def _with_shortfall(world: _World) -> _World:
    shortfall = world.values["allocated"] - world.values["catch"]
    return attrs.evolve(world, values={**world.values, "shortfall": shortfall})


def _reduce(world: _World, statistic: PerformanceStatistic, attempt: Attempt) -> Outputs:
    name = kind_of(statistic)
    if attempt.interrupted:
        masses = [variable for variable, unit in world.units.items() if unit == "t"]
        reduce(name, statistic, world.times(2.0, masses).trajectories(attempt), attempt.columns)
    run = world.trajectories(attempt)
    values = reduce(name, statistic, run, attempt.columns)
    with blamed_on(f"statistic '{name}'"):
        if not isinstance(statistic.meaning(run), Meaning):
            raise PluginError("meaning must return a Meaning.")
    return {VALUES: values}
