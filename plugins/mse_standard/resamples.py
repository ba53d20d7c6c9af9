"""Sums and percentiles of many bootstrap resamples at once.

Simulation `i` appears `counts[groups[i], r]` times in resample `r`.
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
    table = counts.astype(rows.dtype, copy=False)
    by_group = (np.bincount(groups, row, len(counts)).astype(rows.dtype) for row in rows)
    # For so few rows, one product at a time is several times quicker than all together.
    return np.array([row @ table for row in by_group], float)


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
        up_to = np.array([[start], [stop], [len(values)]])
        before, through, total = resampled_sums(
            weights * (np.arange(len(values)) < up_to), groups, counts
        )
        position = share * np.maximum(total - 1, 0)
        ranks = np.array([np.floor(position), np.ceil(position)])
        if (before <= ranks).all() and (stop >= len(values) or (through > ranks).all()):
            break
        reach *= 2
    places = start + _places(ranks - before, weights[start:stop], groups[start:stop], counts)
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
