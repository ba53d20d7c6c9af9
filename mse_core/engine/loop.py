"""The closed loop: observe, advise, allocate, fish."""

import copy
from collections.abc import Callable, Mapping

import attrs
import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.engine.logbook import Logbook
from mse_core.engine.pairing import Pairing, series_sources
from mse_core.engine.start import Start
from mse_core.errors import PluginError, blame, suggest
from mse_core.interfaces.allocator import Season
from mse_core.interfaces.checks import require_shape
from mse_core.interfaces.decision import Decision, checked_advice
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.steps import Steps
from mse_core.interfaces.trajectories import Trajectories


def project(
    start: Start, pairing: Pairing, without_fishing: Callable[[], Trajectories]
) -> Trajectories:
    """Run one procedure over a started batch."""
    loop = _Loop(start, pairing)
    log = loop.log
    biomass = start.past["biomass"][-1]
    for step, year in enumerate(start.random.years):
        acting = log.procedure_label
        try:
            decision = loop.advise(step, year)
            acting = log.allocator_label
            allocated = loop.allocate(step, year, decision, biomass)
            acting = log.model_label
            biomass = loop.fish(step, year, allocated, decision.limits)
        except Exception as error:
            # The cause may be an earlier bad number from another plug-in.
            log.audit(step)
            raise blame(f"{acting} in {year}", error) from error
    return log.finish(without_fishing)


class _Loop:
    def __init__(self, start: Start, pairing: Pairing) -> None:
        self.start = start
        self.pairing = pairing
        self.log = Logbook(start, pairing)
        self.state = copy.deepcopy(start.state)
        self.areas = tuple(pairing.procedure.areas)
        self.needs = {series.name: series for series in pairing.procedure.needs}
        self.sources = series_sources(pairing, start.layout)
        self.known = {name: dict(start.known.get(self.sources[name], {})) for name in self.needs}
        self.procedure_random = attrs.evolve(start.random, owner="procedure")
        self.allocator_random = attrs.evolve(start.random, owner="allocator")
        self.no_limits = dict.fromkeys(start.layout.limits, read_only(np.zeros(start.random.size)))

    def advise(self, step: int, year: int) -> Decision:
        if step:
            for name, source in self.sources.items():
                self.known[name][year - 1] = self.log.values[source][step - 1]
        data = Observations(
            year=year,
            size=self.start.random.size,
            steps=Steps(),
            needs=self.needs,
            values=self.known,
            random=self.procedure_random,
        )
        procedure = self.pairing.procedure
        decision = checked_advice(procedure.advise(data), self.areas, self.start.random.sims)
        if unknown := sorted(decision.limits.keys() - self.no_limits.keys()):
            raise PluginError(
                f"the model has no side limit '{unknown[0]}'. {suggest(unknown[0], self.no_limits)}"
            )
        if not procedure.fishes and any(map(np.any, [decision.tac, *decision.limits.values()])):
            raise PluginError("it allows a catch, so `fishes` must not be False.")
        self.log.note_decision(step, decision)
        self.log.note_flags(step, data.steps.flags, procedure.flags)
        return decision

    def allocate(self, step: int, year: int, decision: Decision, biomass: Array) -> Array:
        allocated: Array = self.log.values["allocated"][step]
        allocator = self.pairing.allocator
        if allocator is None:
            allocated.fill(0)
            return read_only(allocated)
        season = Season(
            year=year,
            areas=self.areas,
            layout=self.start.layout,
            random=self.allocator_random,
            tac=decision.tac,
            area_tac=decision.area_tac,
            biomass=biomass,
        )
        wanted = allocator.allocate(season)
        require_shape("the allocated catch", wanted, allocated.shape)
        allocated[...] = wanted
        self.log.note_flags(step, season.flags, allocator.flags)
        return read_only(allocated)

    def fish(self, step: int, year: int, allocated: Array, limits: Mapping[str, Array]) -> Array:
        reported = self.start.model.advance(
            self.state, year, allocated, {**self.no_limits, **limits}
        )
        self.log.note_year(step, reported)
        biomass: Array = self.log.values["biomass"][step]
        return read_only(biomass)
