"""The catch that would keep the stock where it is."""

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.model.dynamics import Dynamics, Stock

SEASONS = 20
BISECTIONS = 30


def replacement_yield(dynamics: Dynamics, stock: Stock, spawning_biomass: Array) -> Array:
    """Return the constant catch that leaves `spawning_biomass` after 20 seasons, (sim,).

    Recruitment is at its mean, and selectivity and the catch by area are as usual. If an area
    cannot give its share, only what is taken counts. It is zero for a stock that falls anyway.
    """
    shares = np.array(dynamics.assumptions.catch_shares)[:, np.newaxis]
    mean_recruitment = np.exp(dynamics.assumptions.recruitment_sd**2 / 2)
    low = np.zeros_like(spawning_biomass)
    high = (dynamics.exploitable(stock.numbers) / shares).max(axis=0)
    for _ in range(BISECTIONS):
        tac = (low + high) / 2
        future = attrs.evolve(stock)
        outcomes = [
            dynamics.fish(future, shares * tac, np.ones_like(shares), mean_recruitment)
            for _ in range(SEASONS)
        ]
        replaced = outcomes[-1].spawning_biomass.sum(axis=0) >= spawning_biomass
        low, high = np.where(replaced, tac, low), np.where(replaced, high, tac)
    taken: Array = np.mean([outcome.catch.sum(axis=0) for outcome in outcomes], axis=0)
    return taken
