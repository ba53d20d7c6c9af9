"""Quantiles of a beta distribution, read from a table because SciPy's take most of a run."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mse_core import Array

# The table holds the quantile's logit, by the mean's logit and by the normal deviate.
_STEP = 0.125
_WIDEST_LOGIT, _WIDEST_DEVIATE = 5.0, 4.0
# With a smaller shape the distribution piles up at 0 or 1, and the table would be too coarse.
_LEAST_SHAPE = 0.5


def beta_quantile(mean: Array, size: float, deviate: Array) -> Array:
    """Return the quantile Φ(deviate) for the shapes mean × size and (1 - mean) × size.

    It is within about a millionth of the exact value.
    """
    if size < 4 * _LEAST_SHAPE:
        return _exact(mean, size, deviate)
    table = _table(size)
    with np.errstate(divide="ignore"):
        logit = np.log(mean / (1 - mean))
    row, across, row_inside = _place(logit, table.shape[0])
    column, along, column_inside = _place(deviate, table.shape[1])
    corner, found = row * table.shape[1] + column, np.zeros(len(mean))
    for i, weight in enumerate(across):
        found += weight * sum(w * table[i:].ravel()[j:].take(corner) for j, w in enumerate(along))
    share: Array = 1 / (1 + np.exp(-found))
    if (outside := ~(row_inside & column_inside)).any():
        share[outside] = _exact(mean[outside], size, deviate[outside])
    return share


def _exact(mean: Array, size: float, deviate: Array) -> Array:
    from scipy.special import betaincinv, ndtr

    share = betaincinv(mean * size, (1 - mean) * size, ndtr(deviate))
    # At a mean of 0 or 1 there is no spread, and the quantile function is undefined.
    return np.where(mean * (1 - mean) > 1e-12, share, mean)


@lru_cache(maxsize=32)
def _table(size: float) -> Array:
    widest = min(np.log(size / _LEAST_SHAPE - 1), _WIDEST_LOGIT)
    rows, columns = (int(end / _STEP) + 1 for end in (widest, _WIDEST_DEVIATE))
    logit, deviate = _STEP * np.mgrid[-rows : rows + 1, -columns : columns + 1]
    share = _exact(1 / (1 + np.exp(-logit)), size, deviate)
    # By symmetry, this is 1 - share without the loss of digits.
    table: Array = np.log(share / share[::-1, ::-1])
    return table


def _place(values: Array, nodes: int) -> tuple[NDArray[np.intp], list[Array], NDArray[np.bool_]]:
    """Return the first of four nodes around each value, their cubic weights, and if it has four."""
    position = values / _STEP + nodes // 2
    inside = (position >= 1) & (position < nodes - 2)
    position = np.where(inside, position, 1.0)
    second = position.astype(np.intp)
    t = position - second
    inner, outer = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    return second - 1, [inner * (2 - t), outer * (t - 1), outer * -t, inner * (t + 1)], inside
