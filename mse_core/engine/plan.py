"""A scenario resolved and rehearsed, so that mistakes show before any real work."""

from collections.abc import Collection, Mapping, Sequence

import attrs

from mse_core.discovery.registry import Registry
from mse_core.engine.cells import Cell
from mse_core.engine.identity import Identities
from mse_core.engine.rehearsal import Rehearsals
from mse_core.engine.trial_plan import Planner
from mse_core.engine.trial_plan import TrialPlan as TrialPlan
from mse_core.errors import InputError, located
from mse_core.interfaces.statistic import Meaning
from mse_core.scenario.objects import Scenario, require_known


@attrs.frozen
class Plan:
    """A scenario that is ready to run."""

    scenario: Scenario
    trials: Mapping[str, TrialPlan]
    identify: Identities = attrs.field(repr=False)
    only: Collection[str] | None
    doubts: Sequence[str] = ()
    """The warnings that concern no one trial."""

    @property
    def meanings(self) -> dict[str, Meaning]:
        """Every statistic that applies to some trial."""
        return {n: m for trial in self.trials.values() for n, m in trial.meanings.items()}

    @property
    def cells(self) -> list[Cell]:
        """The cells of all the trials, equal ones included."""
        return [cell for trial in self.trials.values() for cell in trial.cells.values()]

    @property
    def warnings(self) -> list[str]:
        """Doubts about the scenario, to be shown before the run and kept with its results."""
        by_trial = {name: trial.world.warnings for name, trial in self.trials.items()}
        return [*_said_once(by_trial), *self.doubts]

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


def make_plan(
    scenario: Scenario, rehearsals: Rehearsals | None = None, only: Collection[str] | None = None
) -> Plan:
    """Pair each procedure with each trial, and try every distinct pair on three simulations.

    With `only`, the statistics are those and the ones that the scenario relies on.
    """
    rehearsals = rehearsals or Rehearsals()
    if only is not None:
        only = {*only, *scenario.headline, *scenario.objectives}
        only |= {each.statistic or each.catch for each in scenario.tuning.values()}
        only |= {scenario.regret.catch} if scenario.regret else set()
    planner = Planner(scenario, Registry(scenario.plugins), rehearsals, only)
    trials = {}
    for name in scenario.trials:
        with located(f"trials.{name}"):
            trials[name] = planner.trial(name)
    plan = Plan(scenario, trials, rehearsals.identify, only)
    meanings = plan.meanings
    for name in scenario.statistics:
        if name not in meanings and (only is None or name in only):
            raise InputError(f"statistics: {next(iter(trials.values())).skipped[name]}")
    if not meanings:
        raise InputError("statistics: there are none. Add one, or allow the defaults.")
    with located("headline"):
        for name in scenario.headline:
            require_known("statistic", name, meanings)
    with located("objectives"):
        return _with_known_objectives(plan)


def _with_known_objectives(plan: Plan) -> Plan:
    """A model's own headline statistic is no misspelling, but a short run may lack it."""
    scenario, meanings = plan.scenario, plan.meanings
    spared = {name for trial in plan.trials.values() for name in trial.layout.headline}
    if any(tuning.statistic is None for tuning in scenario.tuning.values()):
        spared = set()
    left_out = [name for name in scenario.objectives if name in spared and name not in meanings]
    kept = {name: each for name, each in scenario.objectives.items() if name not in left_out}
    for name in kept:
        require_known("statistic", name, meanings)
    doubts = [
        f"The objective on {name} is left out, since the model does not compute it for a run of "
        "this length."
        for name in left_out
    ]
    return attrs.evolve(plan, scenario=attrs.evolve(scenario, objectives=kept), doubts=doubts)
