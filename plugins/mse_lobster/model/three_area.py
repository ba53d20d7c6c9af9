"""The operating model: conditioned states, carried forward with random errors."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mse_core import (
    Array,
    Layout,
    OperatingModel,
    Output,
    RandomStreams,
    assumed,
    fitted,
    parameter,
    published,
)
from mse_core.population import by_year
from mse_lobster.areas import (
    AREAS,
    BASE_YEAR,
    CPUE_SERIES,
    OMP_PAPER,
    STOCK,
    TARGET_YEAR,
)
from mse_lobster.model.assumptions import VariantName
from mse_lobster.model.cpue import by_area, chosen_catchability, past_cpue, reported
from mse_lobster.model.dynamics import Dynamics, Stock
from mse_lobster.model.estimates import BUNDLED, Estimates, read_estimates

CAVEAT = (
    "The rock lobster models are reconstructions, with assumed growth, selectivity and effort "
    "saturation. They are not MARAM's operating models, and their results are not management "
    "advice."
)
BUNDLED_MISS = (
    "With the published δ, our Model 3 rebuilds spawning biomass to 1.12 times its 2006 level by "
    "2025, where the paper has 1.20. Our stocks are also more depleted in 2006 than MARAM's 2008 "
    "assessments found, and our five models differ less than theirs."
)


@attrs.define(eq=False)
class State:
    """The stock, and the multipliers of every projected season, each (year, ..., sim)."""

    stock: Stock
    recruitment: Array
    selectivity: Array
    cpue_per_tonne: Array


@attrs.frozen
class LobsterThreeArea(OperatingModel[State]):
    """South Coast rock lobster by age in three areas: a reconstruction of the OMP's five models.

    `biomass` is exploitable biomass after the season's catch.
    """

    kind = "lobster-three-area"

    variant: VariantName = parameter(
        "model-3",
        "model-3 (shifting selectivity), model-4 (varying selection of small lobster), "
        "model-3-es (effort saturation), model-3-cdw (lengths down-weighted) or "
        "model-3-h08 (steepness 0.8).",
        origin=assumed("our reconstruction of the model on which the OMP was tuned"),
    )
    estimates: Path | None = parameter(
        None,
        "A file from `mse lobster condition`, in place of the bundled estimates.",
        origin=fitted(
            "catch, relative exploitable and spawning biomass 1973-2009, and CPUE by area 1977-2005"
        ),
    )
    catchability: tuple[float, float, float] | None = parameter(
        None,
        "q, each area's CPUE for a tonne of exploitable biomass, in past and future alike. By "
        "default it is that of the fit, which in the bundled estimates is the paper's.",
        unit="kg/trap/t",
        origin=published(OMP_PAPER),
        above=0,
    )
    previous_tac: float | None = parameter(
        None,
        "The TAC of the season before the first.",
        unit="t",
        origin=assumed("that season's catch: 345 t in the bundled estimates"),
        at_least=0,
    )
    recruitment_multiplier: float | Mapping[int, float] = parameter(
        1.0,
        "Multiplies future recruitment: one number, or a table such as { 2012 = 0.5, 2017 = 1 } "
        "in which each value holds until the next. A year is the season of spawning, whose "
        "recruits are aged 0 in the next season.",
        unit="1",
        at_least=0,
    )
    recruitment_scale: float = parameter(
        1.0, "Multiplies `recruitment_multiplier` in every season.", unit="1", at_least=0
    )

    _fit: Estimates = attrs.field(init=False, eq=False, repr=False)
    _dynamics: Dynamics = attrs.field(init=False, eq=False, repr=False)

    @_fit.default
    def _read(self) -> Estimates:
        return read_estimates(self.estimates or BUNDLED, self.variant)

    @_dynamics.default
    def _schedules(self) -> Dynamics:
        return Dynamics(self._fit.assumptions)

    @property
    def layout(self) -> Layout:
        return Layout(
            first_year=self._fit.first_year,
            components=AREAS,
            stock=STOCK,
            observed=CPUE_SERIES,
            outputs=[Output("depletion", "1", "Spawning biomass over its unfished level")],
            draws=self._fit.draws,
            catch_shares=self._fit.assumptions.catch_shares,
            headline=(
                "mean_catch",
                "biomass_ratio",
                "last_biomass_ratio",
                "risk",
                "catch_variation",
            ),
            caveat=CAVEAT if self.estimates else f"{CAVEAT} {BUNDLED_MISS}",
        )

    def start(self, random: RandomStreams) -> tuple[State, Mapping[str, Array]]:
        fit, dynamics = self._fit, self._dynamics
        picks = random.draw_indices(fit.draws)

        def picked(values: Array) -> Array:
            return values.take(picks, axis=-1)

        stock = Stock(picked(fit.numbers), picked(fit.unfished_recruits))
        level = self.recruitment_scale * by_year(self.recruitment_multiplier, random.years)
        recruitment = dynamics.recruitment_multipliers(
            stock, random.normal("recruitment"), by_area(random, "settlement")
        )
        catchability = chosen_catchability(self.catchability, fit, random)
        state = State(
            stock,
            level[:, np.newaxis, np.newaxis] * recruitment,
            dynamics.selectivity_multipliers(by_area(random, "selectivity")),
            catchability * dynamics.cpue_errors(by_area(random, "cpue")),
        )
        spawning = picked(fit.spawning_biomass)
        previous_tac = fit.last_catch if self.previous_tac is None else self.previous_tac
        return state, {
            "biomass": picked(fit.biomass),
            "spawning_biomass": spawning,
            "depletion": spawning.sum(axis=1) / dynamics.capacity(stock),
            "tac": np.full((1, 1), previous_tac),
            **reported(past_cpue(fit, dynamics, catchability, random)),
        }

    def advance(
        self, state: State, year: int, allocated: Array, limits: Mapping[str, Array]
    ) -> Mapping[str, Array]:
        step = year - self._fit.first_year
        outcome = self._dynamics.fish(
            state.stock, allocated, state.selectivity[step], state.recruitment[step]
        )
        spawning = outcome.spawning_biomass
        return {
            "catch": outcome.catch,
            "biomass": outcome.biomass,
            "spawning_biomass": spawning,
            "depletion": spawning.sum(axis=0) / self._dynamics.capacity(state.stock),
            **reported(outcome.apparent_biomass * state.cpue_per_tonne[step]),
        }

    def default_statistics(self, years: range) -> Mapping[str, Mapping[str, Any]]:
        base = self._fit.base_year
        spawning = {"variable": "spawning_biomass", "reference_years": [base, base]}
        as_in_paper = base == BASE_YEAR and TARGET_YEAR in years
        year = TARGET_YEAR if as_in_paper else years[-1]
        return {
            **super().default_statistics(years),
            "biomass_ratio" if as_in_paper else "last_biomass_ratio": {
                "kind": "biomass-ratio",
                "year": year,
                "label": f"Spawning biomass in {year}, relative to {base}",
                **spawning,
            },
            "risk": {
                "kind": "risk",
                "type": 2,
                "fraction": 0.8,
                "label": f"Risk of spawning biomass below 80% of {base}",
                **spawning,
            },
        }
