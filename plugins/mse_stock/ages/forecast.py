"""A projection at given values of F, with no noise and no procedure."""

from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from mse_core import Array, InputError
from mse_stock.ages.fishing import LifeTable, in_cells
from mse_stock.ages.population import Population
from mse_stock.ages.stock import Stock


def forecast(stock: Stock, f: ArrayLike, recruits: float | None = None) -> dict[str, Array]:
    """Project from the stock's first projected year, with one F for each year.

    Recruitment follows the curve, or is `recruits` thousand in each year. The result has `biomass`,
    `spawning`, `dead_catch`, `landings`, `f`, `recruits` and, if growth is known, `mean_length`,
    each (year, draw), and the final `numbers`.
    """
    rates = np.atleast_1d(np.asarray(f, dtype=float))
    if not rates.size or not (np.isfinite(rates) & (rates >= 0)).all():
        raise InputError("give one F of zero or more for each year.")
    rates = rates.reshape(len(rates), -1) * np.ones(stock.draws)
    population, table = Population.of(stock, rates.shape[1]), LifeTable.of(stock)
    dead, landed = (for_all_fleets(stock, w) for w in (stock.dead_weight, stock.landed_weight))

    def recruit(spawners: Array) -> Array:
        if recruits is None:
            return stock.curve.recruits(spawners)
        return np.full_like(spawners, recruits)

    rows, first = defaultdict(list), LifeTable.of(stock.in_first_year())
    for step, rate in enumerate(rates):
        year = population.live(table if step else first, recruit, lambda *_, rate=rate: rate)
        for name in ("biomass", "spawning", "f", "recruits"):
            rows[name].append(getattr(year, name)[0])
        rows["dead_catch"].append(year.caught(dead)[0])
        rows["landings"].append(year.caught(landed)[0])
        if stock.length is not None:
            lengths = for_all_fleets(stock, stock.length)
            rows["mean_length"].append(year.mean_in_catch(lengths, table.selectivity))
    return {"numbers": population.numbers[0], **{name: np.array(rows[name]) for name in rows}}


def for_all_fleets(stock: Stock, values: Array) -> Array:
    """Return the sum over fleets of selectivity × `values`, (season, cell, draw)."""
    return in_cells((stock.selectivity * values).sum(axis=0))
