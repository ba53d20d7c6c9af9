"""Where a fitted stock stands, and the catch that would keep it there."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.areas import AREAS
from mse_lobster.model.dynamics import Dynamics, Stock
from mse_lobster.model.estimates import Estimates

SEASONS = 20
BISECTIONS = 30
PERCENTILES = {"low": 5, "median": 50, "high": 95}


def stock_status(estimates: Estimates) -> dict[str, Any]:
    """Return the medians and 90% intervals of the draws."""
    dynamics = Dynamics(estimates.assumptions)
    stock = Stock(estimates.numbers, estimates.unfished_recruits)
    spawning = estimates.spawning_biomass.sum(axis=1)
    capacity = dynamics.capacity(stock)
    base = estimates.base_year
    shares = stock.unfished_recruits / stock.unfished_recruits.sum(axis=0)
    return {
        "capacity_t": interval(capacity),
        "depletion_year": base,
        "depletion": interval(spawning[estimates.past_years.index(base)] / capacity),
        "replacement_yield_t": interval(replacement_yield(dynamics, stock, spawning[-1])),
        "recruit_share": dict(zip(AREAS, np.median(shares, axis=1).tolist(), strict=True)),
    }


def interval(values: Array) -> dict[str, float]:
    """Return the median of draws and their 90% interval."""
    return {name: float(np.percentile(values, percent)) for name, percent in PERCENTILES.items()}


def in_words(values: Mapping[str, float], style: str) -> str:
    """Return an `interval` as its median, with its ends in brackets."""
    return f"{values['median']:{style}} ({values['low']:{style}}-{values['high']:{style}})"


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
