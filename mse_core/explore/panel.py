"""The page's controls, in their groups."""

from functools import cached_property

import attrs

from mse_core.engine.plan import Plan
from mse_core.explore.controls import Control, Group, as_choices, setter, view_control
from mse_core.explore.objective_controls import objective_controls
from mse_core.explore.procedure_controls import Tune, procedure_group
from mse_core.explore.state import State
from mse_core.explore.trial_controls import trial_group
from mse_core.interfaces.statistic import Meaning
from mse_core.results.study import Study

_SIMS = (100, 300, 1000, 3000, 10_000)

Quantity = tuple[str, str | None]
"""A variable, and a component or None for their total."""


@attrs.frozen(eq=False)
class Panel:
    """`opening` is the state before any change, and `study` has the results of `state`."""

    state: State
    opening: State
    plan: Plan
    study: Study
    tune: Tune

    def by_key(self) -> dict[str, Control]:
        lists = [each for group in self.groups for each in (group.first, *group.more.values())]
        return {c.key: c for controls in (*lists, self.views.values()) for c in controls}

    @cached_property
    def groups(self) -> list[Group]:
        objectives = objective_controls(self.state, self._meanings, self.study)
        return [
            procedure_group(self.state, self.opening, self.tune),
            trial_group(self.state, self.opening, self.plan, self.study.results),
            Group([], {"Objectives": objectives, "Baseline and simulations": self._general()}),
        ]

    @cached_property
    def views(self) -> dict[str, Control]:
        """The controls that stand beside the charts."""
        state, labels = self.state, {n: m.label or n for n, m in self._meanings.items()}
        x, y, *_ = 2 * (self.study.axes(self.study.basis) or [*labels])
        catches = [name for name, each in self.quantities.items() if each[0] == "catch"]
        stocks = [name for name in self.quantities if name not in catches]
        return {
            "x": view_control(state, "x", "Across", labels, x),
            "y": view_control(state, "y", "Up", labels, y),
            "stock": view_control(state, "stock", "State of the stock", as_choices(stocks)),
            "catch": view_control(state, "catch", "Catch", as_choices(catches)),
        }

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        """What can be drawn through time, by label. What the risks are about comes first."""
        study = self.study
        every = [self.plan.trials[trial].layout.components for trial in study.trials]
        shared = [n for n in every[0] if all(n in each and len(each) > 1 for each in every)]
        limits = (study.meaning(study.basis, n).threshold for n in study.headline(study.basis))
        watched = [(t.variable, t.component) for t in limits if t and t.variable != "catch"]
        usual = [(name, part) for name in ("biomass", "catch") for part in (None, *shared)]
        names = {
            n: o.description for t in study.trials for n, o in self.plan.trials[t].outputs.items()
        }
        names |= {"biomass": "Biomass", "catch": "Catch"}
        return {
            ", ".join(filter(None, [names[variable] or variable, component])): (variable, component)
            for variable, component in (*watched, *usual)
        }

    @cached_property
    def _meanings(self) -> dict[str, Meaning]:
        """The statistics that every shown trial has."""
        offered = [self.plan.trials[trial].meanings for trial in self.state.shown_trials]
        return {n: m for n, m in offered[0].items() if all(n in each for each in offered)}

    def _general(self) -> list[Control]:
        scenario, opening = self.state.draft.scenario, self.opening
        names, choose = as_choices(scenario.procedures), setter(("baseline",), "baseline", str)
        sims = {str(n): f"{n:,}" for n in sorted({*_SIMS, opening.draft.scenario.sims})}
        return [
            Control(("baseline",), "Baseline", choose, self.study.baseline, names),
            Control(("sims",), "Simulations", setter(("sims",), "sims"), str(scenario.sims), sims),
            Control(("reset",), "Undo all changes", lambda *_: opening),
        ]
