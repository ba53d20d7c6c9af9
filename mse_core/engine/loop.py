"""The closed loop: observe, advise, allocate, fish."""

import copy
import shlex
from collections.abc import Callable

import attrs
import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.engine.conditions import REPORTED_CATCH
from mse_core.engine.implementing import (
    as_decided,
    divided_as_decided,
    reported_catch,
    sought_over_tac,
)
from mse_core.engine.logbook import Logbook
from mse_core.engine.observing import Observer
from mse_core.engine.pairing import Closure, Pairing
from mse_core.engine.start import Start
from mse_core.errors import MseError, PluginError, blame, suggest
from mse_core.interfaces.allocator import Season
from mse_core.interfaces.checks import require_shape
from mse_core.interfaces.decision import Decision, checked_advice
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.steps import Steps
from mse_core.interfaces.trajectories import Trajectories

REPLAY = "mse replay SCENARIO"


def project(
    start: Start, pairing: Pairing, without_fishing: Callable[[], Trajectories]
) -> Trajectories:
    """Run one procedure over a started batch."""
    loop = Loop(start, pairing)
    loop.run_until(start.random.years.stop)
    return loop.log.finish(loop.observer.altered, without_fishing)


class Loop:
    """One procedure in one trial, over one batch."""

    def __init__(self, start: Start, pairing: Pairing) -> None:
        self.start = start
        self.pairing = pairing
        self.conditions = conditions = pairing.conditions
        self.log = Logbook(start, pairing)
        self.observer = Observer(start, pairing)
        self.state = copy.deepcopy(start.state)
        self.areas = tuple(pairing.procedure.areas)
        self.needs = {series.name: series for series in pairing.procedure.needs}
        self.procedure_random = attrs.evolve(start.random, owner="procedure")
        self.allocator_random = attrs.evolve(start.random, owner="allocator")
        self.no_limits = dict.fromkeys(start.layout.limits, read_only(np.zeros(start.random.size)))
        self.first_decision = conditions.first_decision(start.layout)
        self.closed = None
        if type(pairing.procedure) is Closure and not conditions.decided:
            self.closed = checked_advice(0.0, self.areas, start.random.sims)
        self.overshoot = None
        if conditions.implementation is not None:
            self.overshoot = sought_over_tac(conditions.implementation, start.random)
            self.log.sought = np.empty_like(self.overshoot)

    def run_until(self, end: int) -> None:
        """Simulate from the first year to the year before `end`."""
        log = self.log
        biomass = self.start.past["biomass"][-1]
        for step, year in enumerate(range(self.start.layout.first_year, end)):
            acting, advising = log.procedure_label, True
            try:
                decision = self.advise(step, year)
                acting, advising = log.allocator_label, False
                allocated = self.allocate(step, year, decision, biomass)
                acting = log.model_label
                biomass = self.fish(step, year, allocated, decision)
            except Exception as error:
                # The cause may be an earlier bad number from another plug-in.
                log.audit(step)
                blamed = blame(f"{acting} in {year}", error)
                raise (self._with_replay(blamed, year) if advising else blamed) from error

    def observations(self, year: int, steps: Steps) -> Observations:
        """Return what the procedure knows for the TAC of `year`, once the loop has got there."""
        return Observations(
            year=year,
            size=self.start.random.size,
            steps=steps,
            first_decision=self.first_decision,
            needs=self.needs,
            values=self.observer.known,
            with_gaps=self.observer.with_gaps,
            random=self.procedure_random,
        )

    def advise(self, step: int, year: int) -> Decision:
        if self.closed is not None:
            self.log.note_decision(step, self.closed)
            return self.closed
        data = self.observations(year, Steps())
        procedure = self.pairing.procedure
        decision = checked_advice(procedure.advise(data), self.areas, self.start.random.sims)
        if unknown := sorted(decision.limits.keys() - self.no_limits.keys()):
            raise PluginError(
                f"the model has no side limit '{unknown[0]}'. {suggest(unknown[0], self.no_limits)}"
            )
        allowed = (decision.tac, *decision.limits.values())
        if not procedure.fishes and any(map(np.count_nonzero, allowed)):
            raise PluginError("it allows a catch, so `fishes` must not be False.")
        if (decided := self.conditions.decided.get(year)) is not None:
            decision = attrs.evolve(decision, limits={**self.no_limits, **decision.limits})
            decision = as_decided(decision, decided, procedure, data)
        self.log.note_decision(step, decision)
        self.log.note_flags(step, data.steps.flags, procedure.flags)
        self.log.note_estimates(step, data.steps.estimates)
        return decision

    def allocate(self, step: int, year: int, decision: Decision, biomass: Array) -> Array:
        allocated: Array = self.log.values["allocated"][step]
        allocator = self.pairing.allocator
        tac, area_tac = decision.tac, decision.area_tac
        if self.overshoot is not None:
            tac, area_tac = (read_only(each * self.overshoot[step]) for each in (tac, area_tac))
            self.log.sought[step] = tac
        if allocator is None:
            allocated.fill(0)
            return read_only(allocated)
        if len(self.areas) == 1 and (decided := self.conditions.decided.get(year)):
            # TACs that were really set by area are not one TAC for the fleet to divide.
            by_component = divided_as_decided(tac, decided, self.start.layout.components)
            if by_component is not None:
                allocated[...] = by_component
                return read_only(allocated)
        season = Season(
            year=year,
            areas=self.areas,
            layout=self.start.layout,
            random=self.allocator_random,
            tac=tac,
            area_tac=area_tac,
            biomass=biomass,
        )
        wanted = allocator.allocate(season)
        require_shape("the allocated catch", wanted, allocated.shape)
        allocated[...] = wanted
        self.log.note_flags(step, season.flags, allocator.flags)
        return read_only(allocated)

    def fish(self, step: int, year: int, allocated: Array, decision: Decision) -> Array:
        limits = {**self.no_limits, **decision.limits}
        self.log.note_year(step, self.start.model.advance(self.state, year, allocated, limits))
        recorded = self.log.values
        if self.conditions.reports_catch:
            recorded[REPORTED_CATCH][step] = reported_catch(
                self.conditions.implementation, recorded["catch"][step], decision.tac
            )
        self.observer.note_year(step, year, recorded)
        biomass: Array = recorded["biomass"][step]
        return read_only(biomass)

    def _with_replay(self, error: MseError, year: int) -> MseError:
        if not self.pairing.trial:
            return error
        random = self.start.random
        sim = random.sims[0] if error.simulation is None else error.simulation
        trial, procedure = map(shlex.quote, (self.pairing.trial, self.pairing.name))
        return type(error)(
            f"{error} To see the rule's working: {REPLAY} --trial {trial} --procedure {procedure} "
            f"--sim {sim} --year {year} --seed {random.seed}"
        )
