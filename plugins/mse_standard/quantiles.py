"""Percentiles over simulations that may have unequal weights."""

import math

import numpy as np

from mse_core import Array, PerformanceStatistic
from mse_standard.resamples import Counts, Groups, resampled_percentiles


class OfPercentile(PerformanceStatistic):
    """A statistic that is a percentile over simulations."""

    percent: float

    def summarise(self, values: Array, weights: Array) -> float:
        return weighted_percentile(values, weights, self.percent)

    def summarise_resamples(
        self, values: Array, weights: Array, groups: Groups, counts: Counts
    ) -> Array:
        return resampled_percentiles(values, weights, groups, counts, self.percent)


def weighted_percentile(values: Array, weights: Array, percent: float) -> float:
    """Interpolate between the sorted values, each placed at the middle of its weight.

    With equal weights this is the default of NumPy and of R. NumPy's own weighted percentile does
    not interpolate, so a reference set of one trial would differ from that trial.
    """
    if weights.min() == weights.max():
        # Tuning calls this so often that np.percentile's own overhead would show.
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


def at_percentile(subject: str, percent: float) -> str:
    """Return the label of a percentile."""
    if percent == 50:
        return f"Median {subject}"
    return f"{'Low' if percent < 50 else 'High'} {subject} ({percent:g}% point)"
