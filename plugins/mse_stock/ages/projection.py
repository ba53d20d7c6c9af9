"""One batch of the age-structured model: its past, and all that the catch does not change."""

from typing import Any

import attrs
import numpy as np

from mse_core import Array, RandomStreams
from mse_core.population import autocorrelated, by_year, safe_ratio
from mse_stock.ages.fishing import pick, total
from mse_stock.ages.population import Population, Year
from mse_stock.ages.recruitment import Curve
from mse_stock.ages.settings import Settings
from mse_stock.ages.setup import Setup
from mse_stock.ages.solving import solve_f
from mse_stock.observing import log_sd, mean_one, through_time
from mse_stock.status import Benchmarks

# An assessment is least sure of its last year. The error at the start shrinks by this factor for
# each year back, so the past meets each simulation's own start without a jump.
_FADING = 0.8
_SOLVED = 1e-8


class Projection:
    """The simulations' draws and random numbers. Every procedure shares one, unchanged."""

    def __init__(self, settings: Settings, setup: Setup, random: RandomStreams) -> None:
        self.setup, self.settings, self.space = setup, settings, setup.space
        stock = setup.stock
        draws = self.draws = random.draw_indices(stock.draws)
        self.curve = Curve(stock.recruitment_curve, *self._drawn(stock.alpha, stock.beta))
        self.table, self.first_table = setup.table.columns(draws), setup.first_table.columns(draws)
        self.highest_f = pick(self.settings.max_f / setup.table.most_selected, draws)
        self.catch_weights = {name: pick(w, draws) for name, w in setup.catch_weights.items()}
        self.lengths = None if setup.lengths is None else pick(setup.lengths, draws)
        self.habitat = pick(setup.habitat, draws)
        limit, names = pick(setup.limit, draws), self.space.names
        self.benchmarks = Benchmarks(
            msy=pick(setup.msy.catch, draws),
            f_msy=pick(setup.msy.f, draws),
            spawning_msy=pick(setup.msy.spawning, draws),
            limit=limit,
            local_limits=dict(zip(names, limit * self.habitat, strict=True)) if names[1:] else {},
        )
        self.past_years = len(stock.past_years)
        errors = settings.errors(random, self.past_years, names)
        self.errors = attrs.evolve(errors, index=errors.index * (settings.catchability or 1.0))
        self.length_errors = mean_one(
            through_time(random, "length", self.past_years), log_sd(self.settings.length_cv)
        )
        self.start_deviate = random.normal("start", rows=1)
        self.recruit_factors = self._recruit_factors(random)

    def __deepcopy__(self, memo: Any) -> "Projection":
        return self

    def begin(self) -> tuple[Population, dict[str, Array]]:
        """Return the population at the start, and the past."""
        stock = self.setup.stock
        given = {**stock.arrays(), "past_catch": stock.past_catch}
        own = {n.removeprefix("past_"): pick(given[n], self.draws) for n in given if "past_" in n}
        shares = {name: pick(each, self.draws) for name, each in self.setup.past_shares.items()}
        fading = _FADING ** np.arange(self.past_years)[::-1, None]
        error = mean_one(self.start_deviate, fading * log_sd(self.setup.start_cv))
        catch, f = own["catch"] * np.ones_like(error), own["f"] / error
        spawning = (own["spawning"] * error)[:, None] * shares["spawning"]
        biomass = (own["biomass"] * error)[:, None] * shares["biomass"]
        past = {
            "biomass": biomass,
            "spawning_biomass": spawning,
            "catch": catch[:, None] * shares["catch"],
            "tac": catch,
            "fishing_mortality": f,
            "recruits": own["recruits"] * error,
            **{name: own[name] for name in self.catch_weights if name in own},
            **self.benchmarks.status(spawning, f, catch),
            **self.errors.observe(biomass, slice(self.past_years)),
        }
        if self.lengths is not None:
            past["mean_length"] = own["mean_length"] * self.length_errors[: self.past_years]
        parents = list(spawning[self.past_years - stock.recruit_lag :])
        numbers = pick(self.setup.numbers, self.draws) * error[-1]
        return Population(numbers, parents, stock.recruits_known), past

    def advance(self, population: Population, step: int, wanted: Array) -> dict[str, Array]:
        """Take the catch that is wanted, or as much as the cap on F allows."""
        table = self.table if step else self.first_table
        year = population.live(
            table,
            lambda spawners: self._expected_recruits(spawners) * self.recruit_factors[step],
            lambda at, numbers: solve_f(table, numbers, wanted[at], self.highest_f),
            self.space.move,
        )
        taken = year.f * year.exploitable
        catch = np.where(taken < (1 - _SOLVED) * wanted, taken, wanted)
        f = _overall_f(year)
        row = self.past_years + step
        values = {
            "biomass": year.biomass,
            "spawning_biomass": year.spawning,
            "catch": catch,
            "fishing_mortality": f,
            "recruits": total(year.recruits),
            **{name: total(year.caught(weights)) for name, weights in self.catch_weights.items()},
            **self.benchmarks.status(year.spawning, f, total(catch)),
            **self.errors.observe(year.biomass, row),
        }
        if self.lengths is not None:
            length = year.mean_in_catch(self.lengths, self.table.selectivity)
            values["mean_length"] = length * self.length_errors[row]
        return values

    def _drawn(self, *by_draw: Array) -> list[Array]:
        return [pick(each, self.draws) for each in by_draw]

    def _expected_recruits(self, spawners: Array) -> Array:
        """Return the whole stock's recruitment, as each component's spawners would have it."""
        if self.settings.spawning_pool == "local":
            return self.curve.recruits(spawners / self.habitat)
        return self.curve.recruits(total(spawners))

    def _recruit_factors(self, random: RandomStreams) -> Array:
        """Return each component's recruits over the curve's value, (year, component, sim)."""
        stock = self.setup.stock
        sd, correlation, last = self._drawn(
            stock.recruitment_sd, stock.recruitment_correlation, stock.last_deviation
        )
        deviates = np.zeros((len(random.years), random.size))
        unknown = slice(int(stock.recruits_known), None)
        deviates[unknown] = autocorrelated(random.normal("recruitment")[unknown], correlation, last)
        factors = mean_one(deviates, sd) if stock.curve_is == "mean" else np.exp(sd * deviates)
        factors *= by_year(self.settings.recruitment_multiplier, random.years)[:, None]
        shares = self.space.shares[:, None]
        if self.settings.share_sd:
            noise = np.stack([random.normal(f"share {name}") for name in self.space.names], axis=1)
            shares = shares * np.exp(self.settings.share_sd * noise)
            shares /= shares.sum(axis=1, keepdims=True)
        return factors[:, None] * shares


def _overall_f(year: Year) -> Array:
    """Return the components' mean F, weighted by their exploitable biomass."""
    if len(year.f) == 1:
        return total(year.f)
    return safe_ratio(total(year.f * year.exploitable), total(year.exploitable))
