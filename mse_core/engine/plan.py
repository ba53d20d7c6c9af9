"""A scenario resolved and rehearsed, so that mistakes show before any real work."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from mse_core.discovery.registry import Registry
from mse_core.engine.batch import Projector, TrialJob, reduce, shared_arrays
from mse_core.engine.logbook import recorded_outputs
from mse_core.engine.names import require_storable
from mse_core.engine.pairing import Pairing
from mse_core.engine.start import start_batch
from mse_core.engine.world import World, prepare_world
from mse_core.errors import InputError, NotSimulatedError, PluginError, blamed_on, located
from mse_core.interfaces.model import Layout, Output
from mse_core.interfaces.record import kind_of
from mse_core.interfaces.statistic import Meaning, PerformanceStatistic
from mse_core.interfaces.trajectories import Trajectories
from mse_core.scenario.objects import Scenario, require_known

_REHEARSED_SIMS = range(3)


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
    rehearsed_values: Mapping[tuple[str, str], Any] = attrs.field(repr=False)
    """By procedure and statistic."""
    shared: Mapping[str, Any] = attrs.field(repr=False)
    world: World = attrs.field(repr=False)


@attrs.frozen
class Plan:
    """A scenario that is ready to run."""

    scenario: Scenario
    trials: Mapping[str, TrialPlan]

    @property
    def meanings(self) -> dict[str, Meaning]:
        """Every statistic that applies to some trial."""
        return {n: m for trial in self.trials.values() for n, m in trial.meanings.items()}

    @property
    def warnings(self) -> list[str]:
        """Doubts about the scenario, to be shown before the run and kept with its results."""
        return _said_once({name: trial.world.warnings for name, trial in self.trials.items()})

    @property
    def notes(self) -> list[str]:
        """What real data replaced."""
        return _said_once({name: trial.world.notes for name, trial in self.trials.items()})


def _said_once(by_trial: Mapping[str, Sequence[str]]) -> list[str]:
    """Return each remark once, with the trials that it concerns unless that is all of them."""
    remarks = []
    for text in dict.fromkeys(text for texts in by_trial.values() for text in texts):
        trials = [name for name, texts in by_trial.items() if text in texts]
        others = f" and {len(trials) - 1} more" if len(trials) > 1 else ""
        prefix = "" if len(trials) == len(by_trial) else f"Trial '{trials[0]}'{others}: "
        remarks.append(prefix + text)
    return remarks


def make_plan(scenario: Scenario, *, keep_trajectories: bool = True) -> Plan:
    """Pair each procedure with each trial, and try every pair on three simulations."""
    registry = Registry(scenario.plugins)
    trials = {}
    for name in scenario.trials:
        with located(f"trials.{name}"):
            trials[name] = _plan_trial(scenario, name, registry, keep_trajectories)
    plan = Plan(scenario, trials)
    for name in scenario.statistics:
        if name not in plan.meanings:
            raise InputError(f"statistics: {next(iter(trials.values())).skipped[name]}")
    if not plan.meanings:
        raise InputError("statistics: there are none. Add one, or allow the defaults.")
    with located("headline"):
        for name in scenario.headline:
            require_known("statistic", name, plan.meanings)
    with located("objectives"):
        for name in scenario.objectives:
            require_known("statistic", name, plan.meanings)
    return plan


def _plan_trial(
    scenario: Scenario,
    name: str,
    registry: Registry,
    keep_trajectories: bool,
) -> TrialPlan:
    trial = scenario.trials[name]
    start = start_batch(trial.operating_model, scenario.seed, _REHEARSED_SIMS, scenario.years)
    layout = start.layout
    world = prepare_world(scenario, name, start, registry)
    pairings = world.pairings

    wanted: dict[str, PerformanceStatistic] = {}
    if scenario.default_statistics:
        with blamed_on(f"the default statistics of '{kind_of(trial.operating_model)}'"):
            specs = trial.operating_model.default_statistics(start.random.years)
            # A flag must not take the place of a statistic such as mean_catch.
            flags = {n: spec for n, spec in _flag_statistics(pairings).items() if n not in specs}
            for label, spec in {**specs, **flags}.items():
                wanted[label] = registry.build("statistic", spec)
    wanted |= scenario.statistics

    projector = Projector(start, world.closure)
    rehearsal = {label: projector.project(pairing) for label, pairing in pairings.items()}
    applying: dict[str, dict[str, PerformanceStatistic]] = {label: {} for label in pairings}
    meanings, misfits, values = {}, {}, {}
    for label, statistic in wanted.items():
        for procedure_name, run in rehearsal.items():
            try:
                values[procedure_name, label] = reduce(label, statistic, run, start.random.sims)
            except NotSimulatedError as error:
                misfits[label] = str(error)
                continue
            applying[procedure_name][label] = statistic
            with blamed_on(f"statistic '{label}'"):
                meanings[label] = statistic.meaning(run)
                if not isinstance(meanings[label], Meaning):
                    raise PluginError('meaning must return a Meaning, as in Meaning("Its text").')

    job = TrialJob(
        name,
        trial.operating_model,
        pairings,
        applying,
        scenario.seed,
        scenario.years,
        world.closure,
        keep_trajectories,
    )
    outputs = {o.name: o for each in pairings.values() for o in recorded_outputs(layout, each)}
    statistics = {label: wanted[label] for label in meanings}
    skipped = {label: reason for label, reason in misfits.items() if label not in meanings}
    shared = shared_arrays(start)
    require_storable(outputs, shared)
    return TrialPlan(
        job, layout, statistics, meanings, outputs, skipped, rehearsal, values, shared, world
    )


def _flag_statistics(pairings: Mapping[str, Pairing]) -> dict[str, dict[str, str]]:
    return {
        flag: {"kind": "frequency", "flag": flag, "description": description}
        for pairing in pairings.values()
        for flag, description in pairing.flags.items()
    }
