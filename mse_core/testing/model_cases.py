"""An operating model in the closed loop, under made-up catches."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np

from mse_core.arrays import Array
from mse_core.engine.loop import project
from mse_core.engine.pairing import Closure, Pairing
from mse_core.engine.start import Start, start_batch
from mse_core.errors import PluginError, located, suggest
from mse_core.interfaces.allocator import CatchAllocator, Season, allocation_option
from mse_core.interfaces.model import Layout, OperatingModel
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.procedure import Advice, ManagementProcedure
from mse_core.interfaces.trajectories import Trajectories
from mse_core.testing.cases import SEED, SIMS, YEARS, Attempt, Case, Outputs, uniform
from mse_core.testing.setting import Setting

# The largest catch, as a share of the biomass before the first year.
_PRESSURES = {"ordinary catches": 0.3, "zero TACs": 0.0, "TACs far above the biomass": 100.0}


@attrs.frozen(eq=False)
class _Schedule(ManagementProcedure):
    kind = "made-up catches"

    tacs: Mapping[int, Array]
    limits: Mapping[str, Array]

    def advise(self, data: Observations) -> Advice:
        return Advice(self.tacs[data.year], self.limits)


@attrs.frozen(eq=False)
class _Split(CatchAllocator):
    kind = "made-up split"

    wanted: Array

    def allocate(self, season: Season) -> Array:
        wanted: Array = self.wanted[season.step]
        return wanted


def model_cases(model: OperatingModel[Any], setting: Setting) -> list[Case]:
    """Return ordinary catches, none, and catches that empty the components."""
    layout = model.layout
    if not isinstance(layout, Layout):
        raise PluginError("its `layout` must be a Layout. Put @property above `def layout`.")
    names = layout.components
    if isinstance(names, str) or not names or len(set(names)) < len(names):
        raise PluginError(f"its `components` must be a list of different names, not {names!r}.")
    years = range(layout.first_year, layout.first_year + YEARS)
    for name, spec in model.default_statistics(years).items():
        with located(f"its default statistic '{name}'"):
            setting.registry.build("statistic", spec)
    _require_known_headline(model, setting)
    return [Case(label, partial(_run, pressure)) for label, pressure in _PRESSURES.items()]


def _require_known_headline(model: OperatingModel[Any], setting: Setting) -> None:
    """A run drops an unknown name in silence, since a scenario may switch the defaults off."""
    first = model.layout.first_year
    # Some statistics exist only in a run that reaches their year.
    own = {name for n in (YEARS, 100) for name in model.default_statistics(range(first, first + n))}
    known = {*own, *setting.flags(), *Layout(first_year=first).headline}
    for name in model.layout.headline:
        if name not in known:
            raise PluginError(
                f"its `headline` has '{name}', which is not one of its default statistics. "
                f"{suggest(name, own)}"
            )


def _run(pressure: float, model: OperatingModel[Any], attempt: Attempt) -> Outputs:
    start = start_batch(model, SEED, attempt.sims, attempt.years)
    if attempt.interrupted:
        _project(start, attempt, 0.5)
        start_batch(model, SEED + 1, range(SIMS), attempt.years)
    run = _project(start, attempt, pressure)
    outputs = {f"the past of {name}": values for name, values in start.past.items()}
    for name, known in start.known.items():
        outputs |= {f"{name} in {year}": values for year, values in known.items()}
    for step, year in enumerate(run.years):
        outputs |= {f"{name} in {year}": values[step] for name, values in run.values.items()}
    return outputs


def _project(start: Start, attempt: Attempt, pressure: float) -> Trajectories:
    layout, biomass = start.layout, start.past["biomass"][-1]
    # A third of the catches are zero.
    shares = np.maximum(1.5 * uniform("catch", YEARS, len(biomass)) - 0.5, 0)
    wanted = pressure * attempt.pick(shares) * biomass
    limits = {
        name: pressure * attempt.pick(uniform(name)) * biomass.sum(axis=0) for name in layout.limits
    }
    schedule = _Schedule(dict(enumerate(wanted.sum(axis=1), start=layout.first_year)), limits)
    option = allocation_option(schedule.areas, layout.components)
    closed = Pairing("no catch", Closure(), None, option)

    def without_fishing() -> Trajectories:
        return project(start, closed, without_fishing)

    return project(start, Pairing("check", schedule, _Split(wanted), option), without_fishing)
