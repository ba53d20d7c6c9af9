"""From what the user has chosen to what the page shows, by way of one long-lived executor."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import scipy.special  # noqa: F401  Or the first change to a plug-in that needs it would wait.

from mse_core.analysis.tuning import tune_on
from mse_core.engine.plan import Plan, make_plan
from mse_core.errors import InputError, located
from mse_core.execution.executor import Executor, Progress
from mse_core.explore.controls import Control
from mse_core.explore.panel import Panel
from mse_core.explore.state import State
from mse_core.explore.view import render
from mse_core.interfaces.one_at_a_time import OneAtATime
from mse_core.interfaces.record import with_wrapped
from mse_core.results.formatting import format_tuned, with_error
from mse_core.results.study import Study, place_in_words
from mse_core.running.study import run_on
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import Scenario
from mse_core.scenario.settings import Implementation

# Statistics use every simulation. Only the charts through time use fewer, to bound memory.
MOST_DRAWN_IN_ALL, MOST_DRAWN, FEWEST_DRAWN = 15_000, 1000, 50
# A rule that takes one simulation at a time loses nothing by small batches, and so shows progress.
SLOW_BATCH = 100
_BOUNDS = {
    "target": "the target for {}",
    "objective": "the objective on {}",
    "range": "the end of its range",
    "peak": "the peak of the catch",
}


@attrs.frozen(eq=False)
class Answer:
    """One state, with its controls and what the browser is sent."""

    state: State
    controls: Mapping[str, Control]
    page: Mapping[str, str]


class Session:
    """Refuses a faulty scenario when it is made, as `mse run` would."""

    def __init__(
        self, source: str | Path, sims: int | None = None, seed: int | None = None
    ) -> None:
        self.opening = State.open(source, sims, seed)
        self.progress: Progress = lambda *_: None
        self._file = f"{Path(source).stem.removesuffix('-explored')}-explored.toml"
        procedures = self.opening.draft.scenario.procedures.values()
        slow = any(isinstance(part, OneAtATime) for p in procedures for part in with_wrapped(p))
        self.executor = Executor(SLOW_BATCH if slow else None, remembers_trajectories=True)
        self._planned: tuple[Any, Plan] | None = None
        with located(source):
            self._plan(self.opening)

    def answer(self, state: State) -> Answer:
        """Simulate whatever has changed in the trials that are shown."""
        scenario, plan = self._as_shown(state), self._plan(state)
        cells = len(scenario.trials) * len(scenario.procedures)
        results = run_on(
            self.executor,
            scenario,
            only=[name for name in state.views.values() if name in plan.meanings],
            keep=max(FEWEST_DRAWN, min(MOST_DRAWN, MOST_DRAWN_IN_ALL // cells)),
            progress=self.progress,
        )
        panel = Panel(state, self.opening, plan, Study(results), self.tuned)
        page = {"title": scenario.title, "scenario": state.draft.text, "file": self._file}
        return Answer(state, panel.by_key(), page | render(panel))

    def tuned(self, state: State, procedure: str, tuning: Tuning) -> State:
        """Return the state with a procedure's parameter set to its tuned value."""
        # The page's own button tunes to the objectives in the trials that are shown.
        as_asked = tuning is state.tunings.get(procedure)
        scenario = state.draft.scenario if as_asked else self._as_shown(state)
        if tuning.statistic is None and not scenario.objectives:
            raise InputError("there are no objectives to tune to here. Add one first.")
        found = tune_on(self.executor, scenario, procedure, tuning, progress=self.progress)
        place = found.trial if len(scenario.trials) > 1 else next(iter(scenario.trials))
        words = (
            f"{procedure}: {tuning.parameter} = {format_tuned(found.value, found.value_se)}, "
            f"tuned in {place_in_words(place)} and set by "
            + _BOUNDS[found.bound_by].format(found.statistic)
        )
        if math.isfinite(found.catch):
            catch = with_error(found.catch, found.catch_se)
            words += f", for a catch of {catch} (error of tuning included)"
        path = ("procedures", procedure, *tuning.parameter.split("."))
        return state.edited(path, found.value, words, is_tuned=True)

    def _plan(self, state: State) -> Plan:
        """Return a plan of the whole scenario, which says what each trial's model offers."""
        models = [trial["operating_model"] for trial in state.draft.tables["trials"].values()]
        if self._planned is None or self._planned[0] != models:
            self._planned = models, make_plan(state.draft.scenario, self.executor.rehearsals)
        return self._planned[1]

    def _as_shown(self, state: State) -> Scenario:
        """Return the scenario without the other trials, which cannot affect the numbers shown."""
        scenario, plan = state.draft.scenario, self._plan(state)
        trials = {name: scenario.trials[name] for name in state.shown_trials}
        if len(trials) == 1:
            trials = {n: attrs.evolve(t, role="reference", weight=1) for n, t in trials.items()}
        if any(trial.implementation for trial in scenario.trials.values()):
            # Then every trial has a reported catch, which a statistic may need.
            trials = {
                n: attrs.evolve(t, implementation=t.implementation or Implementation())
                for n, t in trials.items()
            }
        offered = {name: None for trial in trials for name in plan.trials[trial].meanings}
        suggested = [name for trial in trials for name in plan.trials[trial].layout.headline]
        wanted = scenario.headline or (*suggested, *scenario.statistics)
        headline = [name for name in dict.fromkeys(wanted) if name in offered] or [*offered][:4]
        return attrs.evolve(
            scenario,
            trials=trials,
            headline=tuple(headline),
            objectives={n: each for n, each in scenario.objectives.items() if n in offered},
            factors={},
        )
