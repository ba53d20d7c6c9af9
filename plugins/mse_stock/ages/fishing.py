"""One year of Baranov's catch equation, season by season.

A cell is one age of one group. Arrays are (cell, sim), or (season, cell, sim).
"""

from typing import Any

import attrs
import numpy as np

from mse_core import Array
from mse_stock.ages.stock import Stock

# Keeps (1 - exp(-Z)) / Z defined for recruits that have not yet settled.
_LEAST_MORTALITY = 1e-9


def total(values: Array) -> Array:
    """Add up all axes but the last, in an order that does not depend on the number of columns."""
    rows = values.reshape(-1, values.shape[-1])
    # NumPy adds a lone column pairwise, and several columns row by row.
    summed: Array = rows.cumsum(axis=0)[-1] if rows.shape[1] == 1 else rows.sum(axis=0)
    return summed


def over_seasons(means: list[Array], weights: Array) -> Array:
    """Return the sum over seasons and cells of mean numbers × weights."""
    sums = [total(mean * weight) for mean, weight in zip(means, weights, strict=True)]
    return sum(sums[1:], start=sums[0])


def pick(values: Array, columns: Any) -> Array:
    """Return some columns. A lone column stands for all, and is kept."""
    return values if values.shape[-1] == 1 else values.take(columns, axis=-1)


def in_cells(values: Array) -> Array:
    """Join the axes of age and group."""
    return values.reshape(*values.shape[:-3], -1, values.shape[-1])


@attrs.frozen(eq=False)
class LifeTable:
    """A stock's life table with its fleets added up, since they keep fixed shares of F."""

    natural: Array
    selectivity: Array
    catch_weight: Array
    """Selectivity times the weight that counts against the TAC."""
    spawning_output: Array
    """The output of a fish that starts the year, if F is zero."""
    selectivity_before_spawning: Array
    weight: Array
    """(age, group, sim)."""
    recruit_share: Array

    @classmethod
    def of(cls, stock: Stock, bycatch: bool = True) -> "LifeTable":
        def before_spawning(seasons: Array, share: Array) -> Array:
            return in_cells(sum(seasons[:spawning], start=share * seasons[spawning]))

        spawning, natural = stock.spawning_season, stock.natural_mortality
        lost = before_spawning(natural, stock.m_before_spawning)
        if bycatch and stock.bycatch_mortality is not None:
            natural = natural + stock.bycatch_mortality
            lost = lost + before_spawning(stock.bycatch_mortality, stock.f_before_spawning)
        selectivity = stock.selectivity.sum(axis=0)
        counted = stock.landed_weight if stock.tac_is == "landings" else stock.dead_weight
        return cls(
            np.maximum(in_cells(natural), _LEAST_MORTALITY),
            in_cells(selectivity),
            in_cells((stock.selectivity * counted).sum(axis=0)),
            in_cells(stock.fecundity) * np.exp(-lost),
            before_spawning(selectivity, stock.f_before_spawning),
            stock.weight,
            stock.recruit_share,
        )

    def columns(self, wanted: Any) -> "LifeTable":
        """Return it for some simulations only."""
        arrays = attrs.astuple(self, recurse=False)
        return LifeTable(*(pick(each, wanted) for each in arrays))

    @property
    def most_selected(self) -> Array:
        """The yearly fishing mortality of the most selected cell when F is 1."""
        highest: Array = self.selectivity.sum(axis=0).max(axis=0)
        return highest

    def spawners(self, numbers: Array, f: Array) -> Array:
        """Return the spawning output of the fish that start the year."""
        output = numbers * self.spawning_output
        if self.selectivity_before_spawning.any():
            output = output * np.exp(-f * self.selectivity_before_spawning)
        return total(output)

    def live(self, numbers: Array, f: Array) -> tuple[Array, list[Array]]:
        """Return the year's survivors, and the mean numbers in each season, N (1 - exp(-Z)) / Z."""
        means = []
        for natural, selectivity in zip(self.natural, self.selectivity, strict=True):
            minus_z = selectivity * -f - natural
            survivors = np.exp(minus_z) * numbers
            mean = survivors - numbers
            mean /= minus_z
            means.append(mean)
            numbers = survivors
        return numbers, means

    def catch_per_f(self, means: list[Array]) -> Array:
        """Return the catch over F, which is the mean exploitable biomass."""
        return over_seasons(means, self.catch_weight)
