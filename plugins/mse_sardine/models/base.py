"""The year of the sardine and anchovy fishery, for one sardine component or two."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import partial
from typing import Any

import attrs
import numpy as np

from mse_core import Array, Layout, OperatingModel, Output, RandomStreams, Series
from mse_core.population import safe_ratio, weighted_total
from mse_sardine.models.dynamics import move_south
from mse_sardine.models.future import (
    Future,
    FutureRecruitment,
    Noise,
    Picks,
    Surveys,
    november_noise,
    survey_error,
)
from mse_sardine.models.recruitment import effective_spawners
from mse_sardine.models.settings import Settings
from mse_sardine.models.statistics import fishery_statistics

AREAS = ("west", "south")
# The Novembers of the history for which surveys are generated, for rules that look back.
SURVEYED_YEARS = 10
HARVEST = Output(
    "harvest_proportion", "1", "Directed catch over last November's biomass", by_component=True
)


@attrs.define(eq=False)
class State:
    """The fish of one November, in billions, and the future that awaits them."""

    future: Future
    numbers: Array
    anchovy: Array
    biomass: Array = attrs.field(init=False)
    recruits: Array = attrs.field(init=False)
    anchovy_recruits: Array = attrs.field(init=False)


@attrs.frozen(kw_only=True)
class SardineModel(Settings, OperatingModel[State]):
    """What the one- and two-component models share."""

    @property
    def layout(self) -> Layout:
        return Layout(
            first_year=self.estimates.years.stop,
            components=self.components,
            stock="sardine",
            observed=(
                Series("survey", description="November survey of sardine, both areas"),
                Series("survey_west", description="November survey west of Cape Agulhas"),
                Series("survey_south", description="November survey east of Cape Agulhas"),
                Series("anchovy_survey", description="November survey of anchovy"),
            ),
            limits={"anchovy_tac": "Initial anchovy TAC", "sardine_tab": "Sardine bycatch allowed"},
            outputs=(
                Output("recruits", "1e9", "Sardine spawned in November", by_component=True),
                Output("bycatch", "t", "Bycatch of juvenile and adult sardine"),
                Output("anchovy_biomass", "t", "November biomass of anchovy, all of which spawns"),
                Output("anchovy_catch", "t", "Anchovy catch"),
                *([HARVEST] if self.knows_past_harvest else []),
            ),
            draws=len(self.estimates),
            headline=("mean_catch", "total_risk_2", "total_risk_1", "catch_variation"),
            caveat=self.caveat(),
        )

    def default_statistics(self, years: range) -> Mapping[str, Mapping[str, Any]]:
        return {**super().default_statistics(years), **fishery_statistics()}

    def start(self, random: RandomStreams) -> tuple[State, Mapping[str, Array]]:
        picks = random.draw_indices(len(self.estimates))
        state = State(
            self._future(random, picks),
            self._by_component("numbers", picks),
            self._picked("anchovy_numbers", picks)[:, None],
        )
        november = self._spawn_and_survey(state, 0)
        biomass = self._by_component("biomass", picks)
        state.biomass = biomass[-1]  # As reported: the numbers give it only to within rounding.
        anchovy = self._picked("anchovy_biomass", picks)
        before = slice(-SURVEYED_YEARS, -1)
        errors = self._surveys(
            lambda name: random.normal(f"past {name}", SURVEYED_YEARS - 1), picks
        )
        earlier = errors.observe(slice(None), biomass[before], anchovy[before])
        past = {
            **{name: np.vstack([values, november[name]]) for name, values in earlier.items()},
            "biomass": biomass,
            "spawning_biomass": self._by_component("spawning_biomass", picks),
            "anchovy_biomass": anchovy,
            "tac": np.array([[self.previous_tac]]),
            "anchovy_tac": np.array([[self.previous_anchovy_tac]]),
        }
        if self.knows_past_harvest:
            past[HARVEST.name] = self._by_component(HARVEST.name, picks)
        return state, past

    def advance(
        self, state: State, year: int, allocated: Array, limits: Mapping[str, Array]
    ) -> Mapping[str, Array]:
        step = year - self.estimates.years.stop
        state.anchovy, anchovy_catch = self.anchovy.year(
            state.anchovy,
            state.anchovy_recruits,
            self.anchovy_catch_multiplier * limits["anchovy_tac"],
        )
        adult_bycatch = np.minimum(limits["sardine_tab"], self.adult_bycatch)
        recruits, juvenile_bycatch = self.sardine.catch_juveniles(
            state.recruits,
            np.minimum(self.bycatch_ratio * anchovy_catch, limits["sardine_tab"] - adult_bycatch),
        )
        numbers, landed = self._fish(state.numbers, allocated, adult_bycatch)
        if self.knows_past_harvest:
            landed[HARVEST.name] = safe_ratio(landed["catch"], state.biomass)
        state.numbers = self.sardine.next_november(numbers, recruits)
        if state.future.movement is not None:
            youngest, older_ratio = state.future.movement
            move_south(state.numbers, youngest[step], older_ratio)
            landed["movement"] = youngest[step]
        landed["bycatch"] = np.minimum(landed["bycatch"] + juvenile_bycatch, limits["sardine_tab"])
        return landed | {"anchovy_catch": anchovy_catch} | self._spawn_and_survey(state, step + 1)

    def _fish(
        self, numbers: Array, allocated: Array, bycatch: Array
    ) -> tuple[Array, dict[str, Array]]:
        """Catch adults. Bycatch comes from the first component, and falls short last."""
        wanted = allocated.copy()
        wanted[0] += bycatch
        numbers, missed = self.sardine.catch_adults(numbers, wanted)
        return numbers, {
            "catch": allocated - np.minimum(missed, allocated),
            "bycatch": bycatch - np.minimum(np.maximum(missed[0] - allocated[0], 0), bycatch),
        }

    def _spawn_and_survey(self, state: State, row: int) -> dict[str, Array]:
        future = state.future
        state.biomass = biomass = self.sardine.biomass(state.numbers)
        spawning = weighted_total(state.numbers, future.spawning_weight)
        spawners = effective_spawners(spawning, self.south_contribution)
        anchovy = self.anchovy.biomass(state.anchovy)
        state.recruits = future.recruitment.recruits(row, spawners)
        state.anchovy_recruits = future.anchovy_recruitment.recruits(row, anchovy)
        values = {
            "biomass": biomass,
            "spawning_biomass": spawning,
            "recruits": state.recruits,
            "anchovy_biomass": anchovy,
            **future.surveys.observe(row, biomass, anchovy),
        }
        return values | (
            {"west_effective_spawning_biomass": spawners[0]} if len(spawners) > 1 else {}
        )

    def _future(self, random: RandomStreams, picks: Picks) -> Future:
        # The one stock shares the west's stream, so that the two models' trials are paired.
        streams = [f"{area} recruitment" for area in AREAS[: len(self.components)]]
        noise = np.stack([november_noise(random, name) for name in streams], axis=1)
        anchovy_noise, varies = (
            november_noise(random, "anchovy recruitment"),
            self.recruitment_noise,
        )
        recruitment = FutureRecruitment.of(self.recruitment, self.curves, picks, noise, varies)
        if isinstance(self.recruitment_multiplier, Mapping):
            recruitment = recruitment.scaled(self.recruitment_multiplier, random.years)
        return Future(
            spawning_weight=self._by_component("maturity", picks) * self.sardine.weight,
            recruitment=recruitment,
            anchovy_recruitment=FutureRecruitment.of(
                "beverton-holt", self.anchovy_curve, picks, anchovy_noise, varies
            ),
            surveys=self._surveys(partial(november_noise, random), picks),
            movement=self._movement(random, picks),
        )

    def _surveys(self, noise: Noise, picks: Picks) -> Surveys:
        errors = [survey_error(noise(f"{area} survey"), self.survey_cv) for area in AREAS]
        sardine = np.stack(errors, axis=1)
        sardine *= self.survey_bias * self._share_in_areas(noise)
        anchovy = survey_error(noise("anchovy survey"), self.anchovy_survey_cv)
        return Surveys(sardine, self._picked("anchovy_survey_bias", picks) * anchovy)

    @abstractmethod
    def _share_in_areas(self, noise: Noise) -> Array | float:
        """Return the share of its component that each area's survey covers, (year, area, sim)."""

    @abstractmethod
    def _movement(self, random: RandomStreams, picks: Picks) -> tuple[Array, Array] | None:
        """Return `Future.movement`."""

    def _picked(self, name: str, picks: Picks) -> Array:
        values: Array = self.estimates[name].T.take(picks, axis=-1)
        return values

    def _by_component(self, name: str, picks: Picks) -> Array:
        values = [self.estimates[f"{component}_{name}"] for component in self.components]
        picked = np.empty((values[0].shape[1], len(values), len(picks)))
        for index, by_draw in enumerate(values):
            picked[:, index] = by_draw.take(picks, axis=0).T
        return picked
