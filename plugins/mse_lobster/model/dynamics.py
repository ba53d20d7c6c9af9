"""One season of the population, for conditioning and projection alike.

Numbers are in millions and weights in grams, so biomass is in tonnes.
"""

import attrs
import numpy as np

from mse_core import Array
from mse_core.population import (
    beverton_holt,
    grow_older,
    pulse_catch,
    safe_ratio,
    survival,
    weighted_total,
)
from mse_lobster.model.assumptions import Assumptions


@attrs.define(eq=False)
class Stock:
    """The population at the start of a season."""

    numbers: Array
    """N, (age, area, sim)."""

    unfished_recruits: Array
    """R0, (area, sim)."""


@attrs.frozen(eq=False)
class Outcome:
    """What a season leaves, each (area, sim) in tonnes."""

    catch: Array
    biomass: Array
    spawning_biomass: Array

    apparent_biomass: Array
    """Median CPUE over catchability."""


class Dynamics:
    """The schedules by age, (age, 1, 1), that follow from a set of assumptions."""

    def __init__(self, assumptions: Assumptions) -> None:
        self.assumptions = given = assumptions
        age = np.arange(given.oldest_age + 1)[:, np.newaxis, np.newaxis]
        length = given.max_length * -np.expm1(-given.growth_rate * (age - given.age_at_zero_length))
        past_half_selection = (length - given.half_selected_length) / given.selection_range

        self._weight = given.weight_scale * length**given.weight_power
        self._spawning_weight = self._weight * (age >= given.maturity_age)
        self._odds_of_escape = 19.0**-past_half_selection
        self._usual_selectivity = 1 / (1 + self._odds_of_escape)
        self._smallness = np.clip(1 - past_half_selection, 0, 1)
        self._survival = survival(given.natural_mortality)
        self._unfished_per_recruit = self._survival**age
        self._unfished_per_recruit[-1] /= 1 - self._survival
        self._spawning_per_recruit = (self._unfished_per_recruit * self._spawning_weight).sum()

    def unfished(self, recruits: Array) -> Stock:
        """Return the equilibrium with no catch and constant `recruits`, (area, sim)."""
        return Stock(self._unfished_per_recruit * recruits, recruits)

    def capacity(self, stock: Stock) -> Array:
        """Return K, the unfished spawning biomass of all areas, (sim,)."""
        capacity: Array = self._spawning_per_recruit * stock.unfished_recruits.sum(axis=0)
        return capacity

    def exploitable(self, numbers: Array) -> Array:
        """Return exploitable biomass at the usual selectivity, (area, sim)."""
        return weighted_total(numbers, self._usual_selectivity * self._weight)

    def spawning(self, numbers: Array) -> Array:
        """Return the biomass of mature lobster, (area, sim)."""
        return weighted_total(numbers, self._spawning_weight)

    def recruitment_multipliers(self, stock: Stock, strength: Array, settlement: Array) -> Array:
        """Turn standard normal numbers into multipliers of recruitment, (season, area, sim).

        `strength`, (season, sim), sets the size of each year class, with a median of 1.
        `settlement`, (season, area, sim), moves recruits between areas and leaves their sum alone.
        """
        year_class = np.exp(self.assumptions.recruitment_sd * strength)[:, np.newaxis]
        multipliers: Array = year_class * self.settlement_multipliers(stock, settlement)
        return multipliers

    def settlement_multipliers(self, stock: Stock, noise: Array) -> Array:
        """Turn standard normal numbers, (..., area, sim), into multipliers that conserve R0."""
        usual = stock.unfished_recruits
        weights = np.exp(self.assumptions.settlement_sd * noise)
        total = (weights * usual).sum(axis=-2, keepdims=True)
        multipliers: Array = weights * safe_ratio(usual.sum(axis=0), total, 1.0)
        return multipliers

    def selectivity_multipliers(self, noise: Array) -> Array:
        """Turn standard normal numbers into the multipliers that `selectivity` takes."""
        given = self.assumptions
        spread = given.small_lobster_sd
        if given.selectivity_form == "shifting":
            # Moving L50 by d multiplies every length's odds of escape by 19^(d / range).
            spread = np.log(19.0) * given.shift_sd / given.selection_range
        return np.exp(spread * noise)

    def cpue_errors(self, noise: Array) -> Array:
        """Turn standard normal numbers, (..., area, sim), into multipliers whose median is 1."""
        errors: Array = np.exp(np.array(self.assumptions.cpue_sd)[:, np.newaxis] * noise)
        return errors

    def selectivity(self, multiplier: Array) -> Array:
        """Return one season's selectivity, (age, area, sim), from its multiplier, (area, sim)."""
        selectivity: Array
        if self.assumptions.selectivity_form == "shifting":
            selectivity = 1 / (1 + self._odds_of_escape * multiplier)
        else:
            selectivity = self._usual_selectivity * (1 + self._smallness * (multiplier - 1))
        return selectivity

    def crowding(self, catch: Array, half_fished: Array) -> Array:
        """Return what effort saturation divides catchability by."""
        return 1 + self.assumptions.saturation * safe_ratio(catch, half_fished)

    def fish(
        self,
        stock: Stock,
        wanted: Array,
        selectivity_multiplier: Array,
        recruitment_multiplier: Array | float,
    ) -> Outcome:
        """Take the catch, spawn, and move `stock` on to the start of the next season."""
        given = self.assumptions
        selectivity = self.selectivity(selectivity_multiplier)
        left, catch, _ = pulse_catch(
            stock.numbers, selectivity, self._weight, wanted, given.max_harvest
        )
        half_fished = weighted_total(left, selectivity * self._weight) + catch / 2
        apparent = half_fished / self.crowding(catch, half_fished)
        spawning = self.spawning(left)
        recruits = self._median_recruits(stock, spawning.sum(axis=0)) * recruitment_multiplier
        stock.numbers = grow_older(left * self._survival, recruits)
        return Outcome(catch, self.exploitable(left), spawning, apparent)

    def _median_recruits(self, stock: Stock, spawning: Array) -> Array:
        """All areas spawn into one pool, whose recruits usually settle in the shares of R0."""
        steepness = self.assumptions.steepness
        return beverton_holt(
            spawning,
            maximum=stock.unfished_recruits * (4 * steepness / (5 * steepness - 1)),
            half_point=self.capacity(stock) * ((1 - steepness) / (5 * steepness - 1)),
        )
