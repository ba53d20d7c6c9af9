"""Sums and percentiles of many bootstrap resamples at once.

Simulation `i` appears `counts[groups[i], r]` times in resample `r`, and every resample has
the same number of groups.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mse_core import Array

Groups = NDArray[np.intp]
Counts = NDArray[np.float32]


def relative(weights: Array) -> NDArray[Any]:
    """Return weights with a mean of 1. Equal ones give whole sums, exact in single precision."""
    if weights.min() == weights.max():
        return np.ones(len(weights), np.float32)
    return weights * len(weights)


def resampled_sums(rows: NDArray[Any], groups: Groups, counts: Counts) -> Array:
    """Return the sum of each row over each resample, (row, resample), in the rows' precision."""
    table, sums = counts.astype(rows.dtype, copy=False), np.empty((len(rows), counts.shape[1]))
    # For so few rows, one product at a time is several times quicker than all together.
    for row, found in zip(rows, sums, strict=True):
        by_group = np.bincount(groups, row, len(counts)).astype(rows.dtype)
        found[:] = by_group @ (table[:, 0] if by_group.min() == by_group.max() else table)
    return sums


def resampled_percentiles(
    values: Array, weights: Array, groups: Groups, counts: Counts, percent: float
) -> Array:
    """Return each resample's percentile, from one sort of the values.

    With equal weights it is exactly `weighted_percentile` of the resample. With others it is
    interpolated slightly differently between neighbouring values.
    """
    order, share = np.argsort(values), percent / 100
    weights, groups = relative(weights)[order].astype(np.float32), groups[order]
    centre = int(np.searchsorted(weights.cumsum(), share * len(values)))
    # Every resample's percentile lies near that of the whole, so only a window is searched.
    picks = float(counts[:, 0].sum())
    reach = math.ceil((4 * math.sqrt(share * (1 - share) / picks) + 8 / picks) * len(values))
    while True:
        start, stop = max(centre - reach, 0), centre + reach
        earlier = weights * (np.arange(len(values)) < start)
        before, total = resampled_sums(np.array([earlier, weights]), groups, counts)
        position = share * np.maximum(total - 1, 0)
        ranks = np.array([np.floor(position), np.ceil(position)]) - before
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
    blocked = np.zeros((size, size), weights.dtype)
    blocked.flat[: len(weights)] = weights
    appearances = counts[np.resize(groups, (size, size))]
    in_blocks = (blocked[:, np.newaxis] @ appearances)[:, 0]
    ends, resample = in_blocks.cumsum(axis=0), np.arange(counts.shape[1])
    block = (ends[:-1] <= ranks[:, np.newaxis]).sum(axis=1)
    left = ranks - (ends - in_blocks)[block, resample]
    running = (appearances[block, :, resample] * blocked[block]).cumsum(axis=-1)
    places: Groups = block * size + (running <= left[..., np.newaxis]).sum(axis=-1)
    return places
