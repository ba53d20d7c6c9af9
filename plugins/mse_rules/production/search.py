"""Finding each fit's best parameters: a grid, a short race from its best points, and a finish."""

from itertools import product

import numpy as np

from mse_core import Array
from mse_rules.production.descent import Found, descend
from mse_rules.production.likelihood import Likelihood

_GROWTH_STARTS = 7
_DEPLETION_STARTS = (0.25, 0.5, 1.0)
_HALVINGS = 8
_SHARES_OF_LARGEST_U = (0.01, 0.3, 0.6, 0.85, 0.96, 1.0)
# By the number of parameters: how many starts race, and for how many steps.
_RACERS, _RACE_STEPS = {2: 3, 3: 6}, {2: 6, 3: 20}
_RACE_TOLERANCE = 1e-3
_MOST_STEPS, _TOLERANCE = 60, 1e-8
_FITS_IN_CACHE = 2000


def best_parameters(data: Likelihood, bounds: Array) -> Found:
    """Return the best that was found for each fit, within `bounds`, (parameter, 2)."""
    fits = np.arange(data.catch.shape[-1])
    groups = np.split(fits, range(_FITS_IN_CACHE, len(fits), _FITS_IN_CACHE))
    # Single precision is twice as fast, and is enough to choose where to start.
    winners = [_race(data.select(group, np.float32), bounds) for group in groups]
    start = np.clip(np.hstack(winners), bounds[:, :1], bounds[:, 1:])
    return descend(data, start, bounds, _MOST_STEPS, _TOLERANCE)


def _race(data: Likelihood, bounds: Array) -> Array:
    """Return the best point after a few steps from each of several, (parameter, fit)."""
    starts = _starts(data, bounds)
    count, racers, size = starts.shape
    fits = np.arange(size)
    repeated, starts = data.select(np.tile(fits, racers)), starts.reshape(count, -1)
    found = descend(repeated, starts, bounds, _RACE_STEPS[count], _RACE_TOLERANCE)
    winner: Array = found.parameters[:, found.value.reshape(-1, size).argmin(axis=0) * size + fits]
    return winner


def _starts(data: Likelihood, bounds: Array) -> Array:
    """Return the best points of a grid, no two of which differ only in u, (parameter, start, fit).

    A depleted stock is fitted just short of the u at which it would die out, in a valley that a
    plain grid would miss. So the grid's values of u are shares of that one.
    """
    fits = np.arange(data.catch.shape[-1])
    points, values = [], []
    rates = np.linspace(bounds[0, 0] ** 0.5, bounds[0, 1] ** 0.5, _GROWTH_STARTS) ** 2
    for r, depletion in product(rates, _DEPLETION_STARTS if len(bounds) == 3 else [0.0]):
        point = np.array([[r], [0.0], [depletion]], data.catch.dtype)[: len(bounds)]
        point = point.repeat(len(fits), axis=1)
        largest = _largest_bearable(data, point, *bounds[1].tolist())
        line = np.repeat([point], len(_SHARES_OF_LARGEST_U), axis=0)
        line[:, 1] = np.maximum(np.outer(_SHARES_OF_LARGEST_U, largest), bounds[1, 0])
        along = np.array([data.value(each) for each in line])
        points.append(line[along.argmin(axis=0), :, fits].T)
        values.append(along.min(axis=0))
    best = np.argsort(values, axis=0, kind="stable")[: _RACERS[len(bounds)]]
    return np.stack(points, axis=1)[:, best, fits]


def _largest_bearable(data: Likelihood, point: Array, lowest: float, highest: float) -> Array:
    """Return the largest u at which the stock survives its catches, by bisection."""
    trial, factor = point.copy(), highest / lowest
    bearable: Array = np.full_like(point[1], lowest)
    for _ in range(_HALVINGS):
        factor **= 0.5
        trial[1] = bearable * factor
        bearable = np.where(data.biomass(trial)[-1] > 0, trial[1], bearable)
    return bearable
