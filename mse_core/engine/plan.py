"""A scenario resolved and rehearsed, so that mistakes show before any real work."""

from collections.abc import Mapping
from typing import Any

import attrs

from mse_core.discovery.registry import Registry
from mse_core.engine.batch import Projector, TrialJob, reduce, shared_arrays
from mse_core.engine.logbook import recorded_outputs
from mse_core.engine.names import require_storable
from mse_core.engine.pairing import Pairing, check_allocators, pair
from mse_core.engine.start import start_batch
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


@attrs.frozen
class Plan:
    """A scenario that is ready to run."""

    scenario: Scenario
    trials: Mapping[str, TrialPlan]

    @property
    def meanings(self) -> dict[str, Meaning]:
        """Every statistic that applies to some trial."""
        return {n: m for trial in self.trials.values() for n, m in trial.meanings.items()}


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
    check_allocators(trial.allocation, layout)
    pairings = {}
    for label, procedure in scenario.procedures.items():
        with blamed_on(f"procedure '{label}'"):
            pairings[label] = pair(label, procedure, trial.allocation, layout, registry)

    wanted: dict[str, PerformanceStatistic] = {}
    if scenario.default_statistics:
        with blamed_on(f"the default statistics of '{kind_of(trial.operating_model)}'"):
            specs = trial.operating_model.default_statistics(start.random.years)
            # A flag must not take the place of a statistic such as mean_catch.
            flags = {n: spec for n, spec in _flag_statistics(pairings).items() if n not in specs}
            for label, spec in {**specs, **flags}.items():
                wanted[label] = registry.build("statistic", spec)
    wanted |= scenario.statistics

    projector = Projector(start)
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
        keep_trajectories,
    )
    outputs = {o.name: o for each in pairings.values() for o in recorded_outputs(layout, each)}
    statistics = {label: wanted[label] for label in meanings}
    skipped = {label: reason for label, reason in misfits.items() if label not in meanings}
    shared = shared_arrays(start)
    require_storable(outputs, shared)
    return TrialPlan(job, layout, statistics, meanings, outputs, skipped, rehearsal, values, shared)


def _flag_statistics(pairings: Mapping[str, Pairing]) -> dict[str, dict[str, str]]:
    return {
        flag: {"kind": "frequency", "flag": flag, "description": description}
        for pairing in pairings.values()
        for flag, description in pairing.flags.items()
    }
