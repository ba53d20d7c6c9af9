"""Finding each fit's best parameters: a grid, a short race from its best points, and a finish."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from mse_core import Array
from mse_rules.production.descent import Found, descend
from mse_rules.production.likelihood import Likelihood

_GROWTH_STARTS = 7
_DEPLETION_STARTS = (0.25, 0.5, 1.0)
_HALVINGS = 8
_SHARES_OF_LARGEST_U = (0.01, 0.3, 0.6, 0.85, 0.96, 1.0)
# By the number of parameters: how many starts race, and for how many steps.
_RACERS, _RACE_STEPS = {2: 3, 3: 6}, {2: 6, 3: 20}
_RACE_TOLERANCE, _CLOSE_BEHIND = 1e-3, 3.0
_FEW_STEPS, _MOST_STEPS, _TOLERANCE = 3, 45, 1e-8
_FITS_IN_CACHE = 1000


def best_parameters(data: Likelihood, bounds: Array) -> Found:
    """Return the best that was found for each fit, within `bounds`, (parameter, 2)."""
    fits = np.arange(data.catch.shape[-1])
    groups = np.split(fits, range(_FITS_IN_CACHE, len(fits), _FITS_IN_CACHE))
    parts = zip(*(_nearly_finished(data, group, bounds) for group in groups), strict=True)
    owners, *arrays = (np.concatenate(each, axis=-1) for each in parts)
    found = Found(*arrays)
    # A step costs much the same for few fits as for many, so the slow ones of all groups unite.
    if len(slow := np.flatnonzero(found.promised >= _TOLERANCE)):
        start = found.parameters.take(slow, axis=1)
        finished = descend(data.select(owners[slow]), start, bounds, _MOST_STEPS, _TOLERANCE)
        for whole, part in zip(found, finished, strict=True):
            whole[..., slow] = part
    # Where two searches reach one peak, the one that converged is kept.
    ranked = np.lexsort([found.value - _RACE_TOLERANCE * found.converged, owners])
    best = ranked[np.searchsorted(owners[ranked], fits)]
    return Found(*(each[..., best] for each in found))


def _nearly_finished(
    data: Likelihood, fits: NDArray[np.intp], bounds: Array
) -> tuple[NDArray[np.intp], Array, Array, Array]:
    """Return the fit of each search that survives the race, and where it is a few steps later."""
    # Single precision is twice as fast, and is enough to choose where to start.
    starts, goes_on = _race(data.select(fits, np.float32), bounds)
    racers, owners = np.nonzero(goes_on)
    start = np.clip(starts[:, racers, owners], bounds[:, :1], bounds[:, 1:])
    return fits[owners], *descend(data.select(fits[owners]), start, bounds, _FEW_STEPS, _TOLERANCE)


def _race(data: Likelihood, bounds: Array) -> tuple[Array, NDArray[np.bool_]]:
    """Take a few steps from several starts, and say which searches are worth finishing.

    They are the leader and any that is close behind and still climbing, (start, fit).
    """
    starts = _starts(data, bounds)
    count, racers, size = starts.shape
    repeated = data.select(np.tile(np.arange(size), racers))
    found = descend(
        repeated, starts.reshape(count, -1), bounds, _RACE_STEPS[count], _RACE_TOLERANCE
    )
    values = found.value.reshape(racers, size)
    climbing = found.promised.reshape(racers, size) >= _RACE_TOLERANCE
    goes_on = climbing & (values < values.min(axis=0) + _CLOSE_BEHIND)
    goes_on[values.argmin(axis=0), np.arange(size)] = True
    return found.parameters.reshape(starts.shape), goes_on


def _starts(data: Likelihood, bounds: Array) -> Array:
    """Return the best points of a grid, no two of which differ only in u, (parameter, start, fit).

    A depleted stock is fitted just short of the u at which it would die out, in a valley that a
    plain grid would miss. So the grid's values of u are shares of that one.
    """
    size = data.catch.shape[-1]
    rates = np.linspace(bounds[0, 0] ** 0.5, bounds[0, 1] ** 0.5, _GROWTH_STARTS) ** 2
    depletions = _DEPLETION_STARTS if len(bounds) == 3 else [0.0]
    grid = np.array(list(product(rates, [0.0], depletions)), data.catch.dtype)
    points = grid.T[: len(bounds)].repeat(size, axis=1)
    data = data.select(np.tile(np.arange(size), len(grid)))
    largest = _largest_bearable(data, points, *bounds[1].tolist())
    trial, values = points.copy(), np.full_like(largest, np.inf)
    for share in _SHARES_OF_LARGEST_U:
        trial[1] = np.maximum(share * largest, bounds[1, 0])
        value = data.value(trial)
        points[1], values = np.where(value < values, trial[1], points[1]), np.minimum(value, values)
    best = np.argsort(values.reshape(-1, size), axis=0, kind="stable")[: _RACERS[len(bounds)]]
    return points[:, best * size + np.arange(size)]


def _largest_bearable(data: Likelihood, point: Array, lowest: float, highest: float) -> Array:
    """Return the largest u at which the stock survives its catches, by bisection."""
    trial, factor = point.copy(), highest / lowest
    bearable: Array = np.full_like(point[1], lowest)
    for _ in range(_HALVINGS):
        factor **= 0.5
        trial[1] = bearable * factor
        bearable = np.where(data.biomass(trial)[-1] > 0, trial[1], bearable)
    return bearable
