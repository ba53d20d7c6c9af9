"""Percentiles over simulations that may have unequal weights."""

import math

import numpy as np

from mse_core import Array


def weighted_percentile(values: Array, weights: Array, percent: float) -> float:
    """Interpolate between the sorted values, each placed at the middle of its weight.

    With equal weights this is the default of NumPy and of R. NumPy's own weighted percentile does
    not interpolate, so a reference set of one trial would differ from that trial.
    """
    if weights.min() == weights.max():
        # The bootstrap calls this so often that np.percentile's own overhead would show.
        position = percent / 100 * (len(values) - 1)
        rank = math.floor(position)
        divided = np.partition(values, rank)
        below, above = divided[rank], divided[math.ceil(position) :].min()
        return float(below + position % 1 * (above - below))
    order = np.argsort(values, kind="stable")
    middles = np.cumsum(weights[order]) - weights[order] / 2
    position = middles[0] + percent / 100 * (middles[-1] - middles[0])
    return float(np.interp(position, middles, values[order]))


def percentile_in_words(percent: float) -> str:
    return "Median" if percent == 50 else f"The {percent:g}% point, over simulations, of"
