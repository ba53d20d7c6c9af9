"""One trial resolved and rehearsed: its cells, and what is needed to label their results."""

from collections.abc import Collection, Mapping
from typing import Any

import attrs

from mse_core.discovery.registry import Registry
from mse_core.engine.batch import shared_arrays
from mse_core.engine.cells import Cell, TrialJob
from mse_core.engine.logbook import recorded_outputs
from mse_core.engine.names import require_storable
from mse_core.engine.pairing import Pairing
from mse_core.engine.rehearsal import Rehearsals
from mse_core.engine.world import World, prepare_world
from mse_core.errors import blamed_on
from mse_core.interfaces.model import Layout, Output
from mse_core.interfaces.record import kind_of
from mse_core.interfaces.statistic import Meaning, PerformanceStatistic
from mse_core.interfaces.trajectories import Trajectories
from mse_core.scenario.objects import Scenario


@attrs.frozen
class TrialPlan:
    """One trial: the job to run, and what is needed to label its results."""

    job: TrialJob
    layout: Layout
    statistics: Mapping[str, PerformanceStatistic]
    meanings: Mapping[str, Meaning]
    outputs: Mapping[str, Output]
    skipped: Mapping[str, str]
    """Why each statistic that does not apply to this trial is left out."""
    rehearsal: Mapping[str, Trajectories] = attrs.field(repr=False)
    cells: Mapping[str | None, Cell] = attrs.field(repr=False)
    """By procedure. None is no catch, which is there if an objective is relative to it."""
    rehearsed_values: Mapping[str | None, Mapping[str, Any]] = attrs.field(repr=False)
    """For each of `cells`, by statistic."""
    shared: Mapping[str, Any] = attrs.field(repr=False)
    world: World = attrs.field(repr=False)


@attrs.frozen
class Planner:
    """Plans the trials of one scenario, which share the statistics that it builds."""

    scenario: Scenario
    registry: Registry
    rehearsals: Rehearsals
    only: Collection[str] | None
    _built: dict[str, PerformanceStatistic] = attrs.field(factory=dict)

    def trial(self, name: str) -> TrialPlan:
        scenario, identify = self.scenario, self.rehearsals.identify
        model = scenario.trials[name].operating_model
        start = self.rehearsals.start(model, scenario.seed, scenario.years)
        world = prepare_world(scenario, name, start, self.registry)
        pairings, layout = world.pairings, start.layout
        job = TrialJob(name, model, pairings, {}, scenario.seed, scenario.years, _closure(world))
        wanted = self._statistics(job, start.random.years)

        asked: dict[str | None, Cell] = {
            label: Cell.of(job, pairing, wanted, identify) for label, pairing in pairings.items()
        }
        aims = scenario.objectives
        if relative := {
            n: s for n, s in wanted.items() if n in aims and aims[n].relative_to_no_catch
        }:
            asked[None] = Cell.of(job, job.closure, relative, identify)
        tried = {label: self.rehearsals.of(cell) for label, cell in asked.items()}
        cells = {
            label: attrs.evolve(
                cell, statistics=tuple(s for s in cell.statistics if s.name in tried[label].values)
            )
            for label, cell in asked.items()
        }
        own = {label: tried[label] for label in pairings}
        meanings = {n: r.meanings[n] for n in wanted for r in own.values() if n in r.meanings}
        misfits = {n: reason for each in own.values() for n, reason in each.misfits.items()}
        applying = {label: {n: wanted[n] for n in each.values} for label, each in own.items()}
        outputs = {o.name: o for each in pairings.values() for o in recorded_outputs(layout, each)}
        shared = shared_arrays(start)
        require_storable(outputs, shared)
        return TrialPlan(
            job=attrs.evolve(job, statistics=applying),
            layout=layout,
            statistics={label: wanted[label] for label in meanings},
            meanings=meanings,
            outputs=outputs,
            skipped={n: misfits[n] for n in wanted if n not in meanings},
            rehearsal={label: each.run for label, each in own.items()},
            cells=cells,
            rehearsed_values={label: each.values for label, each in tried.items()},
            shared=shared,
            world=world,
        )

    def _statistics(self, job: TrialJob, years: range) -> dict[str, PerformanceStatistic]:
        wanted: dict[str, PerformanceStatistic] = {}
        if self.scenario.default_statistics:
            with blamed_on(f"the default statistics of '{kind_of(job.model)}'"):
                specs = job.model.default_statistics(years)
                # A flag must not take the place of a statistic such as mean_catch.
                flags = {n: s for n, s in _flag_statistics(job.pairings).items() if n not in specs}
                for label, spec in {**specs, **flags}.items():
                    if (key := self.rehearsals.identify(spec)) not in self._built:
                        self._built[key] = self.registry.build("statistic", spec)
                    wanted[label] = self._built[key]
        wanted |= self.scenario.statistics
        return {n: each for n, each in wanted.items() if self.only is None or n in self.only}


def _closure(world: World) -> Pairing:
    """Return the scenario's own procedure with no catch, if it can stand for the closure."""
    plain = world.closure
    for pairing in world.pairings.values():
        # A TAC that is already decided is shared out by the procedure's areas.
        alike = plain.allocator is None or pairing.option == plain.option
        if not pairing.procedure.fishes and alike:
            return pairing
    return plain


def _flag_statistics(pairings: Mapping[str, Pairing]) -> dict[str, dict[str, str]]:
    return {
        flag: {"kind": "frequency", "flag": flag, "description": description}
        for pairing in pairings.values()
        for flag, description in pairing.flags.items()
    }
