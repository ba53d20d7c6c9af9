"""Sums and percentiles of many bootstrap resamples at once.

Simulation `i` appears `counts[groups[i], r]` times in resample `r`, and every resample has
the same number of groups.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mse_core import Array

Groups = NDArray[np.intp]
Counts = NDArray[np.float32]

# For so few rows, one product at a time is quicker than all together.
_MOST_ROWS_SINGLY = 3
# Unequal weights often add up to exactly a rank, and rounding must not decide the side.
_TIE = 2**-10


def relative(weights: Array) -> NDArray[Any]:
    """Return weights with a mean of 1. Equal ones give whole sums, exact in single precision."""
    if weights.min() == weights.max():
        return np.ones(len(weights), np.float32)
    return weights * len(weights)


def resampled_sums(rows: NDArray[Any], groups: Groups, counts: Counts) -> Array:
    """Return the sum of each row over each resample, (row, resample), in the rows' precision."""
    table = counts.astype(rows.dtype, copy=False)
    if len(groups) != len(table) or (groups != np.arange(len(table))).any():
        rows = np.array([np.bincount(groups, row, len(table)) for row in rows], rows.dtype)
    few = len(rows) <= _MOST_ROWS_SINGLY
    sums = np.array([row @ table for row in rows] if few else rows @ table, float)
    # Where all groups are alike so are all resamples, and rounding must not give them an error.
    alike = rows.min(axis=1) == rows.max(axis=1)
    sums[alike] = sums[alike, :1]
    return sums


def _sums_of_row(row: NDArray[Any], groups: Groups, table: NDArray[Any]) -> Array:
    sums: Array = (np.bincount(groups, row, len(table)).astype(row.dtype) @ table).astype(float)
    return sums


def resampled_percentiles(
    values: Array, weights: Array, groups: Groups, counts: Counts, percent: float
) -> Array:
    """Return each resample's percentile, from one sort of the values.

    With equal weights it is exactly `weighted_percentile` of the resample. With others it is
    interpolated slightly differently between neighbouring values.
    """
    order, share = np.argsort(values), percent / 100
    groups, picks = groups.take(order), float(counts[:, 0].sum())
    centre, is_even = int(share * len(values)), weights.min() == weights.max()
    if is_even:
        weights = np.ones(len(values), np.float32)
    else:
        weights = relative(weights).take(order).astype(np.float32)
        centre = int(np.searchsorted(weights.cumsum(), share * len(values)))
    if is_even and len(values) == len(counts):
        totals = np.full(counts.shape[1], picks)
    else:
        totals = _sums_of_row(weights, groups, counts)
    position = share * np.maximum(totals - 1, 0)
    # Every resample's percentile lies near that of the whole, so only a window is searched.
    reach = math.ceil((4 * math.sqrt(share * (1 - share) / picks) + 8 / picks) * len(values))
    while True:
        start, stop = max(centre - reach, 0), centre + reach
        before = _sums_of_row(weights[:start], groups[:start], counts)
        ranks = np.array([np.floor(position), np.ceil(position)]) - before + _TIE
        places = start + _places(ranks, weights[start:stop], groups[start:stop], counts)
        if ranks.min() >= 0 and (stop >= len(values) or places.max() < stop):
            break
        reach *= 2
    below, above = values[order.take(places, mode="clip")]
    percentiles: Array = below + position % 1 * (above - below)
    return percentiles


def _places(ranks: Array, weights: NDArray[Any], groups: Groups, counts: Counts) -> Groups:
    """Return where each resample's running weight first passes its rank.

    It finds the block and then the place within it, since a running sum of everything is slow.
    """
    size = math.isqrt(len(weights) - 1) + 1
    blocked, members = np.zeros((size, size), weights.dtype), np.zeros((size, size), np.intp)
    blocked.ravel()[: len(weights)], members.ravel()[: len(weights)] = weights, groups
    appearances, triangle = counts.take(members, axis=0), _triangle(size)
    ends = np.zeros((size + 1, counts.shape[1]), weights.dtype)
    np.matmul(triangle, (blocked[:, np.newaxis] @ appearances)[:, 0], out=ends[1:])
    ranks, resample = ranks.astype(weights.dtype), np.arange(counts.shape[1])
    block = _how_many(ends[1:-1, np.newaxis] <= ranks)
    within = appearances[block, :, resample] * blocked.take(block, axis=0)
    running = (triangle @ within.reshape(-1, size).T).reshape(size, *ranks.shape)
    return block * size + _how_many(running <= ranks - ends[block, resample])


@lru_cache(maxsize=16)
def _triangle(size: int) -> NDArray[np.float32]:
    """A product with it is a running sum, and far quicker than many short ones."""
    return np.tri(size, dtype=np.float32)


def _how_many(are_true: NDArray[np.bool_]) -> Groups:
    counted: Groups = are_true.sum(axis=0, dtype=np.uint16).astype(np.intp)
    return counted
