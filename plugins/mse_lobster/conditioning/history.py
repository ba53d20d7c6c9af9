"""The stock's past, from unfished to the first projected season, for many parameter sets."""

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.areas import AREAS, CPUE_SERIES
from mse_lobster.model.dynamics import Dynamics, Outcome, Stock

# A season has one deviation in year-class strength, and two in each area.
DEVIATIONS = 1 + 2 * len(AREAS)


@attrs.frozen(eq=False)
class History:
    """The past of each parameter set, which is the last axis of every array."""

    stock: Stock
    """At the start of the season after the records."""

    seasons: Outcome
    """Each (season, area, set)."""

    opening_spawning_biomass: Array
    """Of all areas before each season's catch, (season, set)."""

    recruitment: Array
    """Recruits over the median of their curve, by season of spawning, (season, area, set)."""

    @property
    def year_class_residuals(self) -> Array:
        """The log recruitment residuals of all areas together, (season, set)."""
        usual = self.stock.unfished_recruits
        residuals: Array = np.log((self.recruitment * usual).sum(axis=1) / usual.sum(axis=0))
        return residuals

    @property
    def indices(self) -> dict[str, Array]:
        """What each index is proportional to, (season, set)."""
        seasons = self.seasons
        return {
            **{s.name: seasons.apparent_biomass[:, area] for area, s in enumerate(CPUE_SERIES)},
            "biomass": (seasons.biomass + seasons.catch / 2).sum(axis=1),
            "spawning_biomass": self.opening_spawning_biomass,
        }


def first_guess(log_recruits: Array, seasons: int) -> Array:
    """Return a parameter vector: each area's ln R0, and then standardised deviations of zero."""
    return np.concatenate([log_recruits, np.zeros(len(AREAS) + seasons * DEVIATIONS)])


def replay(dynamics: Dynamics, vectors: Array, catch: Array) -> History:
    """Fish the unfished stocks of `vectors`, (parameter, set), with `catch`, (season, area, 1)."""
    log_recruits, early_settlement, by_season = np.split(vectors, [len(AREAS), 2 * len(AREAS)])
    stock = dynamics.unfished(np.exp(log_recruits))
    # The first stock may lie otherwise among the areas. If it could not, the first seasons would
    # fix the usual shares, and the future would settle unlike all the seasons since.
    stock.numbers *= dynamics.settlement_multipliers(stock, early_settlement)
    deviations = by_season.reshape(len(catch), DEVIATIONS, -1)
    settlement, selection = np.split(deviations[:, 1:], 2, axis=1)
    recruitment = dynamics.recruitment_multipliers(stock, deviations[:, 0], settlement)
    selectivity = dynamics.selectivity_multipliers(selection)
    opening, outcomes = [], []
    for season in zip(catch, selectivity, recruitment, strict=True):
        opening.append(dynamics.spawning(stock.numbers).sum(axis=0))
        outcomes.append(attrs.astuple(dynamics.fish(stock, *season), recurse=False))
    seasons = Outcome(*map(np.stack, zip(*outcomes, strict=True)))
    return History(stock, seasons, np.stack(opening), recruitment)
