"""Percentiles over simulations that may have unequal weights."""

import numpy as np

from mse_core import Array


def weighted_percentile(values: Array, weights: Array, percent: float) -> float:
    """Interpolate between the sorted values, each placed at the middle of its weight.

    With equal weights this is the default of NumPy and of R. NumPy's own weighted percentile does
    not interpolate, so a reference set of one trial would differ from that trial.
    """
    if len(values) == 1:
        return float(values[0])
    if weights.min() == weights.max():
        ordered, middles = np.sort(values), np.arange(len(values), dtype=float)
    else:
        order = np.argsort(values, kind="stable")
        ordered, shares = values[order], weights[order]
        middles = np.cumsum(shares) - shares / 2
    return float(
        np.interp(middles[0] + percent / 100 * (middles[-1] - middles[0]), middles, ordered)
    )


def percentile_in_words(percent: float) -> str:
    return "Median" if percent == 50 else f"The {percent:g}% point, over simulations, of"
