"""What the age-structured model works out once for all its draws."""

import re

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.population import safe_ratio
from mse_stock.ages.equilibrium import Equilibria, Equilibrium
from mse_stock.ages.fishing import LifeTable, in_cells, total
from mse_stock.ages.forecast import for_all_fleets
from mse_stock.ages.settings import Settings
from mse_stock.ages.space import Space
from mse_stock.ages.stock import Stock
from mse_stock.ages.uncertainty import on_uncertainty, usual_start_cv


@attrs.define(init=False, eq=False)
class Setup:
    """The stock, its reference points and its division into components. Arrays are by draw."""

    stock: Stock
    space: Space
    table: LifeTable
    first_table: LifeTable
    msy: Equilibrium
    limit: Array
    start_cv: float
    caveat: str
    lengths: Array | None
    numbers: Array
    """(component, age, group, draw)."""
    past_shares: dict[str, Array]
    habitat: Array
    """Each component's share of unfished spawning."""
    catch_weights: dict[str, Array]
    """For each further kind of catch that is reported, selectivity × weight."""
    catch_meanings: dict[str, str]

    def __init__(self, settings: Settings) -> None:
        self.space = Space.of(settings.components, settings.movement)
        stock = self.stock = settings.described_stock()
        self.table, self.first_table = LifeTable.of(stock), LifeTable.of(stock.in_first_year())
        equilibria = Equilibria(stock)
        self.msy = equilibria.msy()
        self.limit = settings.limit_level(self.msy.spawning)
        self.start_cv = usual_start_cv(stock) if settings.start_cv is None else settings.start_cv
        self.caveat = self._caveat(settings, equilibria.doubts(self.msy))
        self.lengths = None if stock.length is None else for_all_fleets(stock, stock.length)

        present = self.numbers = self.space.spread(stock, stock.past_f[-1]) * stock.numbers
        self.past_shares = {
            "biomass": self._shares(present[:, 1:] * stock.weight[1:]),
            "spawning": self._shares(present * stock.fecundity),
            "catch": self._shares(in_cells(present) * self.table.catch_weight.sum(axis=0)),
        }
        none = np.zeros(stock.draws)
        unfished = self.space.spread(stock, none) * equilibria.numbers_per_recruit(none)
        self.habitat = self._shares(in_cells(unfished) * self.table.spawning_output)
        if self.habitat.min() <= 0:
            raise InputError("movement leaves a component with no spawners. Lower it.")

        self.catch_weights, self.catch_meanings = {}, {}
        if stock.has_discards:
            self._report("landings", "Landings", for_all_fleets(stock, stock.landed_weight))
            dead = for_all_fleets(stock, stock.dead_weight)
            self._report("dead_catch", "Landings and dead discards", dead)
        counted = stock.landed_weight if stock.tac_is == "landings" else stock.dead_weight
        for position, fleet in enumerate(stock.fleets if stock.fleets[1:] else ()):
            name = f"fleet_{position + 1}_{re.sub(r'[^a-z0-9]+', '_', fleet.lower())}"
            weights = in_cells(stock.selectivity[position] * counted[position])
            self._report(name, f"Catch of the fleet {fleet}", weights)

    def _caveat(self, settings: Settings, doubts: list[str]) -> str:
        stock = self.stock
        sentences = [*stock.caveats, *doubts, settings.limit_in_words(stock.spawning_unit)]
        if settings.stock is not None:
            sentences.append(f"The TAC and MSY count {stock.tac_is}.")
            sentences += on_uncertainty(stock, self.msy, self.start_cv)
            if self.space.names[1:]:
                sentences.append("The components are assumed: the assessment has one area.")
        return " ".join(sentences)

    def _shares(self, by_component: Array) -> Array:
        sums = np.array([total(each) for each in by_component])
        return safe_ratio(sums, total(sums), 1 / len(sums))

    def _report(self, name: str, meaning: str, weights: Array) -> None:
        self.catch_weights[name], self.catch_meanings[name] = weights, meaning
