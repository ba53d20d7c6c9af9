"""Small plug-ins whose behaviour has closed forms."""

from collections.abc import Callable

import attrs
import numpy as np

from mse_core import (
    CatchAllocator,
    Layout,
    ManagementProcedure,
    OperatingModel,
    Output,
    Scenario,
    Series,
    Trial,
    parameter,
)
from mse_standard import HarvestRate, NoCatch


@attrs.frozen
class Pond(OperatingModel):
    """Logistic growth in each component, after the catch."""

    kind = "pond"

    components: tuple[str, ...] = ("all",)
    growth: float = parameter(0.5, at_least=0)
    capacity: float = parameter(1000.0, unit="t", above=0)
    process_sd: float = parameter(0.2, at_least=0)
    survey_sd: float = parameter(0.2, at_least=0)

    @property
    def layout(self):
        return Layout(
            first_year=2001,
            components=self.components,
            stock="carp",
            observed=[Series("survey"), Series("late_survey", lag=2)],
            limits={"eel_tac": "Eel TAC"},
            outputs=[Output("shock", "1", "Process error", by_component=True)],
        )

    def start(self, random):
        shocks = np.stack([random.normal(f"growth {name}") for name in self.components], axis=1)
        state = {
            "biomass": np.full((len(self.components), random.size), self.capacity),
            "shocks": self.process_sd * shocks,
            "errors": np.exp(self.survey_sd * random.normal("survey")),
        }
        survey = np.full((3, 1), self.capacity * len(self.components))
        past = {
            "biomass": np.full((3, len(self.components), 1), self.capacity),
            "survey": survey,
            "late_survey": survey,
            "tac": np.array([[100.0]]),
        }
        return state, past

    def advance(self, state, year, allocated, limits):
        step = year - 2001
        before = state["biomass"]
        catch = np.minimum(allocated, 0.9 * before)
        left = before - catch
        grown = left + self.growth * before * (1 - before / self.capacity)
        state["biomass"] = biomass = np.maximum(grown, 1e-3) * np.exp(state["shocks"][step])
        survey = biomass.sum(axis=0) * state["errors"][step]
        return {
            "biomass": biomass,
            "spawning_biomass": biomass / 2,
            "catch": catch,
            "survey": survey,
            "late_survey": survey,
            "shock": state["shocks"][step],
        }


@attrs.frozen
class Rule(ManagementProcedure):
    """Any function of the observations as a procedure."""

    kind = "rule"

    function: Callable
    needs: tuple = (Series("survey"),)
    areas: tuple = ("all",)

    def advise(self, data):
        return self.function(data)


@attrs.frozen
class Split(CatchAllocator):
    """Any function of the season as an allocator."""

    kind = "split"

    function: Callable

    def allocate(self, season):
        return self.function(season)


def pond_scenario(model=None, allocation=(), procedures=None, **settings):
    return Scenario(
        trials={"pond": Trial(model or Pond(), allocation)},
        procedures=procedures or {"rate": HarvestRate(rate=0.2), "closed": NoCatch()},
        **{"sims": 20, "years": 6, **settings},
    )
