"""The operating model `surplus-production`."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from mse_core import Array, Layout, OperatingModel, RandomStreams
from mse_core.population import autocorrelated, by_year
from mse_stock.observing import Errors, log_sd, mean_one
from mse_stock.production.settings import Settings
from mse_stock.production.stock import KIND, ProductionStock
from mse_stock.status import HEADLINE, Benchmarks, status_outputs, status_statistics

_ONE_AREA = ("all",)
# Schaefer's curve would take a stock that is far above K below zero in one year.
_LEAST_SURVIVING = 0.1


@attrs.define
class State:
    """The biomass at the start of a year, each simulation's draw, and its random factors."""

    biomass: Array
    r: Array
    k: Array
    q: Array
    benchmarks: Benchmarks
    productivity: Array
    shocks: Array
    errors: Errors


@attrs.frozen
class SurplusProduction(Settings, OperatingModel[State]):
    """Any stock as one biomass, from `mse stock fit` or from r, K and its depletion.

    Next year's biomass is (B + g(B) - C) times a lognormal error whose mean is 1.
    """

    kind = KIND

    _stock: ProductionStock = attrs.field(init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "_stock", self.described_stock())

    @property
    def layout(self) -> Layout:
        stock = self._stock
        index, assessed = self.series(_ONE_AREA)
        return Layout(
            first_year=stock.first_year,
            observed=[index if self.stock is None else attrs.evolve(index, unit="1"), assessed],
            outputs=status_outputs(_ONE_AREA),
            draws=len(stock.r) if len(stock.r) > 1 else None,
            headline=HEADLINE,
            caveat=" ".join(stock.caveats),
        )

    def start(self, random: RandomStreams) -> tuple[State, Mapping[str, Array]]:
        stock = self._stock
        draws = random.draw_indices(len(stock.r))
        r, k, q, biomass = (
            each.take(draws, axis=-1) for each in (stock.r, stock.k, stock.q, stock.biomass)
        )
        fmsy, bmsy = stock.curve.fmsy_over_r * r, stock.curve.bmsy_over_k * k
        noise, last = random.normal("production"), random.normal("past production", rows=1)[0]
        observing = self.observing(stock)
        state = State(
            biomass=biomass[-1],
            r=r,
            k=k,
            # The fitted q gives the median index, and the survey's errors have a mean of 1.
            q=q if self.stock is None else q * np.exp(log_sd(observing.index_cv) ** 2 / 2),
            benchmarks=Benchmarks(
                msy=fmsy * bmsy, f_msy=fmsy, spawning_msy=bmsy, limit=self.limit_level(bmsy)
            ),
            productivity=by_year(self.productivity_multiplier, random.years),
            shocks=mean_one(autocorrelated(noise, self.process_correlation, last), self.process_sd),
            errors=observing.errors(random, len(stock.catch), _ONE_AREA),
        )
        catch = np.repeat(stock.catch[:, np.newaxis], random.size, axis=1)
        past = self._report(state, slice(len(catch)), biomass[:-1], catch, biomass[1:])
        return state, past | {"tac": catch}

    def advance(
        self, state: State, year: int, allocated: Array, limits: Mapping[str, Array]
    ) -> Mapping[str, Array]:
        step, before = year - self._stock.first_year, state.biomass
        growth = state.productivity[step] * state.r * self._stock.curve.room(before / state.k)
        grown = before * np.maximum(1 + growth, _LEAST_SURVIVING)
        catch = np.minimum(allocated[0], self.max_harvest * grown)
        # The floor keeps Fox's logarithm finite through any length of overfishing.
        state.biomass = np.maximum((grown - catch) * state.shocks[step], 1e-12 * state.k)
        return self._report(state, len(self._stock.catch) + step, before, catch, state.biomass)

    def default_statistics(self, years: range) -> Mapping[str, Mapping[str, Any]]:
        return status_statistics(years, _ONE_AREA)

    def _report(
        self, state: State, rows: int | slice, before: Array, catch: Array, after: Array
    ) -> dict[str, Array]:
        """Return the values of a year, or of several, from the biomass at its start and end."""
        start, caught, end = (each[..., np.newaxis, :] for each in (before, catch, after))
        surveyed = before if self._stock.index_timing == "start" else after
        return {
            "biomass": end,
            "spawning_biomass": start,
            "catch": caught,
            **state.benchmarks.status(start, catch / before, catch),
            "assessed_biomass": after * state.errors.assessment[rows],
            "index": state.q * surveyed * state.errors.index[rows],
        }
