"""A statistic's value and its Monte Carlo error, in one trial or over several."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array, Indices, read_only
from mse_core.errors import blamed_on
from mse_core.interfaces.record import kind_of
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.streams import generator

BOOTSTRAP_REPLICATES = 200
# Larger runs are resampled at this size and the error rescaled: the m-out-of-n bootstrap.
LARGEST_RESAMPLE = 2000


@attrs.frozen(eq=False)
class Estimate:
    """A value, with deviations whose root sum of squares is its standard error.

    Estimates from one `Estimator` line up deviation by deviation, so a difference is paired.
    """

    value: float
    deviations: Array
    resample: Callable[[Array], Array] | None = None
    """For a mean, turns its deviations, one a simulation, into one for each bootstrap resample."""

    @classmethod
    def exactly(cls, value: float) -> "Estimate":
        return cls(value, np.zeros(1))

    @property
    def se(self) -> float:
        return math.sqrt(np.square(self.deviations).sum())

    def __sub__(self, other: "Estimate") -> "Estimate":
        own, others, resample = self.deviations, other.deviations, self.resample or other.resample
        if resample and min(len(own), len(others)) > 1 and not (self.resample and other.resample):
            own, others = (resample(own), others) if self.resample else (own, resample(others))
            resample = None
        return Estimate(self.value - other.value, own - others, resample)

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.deviations * factor, self.resample)


@attrs.frozen
class Estimator:
    """Estimates from `sims` simulations, always with the same bootstrap resamples."""

    seed: int
    sims: int

    def estimate(
        self,
        statistic: PerformanceStatistic,
        by_trial: Sequence[NDArray[Any]],
        weights: Sequence[float] = (1.0,),
    ) -> Estimate:
        """Pool the trials' simulations with these weights, which sum to 1.

        Trials share their random numbers, so a simulation is resampled in all of them at once.
        """
        value = point_estimate(statistic, by_trial, weights)
        if self.sims == 1 or math.isnan(value):
            return Estimate(value, np.full(1, np.nan))
        if statistic.is_mean:
            deviations = _weighted_sum(by_trial, weights) - value
            if deviations.min() == deviations.max():
                deviations.fill(0)
            deviations /= math.sqrt(self.sims * (self.sims - 1))
            return Estimate(value, deviations, self._resample_mean)
        pooled = np.concatenate(by_trial, axis=-1)
        offsets = self.sims * np.arange(len(by_trial))[:, np.newaxis]
        size = self._resamples.shape[1]
        shares = _shares(weights, size)
        with blamed_on(f"statistic '{kind_of(statistic)}'"):
            replicates = np.array(
                [
                    statistic.summarise(pooled.take((picks + offsets).ravel(), axis=-1), shares)
                    for picks in self._resamples
                ]
            )
        return Estimate(value, _deviations(replicates) * math.sqrt(size / self.sims))

    def _resample_mean(self, deviations: Array) -> Array:
        replicates = deviations.take(self._resamples).sum(axis=1)
        return _deviations(replicates) * math.sqrt((self.sims - 1) / self._resamples.shape[1])

    @cached_property
    def _resamples(self) -> Indices:
        shape = (BOOTSTRAP_REPLICATES, min(self.sims, LARGEST_RESAMPLE))
        return generator(self.seed, "bootstrap").integers(self.sims, size=shape).astype(np.intp)


def point_estimate(
    statistic: PerformanceStatistic, by_trial: Sequence[NDArray[Any]], weights: Sequence[float]
) -> float:
    """Return the statistic over the pooled simulations, without its error."""
    if statistic.is_mean:
        return float(_weighted_sum(by_trial, weights).mean())
    shares = _shares(weights, by_trial[0].shape[-1])
    with blamed_on(f"statistic '{kind_of(statistic)}'"):
        return float(statistic.summarise(np.concatenate(by_trial, axis=-1), shares))


def _weighted_sum(by_trial: Sequence[NDArray[Any]], weights: Sequence[float]) -> Array:
    return np.asarray(sum(w * values for w, values in zip(weights, by_trial, strict=True)))


def _shares(weights: Sequence[float], sims: int) -> Array:
    return read_only(np.repeat(np.asarray(weights, float) / sims, sims))


def _deviations(replicates: Array) -> Array:
    defined = np.isfinite(replicates)
    if defined.sum() < 2:
        return np.full(1, np.nan)
    # Centred on one replicate first, so that identical replicates give exactly zero.
    shifted = replicates - replicates[defined][0]
    deviations: Array = np.where(defined, shifted - shifted[defined].mean(), 0.0)
    return deviations / math.sqrt(defined.sum() - 1)
